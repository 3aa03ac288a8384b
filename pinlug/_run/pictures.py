"""Which pictures a run has."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fe._elastic import polar, von_mises
from fe._mesh import Mesh
from fe._units import UNITS
from pinlug._case import Case
from pinlug._run.gauge_summary import across_loads_drawings, gauge_drawings
from postproc._output import Drawings, file_stems
from postproc.pictures._canvas import Figure
from postproc.pictures._fields import Field, View, field_figure, make_scene, mesh_figure
from postproc.pictures._profiles import hole_figure, lines_figure, unrolled_figure
from postproc.pictures._scene import Scene

if TYPE_CHECKING:
    from pinlug._run.result import Results

MOST_LOADS = 12  # that are drawn: those with the highest peaks


def mesh_drawing(case: Case, meshes: Mapping[str, Mesh]) -> Figure:
    nodes = sum(len(mesh.points) for mesh in meshes.values())
    title = f"{case.title or 'Mesh'}: {nodes:,} nodes"
    return mesh_figure(meshes, case.lug.hole_diameter / 2, title, UNITS[case.units].length)


def run_drawings(results: "Results") -> Drawings:
    """Return each picture's file name and the function that draws it."""
    drawings: Drawings = {"mesh.png": partial(mesh_drawing, results.case, results._meshes)}
    highest = sorted(results.loads, key=lambda load: -load.peak_hoop_stress)[:MOST_LOADS]
    for load, stem in zip(results.loads, file_stems(x.name for x in results.loads), strict=True):
        if load in highest:
            pictures = _load_drawings(results, load.name)
            drawings |= {f"{stem}-{name}.png": draw for name, draw in pictures.items()}
    drawings |= across_loads_drawings(results.loads, UNITS[results.case.units])
    if results._life is not None:
        from pinlug._life.maps import map_drawings
        from postproc.pictures._life_charts import chart_drawings

        case = results.case
        labels = case.lug.hole_diameter / 2, case.title, UNITS[case.units].length
        drawings |= chart_drawings(results._life.charts)
        drawings |= map_drawings(results._life, results._meshes, *labels)
    return drawings


def _stress_fields(results: "Results", load: str) -> tuple[Field, Field]:
    stress, unit = results._solved.stress(load), UNITS[results.case.units].stress
    hoop = {
        name: polar(stress[name], part.mesh.points)[:, 1]
        for name, part in results._solved.parts.items()
        if part.role not in ("pin", "blade")
    }
    mises = {name: von_mises(values) for name, values in stress.items()}
    # The scale is the lugs', so that a stiff pin or a sharp edge elsewhere does not wash it out.
    lugs = results._solved.solver.model.joint.lugs
    top = max(float(mises[name].max()) for name in lugs)
    span = min(hoop[name].min() for name in lugs), max(hoop[name].max() for name in lugs)
    clipped = "; the scale is the lug's" * (len(stress) > 1)
    return (
        Field(f"hoop stress ({unit}){clipped}", hoop, "RdBu_r", signed=True, limits=span),
        Field(f"von Mises stress ({unit}){clipped}", mises, limits=(0.0, top)),
    )


def _load_drawings(results: "Results", name: str) -> Drawings:
    case, load, units = results.case, results[name], UNITS[results.case.units]
    hole = results._solved.at(name).holes[load.peak_part]
    title = f"{name}: {load.force:g} {units.force} at {load.angle:g} deg"
    labels = title, units.stress, units.length
    turn = np.radians(hole.peak_angle)
    place = hole.bore.radius * np.cos(turn), hole.bore.radius * np.sin(turn)

    def stress(*views: View) -> Figure:
        panels = list(zip(_stress_fields(results, name), views, strict=True))
        marks = {f"peak hoop\n{hole.peak:.5g}": place} if hole.peak else None
        return field_figure(results._meshes, panels, hole.bore.radius, title, units.length, marks)

    drawings: Drawings = {"hole": partial(hole_figure, hole, *labels)}
    if load.radial_lines:
        drawings["radial"] = partial(lines_figure, load.radial_lines, *labels)
    drawings |= gauge_drawings(load, title, units)
    if case._kind != "3d":
        return drawings | {"stress": partial(stress, "whole", "whole")}
    drawings["unrolled"] = partial(unrolled_figure, hole, *labels)
    drawings["stress"] = partial(stress, "cut", "cut")
    if len(results._meshes) > 1:
        drawings["exploded"] = partial(stress, "exploded", "exploded")
    return drawings


def run_scenes(results: "Results") -> dict[str, Scene]:
    """Return the scenes of the interactive window by caption."""
    fields = {
        f"{load.name}: {field.label}": field
        for load in results.loads[:MOST_LOADS]
        for field in _stress_fields(results, load.name)
    }
    if results._life is not None:
        from pinlug._life.maps import life_maps

        fields |= {field.label: field for field in life_maps(results._life).values()}
    views: tuple[View, ...] = ("cut", "exploded") if results.case._kind == "3d" else ("whole",)
    return {
        f"{caption} ({view})": make_scene(results._meshes, field, view)
        for caption, field in [*fields.items(), ("mesh", None)]
        for view in views
    }

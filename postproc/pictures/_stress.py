"""The pictures of a joint's stress under one load."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from fe._arrays import Floats
from fe._elastic import polar, von_mises
from fe._joint import Joint
from fe._mesh import Mesh
from postproc._hole import HoleProfile
from postproc._output import Drawings
from postproc.pictures._canvas import Figure, with_unit
from postproc.pictures._fields import Field, View, field_figure
from postproc.pictures._profiles import hole_figure, unrolled_figure


def stress_maps(
    joint: Joint, meshes: Mapping[str, Mesh], stress: Mapping[str, Floats], unit: str
) -> tuple[Field, Field]:
    """Return the hoop stress of the parts that go round the pin, and every von Mises stress."""
    hoop = {
        name: polar(stress[name], mesh.points)[:, 1]
        for name, mesh in meshes.items()
        if joint.roles[name] not in ("pin", "blade")
    }
    mises = {name: von_mises(values) for name, values in stress.items()}
    # The scale is the lugs', so that a stiff pin or a sharp edge elsewhere does not wash it out.
    top = max(float(mises[name].max()) for name in joint.lugs)
    span = min(hoop[lug].min() for lug in joint.lugs), max(hoop[lug].max() for lug in joint.lugs)
    clipped = "; the scale is the lug's" if len(stress) > 1 else ""
    return (
        Field(with_unit("hoop stress", unit) + clipped, hoop, "RdBu_r", signed=True, limits=span),
        Field(with_unit("von Mises stress", unit) + clipped, mises, limits=(0.0, top)),
    )


def stress_drawings(
    meshes: Mapping[str, Mesh],
    maps: Callable[[], tuple[Field, Field]],
    hole: HoleProfile,
    labels: tuple[str, str, str],
) -> Drawings:
    """Return the drawings by name. `labels` are the title and the units of stress and length."""
    title, _, length = labels
    turn = np.radians(hole.peak_angle)
    place = hole.bore.radius * np.cos(turn), hole.bore.radius * np.sin(turn)
    marks = {f"peak hoop\n{hole.peak:.5g}": place} if hole.peak else None

    def seen(view: View) -> Figure:
        panels = [(field, view) for field in maps()]
        return field_figure(meshes, panels, hole.bore.radius, title, length, marks)

    drawings: Drawings = {"hole": partial(hole_figure, hole, *labels)}
    if len(hole.bore.heights) == 1:
        return drawings | {"stress": partial(seen, "whole")}
    drawings["unrolled"] = partial(unrolled_figure, hole, *labels)
    drawings["stress"] = partial(seen, "cut")
    if len(meshes) > 1:
        drawings["exploded"] = partial(seen, "exploded")
    return drawings

"""The outlines of a case's lug and cheeks: parametric, typed in, or read from a STEP file."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe._errors import InputError, naming
from fe._units import UNITS
from meshing._outlines._drawing import (
    ROUNDING,
    Loop,
    arc_through,
    drawn_outline,
    extent,
    point_text,
    section_width,
)
from meshing._outlines._edges import Edge, Outline
from meshing._outlines._parametric import LugShape
from meshing._outlines._step import step_loops
from pinlug._case import Case
from pinlug._case.parts import Lug, Segment
from pinlug._dimensions import THINNEST
from pinlug._files.text import read_text

# The width that is given with a drawing must agree with it to this share.
_SAME_WIDTH = 0.01


def lug_outline(case: Case) -> Outline:
    """Return the edges of the lug, without its hole."""
    if case.mesh:
        from pinlug._case.own_mesh import own_joint

        return own_joint(case).outline
    lug = case.lug
    with naming("lug"):
        if not lug.drawn:
            return _with_wall(_shape(lug, lug.width, lug.length, lug.tip), lug.hole_diameter)
        outline = _with_wall(_drawn(case), lug.hole_diameter)
        _check_drawn(lug, outline)
        return outline


def cheek_outline(case: Case, of_lug: Outline) -> Outline:
    """Return the edges of a cheek: the lug's, unless the clevis has main dimensions of its own."""
    lug, clevis = case.lug, case.clevis
    if not clevis or not (clevis.width or clevis.length or clevis.edge_distance):
        return of_lug
    width = clevis.width or lug.width
    tip = clevis.edge_distance or lug.tip * width / lug.width
    with naming("clevis"):
        return _with_wall(_shape(lug, width, clevis.length or lug.length, tip), case._pin_diameter)


def _shape(lug: Lug, width: float, length: float | None, tip: float) -> Outline:
    """Return the lug's kind of shape with some main dimensions; its waist scales with the width."""
    if length is None:
        raise InputError("length is required, because the lug's drawing cannot be resized")
    scale = width / lug.width
    shape = LugShape(
        width=width,
        length=length,
        edge_distance=tip,
        plate=lug.shape == "plate",
        taper_angle=lug.taper_angle,
        shank_width=lug.shank_width and scale * lug.shank_width,
        blend_radius=lug.blend_radius and scale * lug.blend_radius,
    )
    return shape.outline()


def _with_wall(outline: Outline, hole_diameter: float) -> Outline:
    if outline.inner_radius < (1 + 2 * THINNEST) * hole_diameter / 2:
        raise InputError(
            f"the hole (diameter {hole_diameter:g}) leaves no wall: the nearest edge is "
            f"{outline.inner_radius:.6g} from its centre; make the hole smaller or the part larger"
        )
    return outline


def _drawn(case: Case) -> Outline:
    lug = case.lug
    centre = None if lug.hole_centre is None else complex(*lug.hole_centre)
    held = [complex(*point) for point in lug.held_at or ()]
    if lug.step_file:
        text = read_text(case.folder / lug.step_file)
        with naming(f"step_file '{lug.step_file}'"):
            loops = step_loops(text, UNITS[case.units].millimetres)
            return drawn_outline(loops, lug.hole_diameter, centre, lug.tip_angle, held)
    loops = _typed_loops(lug.outline or ())
    return drawn_outline(loops, lug.hole_diameter, centre or 0j, lug.tip_angle, held)


def _typed_loops(segments: Sequence[Segment]) -> tuple[Loop, ...]:
    ends = [complex(*point) for s in segments for point in (s.start, s.through, s.to) if point]
    tolerance = ROUNDING * extent([Edge(ends[0], point) for point in ends])
    loops: list[Loop] = []
    loop: list[Edge] = []
    for number, segment in enumerate(segments, 1):
        name, end = f"outline[{number}]", complex(*segment.to)
        given = complex(*segment.start) if segment.start else None
        if (start := loop[-1].end if loop else given) is None:
            raise InputError(f"{name} begins a loop, so it needs 'from'")
        if given is not None and abs(given - start) > tolerance:
            raise InputError(
                f"the outline is open: {name} starts at {point_text(given)}, but the edge before "
                f"it ends at {point_text(start)}"
            )
        if abs(end - start) <= tolerance:
            raise InputError(f"{name} ends where it starts; draw a whole circle as two arcs")
        with naming(name):
            loop.append(_edge(segment, start, end, name, tolerance))
        if abs(end - loop[0].start) <= tolerance:
            loops.append([*loop[:-1], replace(loop[-1], end=loop[0].start)])
            loop = []
    if loop:
        raise InputError(
            f"the outline is open: it ends at {point_text(loop[-1].end)}; add an edge with "
            f"to = {point_text(loop[0].start)}"
        )
    return tuple(loops)


def _edge(segment: Segment, start: complex, end: complex, name: str, tolerance: float) -> Edge:
    if segment.through:
        via = complex(*segment.through)
        if min(abs(via - start), abs(via - end)) > tolerance:
            arc = arc_through(start, via, end, name)
            if abs(arc.sweep) < math.tau - 1e-3:
                return arc
        raise InputError("'through' must be a point of the arc between its ends")
    if segment.radius is None:
        return Edge(start, end, name=name)
    half = abs(end - start) / 2
    if abs(segment.radius) < half - tolerance or not segment.radius:
        raise InputError(f"radius ({segment.radius:g}) is less than half the chord ({half:.6g})")
    sweep = 2 * math.asin(np.clip(half / segment.radius, -1, 1))
    return Edge(start, end, sweep if abs(sweep) > 1e-6 else 0.0, name)


def _check_drawn(lug: Lug, outline: Outline) -> None:
    section = section_width(outline)
    heads = [2 * edge.length / edge.sweep for edge in outline.edges if edge.sweep > math.pi / 4]
    if all(abs(lug.width / width - 1) > _SAME_WIDTH for width in (section, *heads)):
        raise InputError(
            f"width ({lug.width:g}) sets the net section, but the drawing is {section:.6g} wide "
            "through the hole; correct width, or tip_angle if the tip is not drawn towards +x"
        )
    held = np.concatenate([edge.at([0, 0.5, 1]) for edge in outline.edges if edge.name == "end"])
    if lug.support == "roller" and np.ptp(held.real) > ROUNDING * extent(outline.edges):
        raise InputError(
            'support = "roller" needs a held edge square across the lug; use "clamped"'
        )

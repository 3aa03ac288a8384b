"""The loops of an outline that is typed in as lines and arcs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe._errors import InputError, naming
from meshing._outlines._drawing import ROUNDING, Loop, arc_through, extent, point_text
from meshing._outlines._edges import Edge
from meshing._part_shapes import OutlineSegment


def typed_loops(segments: Sequence[OutlineSegment]) -> tuple[Loop, ...]:
    """Join segments end to end; a loop ends where it comes back to its start."""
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


def _edge(
    segment: OutlineSegment, start: complex, end: complex, name: str, tolerance: float
) -> Edge:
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

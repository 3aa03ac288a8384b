"""Distances across an outline, which hand formulas need of a shape that has no dimensions."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from fe._arrays import Floats
from meshing._outlines._edges import Edge, Outline, Points


def reach(outline: Outline, direction: complex) -> float:
    """Return the distance from the hole's centre to the first edge in a direction, x + iy."""
    ray = Edge(0j, direction * sum(edge.length + abs(edge.start) for edge in outline.edges))
    return min(abs(p) for edge in outline.edges for p in edge.meetings(ray, outline.tolerance))


class Cuts(NamedTuple):
    """Straight cuts across a part, each of which parts its hole from all of its held edges.

    angle : the direction from the held edges to the hole, in degrees. The cuts are square to it.
    distances : (cuts,), from the hole's centre back to each cut.
    heights : (cuts, crossings), where each meets the outline, to the left of the hole's centre.
    sides : likewise; +1 where material ends there, -1 where it begins, and 0 for no crossing.
    length : from the hole's centre to the middle of the held edges.
    held_at_a_hole : whether those edges all lie on one round hole.
    """

    angle: float
    distances: Floats
    heights: Floats
    sides: Floats
    length: float
    held_at_a_hole: bool


def cuts_behind(outline: Outline, radius: float) -> Cuts | None:
    """Return cuts from the back of a hole to the held edges, or None if there is no room for any.

    They are square to the x axis if they can be, and else to the line from the held edges.
    """
    held = [edge for edge in outline.edges if edge.name == "end"]
    if not held:
        return None
    on_held = np.concatenate([_points(edge) for edge in held])
    lengths = [edge.length for edge in held]
    middle = complex(np.average([_points(edge).mean() for edge in held], weights=lengths))
    if (centre := _centre_of_hole(held, on_held)) is not None:
        rim = np.abs(on_held - centre).max() * np.exp(1j * np.radians(np.arange(360)))
        middle, on_held = centre, centre + 1.001 * rim
    slack = 100 * outline.tolerance
    for angle in (0.0, math.degrees(cmath.phase(-middle))):
        turn = cmath.rect(1, -math.radians(angle))
        if (nearest := float((on_held * turn).real.max()) + slack) < -radius:
            break
    else:
        return None
    lines = [_points(edge) * turn for edge in outline.edges]
    start, end = (np.concatenate([x[part] for x in lines]) for part in (np.s_[:-1], np.s_[1:]))
    # The weakest section is often at a corner, on one side of it or the other.
    corners = np.unique((start.real / slack).round()) * slack
    x = np.r_[np.linspace(nearest, -radius, 200), corners - slack, corners + slack]
    x = np.sort(x[(x >= nearest) & (x <= -radius)])[:, None]
    # The part lies on the left of each edge, so those that run towards -x bound it from above.
    sides = (start.real > x).astype(float) - (end.real > x)
    crossed = np.argsort(sides == 0, axis=1)[:, : np.count_nonzero(sides, axis=1).max()]
    sides, start, end = np.take_along_axis(sides, crossed, axis=1), start[crossed], end[crossed]
    run = np.where(sides == 0, 1.0, (end - start).real)
    heights = (start.imag + (x - start.real) * (end - start).imag / run) * (sides != 0)
    return Cuts(angle, -x[:, 0], heights, sides, abs(middle), centre is not None)


def _points(edge: Edge) -> Points:
    return edge.at(np.linspace(0, 1, 65)) if edge.sweep else np.array([edge.start, edge.end])


def _centre_of_hole(edges: list[Edge], points: Points) -> complex | None:
    """Return the centre of the round hole on which some edges lie, if they do."""
    if len(np.unique(points)) < 5:
        return None
    terms = np.column_stack([points.real, points.imag, np.ones(len(points))])
    (x, y, _), _, rank, _ = np.linalg.lstsq(terms, np.abs(points) ** 2, rcond=1e-9)
    centre = complex(x, y) / 2
    radii = np.abs(points - centre)
    hollow = all(((centre - edge.start) / edge.tangent(0)).imag < 0 for edge in edges)
    most_of_it = sum(edge.length for edge in edges) > 3 * radii.mean()
    round_ = rank == 3 and np.ptp(radii) < 0.05 * radii.mean()
    return centre if round_ and hollow and most_of_it else None

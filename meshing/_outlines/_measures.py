"""Distances across an outline, which hand formulas need of a shape that has no dimensions."""

import math

import numpy as np

from meshing._outlines._edges import Edge, Outline


def reach(outline: Outline, direction: complex) -> float:
    """Return the distance from the hole's centre to the first edge in a direction, x + iy."""
    ray = Edge(0j, direction * sum(edge.length + abs(edge.start) for edge in outline.edges))
    return min(abs(p) for edge in outline.edges for p in edge.meetings(ray, outline.tolerance))


def least_width(outline: Outline, behind: float) -> float:
    """Return the least width of material between x = `behind` and the held end.

    It is infinite if the held end does not lie wholly behind that line.
    """
    lines = np.array([edge.at(np.linspace(0, 1, 65)) for edge in outline.edges])
    held = lines[[edge.name == "end" for edge in outline.edges]].real.max(initial=-math.inf)
    if not -math.inf < held < behind:
        return math.inf
    start, end = lines[:, :-1].ravel(), lines[:, 1:].ravel()
    x = np.linspace(held + 100 * outline.tolerance, behind, 100)[:, None]
    # The part lies on the left of each edge, so those that run towards -x bound it from above.
    side = (start.real > x).astype(float) - (end.real > x)
    run = np.where(end.real == start.real, 1.0, (end - start).real)
    heights = start.imag + (x - start.real) * (end - start).imag / run
    return float((side * heights).sum(axis=1).min())

"""Stress between the nodes of a bore, so that a life sees the same cusps as the peak does."""

from collections.abc import Sequence

import numpy as np

from fe._arrays import Floats
from fe._elastic import turned
from postproc._hole import HoleProfile
from postproc.fatigue._method import BetweenNodes

_POINTS_PER_NODE = 4


class BorePoints:
    """Points all round a bore, finer than its nodes, and on each edge of contact of some states."""

    def __init__(self, marked: Sequence[HoleProfile]) -> None:
        bore = self._bore = marked[0].bore
        count = _POINTS_PER_NODE * len(bore.angles)
        steps = np.flatnonzero(np.arange(count) % _POINTS_PER_NODE)
        rows, degrees = np.meshgrid(np.arange(len(bore.heights)), steps * 360 / count)
        even = np.column_stack([rows.ravel(), np.degrees(bore.angles[0]) + degrees.ravel()])
        places = np.unique(np.vstack([even, *(hole.edge_places() for hole in marked)]), axis=0)
        self._rows, self._degrees = places[:, 0].astype(np.int64), places[:, 1]
        turn = np.radians(self._degrees)
        x, y = bore.radius * np.cos(turn), bore.radius * np.sin(turn)
        self._nearest = bore.nearest_nodes(self._rows, turn)
        points = np.column_stack([x, y, bore.heights[self._rows]])
        self.further = BetweenNodes(points, bore.nodes[self._nearest])

    def extend(self, nodal: Floats, hole: HoleProfile) -> Floats:
        """Return a part's stress at its nodes, (nodes, 6), followed by that at these points."""
        polar = hole.stress_at(self._rows, self._degrees)
        if len(self._bore.heights) > 1:  # the shear theta-z has no cusp, and is the nearest node's
            at_nodes = turned(nodal[self._bore.nodes].astype(float), self._bore.places[:, 1])
            polar[:, 4] = at_nodes[self._nearest, 4]
        between = turned(polar, -np.radians(self._degrees))
        return np.vstack([nodal, between.astype(nodal.dtype)])

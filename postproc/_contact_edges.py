"""Where contact ends on a hole, between the points of its grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fe._arrays import Bools, Floats, Ints
from postproc._bore import Bore

_CUBIC = np.linalg.pinv(np.vander(np.arange(2.0, 7.0), 4, increasing=True))
_USUAL_OFFSET = 0.3  # contact ends between -0.3 and 0.9 spacings past the last closed node
_EDGE_DOUBT = 0.07  # spacings: how far an edge that is found from the gap strays as the load rises
_Walk = tuple[Ints, Any, Any]  # for each edge of contact: a row, a start, and a step outwards


@dataclass(frozen=True, eq=False)
class ContactEdges:
    """Every place at which contact ends in a row of a bore's grid. Arrays are (edges,).

    rows, columns : where it is; a column is fractional.
    outwards : +1 or -1, the way from the contact into the gap.
    reach : how many columns it lies beyond the last closed point.
    doubt : how many columns it may be out by.
    strides : how many columns part the mesh's nodes there.
    """

    rows: Ints
    columns: Floats
    outwards: Ints
    reach: Floats
    doubt: Floats
    strides: Floats
    _closed: Bools
    _last: Ints

    def arc(self, row: int) -> float:
        """Return the degrees of a row that are in contact."""
        columns = self._closed[row].sum() + (self.reach[self.rows == row] - 0.5).sum()
        return min(max(float(columns) / self._closed.shape[1], 0.0), 1.0) * 360

    def inside(self, columns: Floats) -> Floats:
        """Return how many nodes inside each edge some columns lie, (edges, n); negative outside."""
        count = self._closed.shape[1]
        inwards = self.outwards[:, None] * (self.columns[:, None] - columns)
        return ((inwards + count / 2) % count - count / 2) / self.strides[:, None]

    def are_near(self, columns: Floats) -> Bools:
        """Return which edges are within two nodes of any of some columns, in whatever row."""
        return np.asarray(np.any(np.abs(self.inside(columns)) < 2, axis=1))

    def contact_lengths(self) -> Floats:
        """Return how many nodes the contact reaches from each edge to its other one."""
        count = self._closed.shape[1]
        inwards = (self.outwards[:, None] * (self._last[:, None] - self._last)) % count
        opposite = (self.rows[:, None] == self.rows) & (self.outwards[:, None] != self.outwards)
        lengths = np.where(opposite, inwards + self.reach[:, None] + self.reach, np.inf)
        return lengths.min(axis=1, initial=count) / self.strides

    def steadied(self, values: Floats) -> Floats:
        """Average the value at each edge with those at the same edge in the rows about it.

        Among scattered nodes an edge is ragged, and the highest value would be its worst notch's.
        """
        count = self._closed.shape[1]
        apart = (self.columns - self.columns[:, None] + count / 2) % count - count / 2
        same = (self.outwards == self.outwards[:, None]) & (np.abs(apart) < 3)
        weights = same * np.maximum(3 - np.abs(self.rows - self.rows[:, None]), 0)
        return weights / weights.sum(axis=1, keepdims=True) @ values


def find_edges(bore: Bore, closed: Bools, gaps: Floats) -> ContactEdges:
    """Return the edges of contact from which points bear and their gaps, both (rows, columns)."""
    rows, last, outwards = _last_closed(closed)
    # Edges are found in steps of the nodes, from the likeliest place of the last closed one.
    stride, on_nodes = bore.strides[last], bore.weights is None
    walk: _Walk = rows, last, outwards
    if not on_nodes:
        walk = rows, last - outwards * (stride - 1) / 2, outwards * stride
    offsets, doubt = _edge_offsets(gaps, closed, walk, 0.0 if on_nodes else 0.5)
    reach = stride * offsets - (stride - 1) / 2
    columns = last + outwards * reach
    return ContactEdges(rows, columns, outwards, reach, stride * doubt, stride, closed, last)


def _last_closed(closed: Bools) -> tuple[Ints, Ints, Ints]:
    """Return the row and column of each closed point before an open one, and the way to it."""
    rows, columns = np.nonzero(closed != np.concatenate([closed[:, 1:], closed[:, :1]], axis=1))
    opens = closed[rows, columns]
    return rows, (columns + ~opens) % closed.shape[1], np.where(opens, 1, -1)


def _along(values: Floats | Bools, walk: _Walk, steps: Ints) -> Any:
    """Return the values, (edges, steps), at some steps outwards from the start of each walk."""
    rows, start, step = (column[:, None] for column in walk)
    places = start + step * steps
    if places.dtype.kind == "i":
        return values[rows, places % values.shape[1]]
    below = np.floor(places).astype(np.int64)
    low, high = (values[rows, (below + i) % values.shape[1]] for i in (0, 1))
    return low * (1 + below - places) + high * (places - below)


def _edge_offsets(gaps: Floats, closed: Bools, walk: _Walk, slack: float) -> tuple[Floats, Floats]:
    """Return how many spacings beyond each last closed point the contact ends, and the doubt.

    Beyond the edge the gap grows as the distance to the power 3/2, so a cubic through its 2/3
    power is followed to zero. The first open point is left out: it feels the mesh most.
    The walk may start as much as `slack` from the last closed node.
    """
    if not walk[0].size:
        return np.empty(0), np.empty(0)
    beyond = np.arange(1, 7)
    roots = np.maximum(_along(gaps, walk, beyond), 0.0) ** (2 / 3)
    a, b, c, d = _CUBIC @ roots[:, 1:].T
    usable = (_along(closed, walk, beyond).max(axis=1) < 0.6) & (b > 0)
    offsets = np.full(len(roots), _USUAL_OFFSET)
    for _ in range(2):
        slope = np.where(usable, np.maximum(b + offsets * (2 * c + 3 * offsets * d), b / 4), np.inf)
        offsets -= (a + offsets * (b + offsets * (c + offsets * d))) / slope
        offsets = offsets.clip(-0.35 - slack, 0.95 + slack)
    return offsets, np.where(usable, _EDGE_DOUBT, 0.5)

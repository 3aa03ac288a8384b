"""Where the nodes go on the edges of a region that lies outside or inside a regular ring.

The region is meshed with double cells, each later split in two each way.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from meshing._cells._blocks import with_middles
from meshing._cells._sizes import Resolution, tally
from meshing._outlines._edges import Edge, Points

_MOST_SAMPLES = 100_000
# However coarse a mesh is asked for, its shape limits the growth and the turn of a double cell.
_MOST_GROWTH = 0.9
_MOST_TURN = math.pi / 3
# Widths, in double cells, of a strip that takes the ring's cell size, and of one that it aligns.
_NARROW, _ALIGNED = 0.83, 2.13


@dataclass(frozen=True)
class Spacing:
    """The sizes of double cells beside a ring of `radius`, in a part bounded by `features`.

    `shrink` scales those that the ring does not fix.
    """

    radius: float
    resolution: Resolution
    features: Sequence[Edge]
    shrink: float = 1.0

    @property
    def angle(self) -> float:
        """The angle of a double cell of the ring."""
        return 2 * math.tau / self.resolution.around

    @property
    def growth(self) -> float:
        wanted = 2 * self.resolution.grading.far_growth / self.resolution.fineness
        return min(wanted, _MOST_GROWTH) * self.shrink

    def nodes(self, edges: Sequence[Edge], others: int) -> list[Points]:
        """Return each edge's nodes: four to a double cell, and the last.

        With the `others` on the ring, the count of double cells is even, as quadrilaterals need.
        """
        shares = [np.linspace(0, 1, 17) for _ in edges]
        while True:
            sizes = self._sizes(edges, shares)
            middles = [
                ((t[1:] + t[:-1]) / 2)[np.diff(t) * edge.length > 0.37 * np.minimum(h[1:], h[:-1])]
                for edge, t, h in zip(edges, shares, sizes, strict=True)
            ]
            if not any(map(len, middles)):
                break
            shares = [np.sort(np.r_[pair]) for pair in zip(shares, middles, strict=True)]
            if sum(map(len, shares)) > _MOST_SAMPLES:
                raise InputError(
                    "the outline is too long and narrow to mesh; check the units of its dimensions"
                )
        corners = [self._corners(*each) for each in zip(edges, shares, sizes, strict=True)]
        if (others + sum(len(t) - 1 for t in corners)) % 2:
            lengths = [edge.length * np.diff(t) for edge, t in zip(edges, corners, strict=True)]
            longest = _first_largest(np.array([cells.max() for cells in lengths]))
            t, cell = corners[longest], _first_largest(lengths[longest])
            corners[longest] = np.insert(t, cell + 1, t[cell : cell + 2].mean())
        return [e.at(with_middles(with_middles(t))) for e, t in zip(edges, corners, strict=True)]

    def _sizes(self, edges: Sequence[Edge], shares: Sequence[Floats]) -> list[Floats]:
        """Return the least of the sizes that the ring, curvature and other edges ask for."""
        grading, fineness = self.resolution.grading, self.resolution.fineness / self.shrink
        owner = np.repeat(np.arange(len(edges)), [len(t) for t in shares])
        points = np.concatenate([edge.at(t) for edge, t in zip(edges, shares, strict=True)])
        inward = 1j * np.concatenate([e.tangent(t) for e, t in zip(edges, shares, strict=True)])
        ends = np.array([(edge.start, edge.end) for edge in edges])
        turn = min(2 * grading.turn / fineness, _MOST_TURN * self.shrink)
        curved = np.array([turn * e.length / abs(e.sweep) if e.sweep else np.inf for e in edges])
        sizes = self.angle * self.radius + self.growth * np.abs(np.abs(points) - self.radius)
        held = np.array([e.length if e.name == "end" else np.inf for e in edges])
        sizes = np.minimum(sizes, np.minimum(curved, held * 4 / grading.across / fineness)[owner])
        for feature in self.features:
            apart = (feature.distance(ends).min(axis=1) > 1e-6 * self.radius)[owner]
            reach = (feature.at(feature.locate(points)) - points)[apart]
            facing = np.maximum((reach / inward[apart]).real / np.abs(reach), 0) ** 2
            cells = np.maximum(
                (1 + (grading.across / 2 - 1) * facing) * fineness, 0.7 / self.shrink
            )
            sizes[apart] = np.minimum(sizes[apart], np.abs(reach) / cells)
        # Across a narrow strip, cells that are not those of the ring would be badly skewed.
        out = np.abs(points) / self.radius
        narrow = (out > 1) & (out < 1 + _NARROW * self.angle)
        narrow &= (inward * points.conj()).real < -0.7 * np.abs(points)
        sizes[narrow] = self.angle * np.abs(points[narrow])
        return np.split(sizes, np.cumsum([len(t) for t in shares])[:-1])

    def _corners(self, edge: Edge, shares: Floats, sizes: Floats) -> Floats:
        """Return the shares of an edge at which double cells meet."""
        cells = tally(shares * edge.length, sizes)
        fixed = np.interp(self._opposite_ring(edge, shares), shares, cells)
        fixed = fixed[(fixed > 0.31) & (fixed < cells[-1] - 0.31)]
        marks = [
            np.linspace(low, high, max(1, round(high - low + 0.013)) + 1)[1:]
            for low, high in pairwise([0.0, *fixed, cells[-1]])
        ]
        return np.r_[0.0, np.interp(np.concatenate(marks)[:-1], cells, shares), 1.0]

    def _opposite_ring(self, edge: Edge, shares: Floats) -> Floats:
        """Return the shares that face the ring's corners across a strip."""
        points = edge.at(shares)
        rays = np.unwrap(np.angle(points)) / self.angle
        crossed = np.flatnonzero((np.diff(np.floor(rays)) > 0) & (np.diff(rays) > 1e-6))
        ahead = (np.floor(rays[crossed + 1]) - rays[crossed]) / np.diff(rays)[crossed]
        found = shares[crossed] + ahead * np.diff(shares)[crossed]
        strip = np.abs(edge.at(found)) / self.radius - 1
        return found[(strip > 0) & (strip < _ALIGNED * self.angle)]


def _first_largest(values: Floats) -> int:
    """Return the index of the largest value, whatever round-off does to a tie."""
    return int(np.argmax(values > (1 - 1e-6) * values.max()))

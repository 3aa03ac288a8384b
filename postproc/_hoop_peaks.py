"""The highest hoop stress on a bore: at a cusp where contact ends, or at a smooth crest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fe._arrays import Bools, Floats, Ints
from postproc._bore import Bore
from postproc._edge_tractions import EdgeTractions

_EQUAL = 1e-6  # peaks that differ by less are the same
_LINE_LOAD = 1.2  # an end row with this many times the next row's pressure is a bearing edge
_STIRRED = 0.006  # of the pressure two nodes inside an edge: how far the smooth part strays there
Waves = NDArray[np.complex128]  # (rows, harmonics), of values round the hole


@dataclass(frozen=True, eq=False, kw_only=True)
class HoopPeaks:
    """The highest `value`, its `angle` in degrees and its `z`, and what it was chosen from.

    doubt : what a cusp or a spike that the mesh does not resolve could add to it.
    cusps, cusp_doubts : (edges,), the hoop stress at each edge of contact, and its doubt.
    by_row : (rows,), the highest in each row of the grid.
    """

    value: float
    angle: float
    z: float
    doubt: float
    cusps: Floats
    cusp_doubts: Floats
    by_row: Floats


def find_peaks(
    tractions: EdgeTractions, smooth_waves: Waves, hoop: Floats, closed: Bools
) -> HoopPeaks:
    """Return the peaks from the waves of the smooth stress, and the whole stress on the grid."""
    bore, edges = tractions.bore, tractions.edges
    cusps, doubts = _cusps(tractions, smooth_waves)
    singular = bearing_rows(tractions.pressure)
    if len(hoop) > 2 and tractions.shear.any():  # with friction, even a flush edge is singular
        singular = [0, len(hoop) - 1]
    limits = _cusp_limits(bore.heights, hoop, singular, edges.rows, cusps)
    cusps, crests = np.minimum(cusps, limits), _crests(hoop, closed)
    _sharpen_beside_edges(tractions, smooth_waves, closed, cusps, crests)
    rows, columns = (
        np.concatenate([edges.rows, crests[0]]),
        np.concatenate([edges.columns, crests[1]]),
    )
    values = np.concatenate([cusps, crests[2]])
    value, angle, z = _peak(bore, rows, columns, values, float(np.abs(hoop).max()))
    by_row = hoop.max(axis=1)
    np.maximum.at(by_row, rows, values)

    # A crest that is beside a cusp shares its doubt.
    beside = (edges.rows == bore.row_at(z)) & edges.are_near(bore.columns_at(np.array([angle])))
    at_edges = np.max(np.where(beside, value, cusps) + doubts, initial=value)
    doubt = float(max(at_edges, np.max(hoop + reversal_spikes(tractions.shear, closed))) - value)
    return HoopPeaks(
        value=value, angle=angle, z=z, doubt=doubt, cusps=cusps, cusp_doubts=doubts, by_row=by_row
    )


def _cusps(tractions: EdgeTractions, smooth_waves: Waves) -> tuple[Floats, Floats]:
    """Return the hoop stress at each edge of contact, and what its doubtful place could add."""
    bore, edges = tractions.bore, tractions.edges
    count, waves = len(bore.angles), smooth_waves[edges.rows]
    order = np.arange(waves.shape[1])
    terms = np.exp(2j * np.pi / count * np.outer(edges.columns, order)) * waves * 2 / count
    cusps = terms.real.sum(axis=1) - waves[:, 0].real / count
    doubts = np.abs(terms.imag @ order) * 2 * np.pi / count * edges.doubt
    within = np.rint(edges.columns - 2 * edges.outwards * edges.strides).astype(np.int64) % count
    doubts = np.hypot(doubts, _STIRRED * tractions.pressure[edges.rows, within])
    if cusps.size and tractions.shear.any():
        cusps += tractions.rubbing_at(edges.rows, edges.columns)
        doubts = np.hypot(doubts, tractions.doubt)
    return cusps if bore.weights is None else edges.steadied(cusps), doubts


def reversal_spikes(shear: Floats, closed: Bools) -> Floats:
    """Return what a mesh four times as fine could add to the hoop stress where slip reverses.

    A zone of stick that is narrower than a cell is a step in the shear. Hoop stress then rises as
    the logarithm of the distance from it, by 2 / pi times the step, until the zone is resolved.
    """
    if not shear.any():
        return np.zeros(shear.shape)
    near, far = (np.roll(shear, k, axis=1) - np.roll(shear, -k, axis=1) for k in (1, 2))
    within = np.logical_and.reduce([np.roll(closed, k, axis=1) for k in range(-3, 4)])
    step = np.clip(2 * near - far, 0.0, None) * (near > 0) * within
    return 2 / np.pi * np.log(4) * step


def _cusp_limits(
    heights: Floats, hoop: Floats, singular: list[int], rows: Ints, cusps: Floats
) -> Floats:
    """Return the most that each cusp, in its row, can be if some end rows are `singular`.

    A sharp edge that bears takes a line load, whose waves are not those of a plate: they would
    make a cusp that grows with the mesh. Hoop strain is continuous along the bore and the singular
    stress is compressive, so there the trend of the two rows within is the limit.
    """
    limits, tops = np.full(len(heights), np.inf), hoop.max(axis=1)
    np.maximum.at(tops, rows, cusps)
    for end in singular:
        near, far = (1, 2) if end == 0 else (-2, -3)
        onward = (heights[end] - heights[near]) / (heights[near] - heights[far])
        trend = tops[near] + onward * max(tops[near] - tops[far], 0.0)
        limits[end] = max(trend, hoop[end].max())
    return limits[rows]


def bearing_rows(pressure: Floats) -> list[int]:
    """Return those of a bore's two end rows on which a sharp edge bears with a line load."""
    ends = ((0, 1), (len(pressure) - 1, -2)) if len(pressure) > 2 else ()
    return [
        end for end, near in ends if pressure[end].max() > _LINE_LOAD * pressure[near].max() > 0
    ]


def _sharpen_beside_edges(
    tractions: EdgeTractions,
    smooth_waves: Waves,
    closed: Bools,
    cusps: Floats,
    crests: tuple[Ints, Floats, Floats],
) -> None:
    """Move each crest on the first open node to its place, where no parabola may be drawn."""
    (rows, columns, values), edges, bore = crests, tractions.edges, tractions.bore
    if not cusps.size or bore.weights is not None:
        return
    for i in np.flatnonzero((values > cusps.max()) & (columns % 1 == 0)):
        around = np.take(closed[rows[i]], int(columns[i]) + np.arange(-1, 2), mode="wrap")
        if around.any() and not around[1]:
            places, row = columns[i] + np.linspace(-1, 1, 17), np.full(17, rows[i])
            hoop = bore.sum_waves(smooth_waves, row, places) + tractions.rubbing_at(row, places)
            inside = edges.inside(places)[edges.rows == rows[i]]
            hoop[np.any((inside > 0) & (inside < 2), axis=0)] = -np.inf
            if hoop.max() > values[i]:
                columns[i], values[i] = places[np.argmax(hoop)], hoop.max()


def _peak(
    bore: Bore, rows: Ints, columns: Floats, values: Floats, scale: float
) -> tuple[float, float, float]:
    """Return the highest of some values, its degrees and its z; of equals, the smallest angle's."""
    degrees, heights = bore.degrees_at(columns), bore.heights[rows]
    top = np.flatnonzero(values >= values.max() - _EQUAL * scale)
    best = top[np.lexsort((-heights[top], degrees[top]))[0]]
    return float(values[best]), float(degrees[best]), float(heights[best])


def _crests(hoop: Floats, closed: Bools) -> tuple[Ints, Floats, Floats]:
    """Return the row, fractional column and value of each local maximum."""
    wrapped = np.hstack([hoop[:, -1:], hoop, hoop[:, :1]])
    level = _EQUAL * np.abs(hoop).max()
    rows, columns = np.nonzero(hoop >= np.maximum(wrapped[:, :-2], wrapped[:, 2:]) - level)
    before, here, after = (wrapped[rows, columns + i] for i in range(3))
    around = closed[rows[:, None], (columns[:, None] + np.arange(-1, 2)) % hoop.shape[1]]
    bend = 2 * here - before - after
    curved = (around.all(axis=1) | ~around.any(axis=1)) & (bend > 4 * level)
    shift = curved * (after - before) / (2 * np.where(curved, bend, 1.0))
    return rows, columns + shift, here + shift * (after - before) / 4

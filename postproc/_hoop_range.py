"""Hoop stress between the points of a hole's grid, and its range between two solutions."""

from collections.abc import Sequence

import numpy as np

from fe._arrays import Floats
from postproc._hole import HoleProfile

_EQUAL = 1e-6  # ranges that differ by less are the same


def curves(hole: HoleProfile, row: int) -> tuple[Floats, Floats, Floats]:
    """Return degrees, hoop stress and pressure round one row, with the cusps where contact ends."""
    _, cusp_angles, cusps = hole.cusps[hole.cusps[:, 0] == row].T
    angles = np.concatenate([np.degrees(hole.bore.angles), cusp_angles])
    order = np.argsort(angles, kind="stable")
    pressure = np.concatenate([hole.pressure[row], np.zeros(len(cusps))])
    return angles[order], np.concatenate([hole.hoop[row], cusps])[order], pressure[order]


def hoop_at(hole: HoleProfile, degrees: Floats | Sequence[float], row: int | None = None) -> Floats:
    """Return the hoop stress at some angles on a row, by default that of the mid-plane."""
    angles, hoop, _ = curves(hole, hole.bore.middle if row is None else row)
    around = np.concatenate([angles[-1:] - 360, angles, angles[:1] + 360])
    return np.interp(np.mod(degrees, 360), around, np.concatenate([hoop[-1:], hoop, hoop[:1]]))


def largest_range(one: HoleProfile, other: HoleProfile) -> tuple[float, float, float]:
    """Return the largest change of hoop stress at any one place, with its angle and its z.

    The difference of the two peaks is not a range: they are at different places. The largest
    change is often on a cusp of one solution, so those are searched with the grid.
    """
    bore = one.bore
    changes = [np.abs(other.hoop - one.hoop).ravel()]
    angles = [np.tile(np.degrees(bore.angles), len(bore.heights))]
    heights = [np.repeat(bore.heights, len(bore.angles))]
    cusps = np.vstack([one.cusps, other.cusps])
    for row in np.unique(cusps[:, 0]).astype(int):
        angles.append(places := cusps[cusps[:, 0] == row, 1])
        changes.append(np.abs(hoop_at(other, places, row) - hoop_at(one, places, row)))
        heights.append(np.full(len(places), bore.heights[row]))
    change, angle, z = map(np.concatenate, (changes, angles, heights))
    top = np.flatnonzero(change >= (1 - _EQUAL) * change.max())
    best = top[np.lexsort((-z[top], angle[top]))[0]]
    return float(change.max()), round(float(angle[best]), 4), float(z[best])

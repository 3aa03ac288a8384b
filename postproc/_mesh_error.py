"""Estimates of how far a peak or a life is from that of a mesh with no error.

The smooth part of the stress converges as the square of the cells' size, so a second mesh shows its
error (Richardson). A cusp's error depends on where it falls between nodes, and is a doubt apart.
"""

from collections.abc import Sequence

import numpy as np

from postproc._bore import resolved_waves
from postproc._hole import HoleProfile
from postproc._hoop_peaks import bearing_rows

_NEAR = 4.1  # points of the coarser grid, within which two meshes are compared
_SAFETY = 1.25  # on every estimate, as is usual where the order of convergence is known
_FEWEST_POINTS = 32  # round the hole; a coarser mesh does not yet converge as the square


def mesh_error(hole: HoleProfile, other: HoleProfile | None) -> float:
    """Return the error of the peak, as a share of it. `other` is the hole on a second mesh."""
    scale = max(abs(hole.peak), 1e-3 * float(np.abs(hole.hoop).max()))
    error = _smooth_error(hole, other, hole.peak_z, hole.peak_angle)
    if other is not None:  # two peaks can agree by chance, so their change alone is not enough
        share = 1.0 if is_singular(hole) else _own_share(hole, other)
        error = max(error, share * abs(hole.peak - other.peak))
    return float(_SAFETY * np.hypot(error, hole.peak_doubt) / scale) if scale else 0.0


def is_singular(hole: HoleProfile) -> bool:
    """Return whether the peak is where a sharp edge ends its contact with friction.

    The shear there has no limit as the mesh is refined, and so nor has the cusp that it makes.
    """
    row = hole.bore.row_at(hole.peak_z)
    at_a_cusp = np.any((hole.cusps[:, 0] == row) & (hole.cusps[:, 1] == hole.peak_angle))
    return bool(at_a_cusp and hole.shear[row].any() and row in bearing_rows(hole.pressure))


def error_without_credit(change: float) -> float:
    """Return the error of a life that may not converge, from its `change` as in `life_error`."""
    return float(np.expm1(_SAFETY * abs(change)))


def life_error(
    holes: Sequence[HoleProfile],
    others: Sequence[HoleProfile | None],
    place: tuple[float, float],
    exponent: float,
    change: float,
) -> float:
    """Return the error of a life at a place on a bore, as a share of it.

    holes, others : the bore at the extremes of the loading, on this mesh and on any second one.
    place : z and degrees.
    exponent : by what share the life falls for each share that its stresses rise.
    change : the logarithm of its ratio to the life on the second mesh, or 0.
    """
    row, degrees = np.array([holes[0].bore.row_at(place[0])]), np.array([place[1]])
    hoop = [float(hole.stress_at(row, degrees)[0, 1]) for hole in holes]
    scale = float(np.ptp(hoop) + np.abs(hoop).max()) / 2 or np.inf  # both range and mean count
    smooth = max(_smooth_error(*pair, *place) for pair in zip(holes, others, strict=True))
    error = exponent * smooth / scale
    if others[0] is not None:
        error = max(error, _own_share(holes[0], others[0]) * abs(change))
    doubt = max(hole.doubt_at(int(row[0]), place[1]) for hole in holes)
    return float(np.expm1(min(_SAFETY * np.hypot(error, exponent * doubt / scale), 10.0)))


def _own_share(hole: HoleProfile, other: HoleProfile) -> float:
    """Return the error of one mesh per unit of its difference from another."""
    own, others = len(hole.bore.angles), len(other.bore.angles)
    order = 2 if min(own, others) >= _FEWEST_POINTS else 1
    return 1 / max(abs((own / others) ** order - 1), 0.3)


def _smooth_error(hole: HoleProfile, other: HoleProfile | None, z: float, degrees: float) -> float:
    """Return the error of the smooth part of the hoop stress about a place."""
    if other is None:
        return _roughness(hole, z, degrees)
    coarse, fine = sorted((hole, other), key=lambda profile: len(profile.bore.angles))
    angles = coarse.bore.angles
    row = coarse.bore.row_at(z)
    level = fine.smooth[0]
    if len(fine.smooth) > 1:  # the rows of two solids lie at different heights
        place = np.interp(coarse.bore.heights[row], fine.bore.heights, range(len(fine.smooth)))
        level = np.maximum(1 - np.abs(np.arange(len(fine.smooth)) - place), 0) @ fine.smooth
    change = np.interp(angles, fine.bore.angles, level, period=2 * np.pi) - coarse.smooth[row]
    near = np.cos(angles - np.radians(degrees)) > np.cos(_NEAR * (angles[1] - angles[0]))
    return _own_share(hole, other) * float(np.sqrt(np.mean(change[near] ** 2)))


def _roughness(hole: HoleProfile, z: float, degrees: float) -> float:
    """Return the size about a place of the waves that a mesh half as fine would lose.

    Without a second mesh, it shows both a coarse mesh and the scatter of irregular cells.
    """
    bore, count = hole.bore, len(hole.bore.angles)
    waves = np.fft.rfft(hole.smooth[bore.row_at(z)])
    lost = np.fft.irfft(waves * (1 - resolved_waves(count, 2 * bore.strides.mean())), count)
    near = np.cos(bore.angles - np.radians(degrees)) > np.cos(2 * _NEAR * 2 * np.pi / count)
    return _SAFETY * float(np.sqrt(np.mean(lost[near] ** 2)))

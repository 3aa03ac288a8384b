"""Stress round a hole, its true peak, and where contact ends.

Hoop stress comes from the stretch of the bore and the tractions on it, which are both more
accurate than stress in the cells behind. It has a cusp where contact ends, which nodes miss.
But its short waves are those of a hole in an infinite plate, fixed by the tractions alone
(Muskhelishvili, 1953): harmonic n of hoop stress is -p_n - 2i tau_n. Taking these
out leaves a smooth remainder that can be read between nodes, at the very edge of contact.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fe._arrays import Bools, Floats, Ints
from fe._elastic import HookesLaw, turned
from postproc._bore import Bore
from postproc._contact_edges import ContactEdges, find_edges

_EQUAL = 1e-6  # peaks that differ by less are the same
_LINE_LOAD = 1.2  # an end row with this many times the next row's pressure is a bearing edge
_Waves = NDArray[np.complex128]  # (rows, harmonics), of values round the hole


@dataclass(frozen=True, eq=False)
class HoleProfile:
    """Stresses on a bore's grid, (rows, columns), and the most tensile hoop stress anywhere on it.

    shear, axial_shear : sigma_r-theta and sigma_r-z.
    smooth : the hoop stress without its short waves.
    peak_doubt : what the uncertain place of a cusp could add to the `peak`.
    edges, contact_arc : where contact ends, and how much bears, in degrees at the mid-plane.
    cusps : (edges, 3), the row, the degrees and the hoop stress of every edge of contact.
    """

    bore: Bore
    hoop: Floats
    axial: Floats
    pressure: Floats
    shear: Floats
    axial_shear: Floats
    gap: Floats
    smooth: Floats
    peak: float
    peak_angle: float
    peak_z: float
    peak_doubt: float
    edges: Floats
    contact_arc: float
    cusps: Floats

    def correct(self, stress: Floats) -> None:
        """Put the profile's stresses in place of those at the bore's nodes."""
        bore = self.bore
        known = -self.pressure, self.hoop, self.axial, self.shear, self.axial_shear
        polar = turned(stress[bore.nodes], bore.places[:, 1])
        polar[:, [0, 1, 2, 3, 5]] = bore.at_nodes(np.stack(known, axis=2))
        stress[bore.nodes] = turned(polar, -bore.places[:, 1])


def hole_profile(
    bore: Bore, elastic: HookesLaw, displacement: Floats, traction: Floats, gap: Floats
) -> HoleProfile:
    """Return the profile from values at the bore's n nodes.

    displacement, gap : (n, dim) and (n,).
    traction : (n, 3), the pressure and then the friction on the part, in the hoop and z directions.
    """
    moved, gaps, tractions = map(bore.on_grid, (displacement, gap, traction))
    pressure, shear = np.maximum(tractions[..., 0], 0.0), -tractions[..., 1]
    axial_strain = _axial_strain(bore, moved)
    smooth_waves, rubbing = _split_hoop_stress(bore, elastic, moved, axial_strain, pressure, shear)
    smooth = np.fft.irfft(smooth_waves, len(bore.angles))
    hoop = smooth + rubbing - pressure
    axial = elastic.modulus * axial_strain + elastic.poisson * (hoop - pressure)

    closed = pressure > 0
    if bore.weights is not None:  # interpolation spreads a little pressure past the edge
        closed &= bore.on_grid((traction[:, 0] > 0).astype(float)) > 0.5
    edges = find_edges(bore, closed, gaps)
    cusps, doubts = _cusps(bore, edges, smooth_waves, rubbing)
    cusps = np.minimum(cusps, _cusp_limits(bore.heights, hoop, pressure, edges.rows, cusps))
    peak, peak_angle, peak_z = _peak(bore, hoop, closed, edges, cusps)
    edge_angles = _degrees(bore, edges.columns)
    return HoleProfile(
        bore=bore,
        hoop=hoop,
        axial=axial * (not elastic.plane_stress),
        pressure=pressure,
        shear=shear,
        axial_shear=-tractions[..., 2],
        gap=gaps,
        smooth=smooth,
        peak=peak,
        peak_angle=peak_angle,
        peak_z=peak_z,
        peak_doubt=float(np.max(cusps + doubts - peak, initial=0.0)),
        edges=np.sort(edge_angles[edges.rows == bore.middle]),
        contact_arc=edges.arc(bore.middle),
        cusps=np.array([edges.rows, edge_angles, cusps]).T,
    )


def _axial_strain(bore: Bore, moved: Floats) -> Floats:
    """Return the strain along the bore of a solid, and zeros for a plane part."""
    if len(bore.heights) == 1:
        return np.zeros(moved.shape[:2])
    if len(bore.heights) == 2:
        return np.gradient(moved[..., 2], bore.heights, axis=0)
    return np.gradient(moved[..., 2], bore.heights, axis=0, edge_order=2)


def _split_hoop_stress(
    bore: Bore,
    elastic: HookesLaw,
    moved: Floats,
    axial_strain: Floats,
    pressure: Floats,
    shear: Floats,
) -> tuple[_Waves, Floats]:
    """Return the waves of the smooth part of hoop stress, and the part that friction makes.

    Hoop stress is their sum, less the pressure. This is where Hooke's law is applied to the bore.
    """
    (cos, sin), count = bore.turn, len(bore.angles)
    radial = moved[..., 0] * cos + moved[..., 1] * sin
    around = moved[..., 1] * cos - moved[..., 0] * sin
    order = np.arange(count // 2 + 1)
    radial_n, around_n, pressure_n = np.fft.rfft(bore.shares * [radial, around, pressure])
    strain_n = (radial_n + 1j * order * around_n) / bore.radius
    modulus, poisson = elastic.modulus, elastic.poisson
    if len(bore.heights) > 1:
        strain_n += poisson * np.fft.rfft(bore.shares * axial_strain)
    if not elastic.plane_stress:
        modulus, poisson = modulus / (1 - poisson**2), poisson / (1 - poisson)
    smooth_n = bore.resolved_waves * (modulus * strain_n + (1 - poisson) * pressure_n)
    if not shear.any():
        return smooth_n, np.zeros(shear.shape)
    per_shear = -2j * ((order > 2) & (order < count // 2))
    smooth_n -= bore.resolved_waves * per_shear * np.fft.rfft(bore.shares * shear)
    return smooth_n, np.fft.irfft(per_shear * np.fft.rfft(shear), count)


def _cusps(
    bore: Bore, edges: ContactEdges, smooth_waves: _Waves, rubbing: Floats
) -> tuple[Floats, Floats]:
    """Return the hoop stress at each edge of contact, and what its doubtful place could add."""
    count, order, waves = (
        len(bore.angles),
        np.arange(smooth_waves.shape[1]),
        smooth_waves[edges.rows],
    )
    terms = np.exp(2j * np.pi / count * np.outer(edges.columns, order)) * waves * 2 / count
    cusps = terms.real.sum(axis=1) - waves[:, 0].real / count
    doubts = np.abs(terms.imag @ order) * 2 * np.pi / count * edges.doubt
    if rubbing.any():
        from_friction, spread = edges.from_inside(rubbing)
        cusps, doubts = cusps + from_friction, doubts + spread
    return cusps if bore.weights is None else edges.steadied(cusps), doubts


def _cusp_limits(
    heights: Floats, hoop: Floats, pressure: Floats, rows: Ints, cusps: Floats
) -> Floats:
    """Return the most that each of some cusps, in some rows, can be.

    A sharp edge that bears takes a line load, whose waves are not those of a plate: they would
    make a cusp that grows with the mesh. Hoop strain is continuous along the bore and the singular
    stress is compressive, so there the trend of the two rows within is the limit.
    """
    limits = np.full(len(heights), np.inf)
    if len(heights) > 2:
        tops = hoop.max(axis=1)
        np.maximum.at(tops, rows, cusps)
        for end, near, far in ((0, 1, 2), (-1, -2, -3)):
            if pressure[end].max() > _LINE_LOAD * pressure[near].max() > 0:
                onward = (heights[end] - heights[near]) / (heights[near] - heights[far])
                trend = tops[near] + onward * max(tops[near] - tops[far], 0.0)
                limits[end] = max(trend, hoop[end].max())
    return limits[rows]


def _peak(
    bore: Bore, hoop: Floats, closed: Bools, edges: ContactEdges, cusps: Floats
) -> tuple[float, float, float]:
    """Return the highest cusp or crest, its degrees and its z; of equals, the smallest angle's."""
    rows, columns, crests = _crests(hoop, closed)
    values = np.concatenate([cusps, crests])
    degrees = _degrees(bore, np.concatenate([edges.columns, columns]))
    heights = bore.heights[np.concatenate([edges.rows, rows])]
    top = np.flatnonzero(values >= values.max() - _EQUAL * np.abs(hoop).max())
    best = top[np.lexsort((-heights[top], degrees[top]))[0]]
    return float(values[best]), float(degrees[best]), float(heights[best])


def _degrees(bore: Bore, columns: Floats) -> Floats:
    """Return the angles, in [0, 360), of fractional columns of the grid."""
    radians = bore.angles[0] + columns * 2 * np.pi / len(bore.angles)
    return np.degrees(radians).round(4) % 360 + 0.0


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

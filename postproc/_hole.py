"""Stress round a hole, its true peak, and where contact ends.

Hoop stress comes from the stretch of the bore and the tractions on it, which are both more
accurate than stress in the cells behind. It has a cusp where contact ends, which nodes miss.
But its short waves are those of a hole in an infinite plate, fixed by the tractions alone
(Muskhelishvili, 1953): harmonic n of hoop stress is -p_n - 2i tau_n. Taking these
out leaves a smooth remainder that can be read between nodes, at the very edge of contact.
"""

from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats, Ints
from fe._elastic import HookesLaw, turned
from postproc._bore import Bore
from postproc._contact_edges import find_edges
from postproc._edge_tractions import EdgeTractions
from postproc._hoop_peaks import HoopPeaks, Waves, find_peaks, reversal_spikes


@dataclass(frozen=True, eq=False)
class HoleProfile:
    """Stresses on a bore's grid, (rows, columns), and the most tensile hoop stress anywhere on it.

    shear, axial_shear : sigma_r-theta and sigma_r-z.
    smooth : the hoop stress without its short waves.
    peak_doubt : what a cusp or a spike that is not resolved could add to the `peak`.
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
    _peaks: HoopPeaks
    _tractions: EdgeTractions
    _poisson: float  # by which the axial stress follows the others; 0 in plane stress

    def edge_places(self) -> Floats:
        """Return the row and the degrees, (edges, 2), of every edge of contact, unrounded."""
        edges, bore = self._tractions.edges, self.bore
        degrees = np.degrees(bore.angles[0]) + edges.columns * 360 / len(bore.angles)
        return np.column_stack([edges.rows, degrees % 360])

    def stress_at(self, rows: Ints, degrees: Floats) -> Floats:
        """Return the polar stress, (n, 6), anywhere in some rows of the grid, cusps included.

        The shear theta-z is not known here, and is 0.
        """
        bore, tractions = self.bore, self._tractions
        columns = bore.columns_at(degrees)
        pressure, shear = tractions.tractions_at(rows, columns)
        smooth = bore.sum_waves(np.fft.rfft(self.smooth), rows, columns)
        hoop = smooth + tractions.rubbing_at(rows, columns) - pressure
        hoop = np.minimum(hoop, self._peaks.by_row[rows])
        axial = self.axial_at(rows, degrees, hoop, pressure)
        drag, bearing = (bore.between(x, rows, columns) for x in (self.axial_shear, self.pressure))
        axial_shear = drag * pressure / np.maximum(bearing, pressure / 2 + 1e-300)
        return np.column_stack([-pressure, hoop, axial, shear, np.zeros(len(rows)), axial_shear])

    def axial_at(
        self, rows: Ints, degrees: Floats, hoop: Floats, pressure: Floats | float
    ) -> Floats:
        """Return the axial stress at places that have some hoop stress and pressure.

        A cusp is too narrow to change the axial strain, so the axial stress has one too. Within a
        node's spacing of a face it has only a share of it, and on a free edge there is none at all.
        """
        bore = self.bore
        columns = bore.columns_at(degrees)
        smooth, axial = (
            bore.between(x, rows, columns) for x in (self.hoop - self.pressure, self.axial)
        )
        cusp = self._poisson * (hoop - pressure - smooth)
        if len(bore.heights) == 1:
            return axial + cusp
        depth = np.minimum(bore.heights - bore.heights[0], bore.heights[-1] - bore.heights)[rows]
        share = np.minimum(depth * len(bore.angles) / (2 * np.pi * bore.radius), 1)
        return (axial + share * cusp) * ((depth > 0) | (pressure > 0))

    def doubt_at(self, row: int, degrees: float) -> float:
        """Return what the hoop stress at a place could be out by, if a cusp or a spike is there."""
        edges, column = self._tractions.edges, self.bore.columns_at(np.array([degrees]))
        beside = (edges.rows == row) & edges.are_near(column)
        spikes = reversal_spikes(self.shear, self.pressure > 0)[row]
        nearby = np.take(spikes, round(column[0]) + np.arange(-1, 2), mode="wrap")
        return float(max(self._peaks.cusp_doubts[beside].max(initial=0.0), nearby.max()))

    def correct(self, stress: Floats) -> None:
        """Put the profile's stresses in place of those at the bore's nodes."""
        bore = self.bore
        known = -self.pressure, self.hoop, self.axial, self.shear, self.axial_shear
        polar = turned(stress[bore.nodes], bore.places[:, 1])
        polar[:, [0, 1, 2, 3, 5]] = bore.at_nodes(np.stack(known, axis=2))
        stress[bore.nodes] = turned(polar, -bore.places[:, 1])


def hole_profile(
    bore: Bore,
    elastic: HookesLaw,
    displacement: Floats,
    traction: Floats,
    gap: Floats,
    mismatch: float,
) -> HoleProfile:
    """Return the profile from values at the bore's n nodes.

    displacement, gap : (n, dim) and (n,).
    traction : (n, 3), the pressure and then the friction on the part, in the hoop and z directions.
    mismatch : Dundurs's beta of this part and the one within it.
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
    near_edges = EdgeTractions(bore, edges, pressure, shear, mismatch)
    peaks = find_peaks(near_edges, smooth_waves, hoop, closed)
    edge_angles = bore.degrees_at(edges.columns)
    return HoleProfile(
        bore=bore,
        hoop=hoop,
        axial=axial * (not elastic.plane_stress),
        pressure=pressure,
        shear=shear,
        axial_shear=-tractions[..., 2],
        gap=gaps,
        smooth=smooth,
        peak=peaks.value,
        peak_angle=peaks.angle,
        peak_z=peaks.z,
        peak_doubt=peaks.doubt,
        edges=np.sort(edge_angles[edges.rows == bore.middle]),
        contact_arc=edges.arc(bore.middle),
        cusps=np.array([edges.rows, edge_angles, peaks.cusps]).T,
        _peaks=peaks,
        _tractions=near_edges,
        _poisson=0.0 if elastic.plane_stress else elastic.poisson,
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
) -> tuple[Waves, Floats]:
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

"""What strain gauges and rosettes read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats
from fe._elastic import HookesLaw, as_matrices
from fe._mesh import Mesh
from fe._recovery import locate, nodal_stress
from postproc._grids import SHARES, Grid


class GaugeReader:
    """Reads the grids on one part from the displacement of `nodes` alone."""

    def __init__(self, mesh: Mesh, elastic: HookesLaw, grids: Sequence[Grid]) -> None:
        points = np.vstack([grid.points for grid in grids])[:, : mesh.dimension]
        points, repeats = np.unique(points, axis=0, return_inverse=True)
        self.nodes, self._patch, self._weights = locate(mesh, points).patch(mesh)
        self._repeats, self._elastic = repeats.reshape(len(grids), -1), elastic
        ways = np.array([grid.directions for grid in grids])
        unit_strains = as_matrices(elastic.strain(np.eye(6)))
        self._gains = (
            1e6 * SHARES[:, None] * np.einsum("gpi,sij,gpj->gps", ways, unit_strains, ways)
        )

    def read(self, displacement: Floats) -> Floats:
        """Return the mean strain along each grid, in microstrain."""
        stress = self._weights @ nodal_stress(self._patch, displacement, self._elastic)
        return np.einsum("gps,gps->g", self._gains, stress[self._repeats])


@dataclass(frozen=True)
class PrincipalStrains:
    """The extreme strains in a face, and the angle of the major one, in [0, 180) degrees."""

    major: float
    minor: float
    angle: float


def mohr_terms(angles: Floats) -> Floats:
    """Return the matrix of e(a) = m + p cos 2a + q sin 2a (Mohr's circle), for radians a."""
    return np.column_stack([np.ones(len(angles)), np.cos(2 * angles), np.sin(2 * angles)])


def principal_strains(angles: Floats, strains: Floats) -> PrincipalStrains:
    """Reduce a rosette of any pattern; more than three grids are fitted by least squares.

    The strain is taken as uniform over the rosette, and the grids as blind to transverse strain.
    """
    mean, p, q = np.linalg.lstsq(mohr_terms(angles), strains)[0].tolist()
    radius = float(np.hypot(p, q))
    angle = round(float(np.degrees(np.arctan2(q, p))) / 2, 6) % 180
    return PrincipalStrains(mean + radius, mean - radius, angle)

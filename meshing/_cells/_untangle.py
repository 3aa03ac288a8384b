"""Finding and mending plane cells that are folded or nearly so."""

from dataclasses import replace

import numpy as np

from fe._arrays import Floats, Ints
from fe._elements import element
from fe._mesh import Mesh, nodes_of
from meshing._cells._blocks import QUAD, as_xy
from meshing._outlines._edges import Points

# A Jacobian, over its cell's mean, that is too low, and the one that mending aims for.
_LOWEST, _AIM = 0.04, 0.3


def _slopes() -> Floats:
    """Return reference gradients, (axis, nodes, places), on a lattice of nodes and Gauss points."""
    line = np.array([-1, -(0.6**0.5), -0.4, 0, 0.4, 0.6**0.5, 1])
    places = np.stack(np.meshgrid(line, line), axis=2).reshape(-1, 2)
    return element(QUAD).gradients(places).transpose(1, 2, 0)


def _jacobians(points: Points, cells: Ints) -> Floats:
    along, across = points[cells] @ _slopes()
    return (along.conj() * across).imag


def untangled(mesh: Mesh) -> Mesh | None:
    """Return the mesh with inner nodes moved if any cell needs it, or None if that fails."""
    points: Points = mesh.points[:, 0] + 1j * mesh.points[:, 1]
    cells = mesh.cells[QUAD]
    for attempt in range(4):
        jacobians = _jacobians(points, cells)
        means = np.abs(jacobians).mean(axis=1)
        poor = jacobians.min(axis=1) <= _LOWEST * means
        if not poor.any():
            return replace(mesh, points=as_xy(points))
        if attempt < 3:
            free = np.setdiff1d(cells[poor], nodes_of(mesh._boundary()))
            touched = np.isin(cells, free).any(axis=1)
            points = _mended(points, cells[touched], means[touched, None], free)
    return None


def _mended(points: Points, cells: Ints, means: Floats, free: Ints) -> Points:
    """Minimise the squared shortfall of the Jacobians from the aim."""
    from scipy.optimize import minimize

    slopes, step = _slopes(), np.sqrt(means.min())

    def moved(shifts: Floats) -> Points:
        trial = points.copy()
        trial[free] += step * shifts.view(complex)
        return trial

    def shortfall(shifts: Floats) -> tuple[float, Floats]:
        along, across = moved(shifts)[cells] @ slopes
        short = np.maximum(_AIM - (along.conj() * across).imag / means, 0)
        pull = 2j * short / means
        gradient = np.zeros_like(points)
        np.add.at(gradient, cells, (pull * across) @ slopes[0].T - (pull * along) @ slopes[1].T)
        return float(np.sum(short**2)), step * gradient[free].view(float)

    start = np.zeros(2 * len(free))
    return moved(minimize(shortfall, start, jac=True, method="L-BFGS-B", options={"maxiter": 60}).x)

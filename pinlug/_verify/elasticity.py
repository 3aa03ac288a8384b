"""The elements, assembly and solver alone: the NAFEMS elliptic membrane and thick plate."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Bools, Floats
from fe._assembly import Block, assemble
from fe._cholesky import analyse, factorise
from fe._elastic import HookesLaw
from fe._elements import element, faces_of
from fe._mesh import Mesh
from fe._recovery import nodal_stress
from pinlug._verify.comparison import Comparison


def mapped_mesh(counts: Sequence[int], place: Callable[[Floats], Floats]) -> Mesh:
    """Return quadratic cells on the unit square or cube, moved by `place`.

    The surface "1+" is where the second coordinate was 1, and "1-" where it was 0.
    """
    kind, shape = {2: "quad9", 3: "hexahedron27"}[len(counts)], 2 * np.array(counts) + 1
    local = element(kind).nodes.astype(int)
    centres = 2 * np.indices(counts).reshape(len(counts), -1).T + 1
    cells = np.ravel_multi_index(tuple(np.moveaxis(centres[:, None] + local, 2, 0)), tuple(shape))
    surfaces = {}
    for face, nodes in faces_of(kind):
        axis = int(np.argmin(np.ptp(local[nodes], axis=0)))
        end, sign = (shape[axis] - 2, "+") if local[nodes[0], axis] > 0 else (1, "-")
        surfaces[f"{axis}{sign}"] = {face: cells[centres[:, axis] == end][:, nodes]}
    unit = np.indices(tuple(shape)).reshape(len(counts), -1).T / (shape - 1)
    return Mesh(place(unit), {kind: cells}, surfaces)


def stress_under(mesh: Mesh, elastic: HookesLaw, held: Bools, surface: str, pull: float) -> Floats:
    """Return the nodal stress under a uniform outward traction on one surface."""
    nodes, forces = mesh.surface_nodes(surface), np.zeros(mesh.points.shape)
    areas = mesh._nodal_measures(mesh.surfaces[surface])[nodes, None]
    forces[nodes] = pull * areas * mesh.surface_normals(surface)[:, : mesh.dimension]
    matrix = assemble(mesh.points, [Block(*item, elastic) for item in mesh.cells.items()], held)
    border = csr_array((0, matrix.shape[0]))
    factor = factorise(analyse(matrix, border, mesh.dimension), matrix, border)
    moved = factor.solve((forces * ~held).ravel()).reshape(forces.shape)
    return nodal_stress(mesh, moved, elastic)


def _quarter(counts: Sequence[int]) -> tuple[Mesh, Bools]:
    """Return the quarter plate between two ellipses, and the unknowns that symmetry holds."""

    def place(unit: Floats) -> Floats:
        out, round_ = (unit[:, i] * (0.3 + 0.7 * unit[:, i]) for i in (0, 1))
        x = (2000 + 1250 * out) * np.cos(np.pi / 2 * round_)
        y = (1000 + 1750 * out) * np.sin(np.pi / 2 * round_)
        return np.column_stack([x, y, 600 * unit[:, 2:]])

    mesh = mapped_mesh(counts, place)
    held = np.zeros(mesh.points.shape, bool)
    held[mesh.surface_nodes("1-"), 1] = held[mesh.surface_nodes("1+"), 0] = True
    return mesh, held


def nafems_le1() -> Iterator[Comparison]:
    """NAFEMS LE1, elliptic membrane"""
    mesh, held = _quarter((24, 32))
    stress = stress_under(mesh, HookesLaw(210e3, 0.3, plane_stress=True), held, "0+", 10.0)
    yield Comparison.within(0.005, "stress yy at the inner edge, MPa", stress[0, 1], 92.7)


def nafems_le10() -> Iterator[Comparison]:
    """NAFEMS LE10, thick plate"""
    mesh, held = _quarter((12, 14, 10))
    rim = mesh.surface_nodes("0+")
    held[rim, :2] = True
    held[rim, 2] = np.isclose(mesh.points[rim, 2], 300)
    stress = stress_under(mesh, HookesLaw(210e3, 0.3), held, "2+", -1.0)
    corner = np.argmin(np.linalg.norm(mesh.points - [2000, 0, 600], axis=1))
    yield Comparison.within(0.01, "stress yy at the top inner edge, MPa", stress[corner, 1], -5.38)

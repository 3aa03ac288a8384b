"""Patch tests of every element, and Lamé's thick cylinder with its rate of convergence."""

from itertools import permutations, product

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from fe._assembly import Block, assemble
from fe._elastic import HookesLaw, polar
from fe._elements import KINDS, element
from fe._kernels import threads_limited
from fe._mesh import Mesh, nodes_of
from fe._recovery import locate, nodal_stress
from fe._rigid import rigid_motions
from pinlug._verify.elasticity import mapped_mesh, stress_under

CELLS = [kind for kind in KINDS if not kind.startswith("line")]
HALVES = [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]]


def pieces_of_a_cube(family):
    if family == "triangle":
        return HALVES
    if family == "wedge":
        return [[(*corner, z) for z in (0, 1) for corner in half] for half in HALVES]
    if family == "tetra":
        paths = [np.cumsum([[0, 0, 0], *steps], axis=0) for steps in permutations(np.eye(3))]
        return [path if np.linalg.det(path[1:]) > 0 else path[[0, 2, 1, 3]] for path in paths]
    return [(element(family).nodes + 1) / 2]


def patch(kind):
    """Return a block of distorted, curved cells."""
    cell = element(kind)
    dimension, shapes = cell.nodes.shape[1], element(cell.family).shapes(cell.nodes)
    places = [
        shapes @ (np.array(piece) + origin)
        for origin in product(range(3), repeat=dimension)
        for piece in pieces_of_a_cube(cell.family)
    ]
    points, cells = np.unique(np.vstack(places).round(9) + 0.0, axis=0, return_inverse=True)
    points += np.random.default_rng(1).uniform(-0.03, 0.03, points.shape)
    return Mesh(
        points + 0.15 * np.sin(np.roll(points, 1, 1)), {kind: cells.reshape(len(places), -1)}
    )


def stiffness(mesh, elastic):
    return assemble(mesh.points, [Block(*item, elastic) for item in mesh.cells.items()])


@pytest.mark.parametrize("kind", CELLS)
@pytest.mark.parametrize("thin", [False, True])
def test_a_patch_carries_constant_strain_exactly(kind, thin):
    mesh = patch(kind)
    size = mesh.dimension
    thin &= size == 2
    modulus, nu = 200.0, 0.3
    elastic, gradient = (
        HookesLaw(modulus, nu, thin),
        np.random.default_rng(2).normal(size=(size,) * 2),
    )
    exact = mesh.points @ gradient.T
    inner = np.ones(exact.shape, bool)
    inner[nodes_of(mesh._boundary())] = False
    free, moved, matrix = inner.ravel(), (exact * ~inner).ravel(), stiffness(mesh, elastic)
    moved[free] = spsolve(matrix[free][:, free].tocsc(), -(matrix @ moved)[free])
    assert moved == pytest.approx(exact.ravel(), abs=1e-10)

    strain = np.pad((gradient + gradient.T) / 2, (0, 3 - size))
    strain[2, 2] -= thin * nu / (1 - nu) * np.trace(strain)
    hooke = modulus / (1 + nu) * (strain + nu / (1 - 2 * nu) * np.trace(strain) * np.eye(3))
    expected = hooke[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    assert np.allclose(nodal_stress(mesh, moved.reshape(-1, size), elastic), expected, atol=1e-6)


@pytest.mark.parametrize("kind", CELLS)
def test_stiffness_is_symmetric_and_only_rigid_motions_are_free(kind):
    mesh = patch(kind)
    matrix = stiffness(mesh, HookesLaw(1.0, 0.3)).toarray()
    assert np.abs(matrix - matrix.T).max() < 1e-12
    motions = rigid_motions(mesh.points, np.eye(6)).reshape(-1, 6)
    assert np.abs(matrix @ motions).max() < 1e-11
    assert np.sum(np.linalg.eigvalsh(matrix) < 1e-9) == {2: 3, 3: 6}[mesh.dimension]


def test_the_sums_do_not_depend_on_the_number_of_threads():
    mesh, elastic = patch("hexahedron27"), HookesLaw(1.0, 0.3)
    with threads_limited(1):
        alone = stiffness(mesh, elastic)
    assert np.array_equal(alone.data, stiffness(mesh, elastic).data)


@pytest.mark.parametrize("kind", CELLS)
def test_points_are_found_in_curved_cells(kind):
    mesh = patch(kind)
    points = np.random.default_rng(3).uniform(0.3, 2.7, (50, mesh.dimension))
    probe = locate(mesh, np.vstack([points, np.full(mesh.dimension, -1.0)]))
    assert np.allclose((probe.weights @ mesh.points)[:-1], points, atol=1e-7)
    assert probe.distances[:-1].max() < 1e-7 < 0.8 < probe.distances[-1]


@pytest.mark.parametrize("thin", [True, False])
def test_lames_cylinder_converges_with_the_square_of_the_cell_size(thin):
    def quarter(unit):
        angle = np.pi / 2 * unit[:, 1]
        return (1 + unit[:, :1]) * np.column_stack([np.cos(angle), np.sin(angle)])

    errors = []
    for count in (8, 16, 32):
        mesh = mapped_mesh((count, count), quarter)
        held = np.zeros(mesh.points.shape, bool)
        held[mesh.surface_nodes("1-"), 1] = held[mesh.surface_nodes("1+"), 0] = True
        stress = polar(stress_under(mesh, HookesLaw(1e3, 0.3, thin), held, "0-", -3.0), mesh.points)
        decay = 4 / np.sum(mesh.points**2, axis=1)
        exact = np.column_stack([1 - decay, 1 + decay, np.full(len(decay), 0.6 * (not thin))])
        errors.append(np.abs(stress[:, :3] - exact).max() / 5)
    assert errors[-1] < 2e-3
    assert np.log2(errors[1] / errors[2]) == pytest.approx(2, abs=0.1)

"""Strains and stresses from displacements, at the nodes and at any point."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Floats, Ints
from fe._assembly import physical_gradients
from fe._elastic import HookesLaw
from fe._elements import element
from fe._kernels import kernel
from fe._mesh import Mesh, nodes_of

_CANDIDATES = 12


def nodal_stress(mesh: Mesh, displacement: Floats, elastic: HookesLaw) -> Floats:
    """Return the stress at each node, (n, 6): the mean over the cells that meet there."""
    strain, shares = np.zeros((len(mesh.points), 6)), np.zeros(len(mesh.points))
    for kind, cells in mesh.cells.items():
        _add_strains(
            np.ascontiguousarray(mesh.points), np.ascontiguousarray(cells, np.int64),
            _gradients_at_nodes(kind), np.ascontiguousarray(displacement), strain, shares,
        )  # fmt: skip
    return elastic.stress(strain / np.maximum(shares, 1.0)[:, None])


@cache
def _gradients_at_nodes(kind: str) -> Floats:
    # A hair inside the cell, so that a collapsed corner still has a Jacobian.
    nodes = element(kind).nodes
    return element(kind).gradients(nodes + 1e-12 * (nodes.mean(axis=0) - nodes))


@kernel
def _add_strains(
    points: Floats, cells: Ints, reference: Floats, motion: Floats, strain: Floats, shares: Floats
) -> None:
    size, dimension, _ = reference.shape
    places, moves = np.empty((dimension, size)), np.empty((dimension, size))
    jacobian, slopes, gradient = np.empty((3, 3)), np.empty((dimension, size)), np.zeros((3, 3))
    for cell in range(len(cells)):
        for a in range(size):
            for i in range(dimension):
                places[i, a] = points[cells[cell, a], i] - points[cells[cell, 0], i]
                moves[i, a] = motion[cells[cell, a], i] - motion[cells[cell, 0], i]
        for a in range(size):
            if not physical_gradients(reference[a], places, jacobian, slopes) > 0:
                continue
            for i in range(dimension):
                for j in range(dimension):
                    total = 0.0
                    for b in range(size):
                        total += moves[i, b] * slopes[j, b]
                    gradient[i, j] = total
            node = cells[cell, a]
            shares[node] += 1.0
            for i in range(3):
                j = (i + 1) % 3
                strain[node, i] += gradient[i, i]
                strain[node, 3 + i] += 0.5 * (gradient[i, j] + gradient[j, i])


@dataclass(frozen=True, eq=False)
class Probe:
    """Points in a mesh. `weights` (points, nodes) interpolates any nodal field at them.

    `distances` is how far each point lies outside the mesh; it is then read on the boundary.
    """

    weights: csr_array
    distances: Floats

    def patch(self, mesh: Mesh) -> tuple[Ints, Mesh, csr_array]:
        """Return the nodes and the cells on which stress at the points depends, and its weights."""
        wanted = np.zeros(len(mesh.points), bool)
        wanted[self.weights.indices] = True
        cells = {kind: c[wanted[c].any(axis=1)] for kind, c in mesh.cells.items()}
        nodes = nodes_of(cells)
        local = {kind: np.searchsorted(nodes, c) for kind, c in cells.items()}
        return nodes, Mesh(mesh.points[nodes], local), self.weights[:, nodes]


def locate(mesh: Mesh, points: Floats) -> Probe:
    """Find points, (n, dim), in a mesh."""
    width = max(cells.shape[1] for cells in mesh.cells.values())
    nodes, weights = np.zeros((len(points), width), np.int64), np.zeros((len(points), width))
    distances = np.full(len(points), np.inf)
    for kind, cells in mesh.cells.items():
        places = mesh.points[cells]
        for candidates in _nearby_cells(places, points).T:
            # Most points lie in their first candidate, and are not tried again.
            left = np.flatnonzero(distances > 1e-10 * np.abs(places[0]).max())
            shapes, misses = _invert(kind, places[candidates[left]], points[left])
            better = misses < distances[left]
            found = left[better]
            distances[found], weights[found] = misses[better], 0.0
            nodes[found, : cells.shape[1]] = cells[candidates[found]]
            weights[found, : cells.shape[1]] = shapes[better]
    starts = width * np.arange(len(points) + 1)
    matrix = csr_array((weights.ravel(), nodes.ravel(), starts), (len(points), len(mesh.points)))
    matrix.eliminate_zeros()
    return Probe(matrix, distances)


def _nearby_cells(places: Floats, points: Floats) -> Ints:
    """Return the likeliest cells for each point, by distance in each cell's own scale."""
    centres = places.mean(axis=1)
    offsets = places - centres[:, None]
    spread = np.einsum("cai,caj->cij", offsets, offsets)
    whiten = np.linalg.inv(np.linalg.cholesky(spread))
    shifted = np.einsum("cij,cj->ic", whiten, centres)
    count = min(_CANDIDATES, len(places))
    nearest = np.empty((len(points), count), np.int64)
    for start in range(0, len(points), 256):
        some = points[start : start + 256]
        far = sum((some @ whiten[:, i].T - shifted[i]) ** 2 for i in range(points.shape[1]))
        best = np.argpartition(far, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(np.asarray(far), best, axis=1), axis=1)
        nearest[start : start + 256] = np.take_along_axis(best, order, axis=1)
    return nearest


def _invert(kind: str, places: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Return the shape functions at each point of its cell, by Newton, and the distance left."""
    cell = element(kind)
    at = np.tile(cell.nodes.mean(axis=0), (len(points), 1))
    for _ in range(12):
        miss = points - np.einsum("pa,pai->pi", cell.shapes(at), places)
        jacobian = np.einsum("pja,pai->pij", cell.gradients(at), places)
        moved = cell.clip(at + (np.linalg.pinv(jacobian) @ miss[..., None])[..., 0])
        at, change = moved, np.abs(moved - at).max(initial=0.0)
        if change < 1e-7:
            break
    shapes = cell.shapes(at)
    return shapes, np.linalg.norm(points - np.einsum("pa,pai->pi", shapes, places), axis=1)

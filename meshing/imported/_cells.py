"""Changes to imported cells: their sense, their order, their size and their fit to a circle."""

from collections.abc import Mapping
from functools import cache

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fe._arrays import Bools, Floats, Ints
from fe._elements import SERENDIPITY, corners_of, element, faces_of, pieces_of
from fe._mesh import Cells, Mesh

COMPLETE = {
    "triangle": "triangle6",
    "quad": "quad9",
    "tetra": "tetra10",
    "wedge": "wedge18",
    "hexahedron": "hexahedron27",
}


def alike(rows: Ints) -> tuple[Ints, Ints]:
    """Return the first of each group of equal rows, and each row's group."""
    order = np.lexsort(rows.T)
    new = np.r_[True, np.diff(rows[order], axis=0).any(axis=1)][: len(rows)]
    groups = np.empty(len(rows), np.int64)
    groups[order] = np.cumsum(new) - 1
    return order[new], groups


def _key(nodes: Ints) -> Ints:
    """Return rows of four that name an edge or a face by its corners."""
    return np.pad(np.sort(nodes, axis=1), ((0, 0), (0, 4 - nodes.shape[1])), constant_values=-1)


def neighbours(mesh: Mesh) -> tuple[Ints, Bools]:
    """Return the connected piece of each cell, and whether it overlaps a neighbour.

    Cells are counted through the kinds. Only a whole face, or edge in 2D, connects two of them.
    """
    keys, owners, senses, count = [], [], [], 0
    for kind, cells in mesh.cells.items():
        for face, local in faces_of(kind):
            ring = corners_of(face, cells[:, local])
            least, rows = ring.argmin(axis=1), np.arange(len(ring))
            onward = ring[rows, (least + 1) % ring.shape[1]] < ring[rows, least - 1]
            key = _key(ring)
            # A brick or a quadrilateral may be collapsed, and has then faces of no size.
            sound = (np.diff(key[:, : ring.shape[1]], axis=1) > 0).all(axis=1)
            repeated = np.c_[np.zeros(len(key), bool), np.diff(key, axis=1) == 0]
            key = np.sort(np.where(repeated, -1, key), axis=1)
            real = (key >= 0).sum(axis=1) >= mesh.dimension
            keys.append(key[real])
            owners.append(count + rows[real])
            senses.append((sound * (2 * (onward if ring.shape[1] > 2 else least) - 1))[real])
        count += len(cells)
    owner, (first, groups) = np.concatenate(owners), alike(np.vstack(keys))
    links = coo_array((np.ones(len(owner), bool), (owner, owner[first][groups])), (count, count))
    folded = np.abs(np.bincount(groups, np.concatenate(senses))) > 1
    folded |= np.bincount(groups) > 2
    overlaps = np.bincount(owner, folded[groups], count) > 0
    return connected_components(links, directed=False)[1], overlaps


def completed(mesh: Mesh, places: Mapping[str, Floats] | None = None) -> Mesh:
    """Return a mesh of complete quadratic cells. Its nodes begin with the old ones.

    New nodes lie where the old cells put them, or else at `places`, (cells, nodes, dim) by kind.
    """
    wholes, keys, slots, found, located, count = [], [], [], [], [], 0
    for kind, cells in mesh.cells.items():
        family = element(kind).family
        nodes = element(COMPLETE[family]).nodes
        whole = np.pad(cells, ((0, 0), (0, len(nodes) - cells.shape[1])), constant_values=-1)
        at = places[kind] if places else element(kind).shapes(nodes) @ mesh.points[cells]
        for local, share in enumerate(element(family).shapes(nodes) > 1e-9):
            if share.sum() > 1:
                # A node is named by the corners round it; a centre, by its cell.
                own = count + np.arange(len(cells))
                ring = cells[:, np.flatnonzero(share)] if not share.all() else -2 - own[:, None]
                keys.append(_key(ring))
                slots.append(whole[:, local])
                found.append(whole[:, local].copy())
                located.append(at[:, local])
        wholes.append((COMPLETE[family], whole))
        count += len(cells)
    first, groups = alike(np.vstack(keys))
    numbers = np.full(len(first), -1)
    np.maximum.at(numbers, groups, np.concatenate(found))
    new = numbers < 0
    numbers[new] = len(mesh.points) + np.arange(new.sum())
    ends = np.cumsum([len(slot) for slot in slots])
    for slot, some in zip(slots, np.split(numbers[groups], ends), strict=False):
        slot[:] = some
    blocks = {name: np.vstack([c for k, c in wholes if k == name]) for name, _ in wholes}
    return Mesh(np.vstack([mesh.points, np.vstack(located)[first[new]]]), blocks)


@cache
def _quarters(kind: str) -> tuple[Ints, Floats]:
    """Return the corners of a plane quadratic cell's four pieces, and its shapes at their nodes."""
    cell, local = element(kind), pieces_of(kind)
    within = element(cell.family).shapes(cell.nodes)
    return local, np.array([cell.shapes(within @ cell.nodes[piece]) for piece in local])


def quartered(mesh: Mesh) -> Mesh:
    """Return a plane mesh of complete quadratic cells with each split in four, surfaces too."""
    cells, places = {}, {}
    for kind, nodes in mesh.cells.items():
        local, shapes = _quarters(kind)
        family = element(kind).family
        cells[family] = nodes[:, local].reshape(-1, local.shape[1])
        places[family] = (shapes @ mesh.points[nodes][:, None]).reshape(-1, nodes.shape[1], 2)
    fine = completed(Mesh(mesh.points, cells), places)
    edges = fine._boundary()["line3"]
    surfaces = {
        name: {"line3": edges[np.isin(edges[:, :2], faces["line3"][:, 2]).any(axis=1)]}
        for name, faces in mesh.surfaces.items()
    }
    return Mesh(fine.points, fine.cells, surfaces)


def rounded(mesh: Mesh, cylinders: list[tuple[Ints, float]]) -> Mesh:
    """Move some nodes radially onto cylinders about z, except where that would spoil a cell."""
    shifts = np.zeros_like(mesh.points)
    for nodes, radius in cylinders:
        flat = mesh.points[nodes, :2]
        shifts[nodes, :2] = flat * (radius / np.hypot(*flat.T) - 1)[:, None]
    on = np.zeros(len(shifts), bool)
    for nodes, _ in cylinders:
        on[nodes] = True
    near: Cells = {kind: cells[on[cells].any(axis=1)] for kind, cells in mesh.cells.items()}
    before = {kind: mesh._jacobians(kind, cells) for kind, cells in near.items()}
    while True:
        for kind in near.keys() & SERENDIPITY:
            rim = element(SERENDIPITY[kind])
            edges, centres = np.split(near[kind], [len(rim.nodes)], axis=1)
            follow = rim.shapes(element(kind).nodes[len(rim.nodes) :]) @ shifts[edges]
            shifts[centres[~on[centres]]] = follow[~on[centres]]
        moved = Mesh(mesh.points + shifts, mesh.cells, mesh.surfaces)
        spoilt = np.concatenate([
            cells[(moved._jacobians(kind, cells) < 0.3 * before[kind]).any(axis=1)].ravel()
            for kind, cells in near.items()
        ])  # fmt: skip
        if not shifts[spoilt].any():
            return moved
        shifts[spoilt], on[spoilt] = 0.0, True

"""A mesh of one part, with named surfaces."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fe._arrays import Floats, Ints
from fe._elements import corners_of, element, faces_of

Cells = Mapping[str, Ints]
"""Connectivity, (cells, nodes per cell), by kind of element."""


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """The quadratic cells of one part. `Joint.parts` holds them; treat their arrays as read-only.

    points : (nodes, 2) or (nodes, 3), the coordinates.
    cells : by meshio's name for the kind, such as "quad9", the nodes of each, (cells, nodes).
    surfaces : by name, such as "hole" and "end", faces likewise, oriented out of the part.

    >>> import meshing
    >>> lug = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=80)
    >>> mesh = meshing.mesh_joint(lug, cells_around=32).parts["lug"]
    >>> mesh.points[mesh.surface_nodes("hole")].shape  # two nodes to each cell
    (64, 2)
    """

    points: Floats
    cells: Cells
    surfaces: Mapping[str, Cells] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        return self.points.shape[1]

    def __repr__(self) -> str:
        cells = ", ".join(f"{len(nodes):,} {kind}" for kind, nodes in self.cells.items())
        return f"<Mesh of {len(self.points):,} nodes: {cells}>"

    def surface_nodes(self, name: str) -> Ints:
        """Return the nodes of a surface, in rising order."""
        return nodes_of(self.surfaces[name])

    def surface_normals(self, name: str) -> Floats:
        """Return the outward unit normal, (n, 3), at each of `surface_nodes(name)`."""
        total = np.zeros((len(self.points), 3))
        for kind, faces in self.surfaces[name].items():
            normals = _area_vectors(_tangents(self.points, kind, faces, element(kind).nodes))
            sizes = np.linalg.norm(normals, axis=2, keepdims=True)
            np.add.at(total, faces, normals / np.where(sizes > 0, sizes, 1.0))
        total = total[self.surface_nodes(name)]
        return total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-300)

    def _nodal_measures(self, cells: Cells) -> Floats:
        """Return the integral of each node's shape function over some cells or faces."""
        total = np.zeros(len(self.points))
        for kind, nodes in cells.items():
            cell = element(kind)
            shares = (self._jacobians(kind, nodes) * cell.weights) @ cell.shapes(cell.points)
            total += np.bincount(nodes.ravel(), shares.ravel(), len(total))
        return total

    def _jacobians(self, kind: str, nodes: Ints) -> Floats:
        """Return the Jacobian at each Gauss point; it is negative where a cell is inverted."""
        tangents = _tangents(self.points, kind, nodes, element(kind).points)
        if tangents.shape[2] < self.dimension:
            return np.linalg.norm(_area_vectors(tangents), axis=2)
        normals = _area_vectors(tangents[:, :, 1:])[..., : self.dimension]
        return np.sum(tangents[:, :, 0] * normals, axis=2)

    def _boundary(self) -> dict[str, Ints]:
        """Return the faces that belong to one cell only."""
        found: dict[str, list[Ints]] = {}
        for kind, cells in self.cells.items():
            for face, local in faces_of(kind):
                found.setdefault(face, []).append(cells[:, local])
        boundary = {}
        for kind, blocks in found.items():
            faces = np.vstack(blocks)
            keys = np.sort(corners_of(kind, faces), axis=1)
            order = np.lexsort(keys.T)
            differs = np.r_[True, np.diff(keys[order], axis=0).any(axis=1), True]
            if (alone := order[differs[:-1] & differs[1:]]).size:
                boundary[kind] = faces[np.sort(alone)]
        return boundary


def nodes_of(cells: Cells) -> Ints:
    """Return the nodes that some cells use, in rising order."""
    return np.unique(np.concatenate([np.empty(0, np.int64), *(c.ravel() for c in cells.values())]))


def _tangents(points: Floats, kind: str, nodes: Ints, at: Floats) -> Floats:
    """Return dx/dxi, (cells, points, reference axis, axis)."""
    gradients = element(kind).gradients(at)
    flat = gradients.reshape(-1, gradients.shape[2]) @ points[nodes]
    return flat.reshape(len(nodes), *gradients.shape[:2], points.shape[1])


def _area_vectors(tangents: Floats) -> Floats:
    if tangents.shape[2] == 2:
        return np.cross(tangents[:, :, 0], tangents[:, :, 1])
    x, y = tangents[:, :, 0, 0], tangents[:, :, 0, 1]
    return np.stack([y, -x, np.zeros_like(x)], axis=2)

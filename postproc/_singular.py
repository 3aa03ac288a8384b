"""Where elastic stress has no limit, so that a finer mesh gives a higher value.

That is so at the rim of a clamped surface and in a sharp inner corner, and where
a sharp edge bears on a part that overhangs it or rubs on it.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from fe._arrays import Ints, in_space
from fe._elements import element
from fe._mesh import Cells, Mesh, _area_vectors, _tangents, nodes_of
from postproc._fields import Fields
from postproc._resolution import has_singular_rim

BEARING_EDGE, INNER_CORNER = "a sharp edge that bears", "a sharp inner corner"
_SHARP = np.radians(25)  # faces that meet at less are taken for one smooth surface
_corners = WeakKeyDictionary[Mesh, Ints]()


def singular_nodes(fields: Fields, part: str) -> Iterator[tuple[str, Ints]]:
    """Yield each kind of singular place on a part, in words, with its nodes."""
    mesh, joint = fields._meshes[part], fields._finest[part].model.joint
    for support in joint.supports:
        if support.part == part and support.kind != "roller":
            yield "a clamped corner", _rim(mesh, mesh.surfaces[support.surface])
    yield INNER_CORNER, inner_corners(mesh)
    if mesh.dimension == 2:
        return
    for state, nodes in fields._interfaces_on(part):
        if has_singular_rim(joint.parts, state):
            face = state._interface
            on_rim = np.isin(face.nodes, _rim(joint.parts[face.first], face.faces))
            yield BEARING_EDGE, nodes[on_rim & (state.pressure > 0)]


def _rim(mesh: Mesh, faces: Cells) -> Ints:
    """Return the nodes at which a surface ends."""
    if mesh.dimension == 3:
        return nodes_of(Mesh(mesh.points, faces)._boundary())
    ends = np.concatenate([lines[:, :2].ravel() for lines in faces.values()])
    return np.flatnonzero(np.bincount(ends) == 1)


def inner_corners(mesh: Mesh) -> Ints:
    """Return the nodes at which one face of the boundary rises steeply out of another."""
    if mesh not in _corners:
        _corners[mesh] = _find_inner_corners(mesh)
    return _corners[mesh]


def _find_inner_corners(mesh: Mesh) -> Ints:
    found = []
    for kind, faces in mesh._boundary().items():
        normals = _area_vectors(_tangents(mesh.points, kind, faces, element(kind).nodes))
        places = in_space(mesh.points)[faces]
        inwards = places.mean(axis=1, keepdims=True) - places
        found.append((faces.ravel(), normals.reshape(-1, 3), inwards.reshape(-1, 3)))
    nodes, normals, inwards = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(nodes, kind="stable")
    nodes, normals, inwards = nodes[order], normals[order], inwards[order]
    sizes = np.linalg.norm(normals, axis=1)
    normals = normals / np.where(sizes > 0, sizes, 1.0)[:, None]
    sharp = [np.empty(0, np.int64)]
    for step in range(1, np.bincount(nodes).max()):  # each pair of the faces at a node
        one = np.flatnonzero(nodes[:-step] == nodes[step:])
        other = one + step
        turns = np.sum(normals[one] * normals[other], axis=1) < np.cos(_SHARP)
        rises = np.sum((normals[one] - normals[other]) * (inwards[other] - inwards[one]), axis=1)
        sharp.append(nodes[one[turns & (rises > 0) & (sizes[one] * sizes[other] > 0)]])
    return np.unique(np.concatenate(sharp))

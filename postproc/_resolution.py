"""How well a mesh resolves the pressure of a contact."""

from collections.abc import Mapping

import numpy as np

from contact._tractions import InterfaceState
from fe._mesh import Mesh, nodes_of
from postproc._hole import HoleProfile

_RESOLVED_CELLS = 4  # a narrower contact has a pressure that depends on the mesh


def is_narrow(hole: HoleProfile) -> bool:
    """Return whether the contact at the peak pressure spans too few cells."""
    row = np.unravel_index(np.argmax(hole.pressure), hole.pressure.shape)[0]
    return bool(0 < np.count_nonzero(hole.pressure[row]) < 2 * _RESOLVED_CELLS)


def depends_on_mesh(meshes: Mapping[str, Mesh], state: InterfaceState) -> bool:
    """Return whether the peak pressure is in a narrow contact, or at a sharp edge that bears."""
    face, peak = state._interface, int(np.argmax(state.pressure))
    if state.pressure[peak] <= 0:
        return False
    points = meshes[face.first].points
    heights = points[face.nodes, 2:]
    beside = [f[np.any(f == face.nodes[peak], axis=1)] for f in face.faces.values()]
    # One row of nodes or, where they lie in no rows, a band about as deep.
    tall = min(np.ptp(points[f, 2:], axis=1).min(initial=np.inf) for f in beside)
    band = tall / 4 + 1e-9 * np.abs(points).max()
    level = np.all(np.abs(heights - heights[peak]) <= band, axis=1)
    narrow = np.count_nonzero(state.pressure[level]) < 2 * _RESOLVED_CELLS
    return bool(narrow) or at_sharp_edge(meshes, state)


def at_sharp_edge(meshes: Mapping[str, Mesh], state: InterfaceState) -> bool:
    """Return whether the peak pressure is within a cell of an edge at which it is singular."""
    face, peak = state._interface, int(np.argmax(state.pressure))
    if state.pressure[peak] <= 0 or not has_singular_rim(meshes, state):
        return False
    rim = nodes_of(Mesh(meshes[face.first].points, face.faces)._boundary())
    beside = (f[np.any(f == face.nodes[peak], axis=1)] for f in face.faces.values())
    return any(np.isin(f, rim).any() for f in beside)


def has_singular_rim(meshes: Mapping[str, Mesh], state: InterfaceState) -> bool:
    """Return whether pressure is singular wherever the rim of an interface bears."""
    heights = meshes[state._interface.first].points[state._interface.nodes, 2:]
    if not heights.size:
        return False
    # Without friction there is no singularity where two bodies end flush, or where a square edge
    # bears on a rigid pin. A chamfer's edge is blunter, and has one.
    meshed = (meshes[name] for name in state.parts if name in meshes)
    overhangs = max(np.ptp(mesh.points[:, 2]) for mesh in meshed) > np.ptp(heights) * (1 + 1e-9)
    return bool(overhangs or state.shear.any())

"""The outline of an imported lug at its mid-plane, for the hand checks."""

import numpy as np

from fe._arrays import Floats
from fe._elements import faces_of
from fe._mesh import Mesh
from meshing._outlines._edges import Edge, Outline


def mid_section(lug: Mesh) -> Outline:
    """Return straight edges through the nodes, or in 3D through where faces cut the mid-plane."""
    hole = lug.surface_nodes("hole")
    held = lug.surface_nodes("end") if "end" in lug.surfaces else np.empty(0, np.int64)
    edges = []
    for kind, faces in lug._boundary().items():
        faces = faces[~np.isin(faces, hole).all(axis=1)]
        for name, own in (("end", ends := np.isin(faces, held).all(axis=1)), ("outer", ~ends)):
            places = lug.points[faces[own]]
            if lug.dimension == 3:
                lines = _cuts(kind, places)
            else:
                lines = places[:, [0, 2, 2, 1] if kind == "line3" else [0, 1]].reshape(-1, 2, 2)
            pairs = (lines @ np.array([1, 1j])).tolist()
            edges += [Edge(start, end, name=name) for start, end in pairs if start != end]
    return Outline(tuple(edges))


def _cuts(kind: str, places: Floats) -> Floats:
    """Return, as (n, 2, 2), where z = 0 enters and leaves the rims of faces."""
    ring = np.concatenate([local[[0, 2][: len(local) - 1]] for _, local in faces_of(kind)])
    start, end = places[:, ring], places[:, np.roll(ring, -1)]
    # Seen from outside a rim runs anticlockwise, so it falls where the outline begins.
    change = (end[..., 2] > 0).astype(int) - (start[..., 2] > 0)
    rows = np.flatnonzero(change.any(axis=1))[:, None]
    sides = np.column_stack([change.argmin(axis=1), change.argmax(axis=1)])[rows[:, 0]]
    start, end = start[rows, sides], end[rows, sides]
    return (start + (end - start) * start[..., 2:] / (start - end)[..., 2:])[..., :2]

"""The highest von Mises stress in a part: at its nodes, and between them on its bore."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fe._arrays import Floats, Ints
from fe._elastic import von_mises
from fe._mesh import Mesh, nodes_of
from fe._recovery import nodal_stress
from postproc._fields import Fields
from postproc._resolution import is_narrow
from postproc._singular import INNER_CORNER, inner_corners, singular_nodes

_EQUAL = 1e-6  # peaks that differ by less are the same
_SLIGHT = 0.02  # a singular place that adds no more than this does not decide the peak
_peaks = WeakKeyDictionary[Fields, dict[str, "StressPeak"]]()
_edge_cells = WeakKeyDictionary[Mesh, tuple[Ints, Ints, Mesh, Ints]]()


@dataclass(frozen=True)
class StressPeak:
    """A part's highest von Mises stress, and its `place`, (dim,).

    singularity : what makes the stress there grow as the mesh is refined, if anything does.
    elsewhere : if so, the highest stress more than a cell away from every such place.
    """

    value: float
    place: tuple[float, ...]
    singularity: str | None = None
    elsewhere: float | None = None


def von_mises_peak(fields: Fields, part: str) -> StressPeak:
    """Return a part's peak. Of equal ones it is that at the smallest angle, then the highest."""
    known = _peaks.setdefault(fields, {})
    if part not in known:
        known[part] = _find_peak(fields, part)
    return known[part]


def _find_peak(fields: Fields, part: str) -> StressPeak:
    mesh = fields._meshes[part]
    between, places = _between_nodes(fields, part)
    nodes, at_nodes = (_at_edges if _edges_suffice(fields, part) else _at_all)(fields, part)
    values = np.concatenate([at_nodes, between])
    top = float(values.max())
    equal = np.flatnonzero(values >= top * (1 - _EQUAL))
    on_node = equal < len(nodes)
    points = np.vstack([mesh.points[nodes[equal[on_node]]], places[equal[~on_node] - len(nodes)]])
    best = _first(points)
    place = tuple(points[best].tolist())
    if not (top and on_node[best]) or _on_a_plane_bore(fields, part, nodes[equal[best]]):
        return StressPeak(top, place)
    singular = list(singular_nodes(fields, part))
    node = nodes[equal[best]]
    kind = next((kind for kind, some in singular if node in some), None)
    # The mean at an inner corner takes in an idle cell, so its peak is often at a node beside it.
    if kind is None and node in nodes_of(_cells_at(mesh, inner_corners(mesh))):
        on_bore = "hole" in mesh.surfaces and node in mesh.surface_nodes("hole")
        kind = None if on_bore else INNER_CORNER
    if kind is None:
        return StressPeak(top, place)
    near = np.concatenate([some for _, some in singular])
    away = np.delete(_at_all(fields, part)[1], nodes_of(_cells_at(mesh, near)))
    elsewhere = float(np.max(np.r_[away, between], initial=0.0))
    if elsewhere >= top * (1 - _SLIGHT):
        return StressPeak(top, place)
    return StressPeak(top, place, kind, elsewhere)


def _on_a_plane_bore(fields: Fields, part: str, node: int) -> bool:
    """Tell whether a node is where most peaks are, and nothing is singular."""
    plane = fields._meshes[part].dimension == 2
    return plane and part in fields._holed_parts and node in fields._profile(part).bore.nodes


def _first(points: Floats) -> int:
    """Return which of some points comes first, in an order that round-off does not change."""
    if len(points) == 1:
        return 0
    scaled = points / np.abs(points).max()
    radii = np.hypot(scaled[:, 0], scaled[:, 1]).round(7)
    degrees = np.degrees(np.arctan2(scaled[:, 1], scaled[:, 0])).round(4) % 360 * (radii > 0)
    return int(np.lexsort((radii, -scaled[:, 2:].sum(axis=1).round(7), degrees))[0])


def _at_all(fields: Fields, part: str) -> tuple[Ints, Floats]:
    values = von_mises(fields._stress(part))
    return np.arange(len(values)), values


def _edges_suffice(fields: Fields, part: str) -> bool:
    """Tell whether it is quicker to read only a part's edges, and gives the same peak.

    In plane stress the peak is on an edge. In plane strain it may lie beneath a contact, and
    beneath one of very few nodes the mesh's error may put it there.
    """
    if not (fields._law(part).plane_stress and fields._finest[part].model._is_reused):
        return False
    return not any(is_narrow(fields._profile(name)) for name in fields._bored_parts)


def _at_edges(fields: Fields, part: str) -> tuple[Ints, Floats]:
    """Return the nodes on a plane part's edges and their stress, without recovering the rest."""
    mesh, holed = fields._meshes[part], part in fields._holed_parts
    if mesh not in _edge_cells:
        edge = nodes_of(mesh._boundary())
        edge = np.setdiff1d(edge, mesh.surface_nodes("hole")) if holed else edge
        cells = _cells_at(mesh, edge)
        used = nodes_of(cells)
        patch = Mesh(mesh.points[used], {k: np.searchsorted(used, c) for k, c in cells.items()})
        _edge_cells[mesh] = edge, used, patch, np.searchsorted(used, edge)
    edge, used, patch, within = _edge_cells[mesh]
    stress = nodal_stress(patch, fields._moved(part, used), fields._law(part))[within]
    if not holed:
        return edge, von_mises(stress)
    hole = fields._profile(part)
    polar = np.zeros((*hole.hoop.shape, 6))
    polar[..., 0], polar[..., 1], polar[..., 3] = -hole.pressure, hole.hoop, hole.shear
    both = np.concatenate([stress, hole.bore.at_nodes(polar)])
    return np.concatenate([edge, hole.bore.nodes]), von_mises(both)


def _cells_at(mesh: Mesh, nodes: Ints) -> dict[str, Ints]:
    """Return the cells that have any of some nodes."""
    cells = {kind: c[np.isin(c, nodes).any(axis=1)] for kind, c in mesh.cells.items()}
    return {kind: some for kind, some in cells.items() if len(some)}


def _between_nodes(fields: Fields, part: str) -> tuple[Floats, Floats]:
    """Return the stress, (n,), and the place, (n, dim), of each cusp on a part's bore.

    Contact ends there, so the bore is free of pressure and shear. The highest hoop stress is
    taken too, since it may be a smooth crest between two nodes.
    """
    dimension = fields._meshes[part].dimension
    if part not in fields._bored_parts:
        return np.empty(0), np.empty((0, dimension))
    hole = fields._profile(part)
    bore, found = hole.bore, hole.cusps
    if part in fields._holed_parts and hole.peak > 0:
        row = bore.row_at(hole.peak_z)
        found = np.vstack([found, [row, hole.peak_angle, hole.peak]])
    rows, turn, hoop = found[:, 0].astype(np.int64), np.radians(found[:, 1]), found[:, 2]
    axial = hole.axial_at(rows, found[:, 1], hoop, 0.0)
    places = np.array([bore.radius * np.cos(turn), bore.radius * np.sin(turn), bore.heights[rows]])
    return np.sqrt(hoop**2 - hoop * axial + axial**2), places[:dimension].T

"""Interfaces, made by pairing the coincident faces of two named surfaces."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from fe._arrays import Floats, Ints
from fe._elements import element
from fe._joint import PIN, Interface
from fe._mesh import Cells, Mesh, nodes_of
from fe._near import coincident
from meshing._cells._blocks import radius


def pair_surfaces(
    parts: Mapping[str, Mesh],
    first: tuple[str, str],
    second: tuple[str, str],
    *,
    kind: Literal["fit", "face", "slide"],
    role: str,
    suffix: str = "",
    rise: float = 0.0,
    within: float = np.inf,
    tolerance: float | None = None,
) -> Interface | None:
    """Return the interface between two (part, surface) pairs, or None if they share no face.

    A face of `first` counts if each of its nodes has a partner on `second`, `rise` further along z,
    to within `tolerance`. If `second` is not among the parts it is rigid, and every face counts.
    Faces that reach beyond the radius `within` are left out.
    """
    mesh = parts[first[0]]
    candidates = mesh.surface_nodes(first[1])
    places = mesh.points[candidates]
    if tolerance is None:
        tolerance = 1e-8 * float(radius(places).min() or np.abs(places).max())
    shift = np.array([0.0, 0.0, rise])[: mesh.dimension]
    partner = np.full(len(mesh.points), -1)
    matched = np.zeros(len(mesh.points), dtype=bool)
    matched[candidates] = radius(places) <= within + tolerance
    if second[0] in parts:
        partner[candidates] = _nodes_at(parts[second[0]], second[1], places + shift, tolerance)
        matched &= partner >= 0
    shared = {name: f[matched[f].all(axis=1)] for name, f in mesh.surfaces[first[1]].items()}
    faces = {name: block for name, block in shared.items() if len(block)}
    if not faces:
        return None
    nodes = nodes_of(faces)
    if kind == "fit":
        normals = mesh.points[nodes] * [1, 1, 0][: mesh.dimension]
        normals /= radius(normals)[:, None]
    else:
        outward = Mesh(mesh.points, mesh.cells, {"": faces}).surface_normals("")
        normals = np.where(np.abs(outward) < 1e-12, 0.0, -outward)[:, : mesh.dimension]
    return Interface(
        name=f"{second[0]}-{first[0]}{'' if kind == 'fit' else '-face'}{suffix}",
        kind=kind,
        role=role,
        first=first[0],
        second=second[0],
        faces=faces,
        nodes=nodes,
        partners=partner[nodes] if second[0] in parts else None,
        normals=normals,
        areas=contact_areas(mesh, faces),
        gaps=np.abs(normals @ shift),
    )


def _nodes_at(mesh: Mesh, surface: str, places: Floats, tolerance: float) -> Ints:
    """Return the node of a surface at each place, or -1."""
    nodes = mesh.surface_nodes(surface)
    found = coincident(places, mesh.points[nodes], tolerance)
    return np.append(nodes, -1)[found]


def contact_areas(mesh: Mesh, faces: Cells) -> Floats:
    """Return each node's share of a uniform pressure on some faces.

    The corner of a 6-node triangle has none. It is given a trace, so that a force may be divided.
    """
    areas = mesh._nodal_measures({kind: f for kind, f in faces.items() if kind != "triangle6"})
    if (cells := faces.get("triangle6")) is not None:
        sizes = mesh._jacobians("triangle6", cells) @ element("triangle6").weights
        np.add.at(areas, cells, np.outer(sizes, np.repeat([1e-9, 1 / 3], 3)))
    return areas[nodes_of(faces)]


def fit(parts: Mapping[str, Mesh], outer: str, inner: str, role: str) -> Interface | None:
    """Return the fit of one part in the hole of another."""
    return pair_surfaces(parts, (outer, "hole"), (inner, "outer"), kind="fit", role=role)


def lug_fits(parts: Mapping[str, Mesh]) -> tuple[Interface, ...]:
    """Return the fit of the pin, then that of the bushing if the lug has one."""
    layers = [("bushing", PIN), ("lug", "bushing")] if "bushing" in parts else [("lug", PIN)]
    return tuple(filter(None, (fit(parts, outer, inner, inner) for outer, inner in layers)))

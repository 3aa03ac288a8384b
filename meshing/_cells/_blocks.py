"""Regular blocks of quadratic cells, and ways to join, mirror and name them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fe._arrays import Bools, Floats, Ints
from fe._elements import element, turned_over
from fe._mesh import Mesh
from fe._near import close_pairs
from meshing._outlines._edges import Points

QUAD, BRICK = "quad9", "hexahedron27"
Rule = Callable[[Floats], Bools]
"""Given the nodes of faces, (faces, nodes, axes), say which nodes lie on some surface."""


def with_middles(stations: Floats) -> Floats:
    """Return the places of nodes, given those of cell boundaries."""
    places = np.repeat(stations, 2)[:-1]
    places[1::2] = (stations[:-1] + stations[1:]) / 2
    return places


def as_xy(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def radius(points: Floats) -> Floats:
    return np.hypot(points[..., 0], points[..., 1])


def near(values: Floats, target: float, scale: float) -> Bools:
    """Say which values equal a target, to within the round-off of lengths like `scale`."""
    return np.abs(values - target) <= 1e-7 * scale


def circle(around: int) -> Points:
    """Return the nodes of `around` cells on the unit circle, exactly symmetric about both axes."""
    sines = np.sin(np.linspace(0, np.pi / 2, around // 2 + 1))
    quarter = (sines[::-1] + 1j * sines)[:-1]
    return np.concatenate([quarter, 1j * quarter, -quarter, -1j * quarter])


def grid(nodes: Points, closed: bool = False) -> Mesh:
    """Return the cells of a right-handed lattice of nodes; its second axis may be `closed`."""
    rows, columns = nodes.shape
    i, j = np.mgrid[1:rows:2, 1:columns:2].reshape(2, -1, 1)
    steps = element(QUAD).nodes.astype(np.int64)
    across = (j + steps[:, 1]) % columns if closed else j + steps[:, 1]
    return Mesh(as_xy(nodes.ravel()), {QUAD: (i + steps[:, 0]) * columns + across})


def ring(radii: Floats, around: int) -> Mesh:
    return grid(np.outer(with_middles(radii), circle(around)), closed=True)


def merged(meshes: Sequence[Mesh]) -> Mesh:
    """Join plane meshes at their coincident nodes, and keep the surfaces that they name."""
    points = np.vstack([mesh.points for mesh in meshes])
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    twins = close_pairs(points, points, 1e-11 * np.abs(points).max())
    first = np.arange(len(points))
    np.minimum.at(first, twins[0], twins[1])
    kept, number = np.unique(first, return_inverse=True)
    cells, named = [], dict[str, list[Ints]]()
    for mesh, start in zip(meshes, starts, strict=False):
        cells.append(number[mesh.cells[QUAD] + start])
        for name, faces in mesh.surfaces.items():
            named.setdefault(name, []).append(number[faces["line3"] + start])
    surfaces = {name: {"line3": np.vstack(blocks)} for name, blocks in named.items()}
    return Mesh(points[kept], {QUAD: np.vstack(cells)}, surfaces)


def mirrored(mesh: Mesh) -> Mesh:
    """Return the image of a plane mesh in y = 0, or of a solid one in z = 0."""

    def reflected(cells: Mapping[str, Ints]) -> dict[str, Ints]:
        return {kind: turned_over(kind, nodes) for kind, nodes in cells.items()}

    points = mesh.points.copy()
    points[:, -1] = 0.0 - points[:, -1]
    swap = {"top": "bottom", "bottom": "top"}
    surfaces = {swap.get(name, name): reflected(faces) for name, faces in mesh.surfaces.items()}
    return Mesh(points, reflected(mesh.cells), surfaces)


def bounded(mesh: Mesh) -> Mesh:
    """Return a mesh whose whole boundary is the surface "outer"."""
    return Mesh(mesh.points, mesh.cells, {"outer": mesh._boundary()})


def with_surface(mesh: Mesh, name: str, rule: Rule) -> Mesh:
    """Move to the surface `name` the faces, of any other, whose nodes all meet a rule."""
    surfaces, taken = {}, []
    for other, by_kind in mesh.surfaces.items():
        ((kind, faces),) = by_kind.items()
        chosen = rule(mesh.points[faces]).all(axis=1) | (other == name)
        surfaces[other] = faces[~chosen]
        taken.append(faces[chosen])
    surfaces[name] = np.vstack(taken)
    return Mesh(mesh.points, mesh.cells, {n: {kind: f} for n, f in surfaces.items() if len(f)})


def on_cylinder(size: float) -> Rule:
    return lambda points: near(radius(points), size, size)

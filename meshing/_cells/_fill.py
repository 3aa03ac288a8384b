"""Nine-node quadrilaterals in any region whose boundary nodes are given.

gmsh fills the region with double cells, quadrilaterals where it can. Splitting each about its
centre leaves only quadrilaterals, and the new boundary nodes are the given ones, on the exact edge.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fe._arrays import Ints
from fe._mesh import Mesh
from fe._near import close_pairs
from meshing._cells._blocks import QUAD, as_xy
from meshing._cells._spacing import Spacing
from meshing._gmsh import gmsh_model
from meshing._outlines._edges import Points

# All that could differ in a user's own session and would change the mesh.
_OPTIONS = {
    "Geometry.AutoCoherence": 0,
    "Geometry.Tolerance": 1e-12,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.MaxRetries": 0,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomFactor": 1e-9,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.RecombineOptimizeTopology": 5,
    "Mesh.Smoothing": 3,
    "Mesh.SubdivisionAlgorithm": 0,
}
_FLATTEST_CORNER = np.radians(155)
_LONGEST_SIDE = 3.3  # times the size wanted at its finer end


def fill(chains: Sequence[tuple[str, Points]], spacing: Spacing) -> Mesh | None:
    """Mesh the region to the left of chains of nodes, each with its surface's name, if any.

    Return None if gmsh finds no mesh.
    """
    points = np.concatenate([nodes[:-1] for _, nodes in chains])
    starts = np.cumsum([0, *(len(nodes) - 1 for _, nodes in chains)])
    after = np.arange(1, len(points) + 1)
    for (_, nodes), stop in zip(chains, starts[1:], strict=True):
        after[stop - 1] = starts[np.abs(points[starts[:-1]] - nodes[-1]).argmin()]
    lines = np.column_stack([np.arange(0, len(points), 2), after[1::2], after[::2]])
    doubles = np.column_stack([lines[::2, 0], lines[1::2, 1], lines[::2, 1]])

    if _crossing(points[doubles[:, 0]], points[doubles[:, 1]]):
        return None  # gmsh would never return
    found = _double_cells(points / spacing.radius, _loops(points, doubles), spacing)
    if found is None:
        return None
    inner, triangles, quads = found
    points = np.r_[points, inner * spacing.radius]
    blocks = _anticlockwise(points, [triangles, quads])
    if not _covers(blocks, doubles) or _has_slivers(points / spacing.radius, blocks, spacing):
        return None
    points, blocks = _with_middles(
        points, _split_flat(points, blocks[0], blocks[1], doubles), doubles
    )
    points, (cells,) = _with_middles(points, [np.vstack([_quarters(b) for b in blocks])], lines)

    names = np.repeat(np.array([name for name, _ in chains]), np.diff(starts) // 2)
    surfaces = {name: {"line3": lines[names == name]} for name, _ in chains if name}
    return Mesh(as_xy(points), {QUAD: cells}, surfaces)


def _crossing(starts: Points, ends: Points) -> bool:
    """Say whether any two straight sides cross."""
    middles, runs = as_xy(starts + ends) / 2, ends - starts
    pairs = close_pairs(middles, middles, np.abs(runs))
    own, other = pairs, pairs[::-1]
    first, last = (((p[other] - starts[own]) / runs[own]).imag for p in (starts, ends))
    return bool((first * last < -1e-12).all(axis=0).any())


def _loops(points: Points, edges: Ints) -> list[list[int]]:
    """Return the closed loops of corners, the outermost first."""
    after = dict(edges[:, :2].tolist())
    loops = []
    while after:
        loop = [next(iter(after))]
        while (node := after.pop(loop[-1])) in after:
            loop.append(node)
        loops.append(loop)
    return sorted(loops, key=lambda x: -np.vdot(points[x], np.roll(points[x], -1)).imag)


def _double_cells(
    points: Points, loops: list[list[int]], spacing: Spacing
) -> tuple[Points, Ints, Ints] | None:
    """Return the inner points, which are numbered after the given ones, and the cells.

    Lengths are in ring radii and rounded, so that gmsh sees the same numbers in any units.
    """
    with gmsh_model(_OPTIONS) as gmsh:
        geo, mesh = gmsh.model.geo, gmsh.model.mesh
        surface = geo.addPlaneSurface([_add_loop(geo, points.round(8), loop) for loop in loops])
        geo.mesh.setRecombine(2, surface, 45)
        geo.synchronize()
        field = mesh.field.add("MathEval")
        size = f"{spacing.angle:.8f} + {spacing.growth:.8f} * Abs(Sqrt(x * x + y * y) - 1)"
        mesh.field.setString(field, "F", size)
        mesh.field.setAsBackgroundMesh(field)
        try:
            mesh.generate(2)
        except Exception:  # gmsh raises nothing narrower
            return None
        tags, places, _ = mesh.getNodes(2, surface)
        number = np.full(int(mesh.getMaxNodeTag()) + 1, -1)
        number[tags] = len(points) + np.arange(len(tags))
        for node in (node for loop in loops for node in loop):
            number[mesh.getNodes(0, node + 1)[0]] = node
        triangles, quads = (number[mesh.getElementsByType(n - 1)[1]].reshape(-1, n) for n in (3, 4))
    used = np.r_[triangles.ravel(), quads.ravel()]
    if not used.size or used.min() < 0:
        return None
    return places[0::3] + 1j * places[1::3], triangles, quads


def _add_loop(geo: Any, points: Points, loop: list[int]) -> int:
    tags = [geo.addPoint(points[node].real, points[node].imag, 0, tag=node + 1) for node in loop]
    lines = [geo.addLine(*ends) for ends in zip(tags, tags[1:] + tags[:1], strict=True)]
    for line in lines:
        geo.mesh.setTransfiniteCurve(line, 2)
    return geo.addCurveLoop(lines)


def _sides(cells: Ints) -> Ints:
    return np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)


def _anticlockwise(points: Points, blocks: list[Ints]) -> list[Ints]:
    area = sum(np.vdot(*points[_sides(cells)].T).imag for cells in blocks)
    return blocks if area > 0 else [cells[:, ::-1] for cells in blocks]


def _covers(blocks: list[Ints], boundary: Ints) -> bool:
    """Say whether each side is met once each way, if the outside counts as a cell."""
    sides = np.vstack([*map(_sides, blocks), boundary[:, 1::-1]])
    there, back = (np.unique(ends @ [sides.max() + 1, 1]) for ends in (sides, sides[:, ::-1]))
    return len(there) == len(sides) and np.array_equal(there, back)


def _has_slivers(points: Points, blocks: list[Ints], spacing: Spacing) -> bool:
    """Say whether gmsh gave up on a steep grading, and ran long sides out from the ring."""
    ends = points[np.vstack([*map(_sides, blocks)])]
    wanted = spacing.angle + spacing.growth * np.abs(np.abs(ends) - 1).min(axis=1)
    return bool(np.any(np.abs(ends[:, 0] - ends[:, 1]) > _LONGEST_SIDE * wanted))


def _split_flat(points: Points, triangles: Ints, quads: Ints, boundary: Ints) -> list[Ints]:
    """Cut each quadrilateral with a nearly flat corner into two triangles there."""
    corners, ahead = points[quads], np.roll(quads, -1, axis=1)
    # A curved side leaves its chord, at each end, by twice the angle that its middle does.
    start, end, middle = points[boundary].T
    after, bulge = np.full(len(points), -1), np.zeros(len(points))
    after[boundary[:, 0]] = boundary[:, 1]
    bulge[boundary[:, 0]] = 2 * np.angle((end - start) / (middle - start))
    bulges = np.where(after[quads] == ahead, bulge[quads], 0.0)
    turns = (np.roll(corners, 1, axis=1) - corners) / (points[ahead] - corners)
    angles = np.angle(turns) % (2 * np.pi) + bulges + np.roll(bulges, 1, axis=1)
    flat = angles.max(axis=1) > _FLATTEST_CORNER
    cut = np.take_along_axis(quads, (angles.argmax(axis=1)[:, None] + np.arange(4)) % 4, 1)[flat]
    return [np.vstack([triangles, cut[:, [0, 1, 2]], cut[:, [0, 2, 3]]]), quads[~flat]]


def _with_middles(points: Points, blocks: list[Ints], known: Ints) -> tuple[Points, list[Ints]]:
    """Add a node to each side and each centre; `known` sides are (start, end, middle)."""
    pairs = np.sort(np.vstack([known[:, :2], *map(_sides, blocks)]), axis=1)
    _, first, which = np.unique(pairs @ [len(points), 1], return_index=True, return_inverse=True)
    new = first >= len(known)
    middle = len(points) + np.cumsum(new) - 1
    middle[~new] = known[first[~new], 2]
    points = np.r_[points, points[pairs[first[new]]].mean(axis=1)]
    by_block = np.split(middle[which[len(known) :]], np.cumsum([b.size for b in blocks])[:-1])
    filled = []
    for corners, flat in zip(blocks, by_block, strict=True):
        middles = flat.reshape(corners.shape)
        # The centre of the six-node triangle or eight-node quadrilateral follows a curved side.
        weight = 4 / 3 if corners.shape[1] == 3 else 2
        centres = weight * points[middles].mean(axis=1) + (1 - weight) * points[corners].mean(
            axis=1
        )
        filled.append(np.column_stack([corners, middles, len(points) + np.arange(len(corners))]))
        points = np.r_[points, centres]
    return points, filled


def _quarters(cells: Ints) -> Ints:
    """Return a quadrilateral for each corner of cells that have side and centre nodes."""
    n = cells.shape[1] // 2
    return cells[:, [[i, n + i, 2 * n, n + (i - 1) % n] for i in range(n)]].reshape(-1, 4)

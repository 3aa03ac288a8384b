"""Solid parts: plans extruded into 27-node bricks, then chamfered or filleted by moving nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fe._arrays import Bools, Floats
from fe._elements import element
from fe._mesh import Mesh
from meshing._cells._blocks import BRICK, QUAD, Rule, radius, with_middles, with_surface
from meshing._cells._plans import core_radius, disc_plan, tube_plan
from meshing._cells._sizes import Resolution, check_size
from meshing._part_shapes import BushingShape, PinShape

# Nodes count as within a chamfer or a fillet up to this multiple of its size.
_SLACK = 1 + 1e-6


def extrude(plan: Mesh, heights: Floats, cut: Rule | None = None) -> Mesh:
    """Stack a plan between rising heights, without the cells whose centres are `cut`.

    The plan's surfaces keep their names and the ends are "top" and "bottom". What the cut lays bare
    is "shoulder" where it is level, and "wall" elsewhere.
    """
    quads, count = plan.cells[QUAD], len(plan.points)
    check_size(len(quads) * (len(heights) - 1), 3)
    levels = with_middles(heights)
    points = np.column_stack([np.tile(plan.points, (len(levels), 1)), np.repeat(levels, count)])
    nodes = element(BRICK).nodes
    beneath = element(QUAD).nodes_at(nodes[:, :2])
    level = np.arange(1, len(levels), 2)[:, None, None] + nodes[:, 2].astype(np.int64)
    cells = (level * count + quads[:, beneath]).reshape(-1, len(nodes))
    if cut:
        cells = cells[~cut(points[cells[:, -1]])]
    used, numbers = np.unique(cells, return_inverse=True)
    solid = Mesh(points[used], {BRICK: numbers.reshape(cells.shape)})

    faces = solid._boundary()[QUAD]
    height, column = np.divmod(used[faces[:, -1]], count)
    tests = {"bottom": height == 0, "top": height == len(levels) - 1, "shoulder": height % 2 == 0}
    tests |= {name: np.isin(column, plan.surface_nodes(name)) for name in plan.surfaces}
    names = np.select(list(tests.values()), list(tests), "wall")
    surfaces = {name: {QUAD: faces[names == name]} for name in [*tests, "wall"] if name in names}
    return replace(solid, surfaces=surfaces)


def renamed(mesh: Mesh, names: Mapping[str, str]) -> Mesh:
    return replace(mesh, surfaces={names.get(n, n): faces for n, faces in mesh.surfaces.items()})


def _with_collars(plan: Mesh, heights: Floats, shank: float, low: float, high: float) -> Mesh:
    """Extrude a round plan, turned down to the radius `shank` between two heights."""
    solid = extrude(
        plan, heights, lambda p: (radius(p) > shank) & (low < p[:, 2]) & (p[:, 2] < high)
    )
    return renamed(solid, {"outer": "rim", "wall": "outer"}) if "wall" in solid.surfaces else solid


def pin_solid(
    pin: PinShape, radii: Floats, heights: Floats, grip: Floats, resolution: Resolution
) -> Mesh:
    """`radii` run from the shank to the edge of the heads, and `grip` spans the shank."""
    shank, bore = radii[0], pin.inner_diameter / 2
    inner = resolution.radii([bore or core_radius(shank), shank], [shank])
    plan = (tube_plan if bore else disc_plan)(np.r_[inner, radii[1:]], resolution)
    return _with_collars(plan, heights, shank, grip[0], grip[-1])


def bushing_solid(
    bushing: BushingShape,
    sides: Sequence[int],
    hole: float,
    plan: Mesh,
    heights: Floats,
    barrel: Floats,
) -> Mesh:
    """`barrel` spans the heights at which the bushing is in a hole of radius `hole`.

    `sides` are those, +1 or -1 in z, that have a flange.
    """
    solid = _with_collars(plan, heights, hole, barrel[0], barrel[-1])
    if not (bushing.flange_thickness and bushing.fillet):
        return solid
    depths = (hole - bushing.inner_diameter / 2, bushing.flange_thickness)
    shift = np.zeros((2, len(solid.points)))
    for side in sides:
        solid = with_surface(solid, "fillet", _corner_rule(hole, barrel, side, bushing.fillet))
        moves = fillet_shift(
            *_from_corner(solid.points, hole, barrel, side), bushing.fillet, depths
        )
        shift += moves * [[1], [-side]]
    return _moved(solid, *shift)


def chamfered(lug: Mesh, radii: Floats, heights: Floats, size: float, sides: Sequence[int]) -> Mesh:
    """Cut 45 degree chamfers, squeezing the ring of `radii` evenly so that its edge stays put."""
    if not size:
        return lug
    hole, shift = radii[0], np.zeros(len(lug.points))
    for side in sides:
        rule = _corner_rule(hole, heights, side, size)
        lug = with_surface(lug, "chamfer", _and_upright(rule))
        out, down = _from_corner(lug.points, hole, heights, side)
        shift += np.maximum(size - down, 0) * np.maximum(1 - out / (radii[-1] - hole), 0)
    return _moved(lug, shift, 0.0)


def fillet_shift(u: Floats, v: Floats, size: float, depths: tuple[float, float]) -> Floats:
    """Return the moves in u and v that round the hollow corner u > 0, v > 0 of a solid.

    Each of the two faces takes half of the arc. The moves fade over `depths` into the solid.
    """
    along = np.clip(np.maximum(u, v), 0, size)
    angle = np.pi / 4 * (1 - along / size)
    lift, slide = size * (1 - np.cos(angle)), size * (1 - np.sin(angle)) - along
    fade = np.clip(1 + u / depths[0], 0, 1) * np.clip(1 + v / depths[1], 0, 1)
    return fade * np.where(v >= u, [lift, slide], [slide, lift])


def in_corner(u: Floats, v: Floats, size: float) -> Bools:
    """Say which points lie in the square of a size at the corner u > 0, v > 0."""
    return np.maximum(np.abs(2 * u - size), np.abs(2 * v - size)) <= size * _SLACK


def _from_corner(points: Floats, hole: float, heights: Floats, side: int) -> tuple[Floats, Floats]:
    """Return distances from one end of a hole: outwards, and along it."""
    return radius(points) - hole, side * (heights[-1 if side > 0 else 0] - points[..., 2])


def _corner_rule(hole: float, heights: Floats, side: int, size: float) -> Rule:
    return lambda points: in_corner(*_from_corner(points, hole, heights, side), size)


def _and_upright(rule: Rule) -> Rule:
    return lambda points: rule(points) & (np.ptp(points[..., 2], axis=1, keepdims=True) > 0)


def _moved(mesh: Mesh, outwards: Floats, upwards: Floats | float) -> Mesh:
    points = mesh.points.copy()
    points[:, :2] *= (1 + outwards / radius(points))[:, None]
    points[:, 2] += upwards
    return replace(mesh, points=points)

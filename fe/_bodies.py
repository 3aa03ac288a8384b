"""From parts to elastic bodies: bonded parts are merged, and mirror images folded together."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fe._arrays import Bools, Floats, Ints
from fe._assembly import Block
from fe._elastic import HookesLaw
from fe._joint import Joint
from fe._mesh import Mesh
from fe._near import coincident

_COINCIDENT = 1e-8  # of the joint's size
_symmetries = WeakKeyDictionary[Joint, dict[int, bool]]()


@dataclass(frozen=True, eq=False)
class Body:
    """One connected piece of the model. `mirrored` (n, dim) marks motion across a plane."""

    points: Floats
    blocks: tuple[Block, ...]
    mirrored: Bools


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a part went: its displacement is `signs` times that of `nodes` of a body."""

    body: int
    nodes: Ints
    signs: Floats


def is_symmetric(joint: Joint, axis: int) -> bool:
    """Return whether the meshes, interfaces and supports mirror in the plane normal to an axis."""
    known = _symmetries.setdefault(joint, {})
    if axis not in known:
        known[axis] = _mirrors(joint, axis)
    return known[axis]


def _mirrors(joint: Joint, axis: int) -> bool:
    size = joint.size
    flip = np.where(np.arange(joint.dimension) == axis, -1.0, 1.0)
    groups: dict[tuple[str, ...], list[Floats]] = {}
    for name, mesh in joint.parts.items():
        across = mesh.points[:, axis] / size
        if np.abs(across).min() < _COINCIDENT and across.min() * across.max() > -_COINCIDENT:
            return False  # the part only touches the plane
        for cells in mesh.cells.values():
            sides = across[cells]
            if np.any((sides.min(axis=1) < -_COINCIDENT) & (sides.max(axis=1) > _COINCIDENT)):
                return False
            groups.setdefault(("cell", joint.roles[name]), []).append(mesh.points[cells].mean(1))
        groups.setdefault(("node", joint.roles[name]), []).append(mesh.points)
    for face in joint.interfaces:
        places = joint.parts[face.first].points[face.nodes] + 1e-3 * size * face.normals
        groups.setdefault((face.kind, face.role, joint.roles[face.first]), []).append(places)
    held = [(support.part, support.surface, support.kind) for support in joint.supports]
    for part, surface, kind in [*held, (*joint.loaded, "load")]:
        if surface is not None:
            mesh = joint.parts[part]
            groups.setdefault((kind,), []).append(mesh.points[mesh.surface_nodes(surface)])
    clouds = (np.vstack(group) for group in groups.values())
    return all(np.all(coincident(cloud * flip, cloud, _COINCIDENT * size) >= 0) for cloud in clouds)


def make_bodies(
    joint: Joint, materials: Mapping[str, HookesLaw], planes: Collection[int]
) -> tuple[list[Body], dict[str, Placement]]:
    """Return the bodies on the positive side of the symmetry planes, and each part's place."""
    size, axes = joint.size, list(planes)
    bodies: list[Body] = []
    placements: dict[str, Placement] = {}
    for group in joint._groups:
        meshes = [joint.parts[name] for name in group]
        points, numbers = _merge(meshes, size)
        blocks = [
            Block(kind, number[cells[kept]], materials[name])
            for name, mesh, number in zip(group, meshes, numbers, strict=True)
            for kind, cells in mesh.cells.items()
            if (kept := np.all(mesh.points[:, axes][cells].mean(axis=1) > 0, axis=1)).any()
        ]
        if not blocks:
            continue
        # Numbering nodes as the cells meet them keeps a cell's rows close together.
        used, first = np.unique(np.concatenate([b.cells.ravel() for b in blocks]), True)
        used = used[np.argsort(first)]
        renumber = np.zeros(len(points), np.int64)
        renumber[used] = np.arange(len(used))
        if not axes:
            for name, mesh, number in zip(group, meshes, numbers, strict=True):
                placements[name] = Placement(
                    len(bodies), renumber[number], np.ones_like(mesh.points)
                )
        mirrored = np.zeros((len(used), joint.dimension), bool)
        mirrored[:, axes] = np.abs(points[used][:, axes]) < _COINCIDENT * size
        renumbered = tuple(Block(b.kind, renumber[b.cells], b.elastic) for b in blocks)
        bodies.append(Body(points[used], renumbered, mirrored))
    for name, mesh in joint.parts.items():
        if name not in placements:
            placements[name] = _fold(mesh, bodies, axes, size)
    return bodies, placements


def _merge(meshes: Sequence[Mesh], size: float) -> tuple[Floats, list[Ints]]:
    """Return the distinct points of some meshes, and each mesh's numbers among them."""
    points, numbers = meshes[0].points, [np.arange(len(meshes[0].points))]
    for mesh in meshes[1:]:
        number = coincident(mesh.points, points, _COINCIDENT * size)
        new = number < 0
        number[new] = len(points) + np.arange(new.sum())
        points = np.vstack([points, mesh.points[new]])
        numbers.append(number)
    return points, numbers


def _fold(mesh: Mesh, bodies: Sequence[Body], axes: list[int], size: float) -> Placement:
    signs = np.ones_like(mesh.points)
    signs[:, axes] = np.where(mesh.points[:, axes] < -_COINCIDENT * size, -1.0, 1.0)
    folded = mesh.points * signs
    low, high = folded.min(axis=0) + _COINCIDENT * size, folded.max(axis=0) - _COINCIDENT * size
    for index, body in enumerate(bodies):
        if np.all((body.points.min(axis=0) <= low) & (body.points.max(axis=0) >= high)):
            nodes = coincident(folded, body.points, _COINCIDENT * size)
            if np.all(nodes >= 0):
                return Placement(index, nodes, signs)
    raise AssertionError("a part of a symmetric joint has no image among the bodies")

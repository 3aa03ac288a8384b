"""A joint in the terms that all decks share: numbered nodes, constraints and nodal forces.

Each rigid motion of a rigid pin, of the cheeks' carriage or of a free part is a *freedom*: the x
displacement of an extra node. A freedom that no contact could resist, such as the spin of a smooth
pin, is fixed, and by statics carries nothing. The others rest on springs, which only matter while
a part crosses its clearance.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import qr

from fe._arrays import Bools, Floats, Ints
from fe._bodies import make_bodies
from fe._errors import InputError
from fe._joint import PIN, Joint
from fe._mesh import nodes_of
from fe._rigid import rigid_motions, split_space, twist_basis
from postproc.decks._job import ExportJob
from postproc.decks._remesh import cut, on_planes, own_shares

_SPRING_SHARE = 1e-4  # of the smallest load, after crossing every gap
_SPRING_RANGE = 1e-9, 1e-6  # of the joint's own stiffness
_SEATING = 0.01  # of the first load
_MOTIONS = ("x", "y", "z", "turn about x", "turn about y", "turn about z")

Equation = list[tuple[int, int, float]]
"""Terms (node, axis, factor) whose sum is zero. The first is in no other equation."""


@dataclass(frozen=True, eq=False)
class Step:
    """The total `forces`, (nodes, dim), and the `fixed` freedoms' nodes. Assembly has no `load`."""

    load: str | None
    forces: Floats
    fixed: Ints
    seating: bool = False

    @property
    def title(self) -> str:
        if self.load is not None:
            return f"load {self.load}"
        return f"seating by {_SEATING:.0%} of the next load" if self.seating else "assembly"


@dataclass(frozen=True, eq=False, kw_only=True)
class Deck:
    """Nodes count from 0. `numbers` gives each part's nodes in the deck, or -1 if left out.

    `freedoms` describes each extra node, and `spring` is the stiffness under it.
    """

    joint: Joint
    points: Floats
    numbers: Mapping[str, Ints]
    held: Bools
    equations: list[Equation]
    freedoms: Mapping[int, str]
    spring: float
    steps: list[Step]


@dataclass(frozen=True, eq=False)
class _Mover:
    """Parts that move as one by `twists`; the unknowns `tied`, (nodes, dim), follow exactly."""

    name: str
    parts: tuple[str, ...]
    twists: Floats
    tied: Bools


def make_deck(job: ExportJob, whole: Joint) -> Deck:
    """Cut, number and constrain the `whole` joint, which is the job's after remeshing."""
    joint = cut(whole, job.ideal.planes)
    for name, mesh in joint.parts.items():
        if any(mesh._jacobians(*block).min() <= 0 for block in mesh.cells.items()):
            raise InputError(
                f"a cell of the {name} is too curved for the deck's simpler elements, and would "
                "be inside out; raise `cells_around`."
            )
    points, numbers = number_nodes(job, joint)
    size = joint.size
    held, equations, movers = _restraints(job, joint, points, numbers)
    freedoms: dict[int, str] = {}
    for mover in movers:
        equations += _ties(points, mover, len(points) + len(freedoms))
        for twist in mover.twists:
            freedoms[len(points) + len(freedoms)] = f"{mover.name}, {_describe(twist, size)}"
    for node, axis, _ in (terms[0] for terms in equations if len(terms) == 1):
        held[node, axis] = True
    extra = (0, len(freedoms)), (0, 0)
    return Deck(
        joint=joint,
        points=np.pad(points, extra),
        numbers=numbers,
        held=np.pad(held | on_planes(points, job.ideal.planes), extra),
        equations=[terms for terms in equations if len(terms) > 1],
        freedoms=freedoms,
        spring=_spring_stiffness(job, size) / 2 ** len(job.ideal.planes),
        steps=list(_steps(job, whole, joint, points, numbers, movers)),
    )


def _restraints(
    job: ExportJob, joint: Joint, points: Floats, numbers: Mapping[str, Ints]
) -> tuple[Bools, list[Equation], list[_Mover]]:
    """Return the held unknowns, the equations of slides and rollers, and what is free to move."""
    size, mirrored = joint.size, on_planes(points, job.ideal.planes)
    held = np.zeros(points.shape, bool)
    slides = list(_slides(joint, numbers))
    sliding = np.isin(np.arange(len(points)), [node for terms in slides for node, _, _ in terms])
    equations, movers = list(slides), []
    guided: list[str] = []
    carried = np.zeros(points.shape, bool)
    for group in joint._groups:
        tied, weights = np.zeros(points.shape, bool), np.zeros(len(points))
        supports = [support for support in joint.supports if support.part in group]
        for support in supports:
            mesh, number = joint.parts[support.part], numbers[support.part]
            nodes = mesh.surface_nodes(support.surface)
            target = carried if support.kind == "guided" else held
            target[number[nodes], : 1 if support.kind == "roller" else None] = True
            if support.kind == "roller":
                weights[number[nodes]] += mesh._nodal_measures(mesh.surfaces[support.surface])[
                    nodes
                ]
        own = np.isin(np.arange(len(points)), np.concatenate([numbers[name] for name in group]))
        basis = twist_basis(joint.dimension, np.flatnonzero(mirrored[own].any(0)).tolist(), size)
        if any(support.kind == "guided" for support in supports):
            guided += group
        elif supports:
            equations += _on_average(points, basis, held & own[:, None], weights)
        elif group[0] not in job.ideal.laws:
            movers.append(_Mover("rigid pin", group, basis, tied | own[:, None]))
        else:
            nodes = np.flatnonzero(own & ~sliding)
            rows, axes = np.divmod(_pivots(_motion_columns(points[nodes], basis)), joint.dimension)
            tied[nodes[rows], axes] = True
            movers.append(_Mover(group[0], group, basis, tied))
    if guided:
        movers.insert(0, _Mover("cheeks' ends", tuple(guided), job.ideal.carriage, carried))
    return held, equations, movers


def number_nodes(job: ExportJob, joint: Joint) -> tuple[Floats, dict[str, Ints]]:
    """Number the nodes in use, part by part and each in its own order."""
    elastic = {name: mesh for name, mesh in joint.parts.items() if name in job.ideal.laws}
    _, placements = make_bodies(replace(joint, parts=elastic), job.ideal.laws, ())
    places: list[Floats] = []
    numbers = {}
    for group in joint._groups:
        used, keys = [], []
        for name in group:
            partners = [f.partners for f in joint.interfaces if f.second == name]
            used.append(np.unique(np.r_[nodes_of(joint.parts[name].cells), *partners]))
            keys.append(placements[name].nodes[used[-1]] if len(group) > 1 else used[-1])
        _, first, shared = np.unique(np.concatenate(keys), True, True)
        start = sum(len(block) for block in places)
        by_part = np.split(start + shared, np.cumsum([len(key) for key in keys[:-1]], dtype=int))
        for name, nodes, number in zip(group, used, by_part, strict=True):
            numbers[name] = np.full(len(joint.parts[name].points), -1)
            numbers[name][nodes] = number
        together = [joint.parts[name].points[n] for name, n in zip(group, used, strict=True)]
        places.append(np.vstack(together)[first])
    return np.vstack(places), numbers


def _motion_columns(points: Floats, twists: Floats) -> Floats:
    """Return the displacement of every unknown under each twist, (nodes x dim, twists)."""
    return rigid_motions(points, twists).reshape(points.size, len(twists))


def _pivots(columns: Floats) -> Ints:
    """Return as many rows as there are columns, choosing those that tell them apart best."""
    if not columns.size:
        return np.empty(0, np.int64)
    return qr(columns.T, mode="r", pivoting=True)[1][: columns.shape[1]]


def _slides(joint: Joint, numbers: Mapping[str, Ints]) -> Iterator[Equation]:
    """Keep the pairs of nodes of sliding faces together along their normals."""
    for face in joint.interfaces:
        if face.kind == "slide":
            ends = numbers[face.second][face.partners], numbers[face.first][face.nodes]
            for second, first, normal in zip(*ends, face.normals, strict=True):
                axes = [a for a in np.argsort(-np.abs(normal)) if abs(normal[a]) > 1e-12]
                yield [(n, a, s * normal[a]) for n, s in ((second, 1), (first, -1)) for a in axes]


def _on_average(points: Floats, basis: Floats, held: Bools, weights: Floats) -> Iterator[Equation]:
    """Hold, as a weighted mean over a roller's nodes, the rigid motions that `held` leaves."""
    touched = held.any(axis=1)
    free = split_space(rigid_motions(points[touched], basis)[held[touched]])[1].T @ basis
    nodes, dimension = np.flatnonzero(weights), points.shape[1]
    means = _motion_columns(points[nodes], free) * np.repeat(weights[nodes], dimension)[:, None]
    pivots = _pivots(means)
    for pivot, row in zip(pivots, np.linalg.solve(means[pivots].T, means.T), strict=True):
        terms = [pivot, *np.setdiff1d(np.flatnonzero(np.abs(row) > 1e-10), pivots)]
        yield [(nodes[term // dimension], term % dimension, row[term]) for term in terms]


def _ties(points: Floats, mover: _Mover, first: int) -> Iterator[Equation]:
    """Make a mover's tied unknowns follow its freedoms, whose nodes count on from `first`."""
    motions = rigid_motions(points, mover.twists)[mover.tied]
    for (node, axis), row in zip(np.argwhere(mover.tied), motions, strict=True):
        moving = np.flatnonzero(np.abs(row) > 1e-12)
        yield [(node, axis, 1.0), *((first + k, 0, -row[k]) for k in moving.tolist())]


def _describe(twist: Floats, size: float) -> str:
    if np.count_nonzero(twist) > 1:
        return f"along {np.degrees(np.arctan2(twist[1], twist[0])) % 360:.6g} degrees"
    axis = int(np.abs(twist).argmax())
    if axis < 3:
        return f"along {'-' if twist[axis] < 0 else ''}{_MOTIONS[axis]}"
    return f"{_MOTIONS[axis]} times {size:.6g}"


def _spring_stiffness(job: ExportJob, size: float) -> float:
    """Return the stiffness under each freedom: soft, yet not so soft as to spoil the solver."""
    depth = job.joint.thickness if job.joint.dimension == 2 else job.radius
    stiffness = depth * min(material.modulus for material in job.ideal.laws.values())
    travel = sum(float(np.abs(job.gaps(face)).max()) for face in job.joint.interfaces)
    forces = [max(np.abs(w[:3]).max(), np.abs(w[3:]).max() / size) for w in job.loads.values()]
    smallest = min(filter(None, forces), default=np.inf)
    wanted = _SPRING_SHARE * smallest / travel if travel else np.inf
    return float(np.clip(wanted / stiffness, *_SPRING_RANGE) * stiffness)


def _steps(
    job: ExportJob,
    whole: Joint,
    joint: Joint,
    points: Floats,
    numbers: Mapping[str, Ints],
    movers: list[_Mover],
) -> Iterator[Step]:
    """Yield the assembly if a fit is tight, any seating, and then each load."""
    count = len(points)
    twists = np.vstack([np.empty((0, 6)), *(mover.twists for mover in movers)])
    owners = [mover for mover in movers for _ in mover.twists]
    shape = count + len(twists), joint.dimension
    smooth = count + _pivots(_unresisted(job, joint, owners, twists, rough=False))
    if job.pressed:
        yield Step(None, np.zeros(shape), smooth)
    unseated = job.needs_seating
    loose = _unresisted(job, joint, owners, twists, rough=True)
    guided = any(support.kind == "guided" for support in joint.supports)
    part = next(s.part for s in joint.supports if s.kind == "guided") if guided else joint.loaded[0]
    driven = twists * np.array([part in owner.parts for owner in owners])[:, None]
    for name, wrench in job.loads.items():
        work = driven @ wrench
        if np.abs(work @ loose).max(initial=0.0) > 1e-7 * np.abs(work).max(initial=0.0):
            raise InputError(
                f"nothing resists load '{name}'. A moment about z needs friction, and an axial "
                "force needs friction, pin heads or a clevis."
            )
        forces = np.zeros(shape)
        if not job.cosine and (guided or part not in job.ideal.laws):
            forces[count:, 0] = work / 2 ** len(job.ideal.planes)
        else:
            loaded = (
                _cosine_load(job, whole, wrench) if job.cosine else [_spread_load(whole, wrench)]
            )
            for where, nodes, values in loaded:
                number = numbers[where][nodes]
                forces[number[number >= 0]] += values[number >= 0]
            forces[:count] *= own_shares(points, job.ideal.planes)[:, None]
        forces[np.abs(forces) < 1e-12 * np.abs(forces).max()] = 0.0
        if unseated and forces.any():
            unseated = False
            yield Step(None, _SEATING * forces, smooth, seating=True)
        yield Step(name, forces, count + _pivots(loose))


def _unresisted(
    job: ExportJob, joint: Joint, owners: list[_Mover], twists: Floats, *, rough: bool
) -> Floats:
    """Return, as columns, the mixtures of freedoms that move no interface, even if closed."""
    rows = [np.empty((0, len(twists)))]
    for face in joint.interfaces:
        signs = [(face.first in o.parts) - (face.second in o.parts) for o in owners]
        motions = rigid_motions(joint.parts[face.first].points[face.nodes], twists) * signs
        if rough and job.friction(face):
            rows.append(np.vstack(list(motions)))
        else:
            rows.append(np.einsum("ni,nik->nk", face.normals, motions))
    return split_space(np.vstack(rows))[1]


def _spread_load(joint: Joint, wrench: Floats) -> tuple[str, Ints, Floats]:
    """Return the part, nodes and forces for a load that is uniform, or linear for a moment."""
    part, surface = joint.loaded
    mesh = joint.parts[part]
    cells = mesh.cells if surface is None else mesh.surfaces[surface]
    nodes, basis = nodes_of(cells), twist_basis(joint.dimension, (), joint.size)
    motions = _motion_columns(mesh.points[nodes], basis)
    weighted = motions * np.repeat(mesh._nodal_measures(cells)[nodes], joint.dimension)[:, None]
    forces = weighted @ np.linalg.solve(motions.T @ weighted, basis @ wrench)
    return part, nodes, forces.reshape(len(nodes), -1)


def _cosine_load(
    job: ExportJob, joint: Joint, wrench: Floats
) -> Iterator[tuple[str, Ints, Floats]]:
    """Yield the forces of the cosine pressure (Callinan, 1977, eq. 1), balanced exactly."""
    for face in job.joint.interfaces:
        if face.kind == "fit" and face.second == PIN:
            mesh, load = joint.parts[face.first], wrench[:2]
            areas = mesh._nodal_measures(mesh.surfaces["hole"])[face.nodes]
            facing = (face.normals[:, :2] @ load > 1e-12 * np.linalg.norm(load)) & (areas != 0)
            normals = face.normals[facing]
            weighted = normals[:, :2] * areas[facing, None]
            pressing = weighted @ np.linalg.lstsq(normals[:, :2].T @ weighted, load)[0]
            yield face.first, face.nodes[facing], pressing[:, None] * normals

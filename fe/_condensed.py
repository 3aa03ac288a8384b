"""A joint reduced to its interfaces.

With forces f on the rows (see `Pairs`), a load w and rigid motions a, the rows move by

    C f + L w + G a,    and the free bodies balance when    G' f + E w = 0.

A body that its supports leave free is factorised on springs at just enough unknowns to hold it.
They carry nothing once it balances, so they change no result.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array, vstack

from fe._arrays import Bools, Floats, Ints
from fe._assembly import Block, assemble
from fe._bodies import Body, Placement, make_bodies
from fe._cholesky import Factor, Plan, analyse, factorise
from fe._elastic import HookesLaw
from fe._joint import PIN, Joint, joint_size
from fe._memory import require_memory
from fe._pairs import Pairs, make_pairs
from fe._rigid import rigid_motions, split_space, twist_basis

Progress = Callable[[str, float], None]
"""Is told what is being done and the fraction of it that is finished."""

_SMALLER = "Lower model.cells_around or model.cells_through, or coarsen your own mesh."


@dataclass(frozen=True, eq=False)
class _Reduced:
    """A factorised body. Its displacement is K^-1 B' f[rows] + sag w + motions a[modes]."""

    factor: Factor
    border: csr_array
    rows: Ints
    modes: Ints
    motions: Floats
    sag: Floats | None
    reactions: Floats


@dataclass(frozen=True, eq=False)
class Condensed:
    """C is `flexibility`, L `load_gaps`, G `modes` and E `twists`.

    `anchors` are further rows, always closed, that hold a roller's surface on average.
    `local` is each row's compliance with all other nodes held, and `pin_twists` turns a into the
    twist of a rigid pin. Methods take the `causes` of displacement as one vector: f, w and a.
    """

    pairs: Pairs
    flexibility: Floats
    load_gaps: Floats
    modes: Floats
    twists: Floats
    anchors: Ints
    local: Floats
    unknowns: int
    placements: Mapping[str, Placement]
    bodies: tuple[_Reduced, ...]
    anchor_wrenches: Floats
    pin_twists: Floats

    def displacements(self, causes: Floats) -> tuple[dict[str, Floats], Floats]:
        """Return each part's displacement, and the wrench that the supports apply."""
        moved = [self._move(body, causes) for body in self.bodies]
        reaction = causes[self.anchors] @ self.anchor_wrenches
        reaction += sum(body.reactions @ u for body, u in zip(self.bodies, moved, strict=True))
        return {
            name: moved[place.body].reshape(-1, place.signs.shape[1])[place.nodes] * place.signs
            for name, place in self.placements.items()
        }, reaction

    def response(self, part: str, nodes: Ints) -> Floats:
        """Return the matrix, (nodes, dim, causes), that gives the displacement of some nodes."""
        place, count = self.placements[part], len(self.flexibility)
        body, dimension = self.bodies[place.body], place.signs.shape[1]
        wanted = (place.nodes[nodes, None] * dimension + np.arange(dimension)).ravel()
        matrix = np.zeros((len(wanted), count + 6 + len(self.twists)))
        for start in range(0, len(body.rows), 64):
            some = slice(start, start + 64)
            matrix[:, body.rows[some]] = body.factor.solve(body.border[some].T.toarray())[wanted]
        if body.sag is not None:
            matrix[:, count : count + 6] = body.sag[wanted]
        matrix[:, count + 6 + body.modes] = body.motions[wanted]
        return matrix.reshape(len(nodes), dimension, -1) * place.signs[nodes, :, None]

    def _move(self, body: _Reduced, causes: Floats) -> Floats:
        count = len(self.flexibility)
        moved = body.factor.solve(body.border.T @ causes[body.rows])
        if body.sag is not None:
            moved += body.sag @ causes[count : count + 6]
        return moved + body.motions @ causes[count + 6 + body.modes]


@dataclass(frozen=True, eq=False)
class _Holding:
    """How a body is held: fixed unknowns, the twists left free, and a roller's weights."""

    held: Bools
    twists: Floats
    guided: bool
    roller: Floats | None


def condense(
    joint: Joint,
    materials: Mapping[str, HookesLaw],
    *,
    thickness: float = 1.0,
    planes: Collection[int] = (),
    frictional: Collection[str] = (),
    carriage: Floats | None = None,
    progress: Progress = lambda stage, done: None,
) -> Condensed:
    """Assemble, factorise and condense every body.

    `planes` are the axes normal to planes of symmetry. `carriage` (k, 6) holds the twists of the
    guided supports. `frictional` names the roles of the interfaces that may have friction.
    """
    bodies, placements = make_bodies(joint, materials, planes)
    pairs = make_pairs(joint, bodies, placements, frictional, thickness)
    basis = twist_basis(joint.dimension, planes, joint_size(joint))
    scale = thickness * 2 ** len(planes)
    holdings = [_hold(joint, placements, bodies, index, basis) for index in range(len(bodies))]
    guided = any(holding.guided for holding in holdings)

    # The first modes are those of the carriage, and the next those of a rigid pin.
    twists = [carriage if guided and carriage is not None else np.empty((0, 6))]
    twists.append(basis if PIN not in joint.parts and not joint.driven else np.empty((0, 6)))
    twists += [holding.twists for holding in holdings]
    owners = np.repeat(np.arange(len(twists)), [len(some) for some in twists])
    all_twists = np.vstack(twists)
    loaded = placements[joint.loaded[0]].body if joint.loaded[0] in placements else -1
    count = len(pairs.pair)
    total = count + sum(len(h.twists) for h in holdings if h.roller is not None)
    require_memory(
        16 * total**2 + sum(12 * b.cells.size * b.cells.shape[1] * joint.dimension**2
                            for body in bodies for b in body.blocks),
        "this model", _SMALLER,
    )  # fmt: skip

    modes, local = np.zeros((total, len(all_twists))), np.zeros(total)
    rigid = np.flatnonzero(pairs.ends[:, 1, 0] < 0)
    pin_motions = rigid_motions(pairs.places[rigid], twists[1])
    modes[np.ix_(rigid, owners == 1)] = -np.einsum(
        "ri,rik->rk", pairs.directions[rigid], pin_motions
    )
    prepared: list[tuple[Plan, csr_array, csr_array, Ints, Ints, Floats]] = []
    anchor_wrenches, next_row = [np.empty((0, 6))], count
    for index, (body, holding) in enumerate(zip(bodies, holdings, strict=True)):
        progress("assembling", index / len(bodies))
        own = np.flatnonzero(owners == (0 if holding.guided else index + 2))
        motions = rigid_motions(body.points, all_twists[own]).reshape(body.points.size, len(own))
        rows, border = _border(pairs, index, body)
        if holding.roller is not None:
            means = motions.T * np.repeat(holding.roller / holding.roller.sum(), joint.dimension)
            rows = np.r_[rows, next_row + np.arange(len(means))]
            border = vstack([border, csr_array(means)], format="csr")
            anchor_wrenches.append(means @ _work(body, basis))
            next_row += len(means)
        modes[np.ix_(rows, own)] += border @ motions
        border.data *= ~holding.held.ravel()[border.indices]
        matrix = assemble(body.points, body.blocks, holding.held, scale)
        local[rows] += border.power(2) @ (1 / matrix.diagonal())
        if len(holding.twists):
            _add_springs(matrix, motions)
        prepared.append(
            (analyse(matrix, border, joint.dimension), matrix, border, rows, own, motions)
        )

    plans = [plan for plan, *_ in prepared]
    needed = sum(p.factor_bytes for p in plans) + max(p.peak_bytes - p.factor_bytes for p in plans)
    require_memory(needed + 16 * total**2, "this model", _SMALLER)
    flexibility, load_gaps = np.zeros((total, total)), np.zeros((total, 6))
    work = np.cumsum([0.0] + [plan.flops for plan in plans])
    reduced = []
    for index, (body, holding) in enumerate(zip(bodies, holdings, strict=True)):
        plan, matrix, border, rows, own, motions = prepared.pop(0)
        span = work[index : index + 2] / work[-1]
        factor = factorise(plan, matrix, border, _within(progress, "factorising", *span))
        for row, values in zip(rows, factor.flexibility, strict=True):
            flexibility[row, rows] += values
        sag = None
        if index == loaded and not (guided or joint.driven):
            spread = _spread_load(joint, placements, body, basis)
            sag = factor.solve(spread * ~holding.held.reshape(-1, 1))
            load_gaps[rows] += border @ sag
        reactions = _reactions(body, holding, basis, scale)
        reduced.append(_Reduced(factor, border, rows, own, motions, sag, reactions))

    driver = 0 if guided else loaded + 2
    return Condensed(
        pairs=pairs,
        flexibility=flexibility,
        load_gaps=load_gaps,
        modes=modes,
        twists=all_twists * ((owners == driver) & (not joint.driven))[:, None],
        anchors=np.arange(count, total),
        local=np.where(local > 0, local, local.max()),
        unknowns=sum(body.points.size for body in bodies),
        placements=placements,
        bodies=tuple(reduced),
        anchor_wrenches=np.vstack(anchor_wrenches),
        pin_twists=all_twists * (owners == 1)[:, None],
    )


def _within(progress: Progress, stage: str, start: float, end: float) -> Callable[[float], None]:
    return lambda done: progress(stage, start + done * (end - start))


def _hold(
    joint: Joint, placements: Mapping[str, Placement], bodies: list[Body], index: int, basis: Floats
) -> _Holding:
    body = bodies[index]
    held, guided, roller = np.zeros(body.points.shape, bool), False, np.zeros(len(body.points))
    for support in joint.supports:
        place, mesh = placements[support.part], joint.parts[support.part]
        if place.body == index:
            nodes = place.nodes[mesh.surface_nodes(support.surface)]
            held[nodes, : 1 if support.kind == "roller" else None] = True
            guided |= support.kind == "guided"
            if support.kind == "roller":
                np.add.at(roller, place.nodes, mesh.nodal_measures(mesh.surfaces[support.surface]))
    touched = held.any(axis=1)
    _, free = split_space(rigid_motions(body.points[touched], basis)[held[touched]])
    return _Holding(held | body.mirrored, free.T @ basis, guided, roller if roller.any() else None)


def _border(pairs: Pairs, index: int, body: Body) -> tuple[Ints, csr_array]:
    """Return the rows that touch a body, and the matrix that takes its displacement to them."""
    touching, side = np.nonzero(pairs.ends[:, :, 0] == index)
    rows, local = np.unique(touching, return_inverse=True)
    dimension = body.points.shape[1]
    columns = pairs.ends[touching, side, 1, None] * dimension + np.arange(dimension)
    values = pairs.directions[touching] * (1.0 - 2.0 * side)[:, None]
    entries = values.ravel(), (np.repeat(local, dimension), columns.ravel())
    return rows, csr_array(entries, shape=(len(rows), body.points.size))


def _add_springs(matrix: csr_array, motions: Floats) -> None:
    """Stiffen as many unknowns as there are rigid motions, choosing those that hold them best."""
    for unknown in qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]]:
        row = slice(matrix.indptr[unknown], matrix.indptr[unknown + 1])
        matrix.data[row][matrix.indices[row] == unknown] *= 2


def _work(body: Body, basis: Floats) -> Floats:
    """Return the matrix, (unknowns, 6), that sums nodal forces to the wrench of the whole joint."""
    return rigid_motions(body.points, np.diag(basis.any(axis=0) * 1.0)).reshape(-1, 6)


def _spread_load(
    joint: Joint, placements: Mapping[str, Placement], body: Body, basis: Floats
) -> Floats:
    """Return nodal forces, (unknowns, 6), per unit load: uniform, or linear for moments."""
    part, surface = joint.loaded
    mesh = joint.parts[part]
    own = mesh.nodal_measures(mesh.cells if surface is None else mesh.surfaces[surface])
    shares = np.bincount(placements[part].nodes, own, len(body.points))
    motions = rigid_motions(body.points, basis).reshape(-1, len(basis))
    weighted = motions * np.repeat(shares, joint.dimension)[:, None]
    return weighted @ np.linalg.solve(motions.T @ weighted, basis)


def _reactions(body: Body, holding: _Holding, basis: Floats, scale: float) -> Floats:
    """Return the matrix, (6, unknowns), that gives the wrench of a body's fixed supports."""
    held = holding.held & ~body.mirrored
    if holding.guided or not held.any():
        return np.zeros((6, body.points.size))
    near = np.asarray(held.any(axis=1))
    blocks = [Block(b.kind, b.cells[near[b.cells].any(axis=1)], b.elastic) for b in body.blocks]
    return (
        assemble(body.points, blocks, None, scale) @ (_work(body, basis) * held.reshape(-1, 1))
    ).T

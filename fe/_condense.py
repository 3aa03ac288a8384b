"""Reducing a joint to its interfaces: assemble each body, factorise it, and sum the flexibility.

A body that its supports leave free is factorised on springs at just enough unknowns to hold it.
They carry nothing once it balances, so they change no result.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from fe._arrays import Floats, Ints
from fe._assembly import assemble
from fe._bodies import Body, make_bodies
from fe._cholesky import Plan, analyse, factorise
from fe._condensed import Condensed, FactorisedBody
from fe._idealisation import Idealisation
from fe._joint import PIN
from fe._memory import require_memory
from fe._pairs import Pairs, make_pairs
from fe._progress import Progress
from fe._rigid import rigid_motions, twist_basis
from fe._supports import add_springs, holding_of, reactions, resultant, spread_load

_SMALLER = "Lower `cells_around` or `cells_through`, or coarsen your own mesh."
_CARRIAGE, _RIGID_PIN, _FIRST_BODY = 0, 1, 2  # the owners of rigid motions


def condense(ideal: Idealisation, frictional: Collection[str], progress: Progress) -> Condensed:
    """Condense every body. `frictional` has the roles of the interfaces that may have friction."""
    work = _Condensation(ideal, frictional)
    count = len(work.bodies)
    require_memory(work.dense_bytes + work.stiffness_bytes, "this model", _SMALLER)
    assembled = []
    for index in range(count):
        progress("assembling", index / count)
        assembled.append(work.assemble(index))

    plans = [body.plan for body in assembled]
    scratch = max(plan.peak_bytes - plan.factor_bytes for plan in plans)
    factors = sum(plan.factor_bytes for plan in plans)
    require_memory(work.dense_bytes + factors + scratch, "this model", _SMALLER)
    done = np.cumsum([0.0] + [plan.flops for plan in plans])
    factorised = []
    for index in range(count):
        report = _between(progress, *done[index : index + 2] / done[-1])
        factorised.append(work.factorise(index, assembled.pop(0), report))  # frees each in turn
    return work.finish(factorised)


def _between(progress: Progress, start: float, end: float) -> Callable[[float], None]:
    return lambda done: progress("factorising", start + done * (end - start))


@dataclass(frozen=True, eq=False)
class _AssembledBody:
    """A body that is ready to be factorised. The rest is as in `FactorisedBody`."""

    plan: Plan
    stiffness: csr_array
    border: csr_array
    rows: Ints
    modes: Ints
    motions: Floats


class _Condensation:
    """The matrices of a `Condensed`, while each body adds its share to them.

    The rows are those of the pairs and then the anchors of each roller. The rigid motions are
    those of the carriage, then of a rigid pin, and then of each free body.
    """

    def __init__(self, ideal: Idealisation, frictional: Collection[str]) -> None:
        self._joint = joint = ideal.joint
        self.bodies, self._placements = make_bodies(joint, ideal.laws, ideal.planes)
        self._pairs = make_pairs(joint, self.bodies, self._placements, frictional, joint.thickness)
        self._basis = twist_basis(joint.dimension, ideal.planes, joint.size)
        self._scale = joint.thickness * 2 ** len(ideal.planes)  # each body stands for its images
        self._holdings = [
            holding_of(joint, self._placements, index, body, self._basis_of(index))
            for index, body in enumerate(self.bodies)
        ]
        rigid_pin = PIN not in joint.parts and not joint.driven
        twists = [ideal.carriage, self._basis if rigid_pin else np.empty((0, 6))]
        twists += [holding.free_twists for holding in self._holdings]
        self._twists = np.vstack(twists)
        self._owners = np.repeat(np.arange(len(twists)), [len(some) for some in twists])

        rollers = [holding for holding in self._holdings if holding.roller is not None]
        self._rows = len(self._pairs.pair) + sum(len(roller.free_twists) for roller in rollers)
        self._anchor_wrenches = np.empty((0, 6))
        self._rigid_modes = self._modes_of_pin_and_carriage()
        self._node_compliance = np.zeros(self._rows)
        self._load_gaps = np.zeros((self._rows, 6))
        self._flexibility = np.empty((0, 0))  # made once it is known to fit in memory

    def _basis_of(self, index: int) -> Floats:
        """Return a body's possible twists. A plane that it does not touch forbids none of them.

        The load is spread in the joint's own twists, so the body that takes it has only those.
        """
        loaded = self._placements.get(self._joint.loaded[0])
        if loaded is not None and loaded.body == index:
            return self._basis
        planes = np.flatnonzero(self.bodies[index].mirrored.any(axis=0)).tolist()
        return twist_basis(self._joint.dimension, planes, self._joint.size)

    @property
    def dense_bytes(self) -> int:
        """The flexibility, and one factorisation of it."""
        return 16 * self._rows**2

    @property
    def stiffness_bytes(self) -> int:
        cells = (block.cells for body in self.bodies for block in body.blocks)
        return sum(12 * some.size * some.shape[1] * self._joint.dimension**2 for some in cells)

    @property
    def _load_owner(self) -> int | None:
        """Whose rigid motions the load acts on. A driven joint has no load."""
        if self._joint.driven:
            return None
        if any(holding.guided for holding in self._holdings):
            return _CARRIAGE
        place = self._placements.get(self._joint.loaded[0])
        return _RIGID_PIN if place is None else _FIRST_BODY + place.body

    def _modes_of_pin_and_carriage(self) -> Floats:
        """Return G, (rows, modes), with only the columns of a rigid pin and a carriage filled in.

        Their motion is read where the lug's side of each pair is. Friction across a gap that was
        drawn open then makes no couple, and the lug receives the moment that was applied.
        """
        modes = np.zeros((self._rows, len(self._twists)))
        guided = [index for index, holding in enumerate(self._holdings) if holding.guided]
        for owner, bodies in ((_RIGID_PIN, [-1]), (_CARRIAGE, guided)):
            own = self._owners == owner
            modes[:, own] = self._moved_with(bodies, self._twists[own])
        return modes

    def _moved_with(self, bodies: Sequence[int], twists: Floats) -> Floats:
        """Return how far the rows move, (rows, k), when some bodies move as one by each twist."""
        pairs = self._pairs
        sides = np.isin(self._pairs.ends[:, :, 0], bodies) @ np.array([1.0, -1.0])
        motions = rigid_motions(pairs.places, twists)
        moved = np.einsum("r,ri,rik->rk", sides, pairs.directions, motions)
        return np.pad(moved, ((0, self._rows - len(moved)), (0, 0)))

    def assemble(self, index: int) -> _AssembledBody:
        """Assemble a body's stiffness, and add its rigid motions and its nodes' compliance."""
        body, holding = self.bodies[index], self._holdings[index]
        own = np.flatnonzero(self._owners == (_CARRIAGE if holding.guided else _FIRST_BODY + index))
        motions = rigid_motions(body.points, self._twists[own]).reshape(body.points.size, len(own))
        rows, border = _border(self._pairs, index, body)
        if holding.roller is not None:
            anchors, means = self._add_anchors(body, holding.roller, motions)
            rows, border = np.r_[rows, anchors], vstack([border, csr_array(means)], format="csr")
        if not holding.guided:
            self._rigid_modes[np.ix_(rows, own)] += border @ motions
        border.data *= ~holding.held.ravel()[border.indices]
        stiffness = assemble(body.points, body.blocks, holding.held, self._scale)
        self._node_compliance[rows] += border.power(2) @ (1 / stiffness.diagonal())
        if len(holding.free_twists):
            add_springs(stiffness, motions)
        plan = analyse(stiffness, border, self._joint.dimension)
        return _AssembledBody(plan, stiffness, border, rows, own, motions)

    def _add_anchors(self, body: Body, roller: Floats, motions: Floats) -> tuple[Ints, Floats]:
        """Return new rows that measure the mean motion of a roller's surface, and their border."""
        means = motions.T * np.repeat(roller / roller.sum(), self._joint.dimension)
        rows = len(self._pairs.pair) + len(self._anchor_wrenches) + np.arange(len(means))
        wrenches = means @ resultant(body, self._basis)
        self._anchor_wrenches = np.vstack([self._anchor_wrenches, wrenches])
        return rows, means

    def factorise(
        self, index: int, ready: _AssembledBody, progress: Callable[[float], None]
    ) -> FactorisedBody:
        """Factorise a body, and add its flexibility and the gaps that a load on it makes."""
        body, holding = self.bodies[index], self._holdings[index]
        factor = factorise(ready.plan, ready.stiffness, ready.border, progress)
        if not self._flexibility.size:
            self._flexibility = np.zeros((self._rows, self._rows))
        for row, values in zip(ready.rows, factor.flexibility, strict=True):
            self._flexibility[row, ready.rows] += values
        sag = None
        if self._load_owner == _FIRST_BODY + index:
            spread = spread_load(self._joint, self._placements, body, self._basis)
            sag = factor.solve(spread * ~holding.held.reshape(-1, 1))
            self._load_gaps[ready.rows] += ready.border @ sag
        held_by = reactions(body, holding, self._basis, self._scale)
        return FactorisedBody(
            factor, ready.border, ready.rows, ready.modes, ready.motions, sag, held_by
        )

    def finish(self, bodies: list[FactorisedBody]) -> Condensed:
        compliance = self._node_compliance
        lugs = [self._placements[name].body for name in self._joint.lugs]
        return Condensed(
            pairs=self._pairs,
            flexibility=self._flexibility,
            load_gaps=self._load_gaps,
            rigid_modes=self._rigid_modes,
            twists=self._twists,
            loaded_twists=self._twists * (self._owners == self._load_owner)[:, None],
            pin_twists=self._twists * (self._owners == _RIGID_PIN)[:, None],
            node_compliance=np.where(compliance > 0, compliance, compliance.max()),
            anchors=np.arange(len(self._pairs.pair), self._rows),
            anchor_wrenches=self._anchor_wrenches,
            lug_wrenches=self._moved_with(lugs, np.diag(self._basis.any(axis=0) * 1.0)),
            unknowns=sum(body.points.size for body in self.bodies),
            placements=self._placements,
            bodies=tuple(bodies),
        )


def _border(pairs: Pairs, index: int, body: Body) -> tuple[Ints, csr_array]:
    """Return the rows that touch a body, and the matrix that takes its displacement to them."""
    touching, side = np.nonzero(pairs.ends[:, :, 0] == index)
    rows, local = np.unique(touching, return_inverse=True)
    dimension = body.points.shape[1]
    columns = pairs.ends[touching, side, 1, None] * dimension + np.arange(dimension)
    values = pairs.directions[touching] * (1.0 - 2.0 * side)[:, None]
    entries = values.ravel(), (np.repeat(local, dimension), columns.ravel())
    return rows, csr_array(entries, shape=(len(rows), body.points.size))

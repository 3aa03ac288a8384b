"""A joint taken through its assembly and its loads."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contact._cosine import cosine_state
from contact._lift_off import lift_off
from contact._path import advance, assemble_fit
from contact._problem import Action, ContactProblem, State
from fe._arrays import Floats, Ints
from fe._condensed import Progress
from fe._errors import ConvergenceError, InputError
from pinlug._case import Case, Load
from pinlug._case.case import find_load
from pinlug._case.to_joint import cells_around, mesh_case
from pinlug._instant import Instant
from pinlug._model import JointModel, Part, quiet
from pinlug._submodel import Submodel, lug_pieces
from postproc._hole import HoleProfile
from postproc._interfaces import InterfaceState


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The joint under one load: the whole model, then any submodels, whose parts override its."""

    instants: tuple[Instant, ...]

    @property
    def whole(self) -> Instant:
        return self.instants[0]

    @property
    def displacement(self) -> dict[str, Floats]:
        return {k: v for instant in self.instants for k, v in instant.displacement.items()}

    @property
    def stress(self) -> dict[str, Floats]:
        return {k: v for instant in self.instants for k, v in instant.stress.items()}

    @property
    def holes(self) -> dict[str, HoleProfile]:
        return {k: v for instant in self.instants for k, v in instant.holes.items()}

    @property
    def interfaces(self) -> tuple[InterfaceState, ...]:
        return tuple({f.name: f for instant in self.instants for f in instant.interfaces}.values())

    def interfaces_on(self, part: str) -> Iterator[tuple[InterfaceState, Ints]]:
        """Yield each interface of a part, with the part's nodes on it."""
        for state in self._finest(part).interfaces:
            for name, nodes in zip(state.parts, state.nodes, strict=True):
                if name == part and nodes is not None:
                    yield state, nodes

    def _finest(self, part: str) -> Instant:
        return next(instant for instant in self.instants[::-1] if part in instant.model.parts)

    def moved(self, part: str, nodes: Ints) -> Floats:
        """Return the displacement of some nodes of a part."""
        return self._finest(part).moved(part, nodes)

    def critical_hole(self) -> tuple[str, HoleProfile]:
        """Return the lug with the highest hoop stress, the first of equals, and its profile."""
        holes = self.holes
        top = max(holes[name].peak for name in self.whole.model.joint.lugs)
        return next((n, h) for n, h in holes.items() if h.peak >= top - 1e-6 * abs(top))


class Solver:
    """The factorised models of some cases with one `model_key`; it solves any of those cases."""

    def __init__(
        self,
        cases: Sequence[Case],
        density: float = 1.0,
        progress: Progress = quiet,
        many: bool = False,
    ) -> None:
        case = cases[0]
        progress("meshing", 0.0)
        fine = case.model.submodel_cells_around
        if fine and fine < (whole := cells_around(case)):
            raise InputError(
                f"{case.source}: model.submodel_cells_around ({fine}) is coarser than the whole "
                f"joint ({whole} cells around). Raise it, or lower model.cells_around."
            )
        self.model = JointModel(mesh_case(case, density), cases, progress, many)
        self.submodels: tuple[Submodel, ...] = ()
        if fine:
            progress("meshing", 0.0)
            pieces = lug_pieces(mesh_case(case, density * fine / cells_around(case)))
            self.submodels = tuple(
                Submodel(JointModel(piece, cases, progress), self.model) for piece in pieces
            )
        self.models = (self.model, *(submodel.model for submodel in self.submodels))
        self.parts = {name: part for model in self.models for name, part in model.parts.items()}

    def solve(
        self, case: Case, near: "SolvedJoint | None" = None, progress: Progress = quiet
    ) -> "SolvedJoint":
        """Assemble the joint and apply the case's loads in order.

        A `near` solution of this solver gives first guesses only, and none where there is friction.
        """
        return SolvedJoint(self, case, near, progress)


class SolvedJoint:
    """A case solved: `assembled`, and the `snapshots` of its loads by name."""

    def __init__(
        self, solver: Solver, case: Case, near: "SolvedJoint | None", progress: Progress
    ) -> None:
        self.solver, self.case, self._progress = solver, case, progress
        self.problems = tuple(model.problem(case) for model in solver.models)
        self._rough = any(problem.friction.any() for problem in self.problems)
        self._lift_offs: dict[tuple[object, ...], float | None] = {}
        self._fits = solver.model.action(case, np.zeros(6)).gaps
        same = near if near and near.problems == self.problems else None
        near = None if near is None or self._rough or near._rough else near
        if same and np.array_equal(same._fits, self._fits):
            self.assembled: Snapshot = same.assembled
            self._lift_offs = same._lift_offs
        else:
            self.assembled = self._apply(None, near.assembled if near else None)
        self.snapshots: dict[str, Snapshot] = {}
        last = self.assembled
        for load in case.loads:
            last = self._apply(load, near.snapshots.get(load.name, last) if near else last)
            self.snapshots[load.name] = last

    @property
    def parts(self) -> dict[str, Part]:
        return self.solver.parts

    def at(self, load_name: str) -> Snapshot:
        """Return the joint under one of the case's loads."""
        return self.snapshots[find_load(self.case, load_name).name]

    def stress(self, load_name: str) -> dict[str, Floats]:
        """Return each part's nodal stress under one of the case's loads."""
        return self.at(load_name).stress

    def interfaces(self, load_name: str) -> tuple[InterfaceState, ...]:
        """Return the state of each interface under one of the case's loads."""
        return self.at(load_name).interfaces

    def along(self, loads: Iterable[Load], start: Snapshot | None = None) -> Iterator[Snapshot]:
        """Apply further loads in order, from `start` or else from assembly."""
        last = start or self.assembled
        for load in loads:
            last = self._apply(load, last)
            yield last

    @cached_property
    def pressed_fits(self) -> dict[str, Ints]:
        """The normal rows of each interference fit."""
        model = self.solver.model
        return {
            face.name: np.unique(model.condensed.pairs.members[number])
            for number, face in enumerate(model.joint.interfaces)
            if face.kind == "fit"
            and self.case._clearance(face.role) < 0
            and self.case.model.contact != "cosine"
        }

    def lift_off_factor(self, load: Load, interface: str) -> float | None:
        """Return the multiple of a load, applied from assembly, that first opens a pressed fit."""
        wrench = np.array(load.wrench)
        size = float(np.abs(wrench).max())
        if not size or interface not in self.pressed_fits:
            return None
        rows = self.pressed_fits[interface]  # which mirror images share
        key = rows.tobytes(), *(wrench / size).round(12)
        if key not in self._lift_offs:
            action = self.solver.model.action(self.case, wrench / size)
            near = self.snapshots[load.name].whole.state if load.name in self.snapshots else None
            self._lift_offs[key] = lift_off(
                self.problems[0], self.assembled.whole.state, action, rows, near
            )
        found = self._lift_offs[key]
        return None if found is None else found / size

    def _apply(self, load: Load | None, before: Snapshot | None) -> Snapshot:
        """Return the joint under a load, or just assembled if there is none."""
        model, case = self.solver.model, self.case
        wrench = np.array(load.wrench) if load else np.zeros(6)
        if load:
            model.check_carried(case, self.problems[0], load)
        stage = f"load '{load.name}'" if load else "assembling the fits"
        instants: list[Instant] = []
        try:
            for index, problem in enumerate(self.problems):
                self._progress(stage, 0.0)
                if index == 0:
                    action, driving = model.action(case, wrench), None
                else:
                    action, driving = self.solver.submodels[index - 1].drive(case, instants[0])
                last = before.instants[index].state if before else None
                state = self._settle(problem, action, last, stage if load else None)
                origin = self.assembled.instants[index] if load else None
                instants.append(Instant(self.solver.models[index], state, wrench, origin, driving))
        except ConvergenceError as error:
            raise ConvergenceError(f"{case.source}: {stage}: {error}.") from None
        return Snapshot(tuple(instants))

    def _settle(
        self, problem: ContactProblem, action: Action, last: State | None, stage: str | None
    ) -> State:
        if self.case.model.contact == "cosine":
            pairs = self.solver.model.condensed.pairs
            normals = pairs.directions[: len(pairs.areas)].copy()
            normals[:, list(self.solver.model.planes)] = 0.0  # a mirror image cancels these
            return cosine_state(problem, action, normals, pairs.areas)
        if stage is None or last is None:
            return assemble_fit(problem, action, last)
        return advance(problem, last, action, lambda done: self._progress(stage, done))

"""A case's joint, meshed, factorised and condensed: the costly step, done once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contact._fits import FIT_KEYS
from contact._problem import Action, ContactProblem
from fe._arrays import Floats, Ints
from fe._bodies import is_symmetric
from fe._condensed import Progress, condense
from fe._elastic import HookesLaw
from fe._errors import InputError
from fe._joint import Joint, joint_size
from fe._mesh import Mesh
from fe._rigid import symmetric_components
from pinlug._case import Case, Load
from pinlug._case.to_joint import cheek_angle, geometry_key
from pinlug._materials.schema import Material
from postproc._hole import Bore, find_bore


def quiet(stage: str, done: float) -> None:
    """Report no progress."""


@dataclass(frozen=True, eq=False)
class Part:
    mesh: Mesh
    role: str
    material: Material
    elastic: HookesLaw


def model_key(case: Case) -> Hashable:
    """Return what is equal for cases that can share a `JointModel`."""
    free = {*FIT_KEYS, "friction", "material"}
    tables = (case.lug, case.pin, case.bushing, case.clevis, case.washers, case.rotor)
    shapes = [table and [item for item in table if item[0] not in free] for table in tables]
    elastic = [(role, (m := case._material(role)).E, m.nu) for role in case._material_names()]
    settings = [item for item in case.model if item[0] != "contact"]
    cheeks = None
    if case.clevis:
        angle = cheek_angle(case)
        cheeks = angle, carriage_twists(case, angle, 1.0).round(9).tolist()
    return repr((case.units, shapes, elastic, settings, cheeks, geometry_key(case)))


def carriage_twists(case: Case, angle: float, size: float) -> Floats:
    """Return how the cheeks' ends may move: along their line, and as the loads push them."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    twists = np.diag([1.0, 1.0, 1.0, 1 / size, 1 / size, 1 / size])
    twists[:2, :2] = np.round([[cos, sin], [-sin, cos]], 15)
    work = np.abs(np.array([load.wrench for load in case.loads]) @ twists.T)
    pushed = np.any(work > 1e-9 * work.max(axis=1, keepdims=True), axis=0)
    return twists[pushed | (np.arange(6) == 0)]


def symmetry_planes(joint: Joint, cases: Sequence[Case]) -> tuple[int, ...]:
    """Return the axes normal to the planes in which a solid joint and all its loads mirror."""
    acting = {i for c in cases for load in c.loads for i, w in enumerate(load.wrench) if w}
    return tuple(
        axis
        for axis in ((1, 2) if joint.dimension == 3 and cases[0].model.symmetry else ())
        if acting <= set(symmetric_components([axis])) and is_symmetric(joint, axis)
    )


class JointModel:
    """Serves every fit, friction and load of the `cases`, which share one `model_key`.

    The cases decide which symmetry is used, and which interfaces can have friction.
    With `many`, a 2D model prepares to read its holes and gauges without solving for all nodes.
    """

    def __init__(
        self, joint: Joint, cases: Sequence[Case], progress: Progress = quiet, many: bool = False
    ) -> None:
        case = cases[0]
        self.joint, self.size = joint, joint_size(joint)
        self.many = many and joint.dimension == 2
        self.thickness = case.lug.thickness if joint.dimension == 2 else 1.0
        self.parts = {}
        for name, mesh in joint.parts.items():
            material = case._material(joint.roles[name])
            elastic = HookesLaw(material.E, material.nu, case._kind == "plane-stress")
            self.parts[name] = Part(mesh, joint.roles[name], material, elastic)
        self.planes = symmetry_planes(joint, cases)
        self.carriage = carriage_twists(case, joint.guide_angle, self.size) if case.clevis else None
        self.condensed = condense(
            joint,
            {name: part.elastic for name, part in self.parts.items()},
            thickness=self.thickness,
            planes=self.planes,
            frictional={role for c in cases for role in c._fits if c._friction(role)},
            carriage=self.carriage,
            progress=progress,
        )
        self._responses: dict[tuple[str, bytes], Floats] = {}
        self._unresisted: dict[bytes, Floats] = {}
        self._reuses = many
        self._latest: tuple[Hashable, ContactProblem] | None = None

    @cached_property
    def bores(self) -> dict[str, Bore]:
        """The holes of the lugs and cheeks, the reported ones first."""
        cheeks = [name for name, part in self.parts.items() if part.role == "clevis"]
        return {name: find_bore(self.parts[name].mesh) for name in [*self.joint.lugs, *cheeks]}

    def response(self, part: str, nodes: Ints) -> Floats:
        """Return the matrix that gives the displacement of some nodes from its causes."""
        key = part, nodes.tobytes()
        if key not in self._responses:
            self._responses[key] = self.condensed.response(part, nodes)
        return self._responses[key]

    def problem(self, case: Case) -> ContactProblem:
        """Return the contact problem with a case's friction and routine."""
        key = case.model.contact, *(case._friction(face.role) for face in self.joint.interfaces)
        if self._latest is None or self._latest[0] != key:
            self._latest = key, self._problem(case)
        return self._latest[1]

    def _problem(self, case: Case) -> ContactProblem:
        condensed, pairs = self.condensed, self.condensed.pairs
        anchors = len(condensed.anchors)
        friction = np.array([case._friction(face.role) for face in self.joint.interfaces])
        friction = friction[pairs.interface] * (pairs.tangents.max(axis=1) >= 0)
        return ContactProblem(
            flexibility=condensed.flexibility,
            rigid_modes=condensed.modes,
            node_compliance=condensed.local,
            normals=np.concatenate([np.arange(len(friction)), condensed.anchors]),
            tied=np.concatenate([pairs.tied, np.ones(anchors, bool)]),
            tangents=np.concatenate([pairs.tangents, np.full((anchors, 2), -1)]),
            friction=np.concatenate([friction, np.zeros(anchors)]),
            gap_elements=case.model.contact == "gap",
            factor_cache={} if self._reuses else None,
        )

    def action(self, case: Case, wrench: Floats) -> Action:
        """Return a case's fits together with a load."""
        condensed, pairs = self.condensed, self.condensed.pairs
        fits = [case._clearance(f.role) if f.kind == "fit" else 0.0 for f in self.joint.interfaces]
        gaps = condensed.load_gaps @ wrench
        gaps[: len(pairs.gaps)] += pairs.gaps + np.array(fits)[pairs.interface]
        return Action(gaps, condensed.twists @ wrench)

    def check_carried(self, case: Case, problem: ContactProblem, load: Load) -> None:
        """Refuse a load that this model would pass by, or that nothing in the joint resists."""
        wrench = np.array(load.wrench)
        scaled = wrench / [1, 1, 1, self.size, self.size, self.size]
        lost = np.delete(scaled, symmetric_components(self.planes))
        if self.carriage is not None and not self.joint.driven:
            unit = self.carriage / np.linalg.norm(self.carriage, axis=1, keepdims=True)
            lost = scaled - unit.T @ (unit @ scaled)
        small = 1e-7 * np.abs(scaled).max()
        if np.abs(lost).max(initial=0.0) > small:
            raise InputError(
                f"{case.source}: load '{load.name}' acts in a direction that none of the case's "
                "loads has; add such a load to [[loads]]."
            )
        key = (problem.friction > 0).tobytes()
        if key not in self._unresisted:
            self._unresisted[key] = problem.unresisted_modes.T @ self.condensed.twists
        if np.abs(self._unresisted[key] @ wrench).max(initial=0.0) > small:
            raise InputError(
                f"{case.source}: nothing resists load '{load.name}'. A moment about z needs "
                "friction, and an axial force needs friction, pin heads or a clevis."
            )

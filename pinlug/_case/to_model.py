"""A case in the terms of `fe.Model`."""

from collections.abc import Sequence
from dataclasses import dataclass

from contact._loads import AppliedLoad
from fe._elastic import HookesLaw
from fe._idealisation import symmetry_under
from fe._joint import Joint
from fe._material import Elastic
from fe._mesh import Mesh
from pinlug._case import Case
from pinlug._materials.schema import Material


@dataclass(frozen=True, eq=False)
class CasePart:
    """A meshed part, with all that the case says of its material."""

    mesh: Mesh
    role: str
    material: Material
    elastic: HookesLaw


def elastic_constants(case: Case, joint: Joint) -> dict[str, Elastic]:
    """Return the material of each meshed part."""
    materials = {part: case._material(joint.roles[part]) for part in joint.parts}
    return {part: Elastic(material.E, material.nu) for part, material in materials.items()}


def symmetry_of(cases: Sequence[Case], joint: Joint) -> tuple[str, ...]:
    """Return the symmetry that the joint and every load of some cases allow, if it is wanted."""
    if not cases[0].model.symmetry:
        return ()
    loads = [load.wrench for case in cases for load in case.loads]
    histories = {case.fatigue.angle for case in cases if case.fatigue}
    loads += [AppliedLoad(force=1, angle=angle).wrench for angle in histories if angle is not None]
    return symmetry_under(joint, loads)

"""What a joint is taken to be made of, and which of its symmetries are used."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats
from fe._bodies import is_symmetric
from fe._elastic import HookesLaw
from fe._errors import InputError, naming
from fe._joint import PIN, Joint
from fe._material import Elastic
from fe._rigid import symmetric_components
from fe._tables import suggest

Symmetry = bool | Iterable[str]
_AXES = {"y": 1, "z": 2}


@dataclass(frozen=True, eq=False)
class Idealisation:
    """All that decides a joint's stiffness. It is solved here, or written for another program.

    laws : Hooke's law of each part, by its name.
    planes : the axes, 1 for y and 2 for z, that are normal to the planes of symmetry in use.
    """

    joint: Joint
    laws: Mapping[str, HookesLaw]
    planes: tuple[int, ...]

    @property
    def carriage(self) -> Floats:
        """The twists, (k, 6), in which the guided supports move; none if there are no such."""
        if not any(support.kind == "guided" for support in self.joint.supports):
            return np.empty((0, 6))
        twists = self.joint.carriage
        if twists is None:
            turn = np.radians(self.joint.guide_angle)
            twists = np.round([[np.cos(turn), np.sin(turn), 0, 0, 0, 0]], 15)
        return twists[~np.delete(twists, symmetric_components(self.planes), axis=1).any(axis=1)]


def idealise(
    joint: Joint,
    materials: Mapping[str, Elastic],
    *,
    plane_strain: bool = False,
    symmetry: Symmetry = False,
) -> Idealisation:
    """Check the arguments, which are those of `Model`, and return them as one record."""
    if not isinstance(joint, Joint):
        raise InputError(f"the joint must be a Joint, not a {type(joint).__name__}; mesh it first.")
    if plane_strain not in (True, False):
        raise InputError(f"`plane_strain` must be True or False, got {plane_strain!r}.")
    if plane_strain and joint.dimension == 3:
        raise InputError("`plane_strain` is for a plane joint, and this one is solid.")
    plane_stress = joint.dimension == 2 and not plane_strain
    laws = {
        part: HookesLaw(elastic.E, elastic.nu, plane_stress)
        for part, elastic in _by_part(joint, materials).items()
    }
    return Idealisation(joint, laws, _planes(joint, laws, symmetry))


def symmetry_under(joint: Joint, loads: Iterable[Sequence[float]]) -> tuple[str, ...]:
    """Return the axes in which a solid joint and all its loads, each a wrench, are mirrored."""
    acting = {index for load in loads for index, size in enumerate(load) if size}
    return tuple(
        name
        for name, axis in _AXES.items()
        if joint.dimension == 3
        and acting <= set(symmetric_components([axis]))
        and is_symmetric(joint, axis)
    )


def _by_part(joint: Joint, materials: Mapping[str, Elastic]) -> dict[str, Elastic]:
    """Return each part's material, given under its own name or else under its role."""
    if not isinstance(materials, Mapping):
        raise InputError('the materials must be given by part, as in {"lug": Elastic(E, nu)}.')
    roles = {part: joint.roles[part] for part in joint.parts}
    known = dict.fromkeys([*roles.values(), *roles])
    for name in (name for name in materials if name not in known):
        if name == PIN:
            raise InputError("the pin has a material but no mesh, so it would be rigid; mesh it.")
        raise InputError(f"the joint has no part '{name}'. {suggest(name, known)}")
    found = {}
    for part, role in roles.items():
        given = materials.get(part, materials.get(role))
        if not (hasattr(given, "E") and hasattr(given, "nu")):
            raise InputError(f'the {role} needs a material, as in {{"{role}": Elastic(E, nu)}}.')
        with naming(part):
            found[part] = Elastic(given.E, given.nu)  # type: ignore[union-attr]
    return found


def _planes(joint: Joint, laws: Mapping[str, HookesLaw], symmetry: Symmetry) -> tuple[int, ...]:
    if isinstance(symmetry, bool):
        possible = (_AXES[name] for name in (symmetry_under(joint, []) if symmetry else ()))
        return tuple(axis for axis in possible if _materials_mirror(joint, laws, axis))
    names = list(symmetry) if isinstance(symmetry, Iterable) else [symmetry]
    if not all(isinstance(name, str) and name in _AXES for name in names):
        raise InputError(f'`symmetry` must be True, False, "y", "z" or "yz", got {symmetry!r}.')
    # A plane joint is its own mirror image in z, and gains nothing from it.
    axes = sorted({_AXES[name] for name in names if _AXES[name] < joint.dimension})
    for axis in axes:
        if not (is_symmetric(joint, axis) and _materials_mirror(joint, laws, axis)):
            name = "xyz"[axis]
            raise InputError(
                f"the joint's mesh or its materials are not their own mirror image in {name} = 0; "
                f'leave "{name}" out of `symmetry`.'
            )
    return tuple(axes)


def _materials_mirror(joint: Joint, laws: Mapping[str, HookesLaw], axis: int) -> bool:
    """Return whether the parts that lie to one side of a plane are alike within each role."""
    aside: dict[str, set[HookesLaw]] = {}
    for part, mesh in joint.parts.items():
        if abs(mesh.points[:, axis].mean()) > 1e-6 * joint.size:
            aside.setdefault(joint.roles[part], set()).add(laws[part])
    return all(len(some) == 1 for some in aside.values())

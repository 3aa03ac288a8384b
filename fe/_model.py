"""A joint with its materials, factorised and condensed: the costly step, done once."""

from collections.abc import Iterable, Mapping

from fe._arrays import Floats, Ints
from fe._condense import condense
from fe._errors import InputError
from fe._idealisation import Symmetry, idealise
from fe._joint import Joint
from fe._material import Elastic
from fe._progress import Progress, check_progress, quiet
from fe._tables import suggest


class Model:
    """The elastic parts of a joint, each factorised once and reduced to its interfaces.

    One model serves every fit and every load: give it to `contact.assemble`. Displacements and
    sliding are taken as small. Any consistent units serve, such as mm, N and MPa.

    joint : from `meshing.mesh_joint`.
    materials : an `Elastic` for each meshed part, by its role ("lug", "pin", "bushing", "clevis")
        or by its own name ("upper_cheek").
    plane_strain : for a plane joint, which is otherwise in plane stress.
    friction : True if any fit may have friction, or the roles of those that may, as in ["pin"].
        It makes the contact problem two or three times as large, so it is off unless asked for.
    symmetry : "y", "z" or "yz" to solve the half or quarter that is mirrored in y = 0 and z = 0,
        or True for all that a solid joint has. Results cover the whole joint all the same.
        A load that breaks the symmetry is refused.
    precompute_response : spend time and memory now, to speed up hundreds of solutions.
    progress : a function that is called now and then, with what is being done and the fraction
        that is finished.

    Raises InputError for an argument that cannot be used, or if memory is short.

    >>> import fe, meshing
    >>> lug = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=80)
    >>> model = fe.Model(meshing.mesh_joint(lug), {"lug": fe.Elastic(71_000, 0.33)})
    >>> model.parts, model.symmetry, model.friction
    (('lug',), (), ())
    """

    def __init__(
        self,
        joint: Joint,
        materials: Mapping[str, Elastic],
        *,
        plane_strain: bool = False,
        friction: bool | Iterable[str] = False,
        symmetry: Symmetry = False,
        precompute_response: bool = False,
        progress: Progress = quiet,
    ) -> None:
        check_progress(progress)
        self._ideal = idealise(joint, materials, plane_strain=plane_strain, symmetry=symmetry)
        self._friction = _rough_roles(joint, friction)
        self._condensed = condense(self._ideal, self._friction, progress)
        self._is_reused = precompute_response
        self._responses: dict[tuple[str, bytes], Floats] = {}

    @property
    def joint(self) -> Joint:
        """The meshes, interfaces and supports."""
        return self._ideal.joint

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of the meshed parts."""
        return tuple(self.joint.parts)

    @property
    def unknowns(self) -> int:
        """The number of displacements that are solved for."""
        return self._condensed.unknowns

    @property
    def symmetry(self) -> tuple[str, ...]:
        """The axes that are normal to the planes of symmetry in use."""
        return tuple("xyz"[axis] for axis in self._ideal.planes)

    @property
    def friction(self) -> tuple[str, ...]:
        """The roles of the fits that may have friction."""
        return self._friction

    def __repr__(self) -> str:
        folded = f", symmetric in {' and '.join(self.symmetry)}" if self.symmetry else ""
        size = f"{self.joint.dimension}D, {self.unknowns:,} unknowns{folded}"
        return f"<Model of {', '.join(self.parts)}: {size}>"

    def _response(self, part: str, nodes: Ints) -> Floats | None:
        """Return the matrix, (nodes * dim, causes), that moves some nodes, if it pays to keep."""
        if not self._is_reused or self.joint.dimension == 3:
            return None
        key = part, nodes.tobytes()
        if key not in self._responses:
            matrix = self._condensed.response(part, nodes)
            self._responses[key] = matrix.reshape(-1, matrix.shape[-1])
        return self._responses[key]


def _rough_roles(joint: Joint, friction: bool | Iterable[str]) -> tuple[str, ...]:
    roles = dict.fromkeys(face.role for face in joint.interfaces)
    if isinstance(friction, bool):
        return tuple(roles) if friction else ()
    if isinstance(friction, Mapping) or not isinstance(friction, Iterable):
        raise InputError(
            '`friction` only says which fits may have some: True, or roles as in ["pin"]. The '
            "coefficient belongs to each fit, as in Fit(friction=0.2)."
        )
    asked = [friction] if isinstance(friction, str) else list(friction)
    for role in (role for role in asked if role not in roles):
        raise InputError(f"`friction`: the joint has no fit '{role}'. {suggest(role, roles)}")
    return tuple(role for role in roles if role in asked)

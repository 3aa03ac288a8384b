"""The stress and strain of a solution. Each part's are recovered when first asked for."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from contact._solution import Solution
from contact._submodel import force_mismatch
from contact._tractions import InterfaceState, nodal_contact
from fe._arrays import Floats, Ints, in_space
from fe._elastic import HookesLaw, polar, von_mises
from fe._errors import InputError
from fe._mesh import Mesh
from fe._named import ByName
from fe._points import values_at
from fe._recovery import nodal_stress
from fe._tables import suggest
from fe._units import UNITS, UnitSystem
from postproc._bore import bore_of
from postproc._hole import HoleProfile, hole_profile
from postproc._output import Drawings
from postproc._round_hole import HoleStress
from postproc._vtu import write_vtu

if TYPE_CHECKING:
    from postproc.pictures._canvas import Figure
    from postproc.pictures._fields import Field

Axes = Literal["cartesian", "polar"]
_NO_STRAIN = 1e-10


class Fields:
    """The stresses and strains of a `contact.Solution`, those of its fits included.

    Values are in the model's units. A tensor is (n, 6): xx, yy, zz, xy, yz, xz, or in polar axes
    about the pin rr, tt, zz, rt, tz, rz. Nodal stress is the mean over the cells that meet at the
    node, and on a hole it is worked out from the tractions, which is more accurate. Nothing here
    estimates the mesh's error or compares with a strength, as `pinlug.run` does.

    >>> import contact, fe, meshing, postproc
    >>> plate = meshing.LugShape(hole_diameter=20, width=2000, thickness=1, length=1000)
    >>> model = fe.Model(meshing.mesh_joint(plate), {"lug": fe.Elastic(70_000, 0.3)})
    >>> pressed = contact.assemble(model, {"pin": contact.Fit(radial_interference=0.01)})
    >>> fields = postproc.Fields(pressed)
    >>> print(f"{fields.hole().peak_hoop_stress:.0f}")  # Lame: 70 / 1.3
    54
    >>> fields.stress(points=[[0, 20]], axes="polar")[0, :2].round(1)  # a quarter of it at 2 R
    array([-13.5,  13.5])
    """

    def __init__(self, solution: Solution, _submodels: Sequence[Solution] = ()) -> None:
        if not isinstance(solution, Solution):
            raise InputError(f"Fields needs a contact.Solution, not a {type(solution).__name__}.")
        self._solutions = (solution, *_submodels)
        # A part that is in a submodel is read from there.
        self._finest = {part: one for one in self._solutions for part in one.model.joint.parts}
        self._stresses: dict[str, Floats] = {}
        self._profiles: dict[str, HoleProfile] = {}

    @property
    def solution(self) -> Solution:
        """The solution that these are the fields of."""
        return self._solutions[0]

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of the meshed parts."""
        return self.solution.model.parts

    def nodes(self, part: str = "lug") -> Floats:
        """Return the coordinates of a part's nodes, (n, dim)."""
        return self._solution_of(part).model.joint.parts[part].points.copy()

    def displacement(self, part: str = "lug", points: ArrayLike | None = None) -> Floats:
        """Return the displacement, (n, dim), at a part's nodes or at `points`, (n, dim), in it."""
        return self._solution_of(part).displacement(part, points)

    def stress(
        self, part: str = "lug", points: ArrayLike | None = None, axes: Axes = "cartesian"
    ) -> Floats:
        """Return the stress, (n, 6), at a part's nodes or at `points`, (n, dim), in it."""
        if axes not in ("cartesian", "polar"):
            raise InputError(f"axes is 'cartesian' or 'polar', not {axes!r}.")
        joint = self._solution_of(part).model.joint
        places, stress = values_at(joint, part, self._stress(part), points)
        return polar(stress, places) if axes == "polar" else stress

    def strain(
        self, part: str = "lug", points: ArrayLike | None = None, axes: Axes = "cartesian"
    ) -> Floats:
        """Return the strain, (n, 6), of that stress. Its shears are half the engineering shears."""
        stress = self.stress(part, points, axes)
        return self._law(part).strain(stress)

    def hole(self, part: str | None = None) -> HoleStress:
        """Return the stress round the hole of a lug or a cheek, by default of the worst lug.

        The peak is found between nodes too, by the method of docs/theory.md.
        """
        if part is None:
            return HoleStress._of(self._critical_hole()[1])
        if part not in self._holed_parts:
            raise InputError(
                f"no lug or cheek is called '{part}'. {suggest(part, self._holed_parts)}"
            )
        return HoleStress._of(self._profile(part))

    def plot(
        self, picture: str = "stress", *, units: UnitSystem | None = None, title: str = ""
    ) -> "Figure":
        """Return a matplotlib figure, which a notebook shows and `savefig` writes.

        picture : "stress" or "hole", and for a solid also "unrolled" and, if it has several parts,
            "exploded".
        units : "mm-N-MPa" or "in-lbf-psi", to name them on the axes. Nothing is converted.
        """
        if units is not None and units not in UNITS:
            raise InputError(f"no `units` are called {units!r}. {suggest(units, UNITS)}")
        names = (UNITS[units].stress, UNITS[units].length) if units else ("", "")
        drawings = self._drawings(title, *names)
        if picture not in drawings:
            raise InputError(f"no picture is called '{picture}'. {suggest(picture, drawings)}")
        return drawings[picture]()

    def write_vtu(self, path: str | os.PathLike[str]) -> None:
        """Write every part to one file for ParaView, with the arrays that docs/results.md lists."""
        write_vtu(Path(path), self._meshes, {part: self._arrays(part) for part in self.parts}, {})

    def __repr__(self) -> str:
        return repr(self.solution).replace("Solution", "Fields", 1)

    def _solution_of(self, part: str) -> Solution:
        self.solution.model.joint._check_part(part)
        return self._finest[part]

    def _law(self, part: str) -> HookesLaw:
        return self.solution.model._ideal.laws[part]

    @cached_property
    def _meshes(self) -> dict[str, Mesh]:
        return {part: one.model.joint.parts[part] for part, one in self._finest.items()}

    @cached_property
    def _holed_parts(self) -> tuple[str, ...]:
        """The lugs, and then the cheeks."""
        joint = self.solution.model.joint
        return *joint.lugs, *(part for part in joint.parts if joint.roles[part] == "clevis")

    @cached_property
    def _bored_parts(self) -> tuple[str, ...]:
        """The parts that have a fit in their hole: lugs, cheeks, bushings and the like."""
        faces = self.solution.model.joint.interfaces
        fitted = dict.fromkeys(face.first for face in faces if face.kind == "fit")
        return tuple(part for part in fitted if "hole" in self._meshes[part].surfaces)

    @cached_property
    def _interfaces(self) -> ByName[InterfaceState]:
        return ByName({s.name: s for one in self._solutions for s in one.interfaces}.values())

    @property
    def _submodel_mismatch(self) -> float | None:
        return force_mismatch(self.solution, self._solutions[1:])

    def _interfaces_on(self, part: str) -> Iterator[tuple[InterfaceState, Ints]]:
        """Yield each interface of a part, with the part's nodes on it."""
        for state in self._finest[part].interfaces:
            for name, nodes in zip(state.parts, state.nodes, strict=True):
                if name == part and nodes is not None:
                    yield state, nodes

    def _moved(self, part: str, nodes: Ints) -> Floats:
        """Return the displacement of some nodes of a part."""
        return self._finest[part]._moved(part, nodes)

    def _stress(self, part: str) -> Floats:
        """Return a part's nodal stress itself, which must not be changed."""
        if part not in self._stresses:
            moved = self._finest[part]._displacements[part]
            stress = nodal_stress(self._meshes[part], moved, self._law(part))
            if part in self._holed_parts:
                self._profile(part).correct(stress)
            self._stresses[part] = stress
        return self._stresses[part]

    def _profile(self, part: str) -> HoleProfile:
        """Return the stresses on the whole bore of a lug or a cheek."""
        if part not in self._profiles:
            self._profiles[part] = _read_hole(self._finest[part], part)
        return self._profiles[part]

    def _critical_hole(self) -> tuple[str, HoleProfile]:
        """Return the lug with the highest hoop stress, the first of equals, and its profile."""
        holes = {lug: self._profile(lug) for lug in self.solution.model.joint.lugs}
        top = max(hole.peak for hole in holes.values())
        return next(
            (lug, hole) for lug, hole in holes.items() if hole.peak >= top - 1e-6 * abs(top)
        )

    def _arrays(self, part: str) -> dict[str, Floats]:
        """Return a part's nodal arrays for a VTU file. Where interfaces meet, the larger counts."""
        stress = self._stress(part)
        around = polar(stress, self._meshes[part].points)
        contact = {name: np.zeros(len(stress)) for name in ("pressure", "opening", "slip")}
        for state, nodes in self._interfaces_on(part):
            np.maximum.at(contact["pressure"], nodes, state.pressure)
            np.maximum.at(contact["opening"], nodes, state.opening)
            np.maximum.at(contact["slip"], nodes, np.linalg.norm(state.slip, axis=1))
        return {
            "displacement": in_space(self._finest[part]._displacements[part]),
            "stress": stress,
            "strain": self._law(part).strain(stress),
            "radial_stress": around[:, 0],
            "hoop_stress": around[:, 1],
            "von_mises": von_mises(stress),
            **contact,
        }

    def _stress_maps(self, unit: str) -> tuple["Field", "Field"]:
        """Return the hoop and the von Mises stress, ready to be drawn."""
        from postproc.pictures._stress import stress_maps

        stress = {part: self._stress(part) for part in self.parts}
        return stress_maps(self.solution.model.joint, self._meshes, stress, unit)

    def _drawings(self, title: str, stress_unit: str, length_unit: str) -> Drawings:
        """Return, by the picture's name, the function that draws it."""
        from postproc.pictures._stress import stress_drawings

        return stress_drawings(
            self._meshes,
            lambda: self._stress_maps(stress_unit),
            self._critical_hole()[1],
            (title, stress_unit, length_unit),
        )


def _read_hole(solution: Solution, part: str) -> HoleProfile:
    """Gather the displacement, the tractions and the gap on a part's bore, and read its profile."""
    model = solution.model
    mesh, law = model.joint.parts[part], model._ideal.laws[part]
    traction, gap = np.zeros((len(mesh.points), 3)), np.zeros(len(mesh.points))
    mismatch = law.mismatch(None)
    for number, face in enumerate(model.joint.interfaces):
        if face.kind == "fit" and face.first == part:
            on_face = nodal_contact(face, model._condensed.pairs, number, solution._state)
            traction[face.nodes, 0], friction, gap[face.nodes] = on_face
            mismatch = law.mismatch(model._ideal.laws.get(face.second))
            x, y = face.normals[:, 0], face.normals[:, 1]
            traction[face.nodes, 1] = x * friction[:, 1] - y * friction[:, 0]
            traction[face.nodes, 2] = friction[:, 2:].sum(axis=1)
    bore = bore_of(mesh)
    moved, traction, gap = solution._moved(part, bore.nodes), traction[bore.nodes], gap[bore.nodes]
    hole = hole_profile(bore, law, moved, traction, gap, mismatch)
    if not solution._wrench.any() and np.abs(hole.hoop).max() < _NO_STRAIN * law.modulus:
        # Round-off must not give an unstressed hole a peak angle or an arc of contact.
        return hole_profile(bore, law, np.zeros_like(moved), np.zeros_like(traction), gap, 0.0)
    return hole

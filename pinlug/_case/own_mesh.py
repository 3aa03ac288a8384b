"""The joint of a case that brings its own mesh."""

import re
import time
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path

from fe._errors import InputError, naming
from fe._joint import PIN, Joint
from fe._units import UNITS
from meshing._outlines._drawing import section_width
from meshing._outlines._edges import Outline
from meshing.imported._abaqus import read_abaqus
from meshing.imported._file import MeshFile
from meshing.imported._joint import imported_joint
from meshing.imported._msh import read_msh
from meshing.imported._nastran import read_nastran
from meshing.imported._options import GapOptions, MeshOptions, Selection
from meshing.imported._section import mid_section
from pinlug._case import Case
from pinlug._case.mesh import MILLIMETRES, Window
from pinlug._files.text import decode, file_digest, read_bytes

MOST_BYTES = 200_000_000  # of a file and those that it includes
# A plane mesh is checked against one with four times the cells, if it is no larger than this.
_CHECKED_UNKNOWNS, _CHECKED_PAIRS = 120_000, 1100
_SAME_WIDTH = 0.01


class _Source:
    """A mesh file as it was read. `digests` are of it and then of the files that it includes."""

    def __init__(self, path: Path) -> None:
        self._room = MOST_BYTES
        self._stamps: dict[Path, object] = {}
        self.digests: dict[Path, str] = {}
        self.file = self._parse(path, self._read(path))

    def _read(self, path: Path) -> bytes:
        self._stamps[path] = _stamp(path)
        data = read_bytes(path, self._room)
        self._room -= len(data)
        self.digests[path] = file_digest(path)
        return data

    def is_current(self) -> bool:
        for path, digest in self.digests.items():
            if (stamp := _stamp(path)) is None or stamp != self._stamps[path]:
                if file_digest(path) != digest:
                    return False
                self._stamps[path] = stamp
        return True

    def _parse(self, path: Path, data: bytes) -> MeshFile:
        """Go by the content: CalculiX's preprocessor, for one, calls its files .msh too."""
        if re.match(rb"\$(MeshFormat\s+\S+ 1 |Comments)", data):
            with naming(str(path)):
                return read_msh(data)
        text = decode(data, path)
        with naming(str(path)):
            if text.lstrip().startswith("$MeshFormat"):
                return read_msh(text.lstrip().encode())
            if re.search(r"(?im)^[ \t]*\*(NODE|INCLUDE)\b", text):
                return read_abaqus(path, text, self._include)
            if re.search(r"(?im)^(GRID|INCLUDE)\b", text):
                return read_nastran(path, text, self._include)
            raise InputError(
                "no nodes were found. Save the mesh for gmsh (.msh), Abaqus or CalculiX (.inp), "
                "or Nastran (.bdf)"
            )

    def _include(self, path: Path) -> str:
        return decode(self._read(path), path)


def _stamp(path: Path) -> object:
    """Return what changes with a file, or None if it is so fresh that its clock might not tell."""
    with suppress(OSError, ValueError):
        status = path.stat()
        if time.time() - max(status.st_mtime, status.st_ctime) > 2:
            return status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns
    return None


_latest: dict[Path, _Source] = {}


def _source(path: Path) -> _Source:
    """Read a file, or reuse the last one read if it has not changed."""
    if (known := _latest.get(path)) is None or not known.is_current():
        _latest.clear()
        known = _latest[path] = _Source(path)
    return known


def included_digests(path: Path) -> dict[str, str]:
    """Return the digest of each file that a mesh file includes, by its name."""
    return {other.name: digest for other, digest in _source(path).digests.items() if other != path}


class OwnJoint:
    """A mesh file made into a joint, once for all that ask."""

    def __init__(self, file: MeshFile, options: MeshOptions) -> None:
        self.file, self.options = file, options
        self.joint, self.notes = imported_joint(file, options)

    @property
    def can_split(self) -> bool:
        """Whether a finer mesh can be had, and solved in reasonable time."""
        unknowns = sum(mesh.points.size for mesh in self.joint.parts.values())
        pairs = sum(len(face.nodes) for face in self.joint.interfaces)
        kinds = {kind for mesh in self.joint.parts.values() for kind in mesh.cells}
        small = unknowns <= _CHECKED_UNKNOWNS and pairs <= _CHECKED_PAIRS
        return small and kinds <= {"triangle6", "quad9"}

    def split(self) -> Joint:
        return imported_joint(self.file, self.options, split=True)[0]

    @cached_property
    def outline(self) -> Outline:
        return mid_section(self.joint.parts["lug"])

    @cached_property
    def widths(self) -> tuple[float, float]:
        """The width through the hole, and the diameter of the largest ring about it."""
        return section_width(self.outline), 2 * self.outline.inner_radius


_own_joint = lru_cache(maxsize=1)(OwnJoint)


def own_joint(case: Case) -> OwnJoint:
    """Return the joint of a case with a [mesh]."""
    assert case.mesh is not None
    file = _source(case.folder / case.mesh.file).file
    with naming(case.mesh.file):
        return _own_joint(file, _options(case))


def mesh_key(case: Case) -> Hashable:
    """Return what is equal for cases with one imported joint."""
    assert case.mesh is not None
    source = _source(case.folder / case.mesh.file)
    return *source.digests.values(), _options(case)


def _options(case: Case) -> MeshOptions:
    mesh, own = case.mesh, UNITS[case.units].millimetres
    assert mesh is not None
    parts = {name: name for name in (PIN, "bushing") if name in case._material_names()}
    return MeshOptions(
        dimension=3 if case._kind == "3d" else 2,
        scale=MILLIMETRES[mesh.length_unit] / own if mesh.length_unit else 1.0,
        hole_radius=case.lug.hole_diameter / 2,
        pin_radius=case._pin_diameter / 2,
        thickness=case.lug.thickness if case._kind == "3d" else 0.0,
        hole=mesh.hole,
        hole_centre=mesh.hole_centre,
        hole_axis=mesh.hole_axis,
        tip_direction=mesh.tip_direction,
        support=tuple(map(_selection, mesh.support)),
        support_kind=case.lug.support,
        load=_selection(mesh.load) if mesh.load else None,
        parts=tuple((parts | mesh.parts).items()),
        gaps=tuple(
            GapOptions(
                tuple(map(_selection, gap.between)),
                role,
                bool(gap.fit_key),
                gap.friction is not None,
            )
            for role, gap in mesh.contacts.items()
        ),
    )


def _selection(given: str | Window) -> Selection:
    return given if isinstance(given, str) else tuple(given.ranges.items())


def mesh_warnings(case: Case) -> Iterator[str]:
    """Yield what the user of a case with a [mesh] should know about it."""
    with naming(case.source):
        own = own_joint(case)
    yield from own.notes
    if all(abs(case.lug.width / width - 1) > _SAME_WIDTH for width in own.widths):
        yield (
            f"lug.width ({case.lug.width:g}) sets the net section and kt_net, but the mesh is "
            f"{own.widths[0]:.5g} wide through the hole."
        )
    if own.file.plane_strain and case.model.kind is None:
        yield 'the file\'s elements are for plane strain, but model.kind is left at "plane-stress".'
    if own.joint.loaded[0] != PIN:
        yield (
            f"the load acts on the {own.joint.loaded[0]}, along a line through the hole's centre. "
            "Kt and the hand checks take it as passing wholly from the pin to the lug."
        )
    if not own.can_split:
        why = "a solid mesh" if own.joint.dimension == 3 else "so large a mesh"
        yield (
            f"the mesh error is not estimated, because pinlug does not refine {why} from another "
            "program; run a second mesh with cells of another size and compare the peaks."
            + " With friction, a coarse mesh reads the peak low."
            * bool(case.pin.friction)
        )

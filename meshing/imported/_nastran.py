"""Nastran bulk data in small, large or free fields.

Nastran has no names, so sets are called "PID 1", "SET 10", "SPC 1" and "RBE2 500". meshio's reader
is not used: it has none of these, and takes a grid's local coordinates for global ones.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fe._arrays import Floats
from fe._elements import NASTRAN_ORDERS
from fe._errors import InputError
from meshing.imported._file import MOST_INCLUDES, FileCells, MeshFile, ReadText, positions

_TRIANGLES, _QUADS = {3: "triangle", 6: "triangle6"}, {4: "quad", 8: "quad8", 9: "quad9"}
# By card: how many fields may hold grids, and the kind of cell for each count of them.
_CARDS = {
    **dict.fromkeys(("CBAR", "CBEAM", "CROD"), (2, {2: "line"})),
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CPLSTS3", "CPLSTN3"), (3, _TRIANGLES)),
    **dict.fromkeys(("CTRIA6", "CPLSTS6", "CPLSTN6"), (6, _TRIANGLES)),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CPLSTS4", "CPLSTN4"), (4, _QUADS)),
    **dict.fromkeys(("CQUAD8", "CPLSTS8", "CPLSTN8"), (8, _QUADS)),
    **dict.fromkeys(("CQUAD", "CQUAD9"), (9, _QUADS)),
    "CTETRA": (10, {4: "tetra", 10: "tetra10"}),
    "CPENTA": (15, {6: "wedge", 15: "wedge15"}),
    "CHEXA": (20, {8: "hexahedron", 20: "hexahedron20"}),
    **dict.fromkeys(("CPYRAM", "CPYRA"), (5, {5: "pyramid"})),
}
_EXPONENT = re.compile(r"(?<=[\d.])(?:D([-+]?)|([-+]))")
_BULK = re.compile(r"^[ \t]*BEGIN\s+BULK.*$", re.IGNORECASE | re.MULTILINE)
_MOST_IN_RANGE = 10_000_000


def read_nastran(path: Path, text: str, read: ReadText) -> MeshFile:
    """Read a deck, or bulk data alone. Materials and loads are passed over."""
    bulk = _Bulk()
    for where, fields in _cards(path, text, read):
        try:
            bulk.add(fields[0], fields[1:] + [""] * 20)
        except (ValueError, OverflowError) as error:
            raise InputError(f"{where}: cannot read this {fields[0]}: {str(error)[:150]}") from None
    return bulk.finished()


def _lines(path: Path, text: str, read: ReadText, seen: list[Path]) -> Iterator[tuple[str, str]]:
    name = f"{path.name}, " if seen else ""
    start = found.end() if (found := _BULK.search(text)) else 0
    for number, line in enumerate(text[start:].split("\n"), 1 + text.count("\n", 0, start)):
        line = line.partition("$")[0].rstrip()
        if line[:7].upper() == "INCLUDE":
            seen.append(other := path.parent / line[7:].strip(" \t'\"").replace("\\", "/"))
            if len(seen) > MOST_INCLUDES:
                raise InputError(f"over {MOST_INCLUDES} files are included, or one by itself")
            yield from _lines(other, read(other), read, seen)
        elif line:
            yield f"{name}line {number}", line.upper()


def _cards(path: Path, text: str, read: ReadText) -> Iterator[tuple[str, list[str]]]:
    """Yield the fields of each card, with its continuations joined on."""
    start, card = "", [""]
    for where, line in _lines(path, text, read, []):
        if "," in line:
            head, *fields = (field.strip() for field in line.split(","))
            count = 4 if "*" in head else 8
            if len(fields) <= count + 1 and not "".join(fields[count:])[:1].isdigit():
                fields = (fields + [""] * count)[:count]
        else:
            line = line.expandtabs(8)
            head = line[:8].strip()
            width = 16 if "*" in head else 8
            fields = [line[at : at + width].strip() for at in range(8, 72, width)]
        if head[:1] in ("", "+", "*"):
            card += fields
        elif head == "ENDDATA":
            break
        else:
            yield start, card
            start, card = where, [head.rstrip("* "), *fields]
    yield start, card


def _real(field: str) -> float:
    try:
        return float(field or 0)
    except ValueError:
        return float(_EXPONENT.sub(r"E\1\2", field))


def _listed(fields: list[str]) -> list[int]:
    """Return the numbers of a list such as 1, 5, THRU, 9."""
    words, numbers = [field for field in fields if field], list[int]()
    for before, word in zip(["", *words], words, strict=False):
        if before == "THRU" and numbers:
            if int(word) - numbers[-1] > _MOST_IN_RANGE:
                raise ValueError("its range is too long")
            numbers += range(numbers[-1] + 1, int(word) + 1)
        elif word != "THRU":
            numbers.append(int(word))
    return numbers


class _Bulk:
    def __init__(self) -> None:
        self.grids: list[tuple[int, int]] = []  # number, and system or -1
        self.points: list[list[float]] = []
        self.cells: dict[str, list[list[int]]] = defaultdict(list)  # number, property, grids
        self.sets: dict[str, list[int]] = defaultdict(list)
        self.systems: dict[int, tuple[str, int, Floats]] = {}
        self.usual_system = 0
        self.plane_strain = False

    def add(self, name: str, fields: list[str]) -> None:
        if name == "GRID":
            self.grids.append((int(fields[0]), int(fields[1] or -1)))
            self.points.append([_real(field) for field in fields[2:5]])
        elif name in _CARDS:
            most, kinds = _CARDS[name]
            grids = [int(field or 0) for field in fields[2 : 2 + most]]
            count = most - grids.count(0)
            if count not in kinds or 0 in grids[:count]:
                raise ValueError("it needs all its corners, and all its mid-side grids or none")
            self.cells[kinds[count]].append([int(fields[0]), int(fields[1] or 0), *grids[:count]])
            self.plane_strain |= name.startswith("CPLSTN")
        elif name in ("CORD2R", "CORD2C", "CORD2S"):
            places = np.reshape([_real(field) for field in fields[2:11]], (3, 3))
            self.systems[int(fields[0])] = name[-1], int(fields[1] or 0), places
        elif name == "GRDSET":
            self.usual_system = int(fields[1] or 0)
        elif name == "SET1" or (name == "SET3" and fields[1] == "GRID"):
            self.sets[f"SET {fields[0]}"] += _listed(
                [x for x in fields[1:] if x not in ("GRID", "SKIN")]
            )
        elif name in ("SPC", "SPC1"):
            self.sets[f"SPC {fields[0]}"] += _listed(
                fields[2:] if name == "SPC1" else fields[1:5:3]
            )
        elif name == "RBE2":
            self.sets[f"RBE2 {fields[0]}"] += _listed([x for x in fields[3:] if "." not in x])

    def _in_basic(self, points: Floats, system: int, depth: int = 0) -> Floats:
        if system == 0:
            return points
        if system not in self.systems or depth > len(self.systems):
            raise InputError(
                f"grids are placed in coordinate system {system}, which no CORD2R, CORD2C or "
                "CORD2S defines; write the grids in the basic system"
            )
        style, parent, places = self.systems[system]
        a, b, c = points.T
        if style == "S":
            a, b, c = a * np.sin(np.radians(b)), c, a * np.cos(np.radians(b))
        if style != "R":
            a, b = a * np.cos(np.radians(b)), a * np.sin(np.radians(b))
        origin, on_z, in_xz = self._in_basic(places, parent, depth + 1)
        y = np.cross(z := on_z - origin, in_xz - origin)
        if not y.any():
            raise InputError(f"the three points of coordinate system {system} are in line")
        axes = np.array([np.cross(y, z), y, z])
        return origin + np.column_stack([a, b, c]) @ (axes / np.linalg.norm(axes, axis=1)[:, None])

    def finished(self) -> MeshFile:
        try:
            numbers, systems = np.array(self.grids, np.int64).reshape(-1, 2).T
            tables = {kind: np.array(rows, np.int64) for kind, rows in self.cells.items()}
        except OverflowError:
            raise InputError("the number of a grid or an element is too large") from None
        points = np.reshape(self.points, (-1, 3))
        systems = np.where(systems < 0, self.usual_system, systems)
        for system in np.unique(systems).tolist():
            points[systems == system] = self._in_basic(points[systems == system], system)
        blocks = []
        for kind, rows in tables.items():
            grids = rows[:, 2:][:, NASTRAN_ORDERS.get(kind, slice(None))]
            blocks.append(FileCells(kind, positions(numbers, grids, "grid"), rows[:, 0]))
        owners = np.concatenate([np.empty(0, np.int64), *(rows[:, 1] for rows in tables.values())])
        return MeshFile(
            points,
            blocks,
            {name: np.flatnonzero(np.isin(numbers, some)) for name, some in self.sets.items()},
            {f"PID {n}": np.flatnonzero(owners == n) for n in np.unique(owners[owners > 0])},
            self.plane_strain,
        )

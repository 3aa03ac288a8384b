"""Abaqus and CalculiX input files: nodes, elements, sets, surfaces, parts and instances.

meshio's reader is not used: it lacks most plane elements, *SURFACE and *INSTANCE, and keeps only
the last *NODE block.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fe._arrays import Floats, Ints
from fe._elements import element, faces_of
from fe._errors import InputError
from meshing.imported._file import INSTANCE, MOST_INCLUDES, FileCells, MeshFile, ReadText, positions

_PLANE = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_SOLID = {4: "tetra", 6: "wedge", 8: "hexahedron", 10: "tetra10", 15: "wedge15", 20: "hexahedron20"}
_FAMILIES = (
    (r"(?:DC3D|C3D)(\d+)", _SOLID),
    (r"(?:CPS|CPE|CPEG|DC2D|M3D|R3D|SFM3D|STRI|S)(\d)", _PLANE),
    (r"T[23]D(\d)", {2: "line", 3: "line3"}),
)
_SIDELINES = ("B2", "B3", "SPRING", "DASHPOT", "MASS", "ROTARY", "GAP", "CONN", "DCOUP", "R2D")
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
_MOST_GENERATED = 10_000_000


@dataclass(frozen=True)
class _Card:
    where: str
    keyword: str
    options: dict[str, str]
    lines: list[str]

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise ValueError(f"{name}= is missing")
        return self.options[name]

    @property
    def rows(self) -> list[list[str]]:
        return [[x.strip(' \t"') for x in line.rstrip(", \t").split(",")] for line in self.lines]


@dataclass
class _Scope:
    """A part, an instance or the whole model, in the file's own numbers."""

    nodes: list[Floats] = field(default_factory=list)  # rows of number, x, y, z
    blocks: list[FileCells] = field(default_factory=list)
    node_sets: dict[str, list[Ints]] = field(default_factory=lambda: defaultdict(list))
    cell_sets: dict[str, list[Ints]] = field(default_factory=lambda: defaultdict(list))


def read_abaqus(path: Path, text: str, read: ReadText) -> MeshFile:
    """Read an input file and those that it includes. Materials, steps and loads are passed over."""
    model = _AbaqusDeck()
    for card in _cards(path, text, read):
        try:
            model.add(card)
        except (ValueError, IndexError, OverflowError) as error:
            cause = str(error)[:150] if isinstance(error, ValueError) else "a value is missing"
            raise InputError(f"{card.where}: cannot read this *{card.keyword}: {cause}") from None
    return model.finished()


def _lines(path: Path, text: str, read: ReadText, seen: list[Path]) -> Iterator[tuple[str, str]]:
    """Yield each line that is no comment, and where it is if it holds a keyword."""
    name = f"{path.name}, " if seen else ""
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line[:1] != "*":
            if line:
                yield "", line
        elif line[:2] != "**":
            keyword, options = _keyword(line)
            if keyword != "INCLUDE":
                yield f"{name}line {number}", line
            if "INPUT" in options and keyword in ("INCLUDE", "NODE", "ELEMENT"):
                seen.append(other := path.parent / options["INPUT"].replace("\\", "/"))
                if len(seen) > MOST_INCLUDES:
                    raise InputError(f"over {MOST_INCLUDES} files are included, or one by itself")
                yield from _lines(other, read(other), read, seen)


def _keyword(line: str) -> tuple[str, dict[str, str]]:
    keyword, *options = line.lstrip("*").split(",")
    pairs = (option.partition("=") for option in options)
    return "".join(keyword.split()).upper(), {
        key.strip().upper(): value.strip(' \t"') for key, _, value in pairs
    }


def _cards(path: Path, text: str, read: ReadText) -> list[_Card]:
    cards = [_Card("", "", {}, [])]
    for where, line in _lines(path, text, read, []):
        if where:
            cards.append(_Card(where, *_keyword(line), []))
        else:
            cards[-1].lines.append(line)
    return cards


class _AbaqusDeck:
    """What has been read so far. Cards add to the `scope` that is open."""

    def __init__(self) -> None:
        self.whole = self.scope = _Scope()
        self.parts: dict[str, _Scope] = {}
        self.offsets: dict[str, int] = {}
        self.instance: _Card | None = None
        self.plane_strain = False

    def add(self, card: _Card) -> None:
        match card.keyword:
            case "NODE":
                self._nodes(card)
            case "ELEMENT":
                self._elements(card)
            case "NSET" | "ELSET":
                self._set(card)
            case "SURFACE":
                self._surface(card)
            case "PART":
                self.scope = self.parts[card.option("NAME").upper()] = _Scope()
            case "INSTANCE":
                if (part := self.parts.get(card.option("PART").upper())) is None:
                    raise ValueError("its part is not defined")
                self.instance, self.scope = card, _Scope()
                _copy(part, self.scope, 0, "")
            case "ENDINSTANCE" if self.instance:
                name = self.instance.option("NAME").upper()
                self.offsets[name] = (len(self.offsets) + 1) * INSTANCE
                self.scope.nodes = [_moved(rows, self.instance) for rows in self.scope.nodes]
                self.scope.cell_sets[""] = [b.numbers for b in self.scope.blocks]
                _copy(self.scope, self.whole, self.offsets[name], f"{name}.")
                self.whole.cell_sets[name] += self.whole.cell_sets.pop(f"{name}.")
                self.instance, self.scope = None, self.whole
            case "ENDPART":
                self.scope = self.whole
            case keyword if keyword in _GENERATORS or (keyword == "SYSTEM" and card.lines):
                raise ValueError("write the mesh with every node and element in global axes")

    def _nodes(self, card: _Card) -> None:
        if card.options.get("SYSTEM", "R").upper() != "R":
            raise ValueError("write the nodes in rectangular axes")
        lines = (line.upper().replace("D", "E").split(",") for line in card.lines)
        rows = [[float(x.strip() or 0) for x in (*row, "", "", "")[:4]] for row in lines]
        self.scope.nodes.append(np.array(rows).reshape(-1, 4))
        if name := card.options.get("NSET"):
            self.scope.node_sets[name.upper()].append(self.scope.nodes[-1][:, 0].astype(np.int64))

    def _elements(self, card: _Card) -> None:
        name = card.option("TYPE").upper()
        kinds = (
            table.get(int(found[1]))
            for pattern, table in _FAMILIES
            if (found := re.match(pattern, name))
        )
        if kind := next(kinds, None):
            width = len(element(kind).nodes) + 1
            values = np.array(" ".join(card.lines).replace(",", " ").split(), np.int64)
            if len(values) % width:
                raise ValueError(f"each {name} needs its number and {width - 1} nodes")
            rows = values.reshape(-1, width)
        elif name.startswith(_SIDELINES):
            kind, rows = "vertex", np.array([row[:1] for row in card.rows], np.int64).reshape(-1, 1)
        else:
            raise ValueError(
                f"{name} is not supported; use plane triangles or quadrilaterals, or tetrahedra, "
                "wedges or bricks of up to 20 nodes"
            )
        self.plane_strain |= name.startswith("CPE")
        self.scope.blocks.append(FileCells(kind, rows[:, 1:], rows[:, 0]))
        if group := card.options.get("ELSET"):
            self.scope.cell_sets[group.upper()].append(rows[:, 0])

    def _members(self, words: list[str], sets: dict[str, list[Ints]], instance: str = "") -> Ints:
        """Return the numbers that some words stand for: numbers, sets, or either in an instance."""
        numbers, named = [], []
        for word in filter(None, words):
            full = f"{instance}.{word}".upper() if instance else word.upper()
            owner, _, last = full.rpartition(".")
            if last.isdigit() and (not owner or owner in self.offsets):
                numbers.append(int(last) + self.offsets.get(owner, 0))
            elif full in sets:
                named += sets[full]
            else:
                raise ValueError(f"the set '{word}' is not defined before it")
        return np.concatenate([np.array(numbers, np.int64), *named])

    def _set(self, card: _Card) -> None:
        sets = self.scope.node_sets if card.keyword == "NSET" else self.scope.cell_sets
        instance = card.options.get("INSTANCE", "").upper()
        if card.keyword == "NSET" and "ELSET" in card.options:
            cells = self._members([card.option("ELSET")], self.scope.cell_sets, instance)
            found = [b.cells[np.isin(b.numbers, cells)].ravel() for b in self.scope.blocks]
        elif "GENERATE" in card.options:
            found = []
            for first, last, step in ([int(x) for x in (*row, "1")[:3]] for row in card.rows):
                if step < 1 or (last - first) // step > _MOST_GENERATED:
                    raise ValueError("its range is too long")
                found.append(np.arange(first, last + 1, step) + self.offsets.get(instance, 0))
        else:
            found = [self._members([x for row in card.rows for x in row], sets, instance)]
        sets[card.option(card.keyword).upper()] += found

    def _surface(self, card: _Card) -> None:
        style, scope = card.options.get("TYPE", "ELEMENT").upper(), self.scope
        if style not in ("NODE", "ELEMENT") or "COMBINE" in card.options:
            return
        sides = defaultdict(list)
        for row in card.rows:
            sides[row[1].upper() if row[1:] and style == "ELEMENT" else ""].append(row[0])
        found = []
        for side, words in sides.items():
            if style == "NODE":
                found.append(self._members(words, scope.node_sets))
                continue
            cells = self._members(words, scope.cell_sets)
            for block in scope.blocks:
                if len(own := block.cells[np.isin(block.numbers, cells)]):
                    if re.fullmatch(r"[SE]\d", side):
                        own = own[:, faces_of(block.kind)[int(side[1]) - 1][1]]
                    found.append(own.ravel())
        scope.node_sets[card.option("NAME").upper()] += found

    def finished(self) -> MeshFile:
        whole = self.whole
        if not whole.blocks and len(self.parts) == 1:  # a part without an assembly
            (whole,) = self.parts.values()
        nodes = np.vstack([np.empty((0, 4)), *whole.nodes])
        numbers = nodes[:, 0].astype(np.int64)
        used = np.concatenate([np.empty(0, np.int64), *(b.cells.ravel() for b in whole.blocks)])
        ends = np.cumsum([block.cells.size for block in whole.blocks], dtype=np.int64)
        blocks = [
            FileCells(block.kind, cells.reshape(block.cells.shape), block.numbers % INSTANCE)
            for block, cells in zip(
                whole.blocks, np.split(positions(numbers, used, "node"), ends), strict=False
            )
        ]
        labels = np.concatenate([np.empty(0, np.int64), *(b.numbers for b in whole.blocks)])
        sets = _resolved(whole.node_sets, numbers), _resolved(whole.cell_sets, labels)
        return MeshFile(nodes[:, 1:], blocks, *sets, plane_strain=self.plane_strain)


def _resolved(sets: dict[str, list[Ints]], numbers: Ints) -> dict[str, Ints]:
    """Return sets by position. One of an instance also goes by its own name, if that is unique."""
    found = {
        name: np.flatnonzero(np.isin(numbers, np.concatenate(some)))
        for name, some in sets.items()
        if some and not re.search(r"(^|\.)_.*_[SE]\w+$", name)  # the pieces of a *SURFACE
    }
    short = Counter(name.rpartition(".")[2] for name in found)
    unique = (name for name in list(found) if short[name.rpartition(".")[2]] == 1)
    return found | {name.rpartition(".")[2]: found[name] for name in unique}


def _copy(source: _Scope, target: _Scope, offset: int, prefix: str) -> None:
    target.nodes += [rows + np.array([offset, 0, 0, 0]) for rows in source.nodes]
    target.blocks += [
        FileCells(b.kind, b.cells + offset, b.numbers + offset) for b in source.blocks
    ]
    for own, other in ((source.node_sets, target.node_sets), (source.cell_sets, target.cell_sets)):
        for name, some in own.items():
            other[prefix + name] += [members + offset for members in some]


def _moved(nodes: Floats, instance: _Card) -> Floats:
    """Apply an instance's translation, and then its rotation about a line."""
    rows = [np.array([float(x or 0) for x in row]) for row in instance.rows]
    points = nodes[:, 1:] + (np.r_[rows[0], 0.0][:3] if rows else 0.0)
    if len(rows) > 1:
        start, end, angle = rows[1][:3], rows[1][3:6], np.radians(rows[1][6])
        axis, arms = (end - start) / np.linalg.norm(end - start), points - start
        along = np.outer(arms @ axis, axis)
        points = (
            start + along + np.cos(angle) * (arms - along) + np.sin(angle) * np.cross(axis, arms)
        )
    return np.column_stack([nodes[:, 0], points])

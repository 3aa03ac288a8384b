"""What a mesh file holds, whatever its format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from fe._arrays import Floats, Ints
from fe._errors import InputError

ReadText = Callable[[Path], str]
MOST_INCLUDES = 200
INSTANCE = 1 << 40
"""What is added to the numbers of each further instance of a part, to keep them apart."""
_LISTED = 30


@dataclass(frozen=True, eq=False)
class FileCells:
    """Cells of one kind, with nodes in meshio's order, and their `numbers` in the file, or 0."""

    kind: str
    cells: Ints
    numbers: Ints


@dataclass(frozen=True, eq=False)
class MeshFile:
    """`points` is (n, 3). Cell sets count through all the `blocks` in order."""

    points: Floats
    blocks: Sequence[FileCells]
    node_sets: Mapping[str, Ints] = field(default_factory=dict)
    cell_sets: Mapping[str, Ints] = field(default_factory=dict)
    plane_strain: bool = False

    @property
    def names(self) -> list[str]:
        return sorted({*self.node_sets, *self.cell_sets})

    @property
    def starts(self) -> Ints:
        """The count of cells before each block, and then of all."""
        return np.cumsum([0, *(len(block.cells) for block in self.blocks)])

    def find(self, name: str, key: str) -> str:
        """Return the file's spelling of a set's name; letter case and spaces are ignored."""
        spelt = {"".join(known.split()).lower(): known for known in self.names}
        wanted = "".join(name.split()).lower()
        if name in self.names or wanted in spelt:
            return name if name in self.names else spelt[wanted]
        close = get_close_matches(wanted, spelt, n=1)
        guess = f"Did you mean '{spelt[close[0]]}'? " if close else ""
        raise InputError(f"{key}: the file has no set called '{name}'. {guess}{self.listing()}")

    def listing(self) -> str:
        """Return a sentence that names the sets."""
        more = f" and {len(self.names) - _LISTED} more" if len(self.names) > _LISTED else ""
        listed = ", ".join(self.names[:_LISTED])
        return f"Its sets are {listed}{more}." if listed else "It has no sets."


def positions(numbers: Ints, wanted: Ints, what: str) -> Ints:
    """Return where each wanted number is among the `numbers` of a file's nodes."""
    order = np.argsort(numbers, kind="stable")
    ranked = np.r_[numbers[order], np.iinfo(np.int64).max]
    if (twice := ranked[1:][np.diff(ranked) == 0]).size:
        raise InputError(f"{what} {twice[0] % INSTANCE} is defined twice; renumber the mesh")
    found = np.searchsorted(ranked, wanted)
    if (missing := wanted[ranked[found] != wanted]).size:
        raise InputError(
            f"{what} {missing[0] % INSTANCE} is used but never defined; is the file complete?"
        )
    return order[found]


def place_text(point: Floats) -> str:
    """Return a point for a message."""
    rounded = np.where(np.abs(point) < 1e-9 * np.abs(point).max(), 0.0, point)
    return f"({', '.join(f'{x:.6g}' for x in rounded)})"

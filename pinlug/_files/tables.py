"""The one reader of users' tables: gauges, designs and histories, as CSV, text or xlsx."""

import difflib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from fe._tables import suggest
from fe._units import UnitSystem
from pinlug._files.cells import LARGEST, kind, parse_number
from pinlug._files.headings import Heading, OtherQuantityError, Quantity, key
from pinlug._files.layout import SPACES, Layout, Row, find_layout, usual_kinds
from pinlug._files.text import decode, read_bytes
from pinlug._files.workbook import sheet_texts

TABLE_BYTES, TABLE_ROWS = 100_000_000, 1_100_000
SERIES_BYTES, SERIES_ROWS = 1_000_000_000, 25_000_000

_CHUNK = 1_000_000  # characters
_SWAP_MARKS = str.maketrans(",.", ".,")
_Result = TypeVar("_Result")


@dataclass(frozen=True, slots=True)
class DataTable:
    """The named columns of a table. Rows count from 0; names are matched in any letter case."""

    _layout: Layout
    _rows: Sequence[Row]
    _columns: Mapping[str, int]
    _marks: Mapping[int, str]

    @property
    def path(self) -> Path:
        return self._layout.path

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._columns)

    def __contains__(self, name: str) -> bool:
        return any(key(name) == key(own) for own in self._columns)

    def __len__(self) -> int:
        return len(self._rows)

    def row_number(self, i: int) -> int:
        """Return the row's number in the file, as an editor or a spreadsheet shows it."""
        return self._rows[i][0]

    def unit(self, name: str) -> str:
        """Return the unit in a column's heading, as it is written, or nothing."""
        return self._layout.headings[self._column(name)].unit

    def text(self, name: str) -> list[str]:
        """Return a column's cells, without the spaces around them."""
        column = self._column(name)
        return [cells[column] for _, cells in self._rows]

    def number(self, text: str, i: int, name: str) -> float:
        """Return the number in one cell of a column that also holds words; no unit is applied."""
        column = self._column(name)
        return _number(self._layout, text, self.row_number(i), column, self._marks[column])

    def numbers(
        self,
        name: str,
        quantity: Quantity | None = None,
        units: UnitSystem | None = None,
        blank: float | None = None,
    ) -> Floats:
        """Return a column in the job's `units`, strain in microstrain and angles in degrees.

        An empty cell becomes `blank`, as it is, or is an error if that is None.
        """
        column = self._column(name)
        mark = self._marks[column]
        given = [i for i, (_, cells) in enumerate(self._rows) if cells[column] or blank is None]
        rows = (self._rows[i] for i in given)
        read = np.array([_number(self._layout, c[column], n, column, mark) for n, c in rows])
        values = np.full(len(self), 0.0 if blank is None else blank)
        values[given] = _converted(self._layout, column, read, quantity, units)
        return values

    def _column(self, name: str) -> int:
        if name in self._columns:
            return self._columns[name]
        return {key(own): column for own, column in self._columns.items()}[key(name)]


def read_table(
    path: str | os.PathLike[str],
    columns: Mapping[str, Iterable[str]] | None = None,
    required: Iterable[str] = (),
) -> DataTable:
    """Read a table that has a header row.

    columns : the other spellings of each name wanted; columns not named here are passed over.
        None takes the header's own names, without their units.
    required : the names that must be present.
    """
    required = list(required)
    aliases = {name: [name, *others] for name, others in (columns or {}).items()}

    def build(layout: Layout) -> DataTable:
        found = _own_names(layout) if columns is None else _wanted_names(layout, aliases)
        missing = [name for name in required if key(name) not in map(key, found)]
        if missing:
            present = ", ".join(f"'{h.text[:40]}'" for h in layout.headings[:20] if h.text)
            raise InputError(
                f"{layout.path}: no column is headed {' or '.join(map(repr, missing))}. "
                + (f"The header has {present}. " if present else "There is no header row. ")
                + f"It needs: {', '.join(required)}."
            )
        rows = list(layout.rows(layout.body, layout.first_line))
        if key(rows[-1][1][0]) in ("total", "totals", "sum", "average"):
            raise InputError(f"{layout.path}, row {rows[-1][0]}: delete this row of totals.")
        marks = {i: layout.decimal_mark(i, rows[:2000]) for i in found.values()}
        return DataTable(layout, rows, found, marks)

    names = [alias for spellings in aliases.values() for alias in spellings]
    return _read(Path(path), names, TABLE_BYTES, TABLE_ROWS, build)


def read_series(
    path: str | os.PathLike[str],
    quantity: Quantity | None,
    units: UnitSystem | None,
    channel: str | int | None = None,
) -> Floats:
    """Read one channel of a history, in the order of its rows and in the job's `units`.

    channel : a heading, or a column's number counted from 1. It may be left out if only one
        column is neither a time nor a row number.
    """

    def build(layout: Layout) -> Floats:
        column = _channel(layout, quantity, channel)
        _converted(layout, column, np.empty(0), quantity, units)  # refuse a wrong unit at once
        _refuse_summary_rows(layout)
        mark = layout.decimal_mark(column, _telling_rows(layout))
        parts = [_chunk_values(layout, text, line, column, mark) for text, line in _chunks(layout)]
        return _converted(layout, column, np.concatenate(parts), quantity, units)

    return _read(Path(path), [], SERIES_BYTES, SERIES_ROWS, build)


def _read(
    path: Path, names: list[str], size: int, rows: int, build: Callable[[Layout], _Result]
) -> _Result:
    data = read_bytes(path, size)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: this is an old (.xls) or a password-protected workbook. "
            "Save it as plain .xlsx or CSV."
        )
    if not data.startswith(b"PK\x03\x04"):
        text = decode(data, path)
        del data
        if text.count("\n") > rows:
            raise InputError(f"{path}: the file has more than the limit of {rows:,} rows.")
        return build(find_layout(path, text, names, None))
    results, faults = {}, []
    for sheet, text in sheet_texts(data, path).items():
        try:
            layout = find_layout(path, text, names, "\t")
            if "number" in usual_kinds(layout.sample):
                results[sheet] = layout
        except InputError as error:
            faults.append(error)
    if len(results) > 1 and names:  # keep the sheets that have most of the headings wanted
        scores = {
            sheet: sum(any(map(heading.answers_to, names)) for heading in layout.headings)
            for sheet, layout in results.items()
        }
        results = {s: results[s] for s in results if scores[s] == max(scores.values())}
    if len(results) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, results))} each hold a table. "
            "Hide the others, or save the one you mean as a file of its own."
        )
    if not results:
        raise faults[0] if faults else InputError(f"{path}: no sheet holds a table of numbers.")
    return build(*results.values())


def _own_names(layout: Layout) -> dict[str, int]:
    found: dict[str, int] = {}
    for column, heading in enumerate(layout.headings):
        if not heading.name:
            if column and any(cells[column] for _, cells in layout.sample):
                raise InputError(f"{layout.path}: column {column + 1} has no heading; add one.")
        elif key(heading.name) in map(key, found):
            raise InputError(f"{layout.path}: two columns are headed '{heading.name}'; keep one.")
        else:
            found[heading.name] = column
    if not found:
        raise InputError(f"{layout.path}: there is no header row. Add one that names each column.")
    return found


def _wanted_names(layout: Layout, aliases: Mapping[str, list[str]]) -> dict[str, int]:
    headings = dict(enumerate(layout.headings))
    found = {}
    for name, spellings in aliases.items():
        fits = [i for i, h in headings.items() if h.answers_to(name)]
        fits = fits or [i for i, h in headings.items() if any(map(h.answers_to, spellings))]
        if len(fits) > 1:
            both = " and ".join(f"'{headings[i].text}'" for i in fits[:2])
            raise InputError(f"{layout.path}: {both} could each be the {name}; keep or rename one.")
        if fits:
            found[name] = fits[0]
            del headings[fits[0]]
    absent = {key(name): name for name in aliases if name not in found}
    for heading in headings.values():  # a misspelt optional column must not become its default
        if close := difflib.get_close_matches(key(heading.name), absent, n=1, cutoff=0.8):
            raise InputError(
                f"{layout.path}: unknown column '{heading.text}'. "
                f"Did you mean '{absent[close[0]]}'?"
            )
    return found


def _label(layout: Layout, column: int) -> str:
    text = layout.headings[column].text
    return f"column '{text[:60]}'" if text else f"column {column + 1}"


def _number(layout: Layout, cell: str, line: int, column: int, mark: str) -> float:
    try:
        return parse_number(cell, mark)
    except ValueError as error:
        raise InputError(f"{layout.path}, row {line}, {_label(layout, column)}: {error}.") from None


def _converted(
    layout: Layout, column: int, values: Floats, quantity: Quantity | None, units: UnitSystem | None
) -> Floats:
    if quantity is None:
        return values
    heading = layout.headings[column]
    try:
        size = heading.size(quantity, units)
        if quantity == "strain" and values.any():
            size = _strain_size(heading, size, float(np.abs(values).max()))
    except ValueError as error:
        where = f"{layout.path}, {_label(layout, column)}"
        raise OtherQuantityError(f"{where}: {error}.", heading.measure) from None
    return values if size is None else values * size


def _strain_size(heading: Heading, size: float | None, largest: float) -> float:
    """Return the factor to microstrain, where the values leave only one reading of the header."""
    if size is not None:
        if size * largest < 1e6:
            return size
        raise ValueError(f"{largest:g} {heading.unit} is a strain of over 100 %. Check the unit")
    says_strain = "strain" in key(heading.name) or heading.measure == "ratio"
    if says_strain and largest <= 0.02:
        return 1e6
    if largest >= (20 if says_strain else 1):
        return 1.0
    raise ValueError(
        f"values up to {largest:g} may be strain, percent, mm/m or microstrain. "
        "Put the unit in the header, as in 'strain (um/m)'"
    )


def _channel(layout: Layout, quantity: Quantity | None, channel: str | int | None) -> int:
    headings, kinds = layout.headings, usual_kinds(layout.sample)
    numeric = [i for i, held in enumerate(kinds[: len(headings)]) if held not in ("blank", "stamp")]
    if channel is not None:
        fits = [i for i, heading in enumerate(headings) if heading.answers_to(str(channel))]
        if not fits and str(channel).isdecimal() and 1 <= int(channel) <= len(headings):
            fits = [int(channel) - 1]
        if len(fits) == 1:
            return fits[0]
        names = [headings[i].name or str(i + 1) for i in numeric]
        remedy = "Give its number, counted from 1." if fits else suggest(str(channel), names)
        raise InputError(
            f"{layout.path}: {'more than one' if fits else 'no'} column is '{channel}'. {remedy}"
        )
    fits = [i for i in numeric if not headings[i].is_clock]
    if len(fits) > 1 and fits[0] == 0 and not headings[0].text and _counts_up(layout):
        fits = fits[1:]
    holding = [i for i in fits if any(kind(cells[i]) == "number" for _, cells in layout.sample)]
    fits = holding or fits
    if quantity is not None:
        fits = [i for i in fits if _may_hold(headings[i], quantity)] or fits
        named = [i for i in fits if quantity in key(headings[i].text)]
        if len(named) == 1 and all(headings[i].measure is None for i in fits if i not in named):
            fits = named
    if len(fits) == 1:
        return fits[0]
    if not fits:
        raise InputError(f"{layout.path}: no column holds numbers other than times or row numbers.")
    names = [f"'{headings[i].name}'" if headings[i].name else str(i + 1) for i in fits[:20]]
    raise InputError(
        f"{layout.path}: several columns could be the history. "
        f"Choose the channel: {', '.join(names)}."
    )


def _may_hold(heading: Heading, quantity: Quantity) -> bool:
    try:
        heading.size(quantity, "mm-N-MPa")
    except ValueError:
        return heading.measure is None
    return True


def _counts_up(layout: Layout) -> bool:
    mark = layout.decimal_mark(0, layout.sample)
    try:
        first = [parse_number(cells[0], mark) for _, cells in layout.sample]
    except ValueError:
        return False
    return len(first) > 2 and all(a < b for a, b in pairwise(first))


def _rows_between(layout: Layout, start: int, stop: int) -> list[Row]:
    """Return the whole rows around a stretch of the body."""
    body = layout.body
    start, stop = body.rfind("\n", 0, max(start, 0)) + 1, body.find("\n", stop)
    text = body[start:stop] if stop >= 0 else body[start:]
    return list(layout.rows(text, layout.first_line + body.count("\n", 0, start)))


def _telling_rows(layout: Layout) -> list[Row]:
    """Return the first rows, and those where each mark first occurs: a record may start on 0."""
    rows = list(layout.sample)
    for mark in ".,":
        if mark != layout.separator and (first := layout.body.find(mark)) > 0:
            rows += _rows_between(layout, first, first + 20_000)
    return rows


def _refuse_summary_rows(layout: Layout) -> None:
    """Refuse a closing "Mean" or "Max" row, whose number would pass for one more sample."""
    if len(layout.headings) > 1 and usual_kinds(layout.sample)[0] in ("number", "stamp"):
        for line, cells in _rows_between(layout, len(layout.body) - 2000, len(layout.body)):
            if kind(cells[0]) == "text":
                raise InputError(
                    f"{layout.path}, row {line}: {cells[0][:40]!r} is not a time or a number. "
                    "Delete the rows that are not samples."
                )


def _chunks(layout: Layout) -> Iterator[tuple[str, int]]:
    body, start, line = layout.body, 0, layout.first_line
    while start < len(body):
        stop = body.find("\n", start + _CHUNK) + 1 or len(body)
        text = body[start:stop]
        yield text, line
        start, line = stop, line + text.count("\n")


def _chunk_values(layout: Layout, text: str, line: int, column: int, mark: str) -> Floats:
    """Read regular rows at the speed of NumPy's parser, and any others one by one."""
    values = _regular_values(layout, text, column, mark)
    if values is not None and np.all(np.abs(values) <= LARGEST):
        return values
    rows = layout.rows(text, line)
    return np.array([_number(layout, cells[column], n, column, mark) for n, cells in rows])


def _regular_values(layout: Layout, text: str, column: int, mark: str) -> Floats | None:
    if text.isspace() or any(sign in text for sign in ("#", "%", "//")):
        return None
    separator = layout.separator
    if mark == ",":
        text, separator = text.translate(_SWAP_MARKS), separator.translate(_SWAP_MARKS)
    lines = text.split("\n")
    width = len(layout.headings)
    spare = 0 if separator == SPACES else max(lines[0].count(separator) + 1 - width, 0)
    fields = np.dtype([(f"c{i}", "f8" if i == column else "U1") for i in range(width + spare)])
    for dtype in (fields, np.dtype(fields.descr[:width])):  # separators may be inside quotes
        try:
            rows = np.loadtxt(
                lines,
                dtype=dtype,
                delimiter=None if separator == SPACES else separator,
                comments=None,
                quotechar='"',
                ndmin=1,
            )
        except ValueError:
            continue
        if all((rows[name] == "").all() for name in (dtype.names or ())[width:]):
            return rows[f"c{column}"].copy()
    return None

"""Writing result files so that a reader never meets half of one."""

import csv
import io
import json
import math
import os
import re
import unicodedata
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from fe._errors import WriteError

Drawings = dict[str, Callable[[], Any]]
"""By file name, the functions that each draw a picture."""

_DEVICE_NAMES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it over `path` once it is written."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}.") from error


def discard(path: Path) -> bool:
    """Remove what an earlier run wrote, if it can be; return whether the place is now empty."""
    with suppress(OSError):
        path.unlink(missing_ok=True)
        return True
    return False


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, data: Any) -> None:
    """Write strict JSON atomically. Arrays become lists; NaN and infinity are a fault."""
    text = json.dumps(data, indent=1, allow_nan=False, ensure_ascii=False, default=_plain)
    # Put each list of numbers on one line. Strings hold no raw line break, so they cannot match.
    text = re.sub(r"\[\n[-+\d.e,\s]+\]", lambda m: "[" + " ".join(m[0][1:-1].split()) + "]", text)
    write_text(path, text + "\n")


def _plain(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist()


def as_plain(data: Any) -> Any:
    """Return data as it would be read back from `write_json`."""
    return json.loads(json.dumps(data, allow_nan=False, default=_plain))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return float.__repr__(value + 0.0).removesuffix(".0")
    if isinstance(value, str):
        text = value.replace("\r", "\n")  # which alone is sure to be quoted
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return str(value).lower() if isinstance(value, bool) else value


def put_csv(file: TextIO, rows: Iterable[Iterable[Any]]) -> None:
    """Write rows with every digit, and text so that a spreadsheet does not evaluate it."""
    csv.writer(file, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)


def as_csv(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """Return the text of a CSV file."""
    text = io.StringIO()
    put_csv(text, [headings])
    put_csv(text, rows)
    return text.getvalue()


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write a table atomically. A cell that a row lacks is empty."""
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        put_csv(file, [columns])
        put_csv(file, (map(row.get, columns) for row in rows))


def file_stem(name: str) -> str:
    """Return a user's name for something as a harmless file name on any system."""
    stem = re.sub(r"[^\w .+=,()-]", "_", name).strip(" .")
    stem = stem.encode()[:120].decode(errors="ignore") or "_"
    return f"_{stem}" if _DEVICE_NAMES.fullmatch(stem) else stem


def file_stems(names: Iterable[str]) -> list[str]:
    """Return a `file_stem` for each name, numbered where two would be one file on some system."""
    stems: dict[str, str] = {}
    for name in names:
        stem, number = file_stem(name), 1
        while unicodedata.normalize("NFC", stem).casefold() in stems:
            number += 1
            stem = f"{file_stem(name)} ({number})"
        stems[unicodedata.normalize("NFC", stem).casefold()] = stem
    return list(stems.values())


def finite(life: float) -> float | None:
    """Return a life for a file of results, where null is unlimited."""
    return float(life) if math.isfinite(life) else None

"""The library as text: a list of it, and one material as TOML."""

import json
import re
from collections.abc import Mapping
from typing import Any

from fe._units import UnitSystem
from pinlug._materials.library import SEARCH_PATH, Entry, library
from pinlug._materials.schema import FATIGUE_TABLES
from pinlug._report.text import aligned


def listing() -> str:
    """Return a table of the library's materials."""
    rows = [("Name", "Fatigue data", "Origin", "Description")]
    for entry in library().values():
        methods = [name for name, table in FATIGUE_TABLES.items() if getattr(entry.data, table)]
        origin = "example" if entry.example else str(entry.file)
        about = (entry.data.description or "").split(". ")[0]
        rows.append((entry.name, ", ".join(methods) or "none", origin, about))
    lines = [line.removeprefix("  ") for line in aligned(rows)]
    return "\n".join(lines) + (
        "\n\nThe examples are the papers' materials, and are not design allowables.\n"
        f"Add your own with `pinlug materials add FILE`, or name files or folders in {SEARCH_PATH}."
    )


def as_toml(entry: Entry, units: UnitSystem) -> str:
    """Return a material as the tables of a case or a library file."""
    data = entry.converted(units).model_dump(exclude_unset=True, exclude_none=True)
    return f"# In {units}\n" + _table(f"materials.{_key(entry.name)}", data)


def _table(name: str, data: Mapping[str, Any]) -> str:
    inner = {key: value for key, value in data.items() if isinstance(value, Mapping)}
    text = f"[{name}]\n" + "".join(
        f"{_key(key)} = {_value(value)}\n" for key, value in data.items() if key not in inner
    )
    return text + "".join("\n" + _table(f"{name}.{_key(k)}", v) for k, v in inner.items())


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False)

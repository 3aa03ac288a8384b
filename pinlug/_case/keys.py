"""Dotted keys, such as "pin.friction" or "loads.test.force", into the tables of a case."""

from collections.abc import Mapping
from typing import Any

from contact._fits import FIT_KEYS
from fe._errors import InputError
from fe._tables import Table, suggest


def with_changes(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the tables with each key set, or dropped if its value is None."""
    for key, value in changes.items():
        plain = value.item() if hasattr(value, "item") else value  # a NumPy scalar
        tables = _changed(tables, key, plain, key)
    return dict(tables)


def _changed(node: Any, path: str, value: Any, key: str) -> Any:
    """Copy only the tables along the path. Names may hold dots, so the longest match is taken."""
    node = _opened(node)
    if isinstance(node, list | tuple):
        node = [_opened(item) for item in node]
        items = {str(number): number - 1 for number in range(1, len(node) + 1)}
        items |= {
            x["name"]: i for i, x in enumerate(node) if isinstance(x, Mapping) and "name" in x
        }
        head = _longest(items, path)
        if head is None:
            raise InputError(f"'{key}' names no item. {suggest(path.partition('.')[0], items)}")
        copy, rest = list(node), path[len(head) + 1 :]
        copy[items[head]] = _changed(node[items[head]], rest, value, key) if rest else value
        return copy
    if not isinstance(node, Mapping):
        raise InputError(f"'{key}' is not a key of the case: '{path}' follows a plain value.")
    head = _longest(node, path) or path.partition(".")[0]
    if rest := path[len(head) + 1 :]:
        inner = node.get(head) or ((0.0, 0.0, 0.0) if head == "moment" else {})
        return {**node, head: _changed(inner, rest, value, key)}
    dropped = FIT_KEYS if head in FIT_KEYS and value is not None else (head,)
    kept = {name: item for name, item in node.items() if name not in dropped}
    return kept if value is None else {**kept, head: value}


def _opened(node: Any) -> Any:
    """Return a table that was given as an object as a dictionary of the keys that it was given."""
    return node.model_dump(exclude_unset=True, by_alias=True) if isinstance(node, Table) else node


def _longest(names: Mapping[str, Any], path: str) -> str | None:
    return max((n for n in names if f"{path}.".startswith(f"{n}.")), key=len, default=None)

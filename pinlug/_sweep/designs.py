"""A table of designs: a column for each key of the case, and a row for each design."""

from collections.abc import Mapping, Sequence

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from pinlug._case import Case
from pinlug._case.key_units import measures_at, quantity_of, spelled

LABEL = "design"
_LABELS = (LABEL, "name", "id", "label", "case")
_REMARKS = ("comment", "comments", "description", "note", "notes", "remark", "remarks")

Designs = tuple[tuple[str, ...], Floats, tuple[str, ...]]
"""The keys, their values by design with NaN where the case's own is kept, and the labels."""


def read_designs(case: Case, given: str | Sequence[Mapping[str, float | str]]) -> Designs:
    """Return the designs of a file, or those listed in the case."""
    if isinstance(given, str):
        return _from_file(case, given)
    keys = tuple(dict.fromkeys(key for design in given for key in design if key != LABEL))
    if not keys:
        raise InputError(f"{case.source}: sweep.designs: no design sets a key; add one.")
    values = np.array([[design.get(key, np.nan) for key in keys] for design in given], float)
    return keys, values, tuple(str(d.get(LABEL, n)) for n, d in enumerate(given, 1))


def _from_file(case: Case, name: str) -> Designs:
    from pinlug._files.tables import read_table

    table = read_table(case.folder / name)
    label = next((name for name in table.names if name.lower() in _LABELS), None)
    keys = tuple(name for name in table.names if name != label and name.lower() not in _REMARKS)
    for wrong in [name for name in keys if "." not in name] if keys else [label]:
        raise InputError(
            f"{table.path}: the column '{wrong}' is not a key of the case. Head each column with "
            f"a key in full, as in lug.width; one column, '{LABEL}', may name the rows."
        )
    columns = []
    for key in keys:
        quantity = quantity_of(key)
        known = measures_at(key) is not None  # if not, the case names it later
        if known and quantity is None and table.unit(key) not in ("", "-", "1"):
            raise InputError(
                f"{table.path}: the column '{key}' takes no unit ('{table.unit(key)}'). Remove it, "
                "and give the values as the case file would."
            )
        columns.append(table.numbers(key, quantity, case.units, blank=np.nan))
    labels = table.text(label) if label else [""] * len(table)
    named = tuple(text or str(number) for number, text in enumerate(labels, 1))
    return tuple(map(spelled, keys)), np.column_stack(columns), named

"""What every case and job file begins with, and how messages name their keys."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Literal

from pydantic import Field

from fe._errors import InputError
from fe._tables import Table
from fe._units import UnitSystem


class InputFile(Table):
    """The keys at the top of every case and job."""

    format: Literal[1] = 1
    title: Annotated[str, Field(max_length=500)] = ""
    units: UnitSystem


def as_keys(text: str, table: str, others: Mapping[str, str] | None = None) -> str:
    """Return a message of the engine's with each `argument` in it named as a key of a table.

    `others` gives the wording of the arguments that are not keys of that table.
    """
    for argument, wording in (others or {}).items():
        text = text.replace(f"`{argument}`", wording)
    return re.sub(r"`([a-z_][\w.\[\]]*)`", rf"{table}.\1", text)


@contextmanager
def keys_of(table: str, others: Mapping[str, str] | None = None) -> Iterator[None]:
    """Put the message of an InputError through `as_keys`."""
    try:
        yield
    except InputError as error:
        raise InputError(as_keys(str(error), table, others)) from None

"""What every case and job file begins with, and how messages name their keys."""

import re
from collections.abc import Iterator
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


def as_keys(text: str, table: str) -> str:
    """Return a message of the engine's with each `argument` in it named as a key of a table."""
    return re.sub(r"`([a-z_][\w.\[\]]*)`", rf"{table}.\1", text)


@contextmanager
def keys_of(table: str) -> Iterator[None]:
    """Put the message of an InputError through `as_keys`."""
    try:
        yield
    except InputError as error:
        raise InputError(as_keys(str(error), table)) from None

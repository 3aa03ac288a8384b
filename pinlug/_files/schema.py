"""What every case and job file begins with."""

from typing import Annotated, Literal

from pydantic import Field

from fe._tables import Table
from fe._units import UnitSystem


class InputFile(Table):
    """The keys at the top of every case and job."""

    format: Literal[1] = 1
    title: Annotated[str, Field(max_length=500)] = ""
    units: UnitSystem

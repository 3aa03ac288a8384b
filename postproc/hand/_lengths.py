"""Lengths as inputs, bounded so that fourth powers and their products stay far from overflow."""

from typing import Annotated

from pydantic import Field

from fe._tables import Number

Size = Annotated[Number, Field(ge=1e-9, le=1e9)]
Place = Annotated[Number, Field(ge=-1e9, le=1e9)]

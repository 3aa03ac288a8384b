"""What every file of results begins with."""

from collections.abc import Iterable
from typing import Any

from pinlug._version import __version__

STAMP = {"format": 1, "version": __version__}


def envelope(title: str, units: str, warnings: Iterable[str]) -> dict[str, Any]:
    """Return the keys that the results of all jobs share."""
    return {**STAMP, "title": title, "units": units, "warnings": list(warnings)}

"""Histories of load or stress in users' files, and the flights into which they fall."""

from pathlib import Path

import numpy as np

from fe._arrays import Floats, Ints
from fe._errors import InputError
from fe._units import UnitSystem
from pinlug._files.headings import Quantity
from pinlug._files.tables import read_series
from postproc.fatigue._options import Fatigue
from postproc.fatigue._strain_life.flights import Flights
from postproc.fatigue._strain_life.options import StrainPointOptions

MAX_FLIGHTS = 100_000


def read_history(
    fatigue: Fatigue, folder: Path, quantity: Quantity | None, units: UnitSystem
) -> Floats:
    """Return the history that the table lists or names, before any scaling."""
    given = getattr(fatigue, fatigue.loading)
    if isinstance(given, str):
        return read_series(folder / given, quantity, units, fatigue.channel)
    if not given:
        raise InputError(f"fatigue.{fatigue.loading} is empty; give at least two values.")
    return np.array(given, dtype=float)


def read_flights(path: Path, options: StrainPointOptions) -> Flights | None:
    """Read the flight and mission columns of a history file. A new number starts a new flight."""

    def column(channel: str) -> Ints:
        values = read_series(path, None, None, channel)
        if np.any((values != values.round()) | (np.abs(values) > 1e15)):
            raise InputError(f"{path}: the column '{channel}' must hold whole numbers")
        return values.astype(np.int64)

    if options.flight_channel is None:
        return None
    flight = column(options.flight_channel)
    mission = column(options.mission_channel) if options.mission_channel else None
    tags = np.array([flight] if mission is None else [flight, mission])
    begins = np.r_[True, np.diff(tags).any(axis=0)]
    if begins.sum() > MAX_FLIGHTS:
        raise InputError(f"{path}: over {MAX_FLIGHTS:,} flights; is flight_channel the right one?")
    return Flights(
        of_point=np.cumsum(begins) - 1,
        numbers=flight[begins],
        missions=None if mission is None else mission[begins],
    )

"""The flights of a history, by which its damage is reported."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fe._arrays import Ints


@dataclass(frozen=True, slots=True, kw_only=True)
class Flights:
    """The flights into which a history falls, and the tags that attribute its damage.

    of_point : the flight of each history point, counted from 0.
    numbers, missions : the user's number and mission for each flight.
    sources : the damage source of each history point.
    """

    of_point: Ints
    numbers: Ints
    missions: Ints | None = None
    sources: Ints | None = None
    source_names: Mapping[int, str] = field(default_factory=dict)

"""The [sweep] table: the keys to vary, and what to study at each point."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from fe._quantities import Degrees, SignedLength
from fe._tables import Name, Table, suggest

MOST_ROWS = 1_000_000
ASSEMBLED = "assembled"
"""Stands for the joint under its fits alone, unless a load has this name."""

_RANGE_KEYS = ("from", "to", "count", "step", "spacing")
_FORMS = "give a list, as in [1, 2, 5], or a range, as in { from = 1, to = 5, count = 9 }"

Objective = Literal["peak", "range", "life"]


def _plain(value: Any) -> Any:
    if isinstance(value, range):
        return list(value[: MOST_ROWS + 1])
    return value.tolist() if hasattr(value, "tolist") else value  # an array, from Python


def _listed(value: Any) -> Any:
    value = _plain(value)
    return [value] if isinstance(value, str | int | float) else value


def _number(value: Any, key: str) -> float:
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= 1e30:
        raise ValueError(f"{key}: {value!r:.60} is not a finite number without quotes or units")
    return float(value)


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the items of a table, joining the keys that TOML nests when they have no quotes."""
    for name, value in table.items():
        if isinstance(value, Mapping) and value and not value.keys() & {"from", "to", "step"}:
            yield from _dotted(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def values_of(key: str, given: Any) -> list[float]:
    """Return the numbers that a list or a range stands for."""
    if isinstance(given, Mapping):
        return _spread(key, given)
    given = _listed(given)
    if not isinstance(given, list | tuple) or not given:
        raise ValueError(f"{key}: {_FORMS}")
    return [_number(value, key) for value in given]


def _spread(key: str, given: Mapping[str, Any]) -> list[float]:
    for name in (name for name in given if name not in _RANGE_KEYS):
        raise ValueError(f"{key}: unknown key '{name}'. {suggest(str(name), _RANGE_KEYS)}")
    if not {"from", "to"} <= given.keys() or ("count" in given) == ("step" in given):
        raise ValueError(f"{key}: a range needs from, to, and one of count and step")
    first, last = (_number(given[name], f"{key}.{name}") for name in ("from", "to"))
    if "step" in given:
        step = abs(_number(given["step"], f"{key}.step"))
        count = 1 + abs(last - first) / step if step else math.inf
    else:
        count = _number(given["count"], f"{key}.count")
    if count > MOST_ROWS:
        raise ValueError(f"{key}: the range has more than the limit of {MOST_ROWS:,} values")
    if abs(count - round(count)) > 1e-6:
        whole = "from and to must be a whole number of steps apart; or give count instead"
        raise ValueError(f"{key}: {whole if 'step' in given else 'count must be a whole number'}")
    if round(count) < 1 + (first != last):
        raise ValueError(f"{key}: count must be at least 2, as it includes both ends")
    shares = [i / max(round(count) - 1, 1) for i in range(round(count))]
    match given.get("spacing", "linear"):
        case "linear":
            noise = 1e-13 * max(abs(first), abs(last))
            values = [first + share * (last - first) for share in shares]
            values = [value if abs(value) > noise else 0.0 for value in values]
        case "log" if first * last > 0 and "count" in given:
            values = [first * (last / first) ** share for share in shares]
        case "log":
            raise ValueError(f"{key}: log spacing needs a count, and two ends of the same sign")
        case other:
            raise ValueError(f'{key}: spacing is "linear" or "log", not {other!r:.60}')
    return [float(f"{value:.12g}") for value in values]


def _designs(value: Any) -> Any:
    if hasattr(value, "__fspath__"):
        return str(value)
    if value is None or (isinstance(value, str) and value):
        return value
    if not (
        isinstance(value, list | tuple) and value and all(isinstance(x, Mapping) for x in value)
    ):
        raise ValueError('must be the name of a file, or a list such as [{ "lug.width" = 50 }]')
    return [
        {
            key: str(item) if key == "design" else _number(item, f"design {number}, {key}")
            for key, item in _dotted(design)
        }
        for number, design in enumerate(value, 1)
    ]


class Tolerances(Table):
    """The limits of two diameters, as deviations from those that give the fit of a `part`."""

    hole: tuple[SignedLength, SignedLength] = (0.0, 0.0)
    pin: tuple[SignedLength, SignedLength] = (0.0, 0.0)
    part: Literal["pin", "bushing", "clevis"] = "pin"

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.band[0] == self.band[1]:
            raise ValueError("give hole or pin as the two deviations of its diameter: [0, 0.025]")
        return self

    @property
    def band(self) -> tuple[float, float]:
        """What the tightest and the loosest pair add to the radial clearance."""
        return (min(self.hole) - max(self.pin)) / 2, (max(self.hole) - min(self.pin)) / 2


class Sweep(Table):
    """The [sweep] table. A key with a dot is a key of the case, with a list or a range of values.

    The others are options, which docs/sweeps.md explains.

    >>> import pinlug
    >>> widths = {"lug.width": {"from": 40, "to": 60, "count": 3}}
    >>> pinlug.Sweep(**widths, mesh_check=True).grid
    {'lug.width': [40.0, 50.0, 60.0]}
    """

    model_config = ConfigDict(extra="allow")

    designs: Annotated[
        str | tuple[dict[str, float | str], ...] | None, BeforeValidator(_designs)
    ] = None
    stress_range: tuple[Name, Name] | None = None
    hoop_at: Annotated[tuple[Degrees, ...], BeforeValidator(_listed), Field(max_length=72)] = ()
    best: Annotated[tuple[Objective, ...], BeforeValidator(_listed)] = ()
    tolerances: Tolerances | None = None
    mesh_check: bool = False

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        known = {name: value for name, value in data.items() if name in cls.model_fields}
        for key, given in _dotted({k: v for k, v in data.items() if k not in known}):
            if "." not in key:
                raise ValueError(
                    f"unknown key '{key}'. {suggest(key, cls.model_fields)} A key to vary is "
                    'written in full, as in "pin.friction"'
                )
            if key in known:
                raise ValueError(f"{key} is given twice; keep one")
            values = values_of(key, given)
            is_range = isinstance(given, Mapping)
            known[key] = {k: _plain(v) for k, v in given.items()} if is_range else values
        return known

    @property
    def grid(self) -> dict[str, list[float]]:
        """The values of each key that is varied, in the order given."""
        return {key: values_of(key, given) for key, given in (self.model_extra or {}).items()}

"""The keys of a case that can be fitted, and the range in which each is sought."""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from contact._fits import FIT_KEYS
from fe._errors import InputError
from fe._tables import suggest
from fe._units import UNITS
from pinlug._case import Case, Load

Bounds = tuple[float, float]
Wanted = str | Iterable[str] | Mapping[str, Bounds | None]
MOST_PARAMETERS = 8
_FIT_REACH = 0.01  # radial, as a share of the pin's diameter
_FORCE_REACH = 4.0
_ANGLE_REACH = 60.0


@dataclass(frozen=True)
class Parameter:
    """One key. The search moves in a coordinate of which 0.01 is a small but telling change.

    That is 0.01 of friction, 2 % of force, or a degree. For a fit it is 8 % of the fit or of
    `scale`, whichever is larger, because the response is steepest at a neat fit.
    """

    key: str
    kind: Literal["friction", "fit", "force", "angle"]
    unit: str
    start: float
    bounds: Bounds
    scale: float = 1.0

    def coordinate(self, value: float) -> float:
        if self.kind == "fit":
            return math.asinh(value / self.scale) / 8
        if self.kind == "force":
            return math.copysign(0.5, self.start) * math.log(value / self.start)
        return value / self.scale

    def value(self, coordinate: float) -> float:
        """Invert `coordinate`; the start and the bounds come back exactly."""
        for value in (self.start, *self.bounds):
            if abs(self.coordinate(value) - coordinate) < 1e-12:
                return value
        if self.kind == "fit":
            return self.scale * math.sinh(8 * coordinate) + 0.0
        if self.kind == "force":
            return self.start * math.exp(coordinate / math.copysign(0.5, self.start))
        return float(coordinate * self.scale)

    def slope(self, coordinate: float) -> float:
        """Return the change of the value for a unit of the coordinate."""
        return (self.value(coordinate + 1e-5) - self.value(coordinate - 1e-5)) / 2e-5

    def around(self, coordinate: float, reach: float) -> list[float]:
        """Return the coordinates of the value less and plus its slope times a reach, in bounds."""
        middle, half = self.value(coordinate), self.slope(coordinate) * reach
        low, high = self.bounds
        return [self.coordinate(max(middle - half, low)), self.coordinate(min(middle + half, high))]


def choose(case: Case, wanted: Wanted, reach: int) -> list[Parameter]:
    """Return the parameters for some keys; the first `reach` loads lead up to the readings."""
    if isinstance(wanted, Mapping):
        asked = dict(wanted)
    else:
        asked = dict.fromkeys([wanted] if isinstance(wanted, str) else wanted)
    known = {parameter.key: parameter for parameter in _possible(case, reach)}
    if not 0 < len(asked) <= MOST_PARAMETERS:
        raise InputError(
            f"{case.source}: name 1 to {MOST_PARAMETERS} keys to fit, as in --fit pin.friction."
        )
    chosen: list[Parameter] = []
    for key, bounds in asked.items():
        if key not in known:
            raise InputError(f"{case.source}: '{key}' cannot be fitted. {_why(case, key, known)}")
        for other in chosen:
            if other.kind == known[key].kind == "fit" and _table(other.key) == _table(key):
                raise InputError(f"{case.source}: {other.key} and {key} are one fit; keep one.")
        chosen.append(known[key] if bounds is None else _bounded(case, known[key], bounds))
    return chosen


def changes(case: Case, values: Mapping[str, float]) -> dict[str, Any]:
    """Return the keys to set. The forces of a load's `gauge_readings` keep in step with its own."""
    found = dict(values)
    for load in case.loads:
        if load.gauge_readings and (force := values.get(f"loads.{load.name}.force")):
            factor = load.load_cell_factor * force / load.force
            found[f"loads.{load.name}.load_cell_factor"] = factor
    return found


def _table(key: str) -> str:
    return key.rpartition(".")[0]


def _possible(case: Case, reach: int) -> Iterator[Parameter]:
    units, loads = UNITS[case.units], case.loads[:reach]
    roles = [] if case.model.contact == "cosine" else ["pin", "bushing", "clevis", "washers"]
    # The largest load stretches the hole by about F / (E t); a fifth of that is a telling fit.
    stretch = max(abs(x.force) for x in loads) / case._material("lug").E / case.lug.thickness
    scale = max(0.2 * stretch, 1e-5 * case._pin_diameter)
    for role in (role for role in roles if getattr(case, role)):
        friction = case._friction(role)
        yield Parameter(f"{role}.friction", "friction", "", friction, (0.0, max(1.0, friction)))
        for name, radial in FIT_KEYS.items() if role != "washers" else ():
            start = case._clearance(role) / radial + 0.0
            end = max(_FIT_REACH * case._pin_diameter / abs(radial), abs(start))
            key = f"{role}.{name}"
            yield Parameter(key, "fit", units.length, start, (-end, end), scale / abs(radial))
    for load in (load for load in loads if load.force):
        yield from _of_load(load, units.force)


def _of_load(load: Load, unit: str) -> Iterator[Parameter]:
    low, high = sorted((load.force / _FORCE_REACH, load.force * _FORCE_REACH))
    yield Parameter(f"loads.{load.name}.force", "force", unit, load.force, (low, high))
    turns = load.angle - _ANGLE_REACH, load.angle + _ANGLE_REACH
    yield Parameter(f"loads.{load.name}.angle", "angle", "deg", load.angle, turns, 100.0)


def _why(case: Case, key: str, known: Mapping[str, Parameter]) -> str:
    table, _, name = str(key).rpartition(".")
    for load in case.loads:
        if table == f"loads.{load.name}" and name in ("force", "angle"):
            if not load.force:
                return "The load is zero; give it a first guess of its force."
            return "No reading is taken at this load or after it."
    if name == "friction" or name in FIT_KEYS:
        if case.model.contact == "cosine":
            return 'model.contact = "cosine" knows no friction and no fit.'
        if table in ("bushing", "clevis", "washers") and not getattr(case, table):
            return f"The case has no [{table}]."
    return f"Friction, a fit, and a load's force and angle can be. {suggest(str(key), known)}"


def _bounded(case: Case, usual: Parameter, bounds: Any) -> Parameter:
    """Return a parameter with the user's bounds."""
    ends = list(bounds) if isinstance(bounds, Iterable) else []
    if len(ends) != 2 or not all(isinstance(end, numbers.Real) for end in ends):
        raise InputError(f"{case.source}: {usual.key}: bounds are two numbers, not {bounds!r}.")
    low, high = map(float, ends)
    for end in (low, high):
        case.replace({usual.key: end})
    if usual.kind == "force" and min(low / usual.start, high / usual.start) <= 0:
        raise InputError(f"{case.source}: {usual.key}: both bounds need the sign of the force.")
    if not usual.coordinate(high) - usual.coordinate(low) > 1e-6:
        raise InputError(
            f"{case.source}: {usual.key}: the second bound ({high:g}) must be clearly above the "
            f"first ({low:g})."
        )
    if usual.kind == "angle" and high - low > 360:
        raise InputError(f"{case.source}: {usual.key}: the bounds are more than a turn apart.")
    return Parameter(usual.key, usual.kind, usual.unit, usual.start, (low, high), usual.scale)

"""A column's heading: its name, its unit, and the size of that unit."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from fe._errors import InputError
from fe._units import UNITS, UnitSystem

Quantity = Literal["length", "force", "stress", "strain", "angle"]

_US = UNITS["in-lbf-psi"]
_KGF = 9.80665

# Sizes in mm, N, MPa, microstrain and degrees, by spelling as `_spelling` leaves it.
_SIZES: dict[str, dict[str, float]] = {
    "length": {
        "mm millimetre millimetres millimeter millimeters": 1.0,
        "um micron microns": 1e-3,
        "cm": 10.0,
        "m": 1e3,
        'in inch inches "': _US.millimetres,
        "thou mil mils": _US.millimetres / 1e3,
        "ft": 12 * _US.millimetres,
    },
    "force": {
        "n newton newtons": 1.0,
        "dan": 10.0,
        "kn": 1e3,
        "MN": 1e6,
        "mN": 1e-3,
        "kgf": _KGF,
        "lbf lb lbs": _US.newtons,
        "kip kips klbf": 1e3 * _US.newtons,
    },
    "stress": {
        "mpa n/mm2 mn/m2": 1.0,
        "pa n/m2": 1e-6,
        "kpa kn/m2": 1e-3,
        "gpa kn/mm2": 1e3,
        "bar": 0.1,
        "dan/mm2 hbar": 10.0,
        "kgf/mm2": _KGF,
        "psi lbf/in2 lb/in2": _US.megapascals,
        "ksi kpsi": 1e3 * _US.megapascals,
        "msi": 1e6 * _US.megapascals,
    },
    "strain": {
        "microstrain microstrains ustrain ustr ue ueps um/m umm/mm uin/in ppm 1e-6 10-6": 1.0,
        "millistrain mm/m": 1e3,
        "% percent": 1e4,
        "strain e m/m mm/mm in/in": 1e6,
    },
    "angle": {"deg degree degrees \u00b0": 1.0, "rad radian radians": 180 / math.pi},
    "time": {"s sec secs second seconds ms us min minutes hours": 1.0},
    "temperature": {"\u00b0c \u00b0f degc degf": 1.0},
    "voltage": {"mv mv/v volt volts": 1.0},
    "moment": {"nm knm nmm": 1.0},
    "ratio": {"- 1": 1.0},
}
_KNOWN = {
    spelling: (measure, size)
    for measure, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_PRINTED = {
    unit.lower(): unit for unit in ("N", "daN", "kN", "MPa", "Pa", "kPa", "GPa", "daN/mm2", "Msi")
}
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_SEPARATOR = re.compile(r"\s+in\s+|[\s_,/]+", re.IGNORECASE)
_ALSO_WORDS = {"m", "s", "e", "in", "ms", "us", "min", "bar", "strain", "1", "-"}
_CLOCK = re.compile(
    r"(elapsed|rel(ative)?|test|total|run(ning)?)?(date|time|datetime|timestamp|zeit|temps|datum)"
    r"|t|clock|index|idx|i|no|nr|row|sample|scan|step|point|seq(uence)?|#"
)


class OtherQuantityError(InputError):
    """A column cannot be converted; `measure` is what its unit measures, if that is known."""

    def __init__(self, message: str, measure: str | None = None) -> None:
        super().__init__(message)
        self.measure = measure


def key(name: str) -> str:
    """Return a name without the letter case, spaces and underscores that do not distinguish it."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", name).rstrip(".:")


def _spelling(unit: str) -> str:
    unit = unit.replace("\u00ba", "\u00b0").strip()
    if unit in ("MN", "mN"):  # the only pair that letter case alone tells apart
        return unit
    unit = unicodedata.normalize("NFKC", unit).casefold()
    unit = re.sub(r"[\s_]per[\s_]", "/", unit).replace("\u03bc", "u").replace("\u03b5", "e")
    return re.sub(r"[\s^*.]|(?<=[a-z])[-_](?=[a-z])", "", unit)


def is_unit(text: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    return _spelling(text.strip("()[]{} ")) in _KNOWN


@dataclass(frozen=True, slots=True)
class Heading:
    """A header cell as written (`text`), taken apart; `unit` is empty if it gives none."""

    text: str
    name: str
    unit: str

    @classmethod
    def parse(cls, text: str, unit: str = "") -> "Heading":
        """Read "force (kN)", "force [kN]", "force_kN", "force / kN" or "kN"."""
        text = " ".join(text.split())
        if unit := unit.strip("()[]{} "):
            return cls(text, cls.parse(text).name, unit)
        if brackets := list(_BRACKETS.finditer(text)):
            found = next((b for b in reversed(brackets) if is_unit(b[0])), brackets[-1])
            name = (text[: found.start()] + text[found.end() :]).strip(" _,/")
            return cls(text, name, found[0][1:-1].strip())
        if is_unit(text) and _spelling(text) not in _ALSO_WORDS:
            return cls(text, text, text)
        for gap in _SEPARATOR.finditer(text):
            rest = text[gap.end() :]
            if gap.start() and is_unit(rest) and _spelling(rest) not in ("strain", "1", "-"):
                return cls(text, text[: gap.start()], rest)
        return cls(text, text, "")

    def answers_to(self, name: str) -> bool:
        return bool(self.text) and key(name) in (key(self.name), key(self.text))

    @property
    def measure(self) -> str | None:
        """What the unit measures, if it is a known one."""
        return _KNOWN.get(_spelling(self.unit), (None,))[0]

    @property
    def is_clock(self) -> bool:
        """Whether the column is named as one that times or numbers the rows."""
        timed = self.measure == "time" and not self._unit_may_be_a_word
        return timed or bool(_CLOCK.fullmatch(key(self.name)))

    @property
    def _unit_may_be_a_word(self) -> bool:  # "stress_m" is not in metres
        return _spelling(self.unit) in _ALSO_WORDS and self.text.endswith(self.unit)

    def size(self, quantity: Quantity, units: UnitSystem | None) -> float | None:
        """Return the factor from the column's unit to the job's, or None if it states none."""
        measure, size = _KNOWN.get(_spelling(self.unit), (None, 1.0))
        if measure != quantity:
            if not self.unit or measure == "ratio" or self._unit_may_be_a_word:
                return None
            fault = f"is a unit of {measure}" if measure else "is not a unit that pinlug knows"
            choices = ", ".join(
                _PRINTED.get(s, s) for s in (x.split()[0] for x in _SIZES[quantity])
            )
            raise ValueError(
                f"'{self.unit}' {fault}, and {quantity} is needed here. Use one of: {choices}"
            )
        if quantity in ("strain", "angle"):
            return size
        if units is None:
            raise TypeError(f"a {quantity} needs a system of units")
        system = UNITS[units]
        own = {"length": system.millimetres, "force": system.newtons, "stress": system.megapascals}
        return size / own[quantity]

"""One line of a hand calculation, as a checker reads it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_SYMBOL = re.compile(r"[A-Za-z_]\w*")


@dataclass(frozen=True, slots=True)
class Line:
    """A stress, its formula in the `symbols`, and its margin if it has an allowable.

    key : its name in results. One that ends in "stress" or "pressure" has the unit of stress.
    formula : in the `symbols`, with ^ for powers. With their values put in, it gives `value`.
    factor : multiplies `value` before that is compared with `allowable`.
    outside : why the formula does not hold for this load, if it does not.
    basis : the method and what it assumes, where the formula alone does not tell.
    """

    key: str
    formula: str
    symbols: Mapping[str, float]
    value: float
    allowable: float | None = None
    factor: float = 1.0
    outside: str = ""
    basis: str = ""

    @property
    def name(self) -> str:
        return self.key.removesuffix("_stress").replace("_", " ")

    @property
    def numbers(self) -> str:
        """The formula with the numbers put in."""

        def number(found: re.Match[str]) -> str:
            if (value := self.symbols.get(found[0])) is None:
                return found[0]
            return f"({value:.6g})" if value < 0 else f"{value:.7g}"

        return _SYMBOL.sub(number, self.formula)

    @property
    def margin(self) -> float | None:
        """allowable / (factor x value) - 1; None without an allowable, or without a stress."""
        if self.allowable is None or self.value * self.factor < 1e-30 * self.allowable:
            return None
        return self.allowable / (self.factor * self.value) - 1

    def to_dict(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "name": self.name,
            "formula": self.formula,
            "numbers": self.numbers,
            "value": self.value,
            "allowable": self.allowable,
            "factor": self.factor,
            "margin": self.margin,
            "valid": not self.outside,
            "note": self.outside,
            "basis": self.basis,
        }

    def text(self, unit: str) -> list[str]:
        """Return the working as printed lines; `unit` is that of stress."""
        unit = f" {unit}" if self.key.endswith(("stress", "pressure")) else ""
        lines = [f"  {self.name:<18} {self.formula} = {self.numbers} = {self.value:.5g}{unit}"]
        if self.margin is not None:
            verdict = "  FAILS" if self.margin < 0 else ""
            lines.append(
                f"{'':21}margin {self.allowable:.6g} / ({self.factor:.4g} * {self.value:.5g}) - 1 "
                f"= {self.margin:+.3f}{verdict}"
            )
        if self.basis:
            lines.append(f"{'':21}{self.basis}")
        if self.outside:
            lines.append(f"{'':21}OUTSIDE ITS VALIDITY: {self.outside}")
        return lines


def weakest(lines: Iterable[Line]) -> Line | None:
    """Return the line of least margin, if any has a margin."""
    rated = [line for line in lines if line.margin is not None]
    return min(rated, key=lambda line: line.margin or 0.0, default=None)

"""Data that no material has. They are refused wherever they are given, whatever the units.

The bounds are ratios, and lie well beyond the strongest metals, fibres and polymers. What is only
unlikely gets a warning from the job that knows the units.
"""

from collections.abc import Mapping
from typing import Any

from pydantic import BeforeValidator

from fe._errors import InputError

MOST_STRENGTH = 0.3
"""Of E. A flawless crystal bears about a tenth of E."""


def check_strengths(strengths: Mapping[str, float], modulus: float) -> None:
    """Refuse a strength, given by its key, that cannot be in the unit of Young's modulus."""
    for key, strength in strengths.items():
        if strength > MOST_STRENGTH * modulus:
            raise InputError(
                f"{key} = {strength:g} is {strength / modulus:.3g} times E = {modulus:g}, which no "
                "solid bears; give both in one unit. Is E in GPa or ksi, or the strength in psi "
                "or Pa?"
            )


def check_yield(yields: Mapping[str, float], ultimates: Mapping[str, float]) -> None:
    """Refuse any of a material's yield strengths that is above any of its ultimate ones."""
    for low, high in ((low, high) for low in yields for high in ultimates):
        if yields[low] > ultimates[high]:
            raise InputError(
                f"{low} = {yields[low]:g} must not exceed {high} = {ultimates[high]:g}. Are they "
                "swapped, or in different units?"
            )


def check_strain_life(key: str, amplitude: float, cycles: float) -> None:
    """Refuse a strain amplitude that nothing survives for so many cycles.

    The bound has the form of the strain-life equation, and is ten times what good metals bear.
    """
    if cycles > 0 and amplitude > 0.2 * cycles**-0.12 + 4 * cycles**-0.5:
        raise InputError(
            f"{key}: nothing lasts {cycles:.3g} cycles at a strain amplitude of {amplitude:.3g}. "
            "Is strain in per cent? Write 0.5 % as 0.005."
        )


def strain_below(most: float) -> BeforeValidator:
    """Return a check that names the likely slip where a strain is too large for its field."""

    def check(value: Any) -> Any:
        if isinstance(value, int | float) and value > most:
            raise ValueError(
                f"a strain of {value:g} is impossible. Is it in per cent or microstrain? Write "
                "0.5 %, or 5000 microstrain, as 0.005"
            )
        return value

    return BeforeValidator(check)

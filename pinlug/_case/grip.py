"""The warning that a pressed bushing grips a pin that was meant to be free."""

from collections.abc import Iterator

from fe._units import UNITS
from pinlug._case import Case

GRIPS = "the bushing grips the pin"
_SLIGHT = 5e-5  # of the pin's radius: a grip of a few MPa


def grip_warnings(case: Case, assembled_clearance: float) -> Iterator[str]:
    """Yield a warning if pressing turns the pin's clearance or neat fit into an interference.

    A pin that is given no fit at all is warned of only if a life is found, which a grip flatters.
    """
    stated, unit = case.pin.clearance, UNITS[case.units].length
    if stated < 0 or assembled_clearance > -_SLIGHT * case._pin_diameter / 2:
        return
    if case.pin.fit_key or case.fatigue:
        fit = f"radial clearance of {stated:.3g} {unit}" if stated else "neat fit"
        yield (
            f"{GRIPS}: pressing it in turns the pin's {fit} into a radial interference of "
            f"{-assembled_clearance:.3g} {unit}, which can lengthen a life many times. If the bore "
            "is reamed after pressing, set bushing.reamed = true."
        )

"""How tightly one part sits in another, and the friction between them."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe._quantities import SignedLength
from fe._tables import NonNegative, Table

Friction = Annotated[NonNegative, Field(le=2)]
Routine = Literal["influence", "gap", "cosine"]
FIT_KEYS = {
    "radial_clearance": 1.0,
    "diametral_clearance": 0.5,
    "radial_interference": -1.0,
    "diametral_interference": -0.5,
}
"""The radial clearance that one unit of each key stands for."""

LARGEST_FIT = 0.1
"""Of the pin's diameter. Contact is between circles of one radius, so a fit must be small."""

_INDEPENDENT = ("pin", "bushing", "washers")  # every other role follows the pin


class Fit(Table):
    """The fit of two parts as they are before assembly, and Coulomb's friction between them.

    Give at most one of `radial_clearance`, `diametral_clearance`, `radial_interference` and
    `diametral_interference`, in your unit of length. With none, the fit is neat.
    `friction` is the coefficient, from 0 to 2. It acts once the joint is assembled.

    >>> import contact
    >>> contact.Fit(diametral_interference=0.02, friction=0.2).clearance
    -0.01
    """

    radial_clearance: SignedLength | None = None
    diametral_clearance: SignedLength | None = None
    radial_interference: SignedLength | None = None
    diametral_interference: SignedLength | None = None
    friction: Friction | None = None

    @model_validator(mode="after")
    def _one_fit(self) -> Self:
        given = [key for key in FIT_KEYS if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} each give the fit; keep only one of them")
        return self

    @classmethod
    def _remedy(cls, key: str, known: list[str]) -> str:
        if key.lower() in ("fit", "clearance", "interference"):
            return f"Say which is meant: {', '.join(FIT_KEYS)}."
        return super()._remedy(key, known)

    @property
    def fit_key(self) -> str | None:
        """The key that gives the fit, if any does."""
        return next((key for key in FIT_KEYS if getattr(self, key) is not None), None)

    @property
    def clearance(self) -> float:
        """The radial clearance; negative is interference, and no key is a neat fit."""
        key = self.fit_key
        return FIT_KEYS[key] * getattr(self, key) + 0.0 if key else 0.0


def clearance_of(fits: Mapping[str, Fit], role: str) -> float:
    """Return the radial clearance of a role. Cheeks with no fit of their own have the pin's."""
    own = fits.get(role)
    if own is not None and own.fit_key:
        return own.clearance
    return 0.0 if role in _INDEPENDENT else clearance_of(fits, "pin")


def friction_of(fits: Mapping[str, Fit], role: str) -> float:
    """Return the friction of a role. Cheeks with no friction of their own have the pin's."""
    own = fits.get(role)
    if own is not None and own.friction is not None:
        return own.friction
    return 0.0 if role in _INDEPENDENT else friction_of(fits, "pin")

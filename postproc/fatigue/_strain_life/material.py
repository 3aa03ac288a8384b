"""The material data of the strain-life method."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fe._quantities import CYCLES, STRAIN, STRESS, Strength
from fe._tables import NonNegative, Number, Positive, Table
from postproc.fatigue._impossible import check_strain_life, check_yield, strain_below

Slope = Annotated[Number, Field(ge=0.005, le=5)]
FallingSlope = Annotated[Number, Field(ge=-5, le=-0.005)]
Strain = Annotated[NonNegative, strain_below(5)]
_Rows = Field(min_length=2, max_length=1000)
_StrainColumn = Annotated[Strain, STRAIN]
_Cycles = Annotated[Positive, CYCLES]
_CyclicRows = Annotated[tuple[tuple[_StrainColumn, Annotated[NonNegative, STRESS]], ...], _Rows]
_LifeRows = Annotated[tuple[tuple[_StrainColumn, Annotated[NonNegative, CYCLES]], ...], _Rows]


class Thresholds(Table):
    """The strain amplitudes at which a life curve changes region; 0 turns a change off."""

    PLET: Strain = 0.0
    ELET: Strain = 0.0


class Regions(Thresholds):
    """e_a = C1/N^B1 + C2/N^G1, with N in cycles (Wallbrink and Hu, 2010, eq. 12 and Table 1).

    Below PLET the plastic term is C4/N^G2, and below ELET the elastic term is C3/N^B2.
    """

    C1: Positive
    B1: Slope
    C2: Positive
    G1: Slope
    C3: Positive | None = None
    B2: Slope | None = None
    C4: Positive | None = None
    G2: Slope | None = None

    @model_validator(mode="after")
    def _terms_match_thresholds(self) -> Self:
        for keys in (("ELET", "C3", "B2"), ("PLET", "C4", "G2")):
            if len({bool(getattr(self, key)) for key in keys}) > 1:
                raise ValueError(f"give all of {', '.join(keys)}, or none of them")
        return self


class StrainLife(Table):
    """A stabilised cyclic stress-strain curve and a strain-life curve (Wallbrink and Hu, 2010).

    It is for the local strain method: life to a crack's start at a notch whose stress is nearly
    uniaxial, and whose yielding stays local. Stresses are in any one unit, which E must share.
    Strains are not per cent.

    Give the cyclic curve in one of two ways:
    K_prime, n_prime : strain = s/E + ((s - `proportional_limit`)/K')^(1/n') (eq. 8).
    cyclic_curve : rows of [strain amplitude, stress amplitude].

    Give the life curve in one of three ways:
    sigma_f_prime, b, eps_f_prime, c : strain amplitude = (sf'/E)(2N)^b + ef'(2N)^c (eq. 11).
    regions : the constants of eq. 12, as in docs/strain-life.md.
    life_curve : rows of [strain amplitude, cycles]. With `fit`, regions are fitted to them.

    tested_cycles : the shortest and the longest life of the tests behind an equation. Damage from
        lives outside them, or outside the rows of `life_curve`, gives a warning.
    ultimate_strength, fracture_strength : past the lower of them, failure is static.

    >>> from postproc import fatigue
    >>> curve = fatigue.StrainLife(
    ...     K_prime=900, n_prime=0.1, sigma_f_prime=1000, b=-0.11, eps_f_prime=0.2, c=-0.6
    ... )
    >>> f"{fatigue.lives(curve, [-150, 150, -150], E=70_000, notch_factor=3)[0]:.2g} cycles"
    '1.9e+03 cycles'
    """

    K_prime: Strength | None = None
    n_prime: Annotated[Number, Field(ge=0.005, lt=1)] | None = None
    proportional_limit: Annotated[NonNegative, STRESS] = 0.0
    cyclic_curve: _CyclicRows | None = None
    sigma_f_prime: Strength | None = None
    b: FallingSlope | None = None
    eps_f_prime: Annotated[Positive, Field(le=1000)] | None = None
    c: FallingSlope | None = None
    regions: Regions | None = None
    life_curve: _LifeRows | None = None
    fit: Thresholds | None = None
    tested_cycles: tuple[_Cycles, _Cycles] | None = None
    fracture_strength: Strength | None = None
    ultimate_strength: Strength | None = None

    @model_validator(mode="after")
    def _one_curve_of_each_kind(self) -> Self:
        self._one_of("cyclic curve", ("K_prime", "n_prime"), ("cyclic_curve",))
        self._one_of(
            "life curve", ("sigma_f_prime", "b", "eps_f_prime", "c"), ("regions",), ("life_curve",)
        )
        if self.b is not None and self.c is not None and self.c > self.b - 0.05:
            raise ValueError(
                f"c = {self.c:g} must be at least 0.05 below b = {self.b:g}: the plastic line is "
                "the steeper one. Are they swapped?"
            )
        if self.tested_cycles and self.life_curve:
            raise ValueError("tested_cycles is for an equation; remove it, as life_curve has rows")
        if self.tested_cycles and self.tested_cycles[0] >= self.tested_cycles[1]:
            raise ValueError("tested_cycles is [shortest, longest]; the second must be the larger")
        if self.fit and not self.life_curve:
            raise ValueError("fit needs the points to fit; add life_curve")
        for row, (before, after) in enumerate(pairwise(self.cyclic_curve or ()), 2):
            if after[0] <= before[0] or after[1] < before[1] or after[1] == 0:
                raise ValueError(
                    f"cyclic_curve, row {row}: strain must rise from row to row, and stress must "
                    "not fall; write each row as [strain, stress]"
                )
        if any(min(point) <= 0 for point in self.life_curve or ()):
            raise ValueError("life_curve: every strain amplitude and life must be positive")
        if self.life_curve and not self.fit:  # points to be fitted may scatter
            for low, high in pairwise(sorted(self.life_curve)):
                if high[0] == low[0] or high[1] >= low[1]:
                    raise ValueError(
                        f"life_curve: life must fall as strain rises, but does not from "
                        f"{list(low)} to {list(high)}. Correct the row, or add `fit = {{}}` to "
                        "fit a curve to scattered points"
                    )
        return self

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.ultimate_strength:
            ultimate = {"ultimate_strength": self.ultimate_strength}
            check_yield({"proportional_limit": self.proportional_limit}, ultimate)
        for amplitude, cycles in self.life_curve or ():
            check_strain_life("life_curve", amplitude, cycles)
        if r := self.regions:
            check_strain_life("regions", r.C1 / 100**r.B1 + r.C2 / 100**r.G1, 100)
        return self

    def _one_of(self, curve: str, *forms: tuple[str, ...]) -> None:
        given = [form for form in forms if any(getattr(self, key) is not None for key in form)]
        if len(given) != 1:
            choices = "; or ".join(", ".join(form) for form in forms)
            raise ValueError(f"give the {curve} in exactly one form: {choices}")
        missing = [key for key in given[0] if getattr(self, key) is None]
        if missing:
            raise ValueError(f"the {curve} also needs {', '.join(missing)}")

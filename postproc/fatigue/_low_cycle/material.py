"""The [materials.NAME.low_cycle] table: the data of Cruse and Meyer's (1978) method."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fe._tables import NonNegative, Number, Positive, Table

_Strain = Annotated[Positive, Field(lt=1)]
_Curve = Annotated[tuple[tuple[_Strain, Positive], ...], Field(min_length=1, max_length=1000)]
_Factors = Annotated[
    tuple[tuple[_Strain, Annotated[Number, Field(ge=0.5, le=1.5)]], ...], Field(max_length=1000)
]
_Tests = Annotated[
    tuple[tuple[_Strain, Number, Positive], ...], Field(min_length=4, max_length=10_000)
]


class LowCycle(Table):
    """log10 N = log10_A + B log10(strain range) + C (mean stress), and the curves that feed it.

    The constants are given, or fitted to `smooth_tests`, rows of [strain range, mean stress,
    cycles]. `hole_tests` have the surface layer's mean stress less the machining stress in the
    middle column, and make the fit find `machining_stress` as well.
    """

    log10_A: Annotated[Number, Field(ge=-100, le=100)] | None = None
    B: Annotated[Number, Field(ge=-50, lt=0)] | None = None
    C: Annotated[Number, Field(le=0)] | None = None
    smooth_tests: _Tests | None = None
    hole_tests: Annotated[
        tuple[tuple[_Strain, Number, Positive], ...], Field(max_length=10_000)
    ] = ()
    monotonic_curve: _Curve
    hysteresis_curve: _Curve
    neuber_correction: _Factors = ()
    ultimate_strength: Positive | None = None
    machining_stress: Number | None = None
    relaxation_per_hour: Annotated[NonNegative, Field(le=1000)] = 0.0
    lower_stress_limit: Annotated[Number, Field(lt=0)] | None = None
    crack_exponent: Annotated[Number, Field(ge=1, le=20)] | None = None
    crack_ratio_constant: Annotated[Number, Field(gt=1, le=100)] | None = None
    weibull_slope: Annotated[Number, Field(ge=0.2, le=100)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = [value is not None for value in (self.log10_A, self.B, self.C)]
        if any(given) if self.smooth_tests else not all(given):
            raise ValueError("give either all of log10_A, B and C, or smooth_tests to fit them to")
        if self.hole_tests and (not self.smooth_tests or self.machining_stress is not None):
            raise ValueError("hole_tests need smooth_tests, and take the place of machining_stress")
        if (self.crack_exponent is None) != (self.crack_ratio_constant is None):
            raise ValueError("give both crack_exponent and crack_ratio_constant, or neither")
        if self.relaxation_per_hour and self.lower_stress_limit is None:
            raise ValueError(
                "relaxation_per_hour needs lower_stress_limit, or the mean stress relaxes without "
                "end and the life is far too long"
            )
        for key in ("monotonic_curve", "hysteresis_curve"):
            if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(getattr(self, key))):
                raise ValueError(f"{key} has rows of [strain, stress], and both must rise")
        if any(b[0] <= a[0] for a, b in pairwise(self.neuber_correction)):
            raise ValueError("neuber_correction has rows of [strain, factor]; strain must rise")
        return self

    def scaled(self, stress_factor: float) -> Self:
        """Return the same data with every stress multiplied by `stress_factor`."""
        update: dict[str, object] = {}
        for key in ("ultimate_strength", "machining_stress", "lower_stress_limit"):
            if (stress := getattr(self, key)) is not None:
                update[key] = stress * stress_factor
        for key in ("monotonic_curve", "hysteresis_curve", "smooth_tests", "hole_tests"):
            if rows := getattr(self, key):
                update[key] = tuple((e, s * stress_factor, *rest) for e, s, *rest in rows)
        if self.C is not None:
            update["C"] = self.C / stress_factor
        return self.model_copy(update=update)

"""The [materials.NAME.stress_life] table: the data of the safe-life method."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fe._tables import NonNegative, Number, Positive, Table

_Cycles = Annotated[Number, Field(gt=1, lt=1e20)]
_Points = Annotated[tuple[tuple[_Cycles, Positive], ...], Field(min_length=2, max_length=1000)]


class StressLife(Table):
    """A fully reversed S-N curve, its mean-stress parabola and its scatter (Carrier 1988, ch. 4).

    The curve is given by `alpha` and `beta`, fitted to `test_points`, or read from `table`;
    points are [cycles, amplitude]. The default `a1` and `a2` make the parabola Goodman's line, and
    the default scatter is Carrier's for a material of which nothing is known (section 4.5).
    """

    ultimate_strength: Positive
    yield_strength: Positive
    fatigue_limit: NonNegative = 0.0
    alpha: Annotated[Number, Field(ge=1e-15, le=100)] | None = None
    beta: Annotated[Number, Field(ge=0.05, le=30)] | None = None
    test_points: _Points | None = None
    table: _Points | None = None
    a1: Annotated[Number, Field(ge=-10, le=0)] = -1.0
    a2: Annotated[Number, Field(ge=-10, le=10)] = 0.0
    strength_cov: Annotated[Number, Field(ge=0.001, le=0.5)] = 0.08
    damage_mean: Annotated[Number, Field(ge=0.01, le=100)] = 1.0
    damage_cov: Annotated[Number, Field(ge=0.001, le=10)] = 0.65
    kececioglu_exponent: Annotated[Number, Field(ge=0.1, le=10)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.yield_strength > self.ultimate_strength:
            raise ValueError("yield_strength must not exceed ultimate_strength")
        if self.fatigue_limit >= self.ultimate_strength:
            raise ValueError("fatigue_limit must be less than ultimate_strength")
        forms = [self.alpha, self.test_points, self.table]
        if sum(form is not None for form in forms) != 1 or (self.alpha is None) != (not self.beta):
            raise ValueError("give the curve in one way: alpha and beta, test_points, or table")
        for cycles, amplitude in self.test_points or ():
            if not self.fatigue_limit < amplitude < self.ultimate_strength:
                raise ValueError(
                    f"test_points are [cycles, amplitude], each amplitude between fatigue_limit "
                    f"and ultimate_strength; got [{cycles:g}, {amplitude:g}]"
                )
        if self.table:
            self._check_table(self.table)
        return self

    def _check_table(self, table: tuple[tuple[float, float], ...]) -> None:
        for first, second in pairwise(table):
            if second[0] <= first[0] or second[1] >= first[1]:
                raise ValueError(
                    "table rows are [cycles, amplitude], cycles rising and amplitude falling; "
                    f"{list(second)} follows {list(first)}. Give a flat end as fatigue_limit, "
                    "and scattered tests as test_points"
                )
        if table[0][1] >= self.ultimate_strength or table[-1][1] < self.fatigue_limit:
            raise ValueError(
                "table amplitudes must lie between fatigue_limit and ultimate_strength"
            )

    def scaled(self, stress_factor: float) -> Self:
        """Return the same data with every stress multiplied by `stress_factor`."""
        stresses = ("ultimate_strength", "yield_strength", "fatigue_limit")
        update: dict[str, object] = {key: getattr(self, key) * stress_factor for key in stresses}
        for key in ("test_points", "table"):
            if points := getattr(self, key):
                update[key] = tuple((cycles, s * stress_factor) for cycles, s in points)
        return self.model_copy(update=update)

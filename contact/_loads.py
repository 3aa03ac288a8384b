"""The load that a pin passes to its lug."""

import math
from typing import Annotated

from fe._quantities import FORCE, MOMENT, Degrees
from fe._tables import Number, Table


class AppliedLoad(Table):
    """A force, and a moment about the hole's centre.

    force, angle : its size in the lug's plane, and its direction in degrees from +x.
    axial_force : along z.
    moment : about x, y and z.
    """

    force: Annotated[Number, FORCE]
    angle: Degrees = 0.0
    axial_force: Annotated[Number, FORCE] = 0.0
    moment: Annotated[tuple[Number, Number, Number], MOMENT] = (0.0, 0.0, 0.0)

    @property
    def wrench(self) -> tuple[float, ...]:
        """The three forces and three moments, with exact zeros at multiples of 90 degrees."""
        turn = math.radians(self.angle % 360)
        x, y = (0.0 if abs(c) < 1e-14 else c for c in (math.cos(turn), math.sin(turn)))
        return (self.force * x, self.force * y, self.axial_force, *self.moment)

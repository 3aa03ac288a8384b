"""The outlines of parametric lugs."""

import cmath
import math
from dataclasses import dataclass

from fe._errors import InputError
from meshing._outlines._edges import Edge, Outline


@dataclass(frozen=True, kw_only=True)
class ParametricLug:
    """A lug whose tip is at x = `edge_distance` and whose held end is at x = -`length`.

    The head is an arc of diameter `width` through the tip, or square if it is a `plate`. Each side
    leaves it on a tangent, and spreads by `taper_angle` degrees towards the held end; or else it
    follows a hollow arc of `blend_radius` into a parallel shank of `shank_width`.
    """

    width: float
    length: float
    edge_distance: float
    plate: bool = False
    taper_angle: float = 0.0
    shank_width: float | None = None
    blend_radius: float | None = None

    def outline(self) -> Outline:
        if self.plate + bool(self.taper_angle) + bool(self.shank_width) > 1:
            raise InputError(
                'shape = "plate", taper_angle and shank_width do not combine; keep one'
            )
        tip, *side = self._plate() if self.plate else self._head()
        whole_tip = Edge(tip.end.conjugate(), tip.end, 2 * tip.sweep)
        side += self._straight(side[-1].end if side else tip.end)
        corner = side[-1].end if side else tip.end
        end = Edge(corner, corner.conjugate(), name="end")
        return Outline((whole_tip, *side, end, *(edge.mirrored() for edge in reversed(side))))

    def _plate(self) -> list[Edge]:
        return [Edge(complex(self.edge_distance), complex(self.edge_distance, self.width / 2))]

    def _head(self) -> list[Edge]:
        """Return the upper half of the head, and its blend if it has one."""
        radius, tip = self.width / 2, complex(self.edge_distance)
        centre = tip - radius
        if self.shank_width is None or self.blend_radius is None:
            turn = math.radians(self.taper_angle)
            return [Edge(tip, centre + 1j * cmath.rect(radius, -turn), math.pi / 2 - turn)]
        if self.shank_width >= self.width:
            raise InputError(
                f"shank_width ({self.shank_width:g}) must be less than width ({self.width:g}); "
                "for a lug that widens, give taper_angle"
            )
        reach = radius + self.blend_radius
        turn = math.acos((self.blend_radius + self.shank_width / 2) / reach)
        head_end = centre + 1j * cmath.rect(radius, turn)
        blend_end = centre + complex(-reach * math.sin(turn), self.shank_width / 2)
        return [Edge(tip, head_end, math.pi / 2 + turn), Edge(head_end, blend_end, -turn)]

    def _straight(self, start: complex) -> list[Edge]:
        """Return the straight side from the head or the blend to the held end, if there is room."""
        run = self.length + start.real
        if abs(run) < 1e-6 * self.width:
            return []
        if run < 0:
            raise InputError(
                f"length ({self.length:g}) ends within the "
                f"{'blend' if self.shank_width else 'head'}; make it at least {-start.real:.6g}"
            )
        half_width = start.imag + run * math.tan(math.radians(self.taper_angle))
        if half_width < 1e-3 * self.width:
            raise InputError(
                f"the sides meet before the held end; make {self._narrowing} less severe"
            )
        return [Edge(start, complex(-self.length, half_width))]

    @property
    def _narrowing(self) -> str:
        return "shank_width" if self.shank_width else "taper_angle or length"

"""What the hand formulas know of a joint and of its load. Any consistent units will do."""

from collections.abc import Mapping
from dataclasses import dataclass

from fe._material import Elastic
from postproc.hand._allowables import StaticChecks
from postproc.hand._load_line import Moduli

AXIAL_WITHIN = 1.0
"""A load within this many degrees of a plate's axis counts as a pull along it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Plate:
    """A lug or one cheek of a clevis.

    hole : the diameter of the hole.
    width : the width across the hole.
    tip : the distance from the hole's centre to the tip.
    shank : the least width behind the hole; infinite if there is no shank.
    ring_radius : the distance from the hole's centre to the nearest edge.
    chamfer : the length of bore that is lost at each face.
    angle : the direction of the loads that pull the pin towards the tip, in degrees.
    """

    hole: float
    thickness: float
    width: float
    tip: float
    shank: float
    ring_radius: float
    chamfer: float = 0.0
    angle: float = 0.0

    @property
    def net_area(self) -> float:
        """The area of the section through the hole."""
        return (self.width - self.hole) * self.thickness


@dataclass(frozen=True, slots=True)
class PinForce:
    """A `force`, never negative, that the pin passes to the lug at an `angle` in degrees."""

    force: float
    angle: float

    def off_axis(self, plate: Plate) -> float:
        """Return the angle, 0 to 180 degrees, by which the load misses a plate's tip."""
        return abs((self.angle - plate.angle + 180) % 360 - 180) if self.force else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class HandJoint:
    """The dimensions, materials, fits and allowables of a joint.

    cheek : each of the two cheeks, or None if the pin is in single shear.
    cheeks_match_lug : whether the cheeks are of the lug's material, and so share its allowables.
    pin_bore : the inner diameter of a hollow pin.
    gap : the length of pin between the lug and a cheek; of two unequal ones, the longer.
    materials : of the "lug", any "bushing", and the "pin" unless it is rigid.
    interferences : radial, of the "pin" and any "bushing"; a clearance is negative.
    plane_strain : whether the fits are worked in plane strain, not plane stress.
    """

    lug: Plate
    cheek: Plate | None = None
    cheeks_match_lug: bool = True
    pin_diameter: float
    pin_bore: float = 0.0
    gap: float = 0.0
    materials: Mapping[str, Elastic]
    interferences: Mapping[str, float]
    plane_strain: bool = False
    checks: StaticChecks

    @property
    def has_bushing(self) -> bool:
        return "bushing" in self.materials

    @property
    def pin_moduli(self) -> Moduli:
        """The pin's area and section moduli."""
        return Moduli.round(self.pin_diameter, self.pin_bore)

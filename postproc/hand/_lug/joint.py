"""What the hand formulas know of a joint and of its load. Any consistent units will do."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fe._arrays import Floats
from fe._material import Elastic
from postproc.hand._allowables import StaticChecks
from postproc.hand._load_line import Moduli

AXIAL_WITHIN = 1.0
"""A load within this many degrees of a plate's axis counts as a pull along it."""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Shank:
    """The sections across a plate between its hole and its held end. Arrays are (sections,).

    angle : the direction from the held end towards the hole, in degrees from that of the tip.
    distances : from the hole's centre back to each section.
    widths, second_moments : the area and its second moment in the plane, per unit of thickness.
    offsets : from the shank's axis through the hole to each centroid, positive to the left.
    fibres : from each centroid to the farther edge.
    length : from the hole's centre to the held end.
    pinned : whether the plate is held at one other hole, as a link is.
    bent : whether any centroid is off the axis.
    divided : whether any section is in several pieces.
    """

    angle: float
    distances: Floats
    widths: Floats
    second_moments: Floats
    offsets: Floats
    fibres: Floats
    length: float
    pinned: bool
    bent: bool
    divided: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Plate:
    """A lug or one cheek of a clevis.

    hole : the diameter of the hole.
    width : the width across the hole.
    tip : the distance from the hole's centre to the tip.
    shank : the least width behind the hole; infinite if there is no shank.
    ring_radius : the distance from the hole's centre to the nearest edge.
    chamfer : the length of bore that is lost at each face.
    play : how much smaller than the hole the pin or bushing in it is, on the diameter.
    angle : the direction of the loads that pull the pin towards the tip, in degrees.
    sections : those of the shank; None if no straight cut parts the hole from the held end.
    """

    hole: float
    thickness: float
    width: float
    tip: float
    shank: float
    ring_radius: float
    chamfer: float = 0.0
    play: float = 0.0
    angle: float = 0.0
    sections: Shank | None = None

    @property
    def bearing_diameter(self) -> float:
        """The diameter of the pin or the bushing that bears in the hole."""
        return self.hole - self.play

    @property
    def bearing_symbol(self) -> str:
        """What formulas call that diameter."""
        return "Db" if self.play else "D"

    @property
    def net_area(self) -> float:
        """The area of the section through the hole."""
        return (self.width - self.hole) * self.thickness


@dataclass(frozen=True, slots=True)
class PinForce:
    """A `force`, never negative, that the pin passes to the lug at an `angle` in degrees.

    Only the shank's root bending takes the `axial_force` along the pin and the `moment`, (3,).
    """

    force: float
    angle: float
    axial_force: float = 0.0
    moment: tuple[float, ...] = (0.0, 0.0, 0.0)

    def off_axis(self, plate: Plate) -> float:
        """Return the angle, 0 to 180 degrees, by which the load misses a plate's tip."""
        return abs((self.angle - plate.angle + 180) % 360 - 180) if self.force else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class HandJoint:
    """The dimensions, materials, fits and allowables of a joint.

    cheek : each of the two cheeks, or None if the pin is in single shear.
    cheeks_match_lug : whether the cheeks are of the lug's material, and so share its allowables.
    pin_diameter : the pin's own, which is less than its hole's by any clearance.
    pin_bore : the inner diameter of a hollow pin.
    gap : the length of pin between the lug and a cheek; of two unequal ones, the longer.
    materials : of the "lug", any "bushing" and "clevis", and the "pin" unless it is rigid.
    yield_strengths : of those of them that have one.
    interferences : radial, of the "pin" and any "bushing"; a clearance is negative.
    reamed : whether the pin's is that in the bushing's bore as assembled, not as it is made.
    plane_strain : whether the fits are worked in plane strain, not plane stress.
    """

    lug: Plate
    cheek: Plate | None = None
    cheeks_match_lug: bool = True
    pin_diameter: float
    pin_bore: float = 0.0
    gap: float = 0.0
    materials: Mapping[str, Elastic]
    yield_strengths: Mapping[str, float] = field(default_factory=dict)
    interferences: Mapping[str, float]
    reamed: bool = False
    plane_strain: bool = False
    checks: StaticChecks

    @property
    def has_bushing(self) -> bool:
        return "bushing" in self.materials

    @property
    def pin_moduli(self) -> Moduli:
        """The pin's area and section moduli."""
        return Moduli.round(self.pin_diameter, self.pin_bore)

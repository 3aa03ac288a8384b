"""The nominal stresses of a lug and of its cheeks.

They follow from equilibrium, with the load spread evenly over each section and each bearing
length. All but the bearing stress hold only for a pull towards the tip.
"""

from dataclasses import replace
from typing import NamedTuple

from postproc.hand._line import Line
from postproc.hand._lug.joint import AXIAL_WITHIN, HandJoint, PinForce, Plate

AXIAL_ONLY = "the formula is for a pull towards the tip"


class _PlateAllowables(NamedTuple):
    tension: float | None = None
    bearing: float | None = None
    shear: float | None = None


def lug_lines(joint: HandJoint, load: PinForce) -> list[Line]:
    """Return the lug's net-section, bearing and shear-out stresses, then any in its shank."""
    return _plate_lines(joint, joint.lug, load, _lug_allowables(joint))


def cheek_lines(joint: HandJoint, load: PinForce) -> list[Line]:
    """Return the same stresses for one cheek, which carries half of the load."""
    if joint.cheek is None:
        return []
    allowed = cheek_allowables(joint)
    lines = _plate_lines(joint, joint.cheek, PinForce(load.force / 2, load.angle), allowed)
    return [replace(line, key=f"clevis_{line.key}") for line in lines]


def cheek_allowables(joint: HandJoint) -> _PlateAllowables:
    """Return the cheeks' own allowables, or else the lug's if they are of its material."""
    own = joint.checks.allowables
    shared = _lug_allowables(joint) if joint.cheeks_match_lug else _PlateAllowables()
    return _PlateAllowables(
        own.clevis_tension or shared.tension,
        own.clevis_bearing or shared.bearing,
        own.clevis_shear or shared.shear,
    )


def _lug_allowables(joint: HandJoint) -> _PlateAllowables:
    given = joint.checks.allowables
    return _PlateAllowables(given.lug_tension, given.lug_bearing, given.lug_shear)


def _plate_lines(
    joint: HandJoint, plate: Plate, load: PinForce, allowed: _PlateAllowables
) -> list[Line]:
    force, hole, t, chamfer = load.force, plate.hole, plate.thickness, plate.chamfer
    symbols = {"P": force, "w": plate.width, "D": hole, "t": t, "e": plate.tip}
    symbols |= {"ch": chamfer, "ws": plate.shank, "Db": plate.bearing_diameter}
    outside = ""
    if load.off_axis(plate) > AXIAL_WITHIN:
        outside = AXIAL_ONLY

    def axial(key: str, formula: str, area: float, allowable: float | None) -> Line:
        return Line(key, formula, symbols, force / area, allowable, joint.checks.factor, outside)

    length = "(t - 2 * ch)" if chamfer else "t"
    bearing = Line(
        "bearing_stress",
        f"P / ({plate.bearing_symbol} * {length})",
        symbols,
        force / (plate.bearing_diameter * (t - 2 * chamfer)),
        allowed.bearing,
        joint.checks.factor_in_bearing,
    )
    shear_area = (2 * plate.tip - hole) * t
    lines = [
        axial("net_section_stress", "P / ((w - D) * t)", plate.net_area, allowed.tension),
        bearing,
        axial("shear_out_stress", "P / (2 * (e - D / 2) * t)", shear_area, allowed.shear),
    ]
    if plate.shank < 0.99 * plate.width:
        shank = axial("shank_stress", "P / (ws * t)", plate.shank * t, allowed.tension)
        # In any other direction, root bending and buckling add what this line leaves out.
        lines.append(replace(shank, outside="") if plate.sections else shank)
    return lines

"""A lug rated by efficiency factors, which multiply its allowable in tension.

The factors and their interaction are used as in the Air Force Stress Analysis Manual
(AFFDL-TR-69-42, chapter 9); their values are the user's. The interaction holds for a load up to
90 degrees off the lug's axis.
"""

import math
from dataclasses import replace

from postproc.hand._line import Line
from postproc.hand._lug.joint import AXIAL_WITHIN, HandJoint, PinForce
from postproc.hand._lug.nominal import lug_lines


def rated_lug_lines(joint: HandJoint, load: PinForce) -> list[Line]:
    """Return the lug's nominal stresses, with whatever its efficiency factors change or add."""
    lug, efficiency = joint.lug, joint.checks.efficiency
    strength = joint.checks.allowables.lug_tension or 0.0
    projected = lug.bearing_diameter * lug.thickness
    net, *others = lug_lines(joint, load)
    axial_capacities = []  # the loads that the lug can carry along its axis
    if efficiency.net_section:
        allowable = efficiency.net_section * strength
        net = replace(net, allowable=allowable)
        axial_capacities.append(allowable * lug.net_area)
    if efficiency.shear_bearing:
        allowable = efficiency.shear_bearing * strength
        shear_bearing = Line(
            "shear_bearing_stress",
            f"P / ({lug.bearing_symbol} * t)",
            {"P": load.force, lug.bearing_symbol: lug.bearing_diameter, "t": lug.thickness},
            load.force / projected,
            allowable,
            joint.checks.factor,
            net.outside,
        )
        others.append(shear_bearing)
        axial_capacities.append(allowable * projected)
    lines = [net, *others]
    oblique = AXIAL_WITHIN < load.off_axis(lug) <= 90
    if not (oblique and efficiency.transverse and len(axial_capacities) == 2):
        return lines
    # The interaction takes over from the lines at the hole that hold only along the axis.
    lines = [
        replace(line, allowable=None) if line.outside and line.key != "shank_stress" else line
        for line in lines
    ]
    transverse_capacity = efficiency.transverse * strength * projected
    return [*lines, _interaction(joint, load, min(axial_capacities), transverse_capacity)]


def _interaction(
    joint: HandJoint, load: PinForce, axial_capacity: float, transverse_capacity: float
) -> Line:
    """Return the share of the lug's strength that an oblique load uses."""
    turn = math.radians(load.off_axis(joint.lug))
    along, across = round(math.cos(turn), 15) * load.force, math.sin(turn) * load.force
    return Line(
        "oblique_load_ratio",
        "((Px / Pu)^1.6 + (Py / Ptru)^1.6)^0.625",
        {"Px": along, "Pu": axial_capacity, "Py": across, "Ptru": transverse_capacity},
        ((along / axial_capacity) ** 1.6 + (across / transverse_capacity) ** 1.6) ** 0.625,
        1.0,
        joint.checks.factor,
    )

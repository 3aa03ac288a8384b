"""The lug and the pin as parts in fatigue, under a cycle between two forces.

A force is the complex number Fx + i Fy, with x towards the lug's tip.
"""

import math

from fe._errors import InputError
from fe._units import UnitSystem
from postproc.hand._fatigue_part import LoadedPart, PartStrength
from postproc.hand._load_line import LoadCycle, LoadLine, Moduli
from postproc.hand._lug.joint import AXIAL_WITHIN, HandJoint
from postproc.hand._lug.pin import moment_arm


def lug_in_tension(
    joint: HandJoint, first: complex, second: complex, strength: PartStrength, units: UnitSystem
) -> LoadedPart:
    """Return the lug's net section. Both forces must lie along its axis."""
    askew = math.sin(math.radians(AXIAL_WITHIN))
    if any(abs(force.imag) > askew * abs(force) for force in (first, second)):
        raise InputError("the lug's net section is a check for loads along its axis.")
    lug = joint.lug
    pulls = [max(force.real, 0.0) for force in (first, second)]  # a push bypasses the hole
    loads = LoadLine(axial=LoadCycle(abs(pulls[0] - pulls[1]) / 2, sum(pulls) / 2))
    size = max((lug.width - lug.hole) / 2, lug.thickness)
    moduli = Moduli(lug.net_area, math.inf, math.inf)
    return LoadedPart(strength, units, "rectangle", size, moduli, loads)


def pin_in_bending(
    joint: HandJoint, first: complex, second: complex, strength: PartStrength, units: UnitSystem
) -> LoadedPart:
    """Return the pin's section of largest moment. The forces may have any directions."""
    arm = moment_arm(joint).value
    moment = LoadCycle(abs(first - second) * arm / 2, abs(first + second) * arm / 2)
    loads = LoadLine(bending=moment)
    return LoadedPart(strength, units, "round", joint.pin_diameter, joint.pin_moduli, loads)

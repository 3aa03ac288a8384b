"""The pin as a beam on which the lug and the cheeks bear evenly, and its bearing on a bushing."""

from collections.abc import Iterator

from postproc.hand._line import Line
from postproc.hand._lug.joint import HandJoint, PinForce

# In pin diameters, from the comparison with the 3D clevis in benchmarks/pin_bending.py.
_SHORTEST_PIN, _THICKEST_LUG = 1.6, 1.0
_AT_THE_HOLE = (
    "net_section_stress", "bearing_stress", "shear_out_stress", "shear_bearing_stress",
    "oblique_load_ratio", "bushing_bearing_stress",
)  # fmt: skip


def pin_lines(joint: HandJoint, load: PinForce) -> Iterator[Line]:
    """Yield the bearing stress on any bushing, then the pin's shear, moment and bending stress."""
    checks, allowed, moduli = joint.checks, joint.checks.allowables, joint.pin_moduli
    force, d, bore, t = load.force, joint.pin_diameter, joint.pin_bore, joint.lug.thickness
    arm = moment_arm(joint)
    symbols = {**arm.symbols, "P": force, "d": d, "di": bore}
    if joint.has_bushing:
        yield Line(
            "bushing_bearing_stress",
            "P / (d * t)",
            symbols,
            force / (d * t),
            allowed.bushing_bearing,
            checks.factor_in_bearing,
        )
    area = "pi * (d^2 - di^2) / 4" if bore else "pi * d^2 / 4"
    planes = 2 if joint.cheek else 1
    yield Line(
        "pin_shear_stress",
        f"P / ({planes} * {area})",
        symbols,
        force / (planes * moduli.axial),
        allowed.pin_shear,
        checks.factor,
    )
    moment = force * arm.value
    yield Line("pin_bending_moment", f"P * {arm.formula}", symbols, moment)
    yield Line(
        "pin_bending_stress",
        "32 * M * d / (pi * (d^4 - di^4))" if bore else "32 * M / (pi * d^3)",
        symbols | {"M": moment},
        moment / moduli.bending,
        allowed.pin_bending,
        checks.factor,
    )


def moment_arm(joint: HandJoint) -> Line:
    """Return the pin's largest bending moment per unit load, which is a length."""
    t = joint.lug.thickness
    if joint.cheek is None:  # a cantilever from the face of the lug
        return Line("moment_arm", "t / 2", {"t": t}, t / 2)
    cheek, gap, peaking = joint.cheek.thickness, joint.gap, joint.checks.efficiency.pin_peaking
    return Line(
        "moment_arm",
        "(tc / 2 + g + t / 4) / 2" if peaking == 1 else "(tc / 2 + g + k * t / 4) / 2",
        {"tc": cheek, "g": gap, "t": t, "k": peaking},
        (cheek / 2 + gap + peaking * t / 4) / 2,
    )


def slenderness_doubts(joint: HandJoint) -> dict[str, str]:
    """Return, by key, why lines are too low if an elastic pin in a clevis is short, or long."""
    if joint.cheek is None or "pin" not in joint.materials:
        return {}
    diameter, thickness, doubts = joint.pin_diameter, joint.lug.thickness, {}
    length = (thickness + 2 * (joint.cheek.thickness + joint.gap)) / diameter
    if length < _SHORTEST_PIN:
        doubts["pin_bending_stress"] = (
            f"the pin is only {length:.2g} diameters long, which is no beam: its true bending "
            "stress is higher than the hand value"
        )
    if thickness > _THICKEST_LUG * diameter * 1.01:  # a running clearance makes no difference
        doubts |= dict.fromkeys(
            _AT_THE_HOLE,
            f"the lug is {thickness / diameter:.2g} pin diameters thick, so the bending pin bears "
            "on its edges: the hand stresses of the lug, which assume even bearing, are too low",
        )
    return doubts

"""The stresses of interference fits, with the pin, any bushing and the lug as Lamé's rings.

The lug is taken as the largest ring within its outline, and every part stays elastic.
"""

import math

from postproc.hand._line import Line
from postproc.hand._lug.joint import HandJoint
from postproc.hand._rings import Ring, fit_pressures


def fit_lines(joint: HandJoint) -> list[Line]:
    """Return the pressures and hoop stresses after assembly; none if no fit is tight."""
    rings = _rings(joint)
    *fitted, _ = rings
    overlaps = [joint.interferences[role] for role in fitted]
    if max(overlaps) <= 0:
        return []
    reamed_away = _bore_closure(joint) if joint.reamed else 0.0
    loose = [overlaps[0] - reamed_away, *overlaps[1:]]
    pressures = fit_pressures(list(rings.values()), loose).tolist()
    if joint.reamed and overlaps[0] <= 0:
        pressures[0] = 0.0  # not round-off
    on_pin, p = pressures[0], pressures[-1]
    lug, inner = rings["lug"], rings[fitted[-1]]  # the inner part is the one in the lug's hole
    a, b, c = inner.inner, lug.inner, lug.outer
    symbols = {"a": a, "b": b, "c": c, "delta": overlaps[-1], "p": p, "pp": on_pin}
    symbols |= {"E": lug.E, "nu": lug.nu, "Ei": inner.E, "nui": inner.nu}

    lines, overlap = [], "delta"
    if joint.has_bushing and on_pin > 0:
        # The pin must overcome its own interference, and any closing of the bushing's bore.
        own = {"delta_p": overlaps[0], "u": inner.cross_compliance * p - reamed_away}
        own |= {"Cp": rings["pin"].rim_compliance, "Cb": inner.bore_compliance}
        lines.append(Line("pin_fit_pressure", "(delta_p + u) / (Cp + Cb)", own, on_pin))
        overlap = "(delta + 2 * pp * a^2 * b / (Ei * (b^2 - a^2)))"
    formula = f"{overlap} / ({_compliance_formula(inner)})" if p else "0"
    lines.append(Line("fit_pressure", formula, symbols, p))
    hoop, allowable = p * (c * c + b * b) / (c * c - b * b), joint.checks.allowables.fit_hoop
    lines.append(Line("fit_hoop_stress", "p * (c^2 + b^2) / (c^2 - b^2)", symbols, hoop, allowable))
    if joint.has_bushing:
        hoop = (on_pin * (b * b + a * a) - 2 * p * b * b) / (b * b - a * a)
        formula = "(pp * (b^2 + a^2) - 2 * p * b^2) / (b^2 - a^2)"
        lines.append(Line("bushing_hoop_stress", formula, symbols, hoop))
    return lines


def assembled_clearance(joint: HandJoint) -> float:
    """Return the pin's radial clearance once any bushing is in; negative is interference."""
    return -joint.interferences["pin"] - (0.0 if joint.reamed else _bore_closure(joint))


def _bore_closure(joint: HandJoint) -> float:
    """Return how far pressing the bushing in, without the pin, closes the radius of its bore."""
    if not joint.has_bushing:
        return 0.0
    _, bushing, lug = _rings(joint).values()
    pressure = fit_pressures([bushing, lug], [joint.interferences["bushing"]])[0]
    return bushing.cross_compliance * float(pressure)


def _rings(joint: HandJoint) -> dict[str, Ring]:
    """Return the parts by role, from the inside out."""

    def ring(role: str, inner: float, outer: float) -> Ring:
        if (material := joint.materials.get(role)) is None:
            return Ring(inner, outer, math.inf, 0.0)
        elastic = Ring(inner, outer, material.E, material.nu)
        return elastic.in_plane_strain() if joint.plane_strain else elastic

    # Rings that touch have one radius, so a loose pin's is that of its hole.
    pin_radius = joint.pin_diameter / 2 - min(joint.interferences["pin"], 0.0)
    hole_radius = joint.lug.hole / 2
    rings = {"pin": ring("pin", joint.pin_bore / 2, pin_radius)}
    if joint.has_bushing:
        rings["bushing"] = ring("bushing", pin_radius, hole_radius)
    return rings | {"lug": ring("lug", hole_radius, joint.lug.ring_radius)}


def _compliance_formula(inner: Ring) -> str:
    """Return how far a unit pressure parts the lug's hole from the ring in it."""
    lug = "b / E * ((c^2 + b^2) / (c^2 - b^2) + nu)"
    if math.isinf(inner.E):
        return lug
    if inner.inner:
        return f"{lug} + b / Ei * ((b^2 + a^2) / (b^2 - a^2) - nui)"
    return f"{lug} + b / Ei * (1 - nui)"

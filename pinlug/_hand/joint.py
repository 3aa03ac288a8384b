"""The nominal stresses of a joint under one load, and those of its fits.

The stresses follow from equilibrium, with the load spread evenly over each section and each bearing
length. The efficiency factors and their interaction are used as in the Air Force Stress Analysis
Manual (AFFDL-TR-69-42, chapter 9); their values are the user's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fe._errors import naming
from meshing._outlines._edges import Edge, Outline
from pinlug._case import Case, Load
from pinlug._case.loads import direction_of
from pinlug._case.to_joint import assembly_of
from postproc.hand._allowables import Checks
from postproc.hand._line import Line
from postproc.hand._rings import Ring, fit_pressures
from postproc.hand._sizing import Moduli

AXIAL_WITHIN = 1.0  # degrees


@dataclass(frozen=True, slots=True)
class Plate:
    """A lug or a cheek. `width` is across the hole, and `shank` the least width behind it."""

    hole: float
    thickness: float
    width: float
    tip: float
    shank: float
    ring_radius: float

    @classmethod
    def of(cls, outline: Outline, hole: float, thickness: float, head: float) -> "Plate":
        """`head` is the head's width, which is taken unless the plate is narrower at the hole.

        Each side of the hole carries half of the load, so the narrower side counts twice.
        """
        across = 2 * min(_reach(outline, 1j), _reach(outline, -1j))
        width = across if across < head * (1 - 1e-6) else head
        shank = _least_width(outline, -hole / 2)
        return cls(hole, thickness, width, _reach(outline, 1), shank, outline.inner_radius)

    @property
    def net_area(self) -> float:
        return (self.width - self.hole) * self.thickness


def _reach(outline: Outline, direction: complex) -> float:
    """Return the distance from the hole's centre to the first edge in a direction."""
    ray = Edge(0j, direction * sum(edge.length + abs(edge.start) for edge in outline.edges))
    return min(abs(p) for edge in outline.edges for p in edge.meetings(ray, outline.tolerance))


def _least_width(outline: Outline, behind: float) -> float:
    """Return the least width of material between x = `behind` and the held end."""
    lines = np.array([edge.at(np.linspace(0, 1, 65)) for edge in outline.edges])
    held = lines[[edge.name == "end" for edge in outline.edges]].real.max(initial=-math.inf)
    if not -math.inf < held < behind:
        return math.inf
    start, end = lines[:, :-1].ravel(), lines[:, 1:].ravel()
    x = np.linspace(held + 100 * outline.tolerance, behind, 100)[:, None]
    # The part lies on the left of each edge, so those that run towards -x bound it from above.
    side = (start.real > x).astype(float) - (end.real > x)
    run = np.where(end.real == start.real, 1.0, (end - start).real)
    heights = start.imag + (x - start.real) * (end - start).imag / run
    return float((side * heights).sum(axis=1).min())


class HandJoint:
    """The dimensions of a case that the hand formulas use."""

    def __init__(self, case: Case) -> None:
        lug = case.lug
        self.case, self.checks = case, case.checks or Checks()
        self.factor = self.checks.safety_factor * self.checks.fitting_factor
        with naming(case.source):
            parts = assembly_of(case)
        self.lug = Plate.of(parts.lug.outline, lug.hole_diameter, lug.thickness, lug.width)
        self.cheek, self.cheek_angle = None, 0.0
        if case.clevis and (cheek := parts.clevis):
            head = case.clevis.width or lug.width
            self.cheek = Plate.of(cheek.outline, case._pin_diameter, cheek.thickness, head)
            self.cheek_angle = cheek.angle
        self.pin = Moduli.round(case._pin_diameter, case.pin.inner_diameter)

    @property
    def gap(self) -> float:
        """The length of pin between the lug and a cheek; of two unequal ones, the longer."""
        case = self.case
        flange = (case.bushing.flange_thickness if case.bushing else None) or 0.0
        washer = case.washers.thickness if case.washers else 0.0
        return (case.clevis.gap if case.clevis else 0.0) + flange + washer

    def pin_arm(self) -> tuple[str, dict[str, float], float]:
        """Return the formula, its symbols and the value of the pin's moment per unit load."""
        case, t = self.case, self.lug.thickness
        if case.clevis is None:  # a cantilever from the face of the lug
            return "t / 2", {"t": t}, t / 2
        cheek, gap, peaking = case.clevis.thickness, self.gap, self.checks.efficiency.pin_peaking
        symbols = {"tc": cheek, "g": gap, "t": t, "k": peaking}
        formula = f"(tc / 2 + g + {'k * ' * (peaking != 1)}t / 4) / 2"
        return formula, symbols, (cheek / 2 + gap + peaking * t / 4) / 2

    def lines(self, load: Load) -> list[Line]:
        """Return the stresses under a load."""
        force, allowed = abs(load.force), self.checks.allowables
        off_axis = _between(direction_of(load), 0.0) if force else 0.0
        limits = (allowed.lug_tension, allowed.lug_bearing, allowed.lug_shear)
        lines = list(self._lug_lines(force, off_axis, limits))
        if self.cheek:
            names = self.case._material_names()
            own = (allowed.clevis_tension, allowed.clevis_bearing, allowed.clevis_shear)
            shared = limits if names["clevis"] == names["lug"] else (None, None, None)
            cheek = self._plate_lines(
                self.cheek,
                force / 2,
                _between(direction_of(load), self.cheek_angle) if force else 0.0,
                tuple(a or b for a, b in zip(own, shared, strict=True)),
            )
            lines += [replace(line, key=f"clevis_{line.key}") for line in cheek]
        return lines + list(self._pin_lines(force))

    def _plate_lines(
        self, plate: Plate, force: float, off_axis: float, limits: tuple[float | None, ...]
    ) -> Iterator[Line]:
        tension, bearing, shear = limits
        hole, t = plate.hole, plate.thickness
        chamfer = self.case.lug.chamfer if plate is self.lug else 0.0
        symbols = {"P": force, "w": plate.width, "D": hole, "t": t, "e": plate.tip}
        symbols |= {"ch": chamfer, "ws": plate.shank}
        outside = ""
        if off_axis > AXIAL_WITHIN:
            outside = f"it is for a pull towards the tip, and this load is {off_axis:.4g} deg off"

        def line(key: str, formula: str, area: float, limit: float | None) -> Line:
            return Line(key, formula, symbols, force / area, limit, self.factor, outside)

        yield line("net_section_stress", "P / ((w - D) * t)", plate.net_area, tension)
        formula = "P / (D * (t - 2 * ch))" if chamfer else "P / (D * t)"
        pressed = line("bearing_stress", formula, hole * (t - 2 * chamfer), bearing)
        yield replace(pressed, factor=self.factor * self.checks.bearing_factor, outside="")
        area = (2 * plate.tip - hole) * t
        yield line("shear_out_stress", "P / (2 * (e - D / 2) * t)", area, shear)
        if plate.shank < 0.99 * plate.width:
            yield line("shank_stress", "P / (ws * t)", plate.shank * t, tension)

    def _lug_lines(
        self, force: float, off_axis: float, limits: tuple[float | None, ...]
    ) -> Iterator[Line]:
        net, bearing, *others = self._plate_lines(self.lug, force, off_axis, limits)
        efficiency, strength = self.checks.efficiency, limits[0] or 0.0
        symbols = {"P": force, "D": self.lug.hole, "t": self.lug.thickness}
        projected = self.lug.hole * self.lug.thickness
        axial = {}  # the loads that the lug can carry along its axis
        if efficiency.net_section:
            net = replace(net, allowable=efficiency.net_section * strength)
            axial["net"] = efficiency.net_section * strength * self.lug.net_area
        if efficiency.shear_bearing:
            limit = efficiency.shear_bearing * strength
            line = Line("shear_bearing_stress", "P / (D * t)", symbols, force / projected)
            others.append(replace(line, allowable=limit, factor=self.factor, outside=net.outside))
            axial["bearing"] = limit * projected
        lines = [net, bearing, *others]
        if efficiency.transverse and len(axial) == 2 and AXIAL_WITHIN < off_axis <= 90:
            turn = math.radians(off_axis)
            along, across = round(math.cos(turn), 15) * force, math.sin(turn) * force
            least, transverse = min(axial.values()), efficiency.transverse * strength * projected
            ratio = ((along / least) ** 1.6 + (across / transverse) ** 1.6) ** 0.625
            symbols = {"Px": along, "Pu": least, "Py": across, "Ptru": transverse}
            formula = "((Px / Pu)^1.6 + (Py / Ptru)^1.6)^0.625"
            lines = [
                replace(x, allowable=None) if x.outside and x.key != "shank_stress" else x
                for x in lines
            ]
            lines.append(Line("oblique_load_ratio", formula, symbols, ratio, 1.0, self.factor))
        yield from lines

    def _pin_lines(self, force: float) -> Iterator[Line]:
        case, allowed = self.case, self.checks.allowables
        d, bore, t = case._pin_diameter, case.pin.inner_diameter, self.lug.thickness
        formula, symbols, arm = self.pin_arm()
        symbols |= {"P": force, "d": d, "di": bore}
        if case.bushing:
            key, factor = "bushing_bearing_stress", self.factor * self.checks.bearing_factor
            yield Line(
                key, "P / (d * t)", symbols, force / (d * t), allowed.bushing_bearing, factor
            )
        area = "pi * (d^2 - di^2) / 4" if bore else "pi * d^2 / 4"
        planes = 2 if case.clevis else 1
        shear = force / (planes * self.pin.axial)
        formula_shear = f"P / ({planes} * {area})"
        yield Line(
            "pin_shear_stress", formula_shear, symbols, shear, allowed.pin_shear, self.factor
        )
        yield Line("pin_bending_moment", f"P * {formula}", symbols, force * arm)
        yield Line(
            "pin_bending_stress",
            "32 * M * d / (pi * (d^4 - di^4))" if bore else "32 * M / (pi * d^3)",
            symbols | {"M": force * arm},
            force * arm / self.pin.bending,
            allowed.pin_bending,
            self.factor,
        )

    def fit_lines(self) -> list[Line]:
        """Return Lamé's pressures and hoop stresses, taking the lug as the largest ring in it."""
        case, a, b, c = (
            self.case,
            self.case._pin_diameter / 2,
            self.lug.hole / 2,
            self.lug.ring_radius,
        )
        radii = {"pin": (case.pin.inner_diameter / 2, a), "bushing": (a, b), "lug": (b, c)}
        roles = [role for role in radii if getattr(case, role)]
        overlaps = [-case._clearance(role) + 0.0 for role in roles[:-1]]
        if max(overlaps) <= 0:
            return []
        rings = {role: self._ring(role, *radii[role]) for role in roles}
        pressures = fit_pressures(list(rings.values()), overlaps).tolist()
        lug, inner, p = rings["lug"], rings[roles[-2]], pressures[-1]
        symbols = {"a": inner.inner, "b": b, "c": c, "delta": overlaps[-1], "p": p}
        symbols |= {"E": lug.E, "nu": lug.nu, "Ei": inner.E, "nui": inner.nu}
        compliance = "b / E * ((c^2 + b^2) / (c^2 - b^2) + nu)"
        if inner.inner and math.isfinite(inner.E):
            compliance += " + b / Ei * ((b^2 + a^2) / (b^2 - a^2) - nui)"
        elif math.isfinite(inner.E):
            compliance += " + b / Ei * (1 - nui)"
        lines, overlap = [], "delta"
        if case.bushing and pressures[0] > 0:
            # What the pin must overcome: its own interference, and the closing of the bore.
            closing, pin = inner.cross_compliance * p, rings["pin"]
            symbols |= {"pp": pressures[0], "delta_p": overlaps[0], "u": closing}
            symbols |= {"Cp": pin.rim_compliance, "Cb": inner.bore_compliance}
            lines.append(
                Line("pin_fit_pressure", "(delta_p + u) / (Cp + Cb)", symbols, pressures[0])
            )
            overlap = "(delta + 2 * pp * a^2 * b / (Ei * (b^2 - a^2)))"
        formula = f"{overlap} / ({compliance})"
        lines.append(Line("fit_pressure", formula if p else "0", symbols, p))
        hoop = p * (c * c + b * b) / (c * c - b * b)
        limit = self.checks.allowables.fit_hoop
        lines.append(Line("fit_hoop_stress", "p * (c^2 + b^2) / (c^2 - b^2)", symbols, hoop, limit))
        if case.bushing:
            symbols["pp"] = pressures[0]
            hoop = (pressures[0] * (b * b + a * a) - 2 * p * b * b) / (b * b - a * a)
            formula = "(pp * (b^2 + a^2) - 2 * p * b^2) / (b^2 - a^2)"
            lines.append(Line("bushing_hoop_stress", formula, symbols, hoop))
        return lines

    def _ring(self, role: str, inner: float, outer: float) -> Ring:
        if role == "pin" and self.case.pin.rigid:
            return Ring(inner, outer, math.inf, 0.0)
        material = self.case._material(role)
        ring = Ring(inner, outer, material.E, material.nu)
        return ring.in_plane_strain() if self.case._kind == "plane-strain" else ring


def _between(first: float, second: float) -> float:
    return abs((first - second + 180) % 360 - 180)

"""`pinlug check`: the hand calculation that stands beside a finite-element result."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from fe._errors import InputError, naming
from fe._units import UNITS
from pinlug._case import Case, Load
from pinlug._case.case import CaseLike, as_case, find_load
from pinlug._hand.joint import AXIAL_WITHIN, HandJoint
from pinlug._hand.result import HandResult, hand_data
from postproc.hand._fatigue_part import FatiguePart
from postproc.hand._line import Line
from postproc.hand._sizing import Cycle, LoadLine, Moduli

_SHORTEST_PIN, _THICKEST_LUG = 1.6, 1.0  # in pin diameters


def check(case: CaseLike) -> HandResult:
    """Return the nominal stresses and margins of a case, without meshing it."""
    return check_case(as_case(case))


def check_case(case: Case) -> HandResult:
    """Return results with `checks`, one per load, and `hand_fatigue` if the case asks for it."""
    units, joint = UNITS[case.units], HandJoint(case)
    with naming(case.source):
        parts = fatigue_parts(joint)
        lives = {name: _life(name, part, joint) for name, part in parts.items()}
    fit = joint.fit_lines()
    text = [case.title or "Hand checks"]
    if fit:
        text += ["Fit, with the lug as a ring:", *(t for x in fit for t in x.text(units.stress))]
    warnings = list(_case_warnings(joint, fit))
    entries = []
    for load in case.loads:
        lines = [] if case.rotor else joint.lines(load)
        entries.append(_entry(load, lines, fit))
        warnings += _load_warnings(load, lines)
        if lines and load.force:
            text.append(f"{load.name}: {load.force:g} {units.force} at {load.angle:g} deg")
            text += [t for line in lines for t in line.text(units.stress)]
    if rated := [entry for entry in entries if entry["least_margin"] is not None]:
        worst = min(rated, key=lambda entry: entry["least_margin"])
        critical = next(x for x in worst["lines"] if x["key"] == worst["critical"])
        text.append(
            f"Least margin {worst['least_margin']:+.3f}: {critical['name']}, under {worst['name']}"
            + " (outside its validity)" * (not critical["valid"])
        )
    for name, life in lives.items():
        text.append(_life_text(name, life, units.stress))
        warnings += [f"{name}: {w}" for w in parts[name].warnings(life["safety_factor"])]
    results = {"checks": entries} | ({"hand_fatigue": lives} if lives else {})
    return HandResult(hand_data(case, warnings, **results), text)


def weakest(lines: Iterable[Line]) -> Line | None:
    """Return the line of least margin, if any has a margin."""
    rated = [line for line in lines if line.margin is not None]
    return min(rated, key=lambda line: line.margin or 0.0, default=None)


def _entry(load: Load, lines: list[Line], fit: list[Line]) -> dict[str, Any]:
    lines = lines + fit
    worst = weakest(lines)
    return {
        "name": load.name,
        **dict.fromkeys(("fit_pressure", "fit_hoop_stress"), 0.0),
        **{line.key: line.value for line in lines},
        "margins": {line.key: line.margin for line in lines if line.allowable},
        "least_margin": worst and worst.margin,
        "critical": worst and worst.key,
        "lines": [line.to_dict() for line in lines],
    }


def _case_warnings(joint: HandJoint, fit: list[Line]) -> Iterator[str]:
    case, efficiency = joint.case, joint.checks.efficiency
    if case.rotor:
        yield "the hand checks of a rotor joint cover only the fit in its lugs"
        return
    for line in fit:
        if line.margin is not None and line.margin < 0:
            yield f"the hand margin in {line.name} is {line.margin:+.3f}"
    if efficiency.transverse and not (efficiency.net_section and efficiency.shear_bearing):
        yield "checks.efficiency.transverse is used only with net_section and shear_bearing"
    allowed = joint.checks.allowables
    for key in type(allowed).model_fields:
        part = key.partition("_")[0]
        if part in ("clevis", "bushing") and getattr(allowed, key) and not getattr(case, part):
            yield f"checks.allowables.{key} is not used, because the case has no [{part}]"
    if case.clevis and not case.pin.rigid:
        yield from _slenderness_warnings(joint, case.clevis.thickness)
    if not case.clevis and (allowed.pin_bending or allowed.pin_shear):
        yield (
            "without a [clevis] the pin is checked in single shear, as a cantilever from the "
            "face of the lug; any gap to its support adds to the bending"
        )


def _slenderness_warnings(joint: HandJoint, cheek: float) -> Iterator[str]:
    """The limits come from the comparison with the 3D clevis in benchmarks/pin_bending.py."""
    diameter, thickness = joint.case._pin_diameter, joint.lug.thickness
    if (length := (thickness + 2 * (cheek + joint.gap)) / diameter) < _SHORTEST_PIN:
        yield (
            f"the pin is only {length:.2g} diameters long, which is no beam: its true bending "
            "stress is higher than the hand value"
        )
    if thickness > _THICKEST_LUG * diameter:
        yield (
            f"the lug is {thickness / diameter:.2g} pin diameters thick, so the bending pin bears "
            "on its edges: the hand stresses of the lug, which assume even bearing, are too low"
        )


def _load_warnings(load: Load, lines: list[Line]) -> Iterator[str]:
    if outside := [line.name for line in lines if line.outside]:
        yield (
            f"load '{load.name}': its direction is outside the validity of the hand formulas for "
            f"{', '.join(outside)}, which are for a pull towards the tip"
        )
    if lines and (load.axial_force or any(load.moment)):
        yield f"load '{load.name}': the hand checks leave out its moment and its axial force"
    if (worst := weakest(lines)) and (worst.margin or 0.0) < 0:
        yield f"load '{load.name}': the hand margin in {worst.name} is {worst.margin:+.3f}"


def fatigue_parts(joint: HandJoint) -> dict[str, FatiguePart]:
    """Return the lug in net-section tension and the pin in bending, as [checks.fatigue] asks."""
    case, fatigue, parts = joint.case, joint.checks.fatigue, {}
    if fatigue is None:
        return {}
    with naming("checks.fatigue"):
        if case.rotor:
            raise InputError("the hand formulas do not cover a rotor joint; use [fatigue].")
        first, second = (complex(*find_load(case, name).wrench[:2]) for name in fatigue.between)
        if first == second:
            raise InputError(
                "the two loads of `between` have the same force, so there is no cycle."
            )
        askew = math.sin(math.radians(AXIAL_WITHIN))
        if fatigue.lug and any(abs(f.imag) > askew * abs(f) for f in (first, second)):
            raise InputError(
                "the lug's net section is a check for loads along its axis. For oblique loads use "
                "[fatigue] and `pinlug run`."
            )
    if fatigue.lug:
        lug = joint.lug
        pulls = [max(force.real, 0.0) for force in (first, second)]  # a push bypasses the hole
        loads = LoadLine(axial=Cycle(abs(pulls[0] - pulls[1]) / 2, sum(pulls) / 2))
        size = max((lug.width - lug.hole) / 2, lug.thickness)
        moduli = Moduli(lug.net_area, math.inf, math.inf)
        parts["lug"] = FatiguePart(fatigue.lug, case.units, "rectangle", size, moduli, loads)
    if fatigue.pin:
        arm = joint.pin_arm()[2]
        loads = LoadLine(
            bending=Cycle(abs(first - second) * arm / 2, abs(first + second) * arm / 2)
        )
        diameter = case._pin_diameter
        parts["pin"] = FatiguePart(fatigue.pin, case.units, "round", diameter, joint.pin, loads)
    return parts


def _life(name: str, part: FatiguePart, joint: HandJoint) -> dict[str, Any]:
    factor = joint.checks.fatigue.safety_factor if joint.checks.fatigue else 1.0
    with naming(f"checks.fatigue.{name}"):
        if part.strength.fatigue_strength:  # one point of a curve gives no life
            found = {"usage": part.usage(factor, None)}
            return {"safety_factor": factor, **found, **part.working(factor, None)}
        cycles = part.life(factor)
        return {"safety_factor": factor, "life_cycles": cycles, **part.working(factor, cycles)}


def _life_text(name: str, life: dict[str, Any], unit: str) -> str:
    if "usage" in life:
        verdict = f"{life['usage']:.3f} of the failure line"
    elif cycles := life["life_cycles"]:
        verdict = f"{cycles:.3g} cycles"
    else:
        verdict = "unlimited life" if cycles is None else "under 1000 cycles"
    return (
        f"Fatigue of the {name}: {life['mean_stress']:.5g} +/- {life['alternating_stress']:.5g} "
        f"{unit} on the {life['line']} line, {verdict}"
    )

"""The shank of a lug or a cheek, between the hole and the held end: as a beam, and as a column.

Root bending is the engineer's theory of bending, on every section across the shank. Each section
carries the whole load, by statics. The stress is nominal, so it leaves out the concentration at
a fillet or a notch. It holds for a shank of one thickness that no cut-out divides.

Buckling is Euler's load of a straight, centrally loaded column, about its weaker axis. Where that
gives more than half of the strength, J. B. Johnson's parabola takes its place. The least section is
taken for the whole length, which is on the safe side.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from postproc.hand._line import Line
from postproc.hand._lug.joint import HandJoint, PinForce, Plate, Shank
from postproc.hand._lug.nominal import cheek_allowables

_NEGLIGIBLE = 0.005  # bending and shear that add less to the axial stress get no line


def shank_lines(joint: HandJoint, load: PinForce) -> Iterator[Line]:
    """Yield root bending where the load bends a shank, and buckling where it pushes one."""
    yield from _plate_lines(joint, joint.lug, load, "lug", joint.checks.allowables.lug_tension)
    if joint.cheek is not None:
        half, allowable = PinForce(load.force / 2, load.angle), cheek_allowables(joint).tension
        for line in _plate_lines(joint, joint.cheek, half, "clevis", allowable):
            yield replace(line, key=f"clevis_{line.key}")


def _plate_lines(
    joint: HandJoint, plate: Plate, load: PinForce, role: str, allowable: float | None
) -> Iterator[Line]:
    if (shank := plate.sections) is None:
        return
    turn = math.radians(load.angle - plate.angle - shank.angle)
    along, across = (load.force * round(share, 12) for share in (math.cos(turn), math.sin(turn)))
    if line := _root_bending(shank, plate.thickness, load, along, across):
        yield replace(line, allowable=allowable, factor=joint.checks.factor)
    if along < 0:
        yield from _buckling(joint, role, shank, plate.thickness, -along, allowable)


def _root_bending(
    shank: Shank, t: float, load: PinForce, along: float, across: float
) -> Line | None:
    """Return the von Mises stress of the weakest section, or None if the load is simply axial."""
    if not (across or shank.bent or load.axial_force or any(load.moment)):
        return None
    area, modulus = shank.widths * t, shank.second_moments * t / shank.fibres
    moment = np.abs(across * shank.distances + along * shank.offsets + load.moment[2])
    turn = math.radians(shank.angle)
    about_axis = load.moment[0] * math.cos(turn) + load.moment[1] * math.sin(turn)
    about_width = load.moment[1] * math.cos(turn) - load.moment[0] * math.sin(turn)
    sideways = np.abs(about_width - load.axial_force * shank.distances)
    torque = np.abs(about_axis - load.axial_force * shank.offsets)
    force = math.hypot(across, load.axial_force)
    long, short = np.maximum(shank.widths, t), np.minimum(shank.widths, t)
    in_torsion = (long * short) ** 2 / (3 * long + 1.8 * short)  # Saint-Venant's, within 4 %
    normal = abs(along) / area + moment / modulus + 6 * sideways / (area * t)
    stress = np.sqrt(normal**2 + 3 * (force / area + torque / in_torsion) ** 2)
    at = int(np.argmax(stress))
    if stress[at] <= (1 + _NEGLIGIBLE) * abs(along) / area.min():
        return None
    symbols = {"N": abs(along), "V": force, "A": area[at], "M": moment[at], "Z": modulus[at]}
    formula = "((N / A + M / Z)^2 + 3 * (V / A)^2)^0.5"
    if load.axial_force or any(load.moment[:2]):
        symbols |= {"Mo": sideways[at], "t": t, "T": torque[at], "Zt": in_torsion[at]}
        formula = "((N / A + M / Z + 6 * Mo / (A * t))^2 + 3 * (V / A + T / Zt)^2)^0.5"
    return Line(
        "root_bending_stress",
        formula,
        {name: float(value) for name, value in symbols.items()},
        float(stress[at]),
        outside="a cut-out divides the shank, and its pieces also bend on their own"
        if shank.divided
        else "",
        basis=f"beam theory on the weakest section, which is {shank.distances[at]:.4g} behind the "
        f"hole's centre and {shank.widths[at]:.4g} wide; no stress concentration",
    )


def _buckling(
    joint: HandJoint, role: str, shank: Shank, t: float, push: float, allowable: float | None
) -> Iterator[Line]:
    """Yield the load at which the shank buckles, and then its stress against that load's."""
    width, modulus = float(shank.widths.min()), joint.materials.get(role, joint.materials["lug"]).E
    area = width * t
    inertia = area * min(t, width) ** 2 / 12
    factor, ends = _end_conditions(joint, shank)
    strength = joint.yield_strengths.get(role) or allowable
    symbols = {"P": push, "E": modulus, "I": inertia, "A": area, "K": factor, "L": shank.length}
    formula, name = "pi^2 * E * I / (K * L)^2", "Euler's column"
    critical = math.pi**2 * modulus * inertia / (factor * shank.length) ** 2
    if strength and critical > strength * area / 2:
        critical = strength * area * (1 - strength * area / (4 * critical))
        formula = "Sy * A * (1 - Sy * A * (K * L)^2 / (4 * pi^2 * E * I))"
        which = "yield strength" if role in joint.yield_strengths else "allowable in tension"
        symbols, name = symbols | {"Sy": strength}, f"Johnson's parabola from the {which}"
    outside = "a cut-out divides the shank, and a piece may buckle alone" if shank.divided else ""
    if not strength:
        outside = "Euler's load is too high for a short column, and no strength is given"
    basis = f"{name}, with the least section throughout; {ends}"
    yield Line("buckling_load", formula, symbols, critical, basis=basis)
    yield Line(
        "buckling_stress",
        "P / A",
        symbols,
        push / area,
        critical / area,
        joint.checks.factor,
        outside,
    )


def _end_conditions(joint: HandJoint, shank: Shank) -> tuple[float, str]:
    """Return the effective length as a multiple of the shank's, and why."""
    if given := joint.checks.effective_length_factor:
        return given, "K is as given"
    if shank.pinned:
        return 1.0, "pinned at both holes, which are kept in line"
    return 2.0, "clamped at the held end, and free to sway at the pin"

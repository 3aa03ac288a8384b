"""Whole joints, on the default mesh, against closed forms and a second solver of our own."""

import math
from collections.abc import Iterator
from typing import Any

from pinlug._case import Case, load_case
from pinlug._run.analysis import Analysis
from pinlug._verify.comparison import Comparison
from postproc._hole import HoleProfile

CALLINAN: dict[str, Any] = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 71020, "nu": 0.32}},
    "lug": {
        "material": "alloy", "hole_diameter": 33.7312, "width": 59.182, "thickness": 12.7,
        "length": 76.2, "support": "roller",
    },
    "loads": [{"name": "load", "force": 50000}],
}  # fmt: skip


def plate(hole: float, width: float, modulus: float, poisson: float, **tables: Any) -> Case:
    """Return an unloaded square plate of unit thickness with a pinned hole at its centre."""
    lug = {"shape": "plate", "hole_diameter": hole, "width": width, "length": width / 2}
    return load_case(
        {
            "units": "mm-N-MPa",
            "materials": {"plate": {"E": modulus, "nu": poisson}},
            "lug": {"material": "plate", "thickness": 1.0, "support": "roller", **lug},
            "loads": [{"name": "load", "force": 0}],
            **tables,
        }
    )


def hole_of(case: Case, solver: Analysis | None = None) -> HoleProfile:
    """Return the profile of the lug's hole under a case's last load."""
    return (solver or Analysis([case])).solve(case).at(case.loads[-1].name)._profile("lug")


def callinan() -> Iterator[Comparison]:
    """Callinan's (1977) lug at 50 kN, against our own second solver on 512 cells, not his values"""
    case = load_case(CALLINAN)
    solver = Analysis([case])
    for routine, clearance, peak, edge in (
        ("influence", 0.05, 426.2, 77.2),
        ("influence", 0.0, 373.6, 90.6),
        ("influence", -0.04, 292.1, 114.3),
        ("gap", -0.04, 292.1, 114.3),
    ):
        changes = {"model.contact": routine, "pin.radial_clearance": clearance}
        hole, name = hole_of(case.replace(changes), solver), f"{routine}, clearance {clearance:g}"
        yield Comparison.within(0.01, f"{name}: peak hoop stress, MPa", hole.peak, peak)
        yield Comparison(f"{name}: contact edge, deg", hole.contact_arc / 2, edge, 1.5)


def lame() -> Iterator[Comparison]:
    """Lamé: a rigid pin pressed into a wide plate"""
    hole = hole_of(plate(20, 2000, 70e3, 0.3, pin={"radial_interference": 0.01}))
    exact = 70e3 * 0.01 / 10 / (1 + 0.3)
    yield Comparison.within(0.001, "pressure, MPa", float(hole.pressure.mean()), exact)
    yield Comparison.within(0.001, "peak hoop stress, MPa", hole.peak, exact)


def persson() -> Iterator[Comparison]:
    """Persson: an elastic pin in a wide plate of its own material, by his formula as quoted"""
    case = plate(20, 8000, 70e3, 0.3, pin={"material": "plate"}).replace({"loads.load.force": 100})
    solver = Analysis([case])
    for half_angle, pressure in ((30, 1.2603), (60, 0.7117), (84.83, 0.5996)):
        b = math.tan(math.radians(half_angle) / 2)
        ratio = max((2 - math.log(1 + b**2) - 2 * b**4) / (math.pi * b**2 * (1 + b**2)), 0.0)
        hole = hole_of(case.replace({"pin.radial_clearance": ratio * 100 / 70e3}), solver)
        name = f"E c / Q = {ratio:.3f}"
        yield Comparison.within(0.01, f"{name}: half angle, deg", hole.contact_arc / 2, half_angle)
        yield Comparison.within(0.01, f"{name}: peak p R / Q", hole.pressure.max() / 10, pressure)

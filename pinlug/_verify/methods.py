"""The fatigue and hand methods against printed examples."""

import math
from collections.abc import Iterator

from pinlug._hand.beam import beam
from pinlug._life.run import life
from pinlug._verify.comparison import Comparison
from postproc.fatigue._rainflow import count_cycles


def rainflow() -> Iterator[Comparison]:
    """ASTM E1049, rainflow example"""
    cycles = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2], repeat=False)
    for size, count in {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}.items():
        found = float(cycles.count[cycles.range == size].sum())
        yield Comparison(f"cycles of range {size}", found, count, 0.0)


def safe_life() -> Iterator[Comparison]:
    """Carrier (1988), Table L.5, node 5: his life, from his printed stresses"""
    mean, amplitude = 36804.21, 21120.29
    fatigue = {
        "method": "safe-life",
        "material": "7075-T73",
        "finish": 0.88,
        "stress_history": [mean + amplitude, mean - amplitude],
    }
    found = life({"units": "in-lbf-psi", "fatigue": fatigue}).to_dict()["fatigue"]
    yield Comparison("log10 of life", math.log10(found["life_passes"]), 4.094871, 1e-3)
    yield Comparison.within(1e-5, "reliability factor", found["reliability_factor"], 2.27535)


def continuous_beam() -> Iterator[Comparison]:
    """The three-moment equation: four equal spans on rigid supports"""
    job = {
        "units": "in-lbf-psi",
        "left_end": "pinned",
        "right_end": "pinned",
        "segments": [{"length": 40, "E": 3e7, "I": 4.7}],
        "points": [{"x": x, "support": "pinned"} for x in (10, 20, 30)],
        "distributed": [{"load": 100}],
    }
    moment = beam(job)["beam"]["peaks"]["moment"]["value"]
    yield Comparison.within(1e-6, "greatest moment, lbf in", moment, -3e4 / 28)

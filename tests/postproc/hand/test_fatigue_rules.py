from statistics import NormalDist

import numpy as np
import pytest

from postproc.fatigue._failure_lines import FailureLine
from postproc.hand._endurance import (
    Endurance,
    notch_sensitivity,
    reliability_factor,
    size_factor,
    surface_factor,
)
from postproc.hand._load_line import Moduli


@pytest.mark.parametrize(
    ("name", "amplitude"),
    [
        ("goodman", 100 / 0.6),
        ("goodman-fracture", 100 / 0.6),
        ("soderberg", 100 / 0.5),
        ("gerber", 100 / 0.84),
        ("quadratic", 100 / 0.84**0.5),
        ("kececioglu", 100 / 0.84 ** (1 / 1.5)),
    ],
)
def test_lines_as_mean_stress_rules_at_nodes(name, amplitude):
    line = FailureLine(name, 1000, 800, 1.5)
    found = line.equivalent_amplitude(np.full(4, 100.0), np.array([400, 0, -400, 1000]))
    assert found == pytest.approx([amplitude, 100, 100, np.inf])
    assert line.usage(100, 400, amplitude) == pytest.approx(1)


def test_the_yield_line_cuts_off_both_signs_of_mean():
    line = FailureLine("goodman-yield", 1000, 800)
    assert line.usage(300, np.array([500, -500]), 1.0) == pytest.approx([1, 1])
    assert line.equivalent_amplitude(300, np.array([0, 501, -501])).tolist() == [
        300,
        np.inf,
        np.inf,
    ]


@pytest.mark.parametrize("alloy", ["steel", "light-alloy"])
def test_factors_stay_in_bounds_and_keep_their_trends(alloy):
    for shape in ("round", "rectangle"):
        sizes = [size_factor(alloy, shape, d) for d in np.geomspace(0.1, 1e3, 3000)]
        assert np.all(np.diff(sizes) <= 0) and 0.55 <= sizes[-1] < sizes[0] <= 1
    for ultimate in (40e3, 55e3, 70e3, 90e3, 130e3, 250e3):
        for torsion in (False, True):
            q = [notch_sensitivity(alloy, ultimate, r, torsion) for r in np.linspace(0, 0.3, 601)]
            assert min(q) == q[0] >= 0 and 0.8 <= q[-1] <= max(q) <= 1
            assert np.diff(q).min() > -0.05  # no wild step where a polynomial ends
        finishes = [
            surface_factor(f, ultimate) for f in ("polished", "machined", "hot-rolled", "forged")
        ]
        assert finishes == sorted(finishes, reverse=True) and finishes[-1] > 0


@pytest.mark.parametrize("reliability", [0.5, 0.9, 0.999, 0.9999999])
def test_reliability_fit_follows_the_normal_distribution(reliability):
    exact = 1 - 0.08 * NormalDist().inv_cdf(reliability)
    assert reliability_factor(reliability) == pytest.approx(exact, abs=0.08 * 0.05)


def test_finite_life_curves_meet_at_their_ends_and_differ_between():
    for curve, middle in (("log-log", (90e3 * 50e3) ** 0.5), ("semi-log", 70e3)):
        part = Endurance(
            ultimate=100e3,
            alloy="steel",
            shape="round",
            surface="polished",
            other_factor=1 / reliability_factor(0.5),
            curve=curve,
        )
        strengths = [part.strength(10, n) for n in (1e3, 10**4.5, 1e6, None)]
        assert strengths == pytest.approx([90e3, middle, 50e3, 50e3])
        assert part.life(10, middle) == pytest.approx(10**4.5)


def test_rules_used_beyond_their_range_are_warned_of():
    hot = Endurance(ultimate=280e3, alloy="steel", shape="round", surface="forged", temperature=600)
    assert ["extrapolated" in hot.warnings()[0], "creep" in hot.warnings()[1]] == [True, True]
    light = Endurance(ultimate=70e3, alloy="light-alloy", shape="round", surface=0.9)
    assert "unsafe for a light alloy" in light.warnings()[1]


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.208), (2, 0.246), (10, 0.312), (1e4, 0.333)])
def test_torsion_of_a_rectangle(ratio, factor):
    """Timoshenko and Goodier's table of Saint-Venant's solution."""
    assert Moduli.rectangle(1, ratio).torsion / ratio == pytest.approx(factor, abs=5e-4)

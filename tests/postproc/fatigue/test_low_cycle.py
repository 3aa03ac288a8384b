"""The low-cycle method's sums and fits, against hand arithmetic. Stresses are in ksi."""

import numpy as np
import pytest

from fe._errors import InputError
from postproc import fatigue
from postproc.fatigue._low_cycle.model import LifeLaw, fit_life_law
from postproc.fatigue._stress_strain import StressStrainCurve

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

E, LAW = 20_000, LifeLaw(-8.0, -6.7, -0.02)
ELASTIC = {"monotonic_curve": [[0.02, 400]], "hysteresis_curve": [[0.04, 800]], **LAW._asdict()}
CRACKS = {"crack_exponent": 4, "crack_ratio_constant": 1.6}


def simple_life(low, high, shift=0.0):
    return 10 ** (-8 - 0.02 * ((low + high) / 2 + shift)) * ((high - low) / E) ** -6.7


def missions_life(missions, options=None, **data):
    curve = fatigue.LowCycle(**ELASTIC, **data)
    return fatigue.lives(curve, [1], loads=[1], E=E, missions=missions, **options or {})[0]


def test_each_cycle_grows_the_crack_of_the_worst_starter():
    """Eq. 22 over every pair of cycles, at several nodes at once."""
    history = np.random.default_rng(1).uniform(20, 200, 40)
    factors = np.array([0.6, 1.0, 0.8])
    state = np.outer(factors, np.eye(6)[0])
    curve = fatigue.LowCycle(**ELASTIC, crack_exponent=9, crack_ratio_constant=3)
    found = fatigue.lives(curve, [state], loads=[1], E=E, load_history=history)
    for factor, life in zip(factors, found, strict=True):
        cycles = fatigue.count_cycles(factor * history, repeat=True)
        growth = (cycles.range / (3 - cycles.low / cycles.high)) ** 9
        each = np.minimum(growth[:, None] / growth, 1) / simple_life(cycles.low, cycles.high)
        assert life == pytest.approx(1 / each.max(axis=1).sum())
        assert len(set(each.argmax(axis=1))) > 1


def test_a_severe_block_debits_a_mild_one_but_not_the_reverse():
    severe, mild = ({"events": [{"peak": 200, "valley": low}], "landing": False} for low in (0, 80))
    ratio = ((1.6 - 0.4) * 200 / (1.6 * 120)) ** 4  # W of eq. 22
    expected = 100 + ratio * (simple_life(0, 200) - 100)
    assert missions_life([severe | {"count": 100}, mild], **CRACKS) == pytest.approx(expected)
    expected = 100 + (1 - 100 / simple_life(80, 200)) * simple_life(0, 200)
    assert missions_life([mild | {"count": 100}, severe], **CRACKS) == pytest.approx(expected)


def test_a_low_event_between_higher_ones_is_joined_to_them():
    events = [{"peak": 200}, {"peak": 120, "valley": 60, "count": 3}, {"peak": 110}, {"peak": 190}]
    cycles = [(0, 200), (60, 190), (60, 120), (60, 120), (110, 120)]
    damage = sum(1 / simple_life(*cycle) for cycle in cycles)
    assert missions_life([{"events": events}]) == pytest.approx(1 / damage)


def test_a_weak_hole_cracks_before_it_has_relaxed_as_far():
    """Eq. 16: the life N has the mean stress that is left after N dwells."""
    missions = [{"events": [{"peak": 200, "seconds": 36}]}]
    data = {"relaxation_per_hour": 0.002, "lower_stress_limit": -60, "weibull_slope": 3}
    factor = (np.log(0.999) / np.log(0.5)) ** (1 / 3)
    life = missions_life(missions, {"reliability": 0.999}, **data)
    shift = 200 * np.expm1(-0.002 * 0.01 * life)
    assert -60 < shift < -1
    assert life == pytest.approx(factor * simple_life(0, 200, shift), rel=1e-4)


def test_a_long_mild_mission_relaxes_the_machining_stress_for_later_ones():
    parked = {"events": [{"peak": 0, "seconds": 3.6e6}], "count": 1}
    flown = {"events": [{"peak": 200}]}
    data = {"relaxation_per_hour": 0.001, "lower_stress_limit": -160, "machining_stress": -100}
    life = missions_life([parked, flown], {"machined_layer": True}, **data)
    assert life == pytest.approx(1 + simple_life(0, 200, -100 / np.e))


def test_a_fit_finds_the_weibull_slope_of_its_scatter():
    random = np.random.default_rng(5)
    strain, mean = random.uniform([0.005, 0], [0.02, 100], (3000, 2)).T
    tests = np.column_stack([strain, mean, LAW.cycles(strain, mean) * random.weibull(3, 3000)])
    assert fit_life_law(tests, []).weibull_slope == pytest.approx(3, rel=0.05)
    assert fit_life_law(tests[:14], []).weibull_slope is None


def test_tests_at_one_mean_stress_cannot_be_fitted():
    with pytest.raises(InputError, match="vary separately"):
        fit_life_law([(0.01 * k, 50, 1e4 / k**4) for k in range(1, 6)], [])


def test_curve_that_starts_past_yield_is_carried_back_to_the_elastic_line():
    curve = StressStrainCurve.through(1000, [(0.02, 11), (0.03, 12)], "curve")
    assert curve.stress(np.array([0.005, 0.01, -0.04])) == pytest.approx([5, 10, -13])
    elastic = np.linspace(-60, 60, 41)
    stress, strain = curve.notch(elastic)
    assert stress == pytest.approx(curve.stress(strain))
    assert strain * curve.stress(strain) == pytest.approx(elastic**2 / 1000)

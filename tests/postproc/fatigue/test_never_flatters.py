"""A harsher job never has a longer life, unless a warning names the residual stress that gives it.

Each seed draws a job and makes it harsher in one way. For a wider search, set PINLUG_SEEDS.
"""

import os

import numpy as np
import pytest

import pinlug
from postproc import fatigue

SEEDS = range(int(os.environ.get("PINLUG_SEEDS", 5)))
LINES = "parabola none goodman goodman-fracture goodman-yield soderberg gerber quadratic kececioglu"
ON_ANY_CURVE = "none swt famsh-morrow famsh-loopin famsh-modified-loopin famsh-swt famsh-f18"

_S_N = {"ultimate_strength": 72e3, "yield_strength": 59e3, "kececioglu_exponent": 0.9}
INVENTED = {
    "tabled": {"E": 10e6, "stress_life": _S_N | {"table": [[1e4, 45e3], [1e7, 20e3]]}},
    "bends up": {"E": 10e6, "stress_life": _S_N | {"alpha": 0.045, "beta": 1.6, "a2": 0.9}},
    "handbook": {
        "E": 10e6,
        "strain_life": {"K_prime": 110e3, "n_prime": 0.1, "fracture_strength": 110e3}
        | {"sigma_f_prime": 160e3, "b": -0.12, "eps_f_prime": 0.3, "c": -0.7},
    },
    "quick cracks": {
        "E": 29e6,
        "low_cycle": {"log10_A": -5.2, "B": -4.5, "C": -4e-6, "machining_stress": -80e3}
        | {"monotonic_curve": [[0.005, 145e3], [0.03, 170e3]], "weibull_slope": 3}
        | {"hysteresis_curve": [[0.008, 232e3], [0.03, 330e3]]}
        | {"crack_exponent": 4, "crack_ratio_constant": 1.5},
    },
}
# The materials of each method, and the stress at which each yields.
YIELDS = {
    "safe-life": {
        "7075-T73": 59e3,
        "4340": 163e3,
        "17-4PH": 155e3,
        "tabled": 59e3,
        "bends up": 59e3,
    },
    "strain-life": {"7075-T651": 68e3, "2024-T351": 50e3, "handbook": 60e3},
    "low-cycle": {"PWA1216": 163e3, "PWA1057": 140e3, "quick cracks": 145e3},
}


def pick(random, choices):
    return list(choices)[random.integers(len(choices))]


def options_of(method, material, random):
    if method == "safe-life":
        rules = LINES.split()[: None if material in INVENTED else -1]
        return {
            "mean_stress": pick(random, ["parabola"] * 5 + rules),
            "equivalent_stress": pick(random, ["von-mises", "fuchs"]),
            "propagation_check": pick(random, [True, False]),
            "fretting": pick(random, [1, 0.6, 0.25]),
            "finish": pick(random, [1, 0.8]),
            "reliability": 0.999,
        }
    if method == "strain-life":
        rules = ON_ANY_CURVE.split() + ["morrow", "walker"] * 2 * (material != "2024-T351")
        return {
            "mean_stress": pick(random, rules),
            "notch_rule": pick(random, ["neuber", "glinka"]),
        }
    return {
        "summation": pick(random, ["miner", "double-damage", "double-damage"]),
        "machined_layer": pick(random, [True, False]),
        "reliability": 0.99,
        "holes": 4,
    }


class Draw:
    """A random job at one point, and more loads of its kind."""

    def __init__(self, method, seed):
        self.random = random = np.random.default_rng([seed, len(method)])
        material = pick(random, YIELDS[method])
        self.job = {"method": method, "material": material, "notch_factor": 2.5}
        self.job |= options_of(method, material, random)
        # Half of the notches stay elastic; safe-life is not for those that yield.
        reach = pick(random, [0.5, 0.9] if method == "safe-life" else [0.6, 0.85, 1.3, 1.7])
        self.top = reach * YIELDS[method][material] / 2.5
        self.bottom = pick(random, [0, -0.3, -1]) * self.top

    def loads(self, count):
        return self.random.uniform(self.bottom, self.top, count).tolist()

    def with_history(self):
        random, history = self.random, self.loads(6)
        history[3:3] = [history[3] + 0.2 * self.top, history[3]] * pick(random, [1, 300])
        job = self.job | {"stress_history": history}
        job["leftovers"] = pick(random, ["repeat", "repeat", "half-cycles"])
        if job["method"] == "strain-life" and job["leftovers"] == "repeat":
            job["two_passes"] = pick(random, [True, False])
        if job["method"] != "low-cycle":
            job["residual_stress"] = pick(random, [0, 0, -0.6, 0.2]) * self.top
        return job

    def event(self, dwell):
        valley, peak = sorted(self.loads(2))
        if self.random.random() < 0.4:
            return {"peak": peak} | ({"seconds": 600} if dwell else {})
        count, seconds = pick(self.random, [1, 4, 200]), 20 * dwell
        return {"peak": peak, "valley": valley, "count": count, "seconds_at_peak": seconds}

    def mission(self, dwell):
        events = [self.event(dwell) for _ in range(self.random.integers(1, 5))]
        count, landing = pick(self.random, [1, 30, 1000]), self.random.random() < 0.8
        return {"events": events, "count": count, "landing": landing}

    def with_missions(self):
        dwell = pick(self.random, [True, False])
        missions = [self.mission(dwell) for _ in range(self.random.integers(1, 4))]
        missions[-1]["count"] = None
        return self.job | {"missions": missions}


def lives(job):
    """Return the life and any retirement life, in passes, and the warnings."""
    result = pinlug.life({"units": "in-lbf-psi", "materials": INVENTED, "fatigue": job})
    found = [result.fatigue[k] for k in ("life_passes", "retirement_passes") if k in result.fatigue]
    return np.array([np.inf if life is None else life for life in found]), result.warnings


def assert_no_longer(job, harsher, *, added=0, excuses=("overload",)):
    """`added` is the passes that the harsher job has in addition."""
    (before, _), (after, warnings) = lives(job), lives(harsher)
    named = any("residual stress" in text and word in text for text in warnings for word in excuses)
    assert named or np.all(after <= 1.001 * before + added), (before, after, job, harsher)


EACH_SEED = pytest.mark.parametrize("seed", SEEDS)
EACH_METHOD = pytest.mark.parametrize("method", YIELDS)


@EACH_SEED
@EACH_METHOD
def test_a_further_cycle(method, seed):
    draw = Draw(method, seed)
    job = draw.with_history()
    history, cycle = job["stress_history"], 1.2 * np.array(draw.loads(2))
    at = pick(draw.random, [0, 1, 2, 3, len(history) - 1, len(history)])
    assert_no_longer(job, job | {"stress_history": [*history[:at], *cycle, *history[at:]]})


@EACH_SEED
@EACH_METHOD
def test_a_higher_scale(method, seed):
    draw = Draw(method, seed)
    job = draw.with_missions() if method == "low-cycle" and seed % 2 else draw.with_history()
    assert_no_longer(job, job | {"scale": pick(draw.random, [1.01, 1.1, 1.3])})


@EACH_SEED
@pytest.mark.parametrize("method", ["safe-life", "strain-life"])
def test_residual_tension(method, seed):
    draw = Draw(method, seed)
    job = draw.with_history()
    job["residual_stress"] = max(job["residual_stress"], 0)
    more = job["residual_stress"] + draw.random.uniform(0, draw.top)
    assert_no_longer(job, job | {"residual_stress": more}, excuses=())


@EACH_SEED
@pytest.mark.parametrize("key", ["fretting", "finish", "size"])
def test_a_worse_surface(key, seed):
    draw = Draw("safe-life", seed)
    job = draw.with_history()
    assert_no_longer(job, job | {key: job.get(key, 1) * draw.random.uniform(0.4, 1)}, excuses=())


@EACH_SEED
def test_a_further_event(seed):
    draw = Draw("low-cycle", seed)
    job, dwell = draw.with_missions(), seed % 3 == 0
    missions = [dict(mission) for mission in job["missions"]]
    changed = pick(draw.random, missions)
    at = draw.random.integers(len(changed["events"]) + 1)
    changed["events"] = [*changed["events"][:at], draw.event(dwell), *changed["events"][at:]]
    excuses = ("overload", "dwell") if dwell else ("overload",)
    assert_no_longer(job, job | {"missions": missions}, excuses=excuses)


@EACH_SEED
def test_a_further_mission(seed):
    draw = Draw("low-cycle", seed)
    job, further = draw.with_missions(), draw.mission(dwell=seed % 2)
    missions = list(job["missions"])
    missions.insert(draw.random.integers(len(missions)), further)
    assert_no_longer(job, job | {"missions": missions}, added=further["count"])


@EACH_SEED
def test_a_mild_mission_needs_no_excuse(seed):
    draw = Draw("low-cycle", seed)
    job = draw.with_missions()
    peaks = [max(event["peak"] for event in mission["events"]) for mission in job["missions"]]
    draw.top = min(peaks) * draw.random.random()
    draw.bottom, count = min(draw.top, 0), 10 ** int(draw.random.integers(7))
    mild = draw.mission(dwell=seed % 2) | {"count": count, "landing": False}
    if min(peaks) < 0:  # then only a load below all of theirs is milder
        mild["events"] = [{"peak": min(peaks), "seconds": 600}]
    missions = list(job["missions"])
    missions.insert(draw.random.integers(len(missions)), mild)
    assert_no_longer(job, job | {"missions": missions}, added=count, excuses=())


@pytest.mark.parametrize(
    ("method", "material", "top"),
    [("strain-life", "7075-T651", 20e3), ("low-cycle", "PWA1216", 60e3)],
)
def test_an_overload_is_named_with_the_life_without_it(method, material, top):
    job = {"method": method, "material": material, "notch_factor": 2.5}
    job |= {"summation": "miner"} if method == "low-cycle" else {}
    small = [0, top] * 500
    found = pinlug.life(
        {"units": "in-lbf-psi", "fatigue": job | {"stress_history": [*small, 0, 1.7 * top]}}
    )
    without = lives(job | {"stress_history": [*small, 0, top]})[0][0]
    assert found.fatigue["life_passes"] > 1.1 * without
    assert found.fatigue["life_without_overload"] == pytest.approx(without)
    assert any("overload" in text and f"{without:.4g} passes" in text for text in found.warnings)


def test_an_overload_is_named_though_it_moves_the_critical_node_to_an_elastic_one():
    curve = fatigue.LowCycle(**INVENTED["quick cracks"]["low_cycle"] | {"C": -4e-5})
    state, history = np.outer([1.0, 0.7], np.eye(6)[0]), [0, 100e3] * 5000 + [0, 200e3]
    options = {"loads": [1], "E": 29e6, "summation": "miner"}
    [without, _] = fatigue.lives(curve, [state], load_history=[0, 100e3] * 5001, **options)
    with pytest.warns(UserWarning, match=f"overload.* {without:.4g} passes"):
        found = fatigue.lives(curve, [state], load_history=history, **options)
    assert without < found[1] < found[0]


def test_dwell_is_named_with_the_life_without_it():
    job = {"method": "low-cycle", "material": "PWA1057", "notch_factor": 2.3}
    rapid, slow = ([{"events": [{"peak": 100e3, "seconds": time}]}] for time in (None, 100))
    found = pinlug.life({"units": "in-lbf-psi", "fatigue": job | {"missions": slow}})
    (without,), warnings = lives(job | {"missions": rapid})
    assert found.fatigue["life_without_dwell"] == pytest.approx(without)
    assert [any("dwell" in text for text in said) for said in (found.warnings, warnings)] == [1, 0]


def test_residual_tension_earns_no_credit_in_compression():
    crushed = {"method": "strain-life", "material": "7075-T651", "stress_history": [0, -40e3]}
    assert lives(crushed | {"notch_factor": 2.8, "residual_stress": 20e3})[0] == 0
    steel = {"material": "17-4PH", "stress_history": [-165e3, -95e3], "propagation_check": False}
    steel |= {"finish": 0.3}
    assert lives(steel | {"residual_stress": 10e3})[0] <= lives(steel)[0] < np.inf


@pytest.mark.parametrize("rule", LINES.split())
def test_a_mean_stress_near_yield_is_never_quiet(rule):
    job = {"material": "tabled", "mean_stress": rule, "stress_history": [55e3, 57e3, 56e3]}
    assert any("95% of the yield strength" in text for text in lives(job)[1])


def test_a_mean_stress_near_yield_is_not_quiet_in_strain_life():
    job = {"method": "strain-life", "material": "7075-T651", "stress_history": [64e3, 68e3, 66e3]}
    assert any("of the yield strength" in text for text in lives(job)[1])


def test_an_early_overload_that_splits_first_yield_between_half_cycles_is_named():
    job = {"method": "strain-life", "material": "handbook", "mean_stress": "none"}
    job |= {"notch_factor": 2.5, "leftovers": "half-cycles"}
    (direct, quiet), (split, said) = (
        lives(job | {"stress_history": [0, *early, 35e3, 0]}) for early in ([], [30e3, -1e3])
    )
    assert split > direct
    assert [any("early overload" in text for text in texts) for texts in (quiet, said)] == [0, 1]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_stresses_that_turn_last_no_longer_than_a_cycle_between_any_two_of_them():
    curve = fatigue.StressLife(**INVENTED["tabled"]["stress_life"])
    states = np.random.default_rng(0).normal(0, 7e3, (5, 100, 6))
    pairs = [fatigue.lives(curve, states[[a, b]]) for a in range(5) for b in range(a)]
    assert np.all(fatigue.lives(curve, states) <= 1.00001 * np.min(pairs, axis=0))

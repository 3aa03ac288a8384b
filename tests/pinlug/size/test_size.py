import json
import math
from pathlib import Path

import numpy as np
import pytest

import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples" / "hand"
PSI, LBF = 6894.757293168e-6, 4.4482216152605


def shaft(metric=False, **strength):
    """Luk's Example A-1."""
    stress, length, moment = (PSI, 25.4, LBF * 25.4) if metric else (1, 1, 1)
    return {
        "units": "mm-N-MPa" if metric else "in-lbf-psi",
        "safety_factor": 1.8,
        "life_cycles": 5e5,
        "section": {"shape": "round"},
        "strength": {
            "ultimate_strength": 200e3 * stress,
            "yield_strength": 150e3 * stress,
            "alloy": "steel",
            "finish": "machined",
            "reliability": 0.99,
            "temperature": (190 - 32) / 1.8 if metric else 190,
            "stress_concentration": 2.5,
            "notch_radius": 0.02 * length,
            **strength,
        },
        "bending": {"alternating": 2400 * moment},
        "torsion": {"mean": 1200 * moment},
    }


def plain(**tables):
    strength = {"ultimate_strength": 1000, "yield_strength": 800, "fatigue_strength": 200}
    return {"units": "mm-N-MPa", "section": {"shape": "round"}, "strength": strength, **tables}


@pytest.mark.parametrize("metric", [False, True])
@pytest.mark.parametrize(
    ("line", "diameter", "strength", "limit"),
    [  # Table A-3 and Figs.
        ("goodman-fracture", 1.2911, 21395, 16960),
        ("goodman-yield", 0.7491, 25779, 20865),
        ("goodman", 1.2911, 21395, 16960),
        ("soderberg", 1.2983, 21345, 16916),
        ("gerber", 1.2696, 21547, 17094),
        ("quadratic", 1.2691, 21551, 17098),
        ("kececioglu", 1.2693, 21549, 17096),
    ],
)
def test_luk_shaft(metric, line, diameter, strength, limit):
    exponent = {"exponent": 1.5} if line == "kececioglu" else {}
    found = pinlug.size(shaft(metric, line=line, **exponent))["sizing"]
    stress, length = (PSI, 25.4) if metric else (1, 1)
    assert found["size"] / length == pytest.approx(diameter, abs=1e-4)
    assert found["fatigue_strength"] / stress == pytest.approx(strength, abs=1)
    assert found["endurance_limit"] / stress == pytest.approx(limit, abs=1)
    factors = [found["factors"][k] for k in ("surface", "reliability", "temperature", "notch")]
    assert factors == pytest.approx([0.64, 0.81, 0.95, 0.42], abs=0.005)


@pytest.mark.parametrize("metric", [False, True])
def test_luk_preloaded_spring(metric):
    stress, length, force = (1, 1, 1) if metric else (PSI, 25.4, LBF)
    job = {
        "units": "mm-N-MPa" if metric else "in-lbf-psi",
        "safety_factor": 1.9,
        "life_cycles": 1e5,
        "section": {"shape": "rectangle", "width": 75 / length},
        "strength": {
            "ultimate_strength": 1400 / stress,
            "yield_strength": 950 / stress,
            "line": "soderberg",
            "alloy": "steel",
            "finish": "forged",
            "stress_concentration": 2.5,
            "notch_sensitivity": 0.97,
        },
        "bending": {"preload": 900 * 150 / force / length, "peak": 3000 * 150 / force / length},
    }
    found = pinlug.size(job)["sizing"]
    assert found["size"] * length / 25.4 == pytest.approx(0.5747, abs=1e-4)  # Fig. A-14
    assert found["fatigue_strength"] * stress == pytest.approx(167.994384, rel=1e-6)
    assert found["endurance_limit"] * stress == pytest.approx(61.341851, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_size_safety_factor_and_life_invert_one_another(seed):
    random = np.random.default_rng(seed)
    line = ("goodman-fracture", "soderberg", "gerber", "quadratic")[seed % 4]
    job = shaft(line=line, curve=("log-log", "semi-log")[seed % 3 == 0])
    job["life_cycles"], job["safety_factor"] = 10 ** random.uniform(3.1, 5.9), random.uniform(1, 3)
    job["axial"] = {"alternating": random.uniform(0, 3e3), "preload": random.uniform(-5e3, 5e3)}
    job["section"] = {"shape": "round", "bore_ratio": random.uniform(0, 0.8)}
    job["section"]["size"] = pinlug.size(job)["sizing"]["size"]
    for key in ("safety_factor", "life_cycles"):
        found = pinlug.size({**job, "find": key, key: None})["sizing"]
        assert found[key] == pytest.approx(job[key], rel=1e-7)


def test_an_overload_does_not_scale_a_preload():
    section = {"shape": "rectangle", "size": 10, "width": 10}
    job = plain(find="safety_factor", section=section)
    fixed = pinlug.size(job | {"axial": {"alternating": 5000, "preload": 40000}})
    scaled = pinlug.size(job | {"axial": {"alternating": 5000, "mean": 40000}})
    assert fixed["sizing"]["safety_factor"] == pytest.approx((1 - 0.4) / (50 / 200))
    assert scaled["sizing"]["safety_factor"] == pytest.approx(1 / (50 / 200 + 0.4))


def test_compression_earns_nothing_and_can_yield():
    def area(preload):
        job = plain(axial={"alternating": 2e4, "preload": preload})
        return math.pi * pinlug.size(job)["sizing"]["size"] ** 2 / 4

    assert area(-3e4) == pytest.approx(2e4 / 200)
    assert area(-3e5) == pytest.approx(3.2e5 / 800)


def test_a_modulus_of_the_users_own():
    job = plain(bending={"alternating": 1e4, "modulus": {"coefficient": 2, "power": 2}})
    assert pinlug.size(job)["sizing"]["size"] == pytest.approx(5)


def test_every_size_above_the_answer_is_safe_across_a_step_in_the_size_factor():
    # Kb falls from 0.88 to 0.828 at 7 mm. This load is safe at 6.95 mm but not just above 7 mm.
    strength = {"ultimate_strength": 400, "alloy": "light-alloy", "surface_factor": 1.0}
    strength |= {"specimen_limit": 100, "line": "gerber"}
    moment = 100 * 0.88 * 0.9982 * 10 * 6.94**2 / 6
    section = {"shape": "rectangle", "width": 10}
    job = plain(strength=strength, section=section, bending={"alternating": moment})
    size = pinlug.size(job)["sizing"]["size"]
    assert size > 7
    assert (0.5061 + 2.25 / size) * size**2 == pytest.approx(0.88 * 6.94**2, rel=1e-4)


def test_lives_beyond_the_curve_are_named():
    job = shaft() | {"find": "life_cycles", "life_cycles": None}
    long, short = (pinlug.size(job | {"section": {"shape": "round", "size": d}}) for d in (3, 0.5))
    assert long["sizing"]["life_cycles"] is None and not long.warnings
    assert short["sizing"]["life_cycles"] == 0 and "under 1000 cycles" in short.warnings[-1]


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (shaft(reliability=99), "write 99 % as 0.99"),
        (shaft(ultimate_strength=320e3, finish="forged"), "above 300 ksi"),
        (shaft(yield_strength=250e3), "at most ultimate_strength"),
        (shaft(line="kececioglu"), "needs its exponent"),
        (shaft(fatigue_strength=2e4), "is the final value"),
        (shaft() | {"life_cycles": 500}, "life_cycles"),
        (shaft() | {"find": "safety_factor"}, "change one of them"),
        (shaft() | {"bending": {"alternating": "2400 * n"}}, "must be a number"),
        (plain(), "there is no load"),
        (plain(axial={"alternating": 1e30}), "no size from"),
    ],
)
def test_faults_are_named(job, cause):
    with pytest.raises(pinlug.InputError, match=cause):
        pinlug.size(job)


@pytest.mark.parametrize(
    ("command", "name", "picture"),
    [
        ("size", "shaft", "failure-line"),
        ("size", "spring", None),
        ("section", "angle", "section"),
        ("beam", "pin", None),
        ("beam", "whirl", "beam"),
    ],
)
def test_examples_run_from_the_command_line(cli, command, name, picture):
    options = [] if picture else ["--no-pictures"]
    outcome = cli(command, EXAMPLES / f"{name}.toml", "--out", "out", *options)
    assert (outcome.status, outcome.err) == (0, "")
    assert [p.stem for p in Path("out").glob("*.png")] == ([picture] if picture else [])
    written = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert getattr(pinlug, command)(written["job"]).to_dict() == written


@pytest.mark.parametrize("line", ["goodman", "gerber", "quadratic"])
@pytest.mark.parametrize(("mean", "warned"), [(600, False), (720, True)])
def test_a_mean_stress_near_yield_is_warned_of(line, mean, warned):
    area = math.pi * 10**2 / 4
    job = plain(find="safety_factor", axial={"preload": mean * area, "alternating": 10 * area})
    job["section"]["size"], job["strength"]["line"] = 10, line
    job["strength"]["fatigue_strength"] = 50
    said = pinlug.size(job)["warnings"]
    assert any("90% of the yield strength" in text for text in said) == warned

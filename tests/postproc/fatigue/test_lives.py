"""`fatigue.lives` against hand calculations, and against the jobs that share its assessment."""

import pickle
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import pinlug
from pinlug import InputError
from postproc import fatigue

E = 70_000.0
SAFE = {"ultimate_strength": 496, "yield_strength": 407, "alpha": 0.045, "beta": 1.62}
STRAIN = {"K_prime": 900, "n_prime": 0.1, "sigma_f_prime": 1000, "b": -0.11}
STRAIN |= {"eps_f_prime": 0.2, "c": -0.6}
LOW = {"log10_A": -8, "B": -5, "C": -0.002, "weibull_slope": 4, "ultimate_strength": 600}
LOW |= {"monotonic_curve": [[0.006, 420], [0.02, 480]]}
LOW |= {"hysteresis_curve": [[0.012, 840], [0.04, 960]]}
CURVES = {
    "safe-life": (fatigue.StressLife(**SAFE), {}),
    "strain-life": (fatigue.StrainLife(**STRAIN), {"E": E}),
    "low-cycle": (fatigue.LowCycle(**LOW), {"E": E}),
}
MATERIALS = {
    "safe-life": {"E": E, "stress_life": SAFE},
    "strain-life": {"E": E, "strain_life": STRAIN},
    "low-cycle": {"E": E, "low_cycle": LOW},
}
S_N = CURVES["safe-life"][0]


def lives(method, states, **options):
    curve, modulus = CURVES[method]
    return fatigue.lives(curve, states, **modulus, **options)


def along_x(stresses):
    """Return (states, nodes, 6) tensors, given (states, nodes) uniaxial stresses."""
    return np.array(stresses, float)[:, :, None] * np.eye(6)[0]


def by_goodman(low, high):
    amplitude = (high - low) / 2 / (1 - (high + low) / 2 / 496)
    return 10 ** ((np.log(496 / amplitude) / 0.045) ** (1 / 1.62))


def by_neuber_and_swt(low, high):
    """For a loop that hangs from the first peak, `high`."""

    def local(elastic):
        stress = brentq(lambda s: s * (s / E + (s / 900) ** 10) - elastic**2 / E, 0, 2000)
        return stress, elastic**2 / E / stress

    product = local(high)[0] * local((high - low) / 2)[1]
    log = brentq(lambda x: 1e6 / E * 10 ** (-0.22 * x) + 200 * 10 ** (-0.71 * x) - product, 0, 40)
    return 10**log / 2


def by_life_equation(low, high):
    """For stresses within the elastic range."""
    return 10 ** (-8 - 5 * np.log10((high - low) / E) - 0.002 * (high + low) / 2)


BY_HAND = {"safe-life": by_goodman, "strain-life": by_neuber_and_swt, "low-cycle": by_life_equation}


@pytest.mark.parametrize("method", CURVES)
def test_each_node_has_the_life_of_its_own_cycle(method):
    found = lives(method, along_x([[0, -100, 50, 0], [400, 300, 50, 0]]))
    expected = [BY_HAND[method](0, 400), BY_HAND[method](-100, 300), np.inf, np.inf]
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("method", CURVES)
def test_a_history_is_counted_and_summed_by_miners_rule(method):
    history, life = [400, 0, 400, -100], BY_HAND[method]
    expected = [1 / (1 / life(0, 400) + 1 / life(-100, 400))]
    assert lives(method, history) == pytest.approx(expected, rel=1e-4)
    assert lives(method, along_x(np.c_[history])) == pytest.approx(expected, rel=1e-4)
    halved = along_x(np.c_[history]) / 4
    assert lives(method, halved, scale=2, notch_factor=2) == pytest.approx(expected, rel=1e-4)


def test_a_sequence_returns_straight_from_its_last_state_to_its_first():
    found = lives("safe-life", along_x([[0], [300], [100], [400]]))
    assert found == pytest.approx([1 / (1 / by_goodman(100, 300) + 1 / by_goodman(0, 400))])


def test_a_single_ramp_is_half_a_cycle():
    found = lives("safe-life", along_x([[0], [400]]), leftovers="half-cycles")
    assert found == pytest.approx([2 * by_goodman(0, 400)])


def test_named_states_share_their_cycles():
    states = dict(zip("abc", along_x([[0], [300], [400]]), strict=True))
    cycles = [{"between": ["a", "b"], "share": 0.9}, {"between": ["a", "c"], "share": 0.1}]
    expected = 1 / (0.9 / by_goodman(0, 300) + 0.1 / by_goodman(0, 400))
    assert lives("safe-life", states, cycles=cycles) == pytest.approx([expected])


def test_a_load_history_meets_the_extreme_between_its_turning_points():
    states = along_x([[300], [0], [400]])
    found = lives("safe-life", states, loads=[-1, 0, 1], load_history=np.array([-1, 0.5, -1]))
    assert found == pytest.approx([1 / (1 / by_goodman(0, 300) + 1 / by_goodman(0, 200))])


def test_a_mission_adds_its_major_cycle():
    missions = [{"events": [{"peak": 4, "valley": 1, "count": 10}]}]
    expected = 1 / (10 / by_life_equation(100, 400) + 1 / by_life_equation(0, 400))
    assert lives("low-cycle", [100], loads=[1], missions=missions) == pytest.approx([expected])


def test_a_reliability_gives_the_retirement_life():
    deviation = np.sqrt(np.log(1 + 0.65**2))
    damage = np.exp(-(deviation**2) / 2 - deviation * norm.ppf(0.999))
    states = along_x([[0, 0], [400, 0]])
    expected = [damage * by_goodman(0, 400), np.inf]
    assert lives("safe-life", states, reliability=0.999) == pytest.approx(expected)
    weibull = (np.log(0.99) / np.log(0.5)) ** (1 / 4)
    expected = [weibull * by_life_equation(0, 400), np.inf]
    assert lives("low-cycle", states, reliability=0.99) == pytest.approx(expected)


def test_hoop_stress_is_taken_about_the_origin():
    states, points = along_x([[0, 0], [400, 400]]), [[0, 5], [5, 0]]
    found = lives("safe-life", states, counted_stress="hoop", points=points)
    assert found == pytest.approx([by_goodman(0, 400), np.inf])


OPTIONS = {
    "safe-life": {"mean_stress": "gerber", "fretting": 0.6, "residual_stress": -40},
    "strain-life": {"mean_stress": "morrow", "notch_rule": "glinka", "residual_stress": -40},
    "low-cycle": {},
}


def job(method, stresses=(), **keys):
    table = {"method": method, "material": "alloy", **keys}
    materials = {"alloy": MATERIALS[method]}
    return pinlug.life(
        {"units": "mm-N-MPa", "materials": materials, "stresses": stresses, "fatigue": table}
    )


@pytest.mark.parametrize("method", CURVES)
def test_a_plain_history_has_the_life_of_the_same_job(method):
    history = np.random.default_rng(1).uniform(-50, 200, 40)
    options = OPTIONS[method] | {"notch_factor": 2}
    result = job(method, stress_history=history, **options)
    assert lives(method, history, **options).tolist() == [result.fatigue["life_passes"]]
    assert pickle.loads(pickle.dumps(result)).fatigue == result.fatigue


@pytest.mark.parametrize("method", CURVES)
def test_tensors_have_the_lives_of_the_same_job(method, tmp_path):
    random = np.random.default_rng(2)
    low, high = along_x([[-80] * 9, [300] * 9]) + random.normal(0, 20, (2, 9, 6))
    file = str(tmp_path / "states.vtu")
    cells = [("vertex", np.arange(9)[:, None])]
    meshio.write(file, meshio.Mesh(random.random((9, 3)), cells, {"low": low, "high": high}))
    stresses = [{"name": name, "file": file} for name in ("low", "high")]
    result = job(method, stresses, cycles=[{"between": ["low", "high"]}], **OPTIONS[method])
    found = lives(method, [low, high], **OPTIONS[method])
    assert np.log10(found) == pytest.approx(result.fields["log10_life"], rel=1e-12)


def test_a_lugs_stresses_have_the_life_of_its_case():
    lug = {"material": "alloy", "hole_diameter": 20, "width": 40, "thickness": 10, "length": 80}
    results = pinlug.run(
        {
            "units": "mm-N-MPa",
            "materials": {"alloy": {"E": 71_000, "nu": 0.33, "stress_life": SAFE}},
            "lug": lug,
            "pin": {"radial_interference": 0.01},
            "loads": [{"name": "low", "force": 0}, {"name": "high", "force": 20_000}],
            "fatigue": {"cycles": [{"between": ["low", "high"]}]},
        }
    )
    found = fatigue.lives(S_N, [results.stress(load, "lug") for load in ("low", "high")])
    # A run also reads the cusp between the nodes, whose stress is a little higher.
    assert 1 < found.min() / results.fatigue["life_cycles"] < 1.15
    assert found[results.fatigue["parts"]["lug"]["node"]] == pytest.approx(found.min())


def test_warnings_name_the_node_and_point_at_the_caller():
    with pytest.warns(UserWarning, match="node 1: the elastic stress reaches 450, past") as caught:
        lives("safe-life", along_x([[0, 0], [100, 450]]))
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="assumes gamma = 0.5"):
        lives("strain-life", [0, 300, 0], mean_stress="walker")


@pytest.mark.parametrize("method", CURVES)
@pytest.mark.parametrize("stress", [2e4, 1e30])
def test_static_failure_is_a_life_of_0_with_a_warning(method, stress):
    with pytest.warns(UserWarning, match="static failure"):
        found = lives(method, along_x([[0, 0], [stress, 1e-300]]))
    assert found.tolist() == [0, np.inf]
    with pytest.warns(UserWarning, match="static failure"):
        assert lives(method, [0, stress, 0]).tolist() == [0]


PAIR = along_x([[0, 0], [300, 200]])


@pytest.mark.parametrize(
    ("curve", "states", "options", "message"),
    [
        (SAFE, PAIR, {}, "must be a StressLife"),
        (CURVES["strain-life"][0], PAIR, {}, "needs `E`"),
        (CURVES["low-cycle"][0], PAIR, {"E": -1}, "E: must be greater than 0"),
        (CURVES["strain-life"][0], PAIR, {"E": 70}, "does not suit E = 70"),
        (S_N, PAIR, {"E": E}, "E is used only with"),
        (S_N, PAIR, {"method": "low-cycle"}, "is for safe-life"),
        (S_N, PAIR[1], {}, r"has shape \(2, 6\)"),
        (S_N, PAIR[:, :, :3], {}, r"has shape \(2, 2, 3\)"),
        (S_N, [PAIR[0], PAIR[1, :1]], {}, "same shape"),
        (S_N, PAIR[:1], {}, "two states or more"),
        (S_N, [], {}, "must hold numbers"),
        (S_N, ["0", "300"], {}, "must hold numbers"),
        (S_N, [0, 300j], {}, "must hold numbers"),
        (S_N, [0, np.nan, 1], {}, r"is nan at \[1\]"),
        (S_N, PAIR, {"freting": 0.5}, "Did you mean 'fretting'"),
        (S_N, PAIR, {"mean_stress": "swt"}, "safe-life has no 'swt'"),
        (S_N, PAIR, {"notch_rule": "glinka"}, "only with strain-life"),
        (S_N, PAIR, {"surfaces": []}, "that surface's nodes"),
        (S_N, PAIR, {"scale_factors": [2]}, "once for each"),
        (S_N, PAIR, {"counted_stress": "hoop"}, "their `points`"),
        (S_N, PAIR, {"points": [[0, 1]]}, "`points` must be"),
        (S_N, PAIR, {"loads": [0, 1]}, "`loads` goes with"),
        (S_N, PAIR, {"load_history": [0, 1]}, "`loads` goes with"),
        (S_N, PAIR, {"loads": [1, 1], "load_history": [0, 1]}, "a load of its own"),
        (S_N, PAIR[1:], {"loads": [0], "load_history": [0, 1]}, "cannot be 0"),
        (S_N, PAIR, {"loads": [0, 1], "load_history": [0, 2]}, "span them"),
        (S_N, PAIR, {"loads": [0, 1], "load_history": "file.csv"}, "must hold numbers"),
        (S_N, PAIR, {"cycles": [{"between": ["a", "b"]}]}, "as a dictionary"),
        (S_N, {"a": 0, "c": 1}, {"cycles": [{"between": ["a", "b"]}]}, "nothing is called 'b'"),
    ],
)
def test_faulty_input_is_refused(curve, states, options, message):
    with pytest.raises(InputError, match=message):
        fatigue.lives(curve, states, **options)


@pytest.mark.parametrize("series", [["0", "1"], [0, 1j], [[0], [1, 2]], [[0, 1]], 5, [0, np.inf]])
def test_only_a_column_of_numbers_is_counted(series):
    with pytest.raises(InputError, match="history"):
        fatigue.count_cycles(series, repeat=True)


def test_a_life_needs_neither_pinlug_nor_contact_nor_pictures():
    code = f"""
import sys
from postproc import fatigue
curve = fatigue.StressLife(**{SAFE})
assert "numba" not in sys.modules
fatigue.lives(curve, [0, 300, 0])
assert not {{"pinlug", "contact", "meshing", "matplotlib"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_manuals_example_runs():
    page = (Path(__file__).parents[3] / "docs" / "fatigue.md").read_text()
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    found = fatigue.lives(names["curve"], [names["low"], names["high"]])
    assert found == pytest.approx([by_goodman(0, 300), np.inf])
    assert f"{by_goodman(0, 300) / 1e6:.2f}e6 cycles" in page


@pytest.mark.parametrize("rule", ["swt", "morrow", "none"])
def test_a_strain_life_result_pickles_with_any_correction(rule):
    result = job("strain-life", stress_history=[0, 300, -100], mean_stress=rule)
    assert pickle.loads(pickle.dumps(result)).fatigue == result.fatigue

"""An unlimited life comes with the largest stress, and the limit that it stays under."""

import math

import pytest

import pinlug

STEEL = {
    "ultimate_strength": 1000,
    "yield_strength": 900,
    "fatigue_limit": 400,
    "table": [[1e4, 700], [1e6, 400]],
}
ROWS = [[0.005, 1000], [0.02, 1100]]
MATERIAL = {
    "E": 200_000,
    "nu": 0.3,
    "stress_life": STEEL,
    "strain_life": {"K_prime": 1500, "n_prime": 0.1, "sigma_f_prime": 1500, "b": -0.09}
    | {"eps_f_prime": 0.5, "c": -0.6},
    "low_cycle": {"log10_A": -20, "B": -12, "C": 0}
    | {"monotonic_curve": ROWS, "hysteresis_curve": ROWS},
}
HEAD = {"units": "mm-N-MPa", "materials": {"steel": MATERIAL}}
CASE = HEAD | {
    "lug": {"material": "steel", "hole_diameter": 20, "width": 40, "thickness": 10, "length": 60},
    "loads": [{"name": "rest", "force": 0}, {"name": "pull", "force": 10_000}],
    "model": {"cells_around": 16},
}


@pytest.mark.parametrize(
    ("method", "history", "stress", "limit", "words"),
    [
        ("safe-life", [0, 300, 0], 150, 400 * (1 - 150 / 1000), "the fatigue limit"),  # Goodman
        ("safe-life", [250, 250], 250, None, "no cycle"),
        ("strain-life", [-300, -100, -300], -100, 0, "without tension"),
        ("strain-life", [100, 100], 100, None, "no cycle"),
        ("low-cycle", [0, 30, 0], 30, 200_000 * 10 ** (-45 / 12), "1e25 cycles"),
        ("low-cycle", [30, 30], 30, None, "no cycle"),
    ],
)
def test_each_method_gives_its_reason_everywhere(tmp_path, method, history, stress, limit, words):
    fatigue = {"material": "steel", "method": method, "stress_history": history}
    result = pinlug.life(HEAD | {"fatigue": fatigue | {"scale_factors": [0.5]}})
    found = result.to_dict()["fatigue"]
    assert found["life_passes"] is None and words in found["unlimited_reason"]
    assert found["unlimited_stress"] == pytest.approx(stress, rel=1e-3)
    assert found["unlimited_limit"] == pytest.approx(limit)
    assert found["scaled"][0]["unlimited_stress"] == pytest.approx(stress / 2, rel=1e-3)
    result.write(tmp_path, pictures=False)
    for text in (result.summary(), (tmp_path / "report.html").read_text("utf-8")):
        assert f"; {found['unlimited_reason']}" in text


def test_a_cycle_past_the_limit_but_without_tension_says_so():
    curve = STEEL | {"a1": 0, "fatigue_limit": 200}
    job = HEAD | {"materials": {"steel": {"E": 200_000, "stress_life": curve}}}
    job["fatigue"] = {"material": "steel", "stress_history": [-800, -100, -800]}
    found = pinlug.life(job).fatigue
    assert (found["unlimited_stress"], found["unlimited_limit"]) == (pytest.approx(350), None)
    assert "tensile" in found["unlimited_reason"]


def test_a_finite_life_has_no_such_keys():
    found = pinlug.life(HEAD | {"fatigue": {"material": "steel", "stress_history": [-500, 500]}})
    assert not [key for key in found.fatigue if key.startswith("unlimited")]


def test_a_sweeps_rows_bands_and_best_fits_give_the_reason():
    case = CASE | {"fatigue": {"cycles": [{"between": ["rest", "pull"]}]}}
    over = {"pin.radial_clearance": [0, 1e-4, 2e-4], "loads.pull.force": [10_000, 50_000]}
    result = pinlug.sweep(case, over | {"best": ["life"], "tolerances": {"hole": [0, 1e-4]}})
    for row in (row for row in result if row["load"] == "pull"):
        assert (row["life_cycles"] is None) == (row["loads.pull.force"] == 10_000)
        for key in ("unlimited_reason", "worst_unlimited_reason"):
            assert ("the fatigue limit" in row[key]) == (row["life_cycles"] is None)
        if row["life_cycles"] is None:
            amplitude = row["peak_hoop_stress"] / 2
            assert row["unlimited_stress"] == pytest.approx(amplitude, rel=0.15)  # von Mises's
            assert row["unlimited_limit"] == pytest.approx(400 * (1 - amplitude / 1000), rel=0.05)
    assert [bool(entry["unlimited_reason"]) for entry in result.best] == [True, False]
    unlimited = [line for line in result.summary().splitlines() if "unlimited" in line]
    assert len(unlimited) == 3 and all("stays under" in line for line in unlimited)


def test_hand_fatigue_and_sizing_give_the_endurance_limit():
    strength = {"ultimate_strength": 1000, "yield_strength": 900, "alloy": "steel"}
    strength |= {"surface_factor": 0.8, "size_factor": 0.5}
    pin = {"between": ["rest", "pull"], "pin": strength}
    checked = pinlug.check(CASE | {"checks": {"fatigue": pin}})
    found = checked["hand_fatigue"]["pin"]
    limit = 0.5 * 1000 * 0.8 * 0.5 * found["factors"]["reliability"]
    reversed_ = found["alternating_stress"] / (1 - found["mean_stress"] / 1000)
    assert (found["unlimited_stress"], found["unlimited_limit"]) == pytest.approx(
        (reversed_, limit)
    )
    job = {"units": "mm-N-MPa", "find": "life_cycles", "strength": strength}
    sized = pinlug.size(
        job | {"section": {"shape": "round", "size": 20}, "bending": {"alternating": 1e5}}
    )
    assert sized["sizing"]["unlimited_stress"] == pytest.approx(32e5 / (math.pi * 20**3))
    for result in (checked, sized):
        assert f"stays under {limit:.4g} MPa, the endurance limit" in result.summary()

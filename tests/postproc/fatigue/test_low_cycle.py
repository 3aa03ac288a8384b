"""Cruse and Meyer's (1978) method against their printed tables. Stresses are in ksi."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fe._errors import InputError
from fe._quantities import with_stresses_times
from pinlug._materials.library import find_data
from postproc.fatigue._low_cycle.method import low_cycle_of
from postproc.fatigue._low_cycle.missions import (
    Dwell,
    MissionStresses,
    assess_missions,
    missions_to_crack,
)
from postproc.fatigue._low_cycle.model import LifeLaw, fit_life_law
from postproc.fatigue._scatter import Weibull, median_ranks
from postproc.fatigue._stress_strain import StressStrainCurve

TABLES = json.loads((Path(__file__).parents[3] / "benchmarks/data/cruse1978.json").read_text())
TABLE5, TABLE7 = TABLES["table5"], TABLES["table7"]


def model_of(name):
    material = with_stresses_times(find_data(name, {}, "in-lbf-psi"), 1e-3)
    return low_cycle_of(material.low_cycle, material.E, machined=True)


TITANIUM, WASPALOY = model_of("PWA1216"), model_of("PWA1057")


def rows(table, *without):
    chosen = [row for row in TABLES[table] if row["id"] not in without]
    return pytest.mark.parametrize("row", chosen, ids=lambda row: row["id"])


def cycle(top, bottom, seconds=(0, 0), flown=np.inf):
    top, bottom = np.array([top], dtype=float), np.array([bottom], dtype=float)
    dwell = Dwell(first=top, second=bottom, hours=(seconds[0] / 3600, seconds[1] / 3600))
    one = {"node": np.array([0]), "low": bottom, "high": top, "count": np.ones(1)}
    return MissionStresses(top=top, bottom=bottom, dwells=[dwell], flown=flown, **one)


def printed_cycle(nominal, seconds, flown=np.inf):
    """The elastic stresses for which plain Neuber gives the local values of Table 7."""
    row = next(row for row in TABLE7 if row["nominal"] == nominal)
    top = (29e3 * row["first_strain"] * row["first_stress"]) ** 0.5
    span = (29e3 * row["strain_range"] * row["stress_range"]) ** 0.5
    return cycle(top, top - span, seconds, flown)


def life(model, *missions, double=False):
    return missions_to_crack(assess_missions(model, missions, double_damage=double))[0][0]


@rows("table4")
def test_smooth_titanium_lives(row):
    found = TITANIUM.law.cycles(row["strain_range"], row["mean_stress"])
    assert found == pytest.approx(row["printed"], rel=0.015)


@rows("table5")
def test_titanium_hole_lives(row):
    found = TITANIUM.law.cycles(row["strain_range"], row["mean_stress"] - 136.1)
    assert found == pytest.approx(row["printed"], rel=0.005)
    mean, amplitude = 2.55 * np.array(row["nominal"])
    found = life(TITANIUM, cycle(mean + amplitude, mean - amplitude))
    # The printed stress range of BH3 lies above the elastic line.
    assert found == pytest.approx(row["printed"], rel=0.07 if row["id"] == "BH3" else 0.02)


@rows("table6", "1057-24")
def test_smooth_waspaloy_lives(row):
    found = WASPALOY.law.cycles(row["strain_range"], row["mean_stress"])
    assert found == pytest.approx(row["printed"], abs=60)


@rows("table7")
def test_waspaloy_hole_lives_with_dwell(row):
    mission = printed_cycle(row["nominal"], (row["seconds_at_peak"], row["seconds_at_valley"]))
    assert life(replace(WASPALOY, correction=()), mission) == pytest.approx(
        row["printed"], rel=0.01
    )


@pytest.mark.parametrize(
    ("model", "kt", "table"), [(TITANIUM, 2.55, TABLE5), (WASPALOY, 2.34, TABLE7)]
)
def test_neuber_ranges(model, kt, table):
    for row in table:
        strain, stress = model.reversal(np.array(2 * kt * row["nominal"][1]))
        above_elastic = row["stress_range"] == 157.6
        assert strain == pytest.approx(row["strain_range"], rel=0.01)
        assert stress == pytest.approx(row["stress_range"], rel=0.03 if above_elastic else 0.01)


def test_life_without_the_surface_layer_or_the_lower_limit():
    """The expected values are those of an independent recomputation."""
    bare = replace(TITANIUM, machining_stress=0, law=LifeLaw(-8.0979, -6.7319, -0.020306))  # eq. 6
    assert life(bare, cycle(255, 0)) == pytest.approx(942, rel=0.01)
    endless = replace(WASPALOY, correction=(), lower_limit=-np.inf)
    for name, expected in (("BH7", 282_000), ("BH6", 210_000)):
        row = next(row for row in TABLE7 if row["id"] == name)
        mission = printed_cycle(row["nominal"], (row["seconds_at_peak"], row["seconds_at_valley"]))
        assert life(endless, mission) == pytest.approx(expected, rel=0.01)


def specimens(table, *without):
    kept = [row for row in TABLES[table] if row["id"] not in without]
    return [(r["strain_range"], r["mean_stress"], n) for r in kept for n in r["measured"]]


def test_regressions_of_equations_6_and_10():
    smooth = specimens("table4")
    assert fit_life_law(smooth, []).law == pytest.approx((-8.0979, -6.7319, -0.020306), rel=3e-3)
    law, stress, _ = fit_life_law(smooth, specimens("table5", "BH4"))
    assert (*law, stress) == pytest.approx((-8.0508, -6.7195, -0.020476, -136.1), rel=3e-3)


def test_regressions_that_differ_from_the_report_match_an_independent_fit():
    law, stress, _ = fit_life_law(specimens("table4"), specimens("table5"))
    assert (*law, stress) == pytest.approx((-7.5484, -6.3798, -0.018376, -140.4), rel=1e-3)
    law = fit_life_law(specimens("table6"), []).law
    assert law == pytest.approx((-5.6901, -4.6173, -0.013104), rel=1e-3)
    mended = [
        (e, 20 if (e, mean) == (0.0093, 42) else mean, n) for e, mean, n in specimens("table6")
    ]
    assert fit_life_law(mended, []).law == pytest.approx((-6.1529, -4.8408, -0.013678), rel=1e-3)


def test_weibull_slopes_of_the_library_follow_from_the_tests():
    holes = [(strain, mean - 136.1, n) for strain, mean, n in specimens("table5")]
    for model, tests, slope in (
        (TITANIUM, specimens("table4") + holes, 4.5),
        (WASPALOY, specimens("table6"), 2.75),
    ):
        strain, mean, cycles = np.transpose(tests)
        ratios = cycles / model.law.cycles(strain, mean)
        assert Weibull.fit(ratios).slope == pytest.approx(slope, abs=0.05)


def test_a_fit_finds_the_weibull_slope_of_its_scatter():
    random = np.random.default_rng(5)
    strain, mean = random.uniform([0.005, 0], [0.02, 100], (3000, 2)).T
    tests = np.column_stack(
        [strain, mean, TITANIUM.law.cycles(strain, mean) * random.weibull(3, 3000)]
    )
    assert fit_life_law(tests, []).weibull_slope == pytest.approx(3, rel=0.05)
    assert fit_life_law(tests[:6], []).weibull_slope is None


def test_tests_at_one_mean_stress_cannot_be_fitted():
    with pytest.raises(InputError, match="vary separately"):
        fit_life_law([(0.01 * k, 50, 1e4 / k**4) for k in range(1, 6)], [])


def test_machining_stress_of_waspaloy():
    """Eq. 13 solved for each rapid test of BH1 to BH3, without the outlier at 15,700 cycles."""
    (log_a, b, c), found = WASPALOY.law, {}
    for row in TABLE7[:4]:
        lives = np.array([n for n in row["measured"] if n != 15_700])
        mean = (np.log10(lives) - log_a - b * np.log10(row["strain_range"])) / c
        stress = mean - row["hysteresis_stress"] + row["stress_range"] / 2
        found.setdefault(row["id"], []).extend(stress)
    assert np.mean([np.mean(group) for group in found.values()]) == pytest.approx(-160, abs=1)


def check_two_blocks(model, row, tolerance):
    first, second = (model.growth.rate(*row[f"{k}_stresses"]) for k in ("first", "second"))
    left = row["first_life"] - row["first_count"]
    ratio = first / second * row["first_life"] / row["second_life"]
    assert ratio == pytest.approx(row["D"], rel=tolerance)
    # BH62 is printed as 18,600; the formula printed beside it gives 17,610.
    printed = 17_610 if row["id"] == "BH62" else row["double_damage"]
    assert first / second * left == pytest.approx(printed, rel=tolerance)


@rows("table8", "BH54")
def test_double_damage_of_titanium(row):
    check_two_blocks(TITANIUM, row, 0.03 if row["id"] == "SC2-SC3" else 0.01)


@rows("table10")
def test_double_damage_of_waspaloy(row):
    check_two_blocks(WASPALOY, row, 0.01)


@rows("table10")
def test_waspaloy_blocks_flown_in_order(row):
    """The second block starts from the least stress that the first leaves, relaxation included."""
    model = replace(WASPALOY, correction=())
    times = [(105, 2) if row["dwell"] == block else (2, 2) for block in ("first", "second")]
    first = printed_cycle(row["first_nominal"], times[0], row["first_count"])
    second = printed_cycle(row["second_nominal"], times[1])
    if row["second_nominal"][0] == row["second_nominal"][1]:  # both blocks unload to zero
        second = cycle(
            first.bottom[0] + second.top[0] - second.bottom[0], first.bottom[0], times[1]
        )
    if row["dwell"] == "first":  # the report holds the relaxed stresses through the rapid block
        second = replace(second, dwells=())
    a, b = assess_missions(model, [first, second], double_damage=True)
    printed = 17_610 if row["id"] == "BH62" else row["double_damage"]
    assert b.life[0] * (1 - a.flown / a.life[0]) == pytest.approx(printed, rel=0.01)
    if row["dwell"] == "first":
        assert b.miner_life[0] == pytest.approx(row["second_life"], rel=0.05)


@pytest.mark.parametrize("row", TABLES["table8"] + TABLES["table10"], ids=lambda row: row["id"])
def test_miner_sums_of_the_printed_lives(row):
    kinds = [
        replace(assess_missions(TITANIUM, [cycle(1, 0)], double_damage=False)[0], flown=flown)
        for flown in (row["first_count"], np.inf)
    ]
    lives = np.array([[row["first_life"]], [row["second_life"]]], dtype=float)
    kinds = [replace(kind, life=n, miner_life=n) for kind, n in zip(kinds, lives, strict=True)]
    total = missions_to_crack(kinds)[0][0]
    assert total - row["first_count"] == pytest.approx(row["miner"], rel=0.005)


def test_sequenced_test_bh73s():
    """One dwell cycle and four rapid ones a mission, with the printed lives 36,900 and 14,300."""
    ratio = WASPALOY.growth.rate(-81, 148) / WASPALOY.growth.rate(-96, 150) * 36_900 / 14_300
    assert pytest.approx(3260, rel=0.005) == 1 / (1 / 14_300 * 4 + 1 / 36_900)
    assert 1 / ratio == pytest.approx(0.400, rel=0.005)
    assert 1 / (4 / 14_300 + ratio / 36_900) == pytest.approx(2880, rel=0.005)


def test_no_block_outlasts_its_own_life():
    mild, severe = cycle(168, 0, flown=155_000), cycle(204, 0)
    total, capped = missions_to_crack(assess_missions(TITANIUM, [mild, severe], double_damage=True))
    assert capped[0]
    assert total[0] - 155_000 == pytest.approx(life(TITANIUM, severe))


def test_a_trivial_first_mission_changes_nothing():
    severe = cycle(255, 0)
    assert life(TITANIUM, cycle(5, 0, flown=1), severe) == pytest.approx(life(TITANIUM, severe) + 1)


def test_weibull_minimum_lives():
    assert Weibull(1.3, 40_000).weakest(0.9) == pytest.approx(7084, rel=1e-3)
    assert Weibull(5, 40_000).weakest(0.9) == pytest.approx(25_503, rel=1e-3)
    assert Weibull.about_median(3).weakest(0.5) == pytest.approx(1)
    first = median_ranks(20)[0]
    assert first == pytest.approx(0.034, abs=5e-4)
    law = Weibull.fit([n / np.mean(row["measured"]) for row in TABLE5 for n in row["measured"]])
    assert law.slope == pytest.approx(7.0, abs=0.05)
    assert law.weakest(1 - first) == pytest.approx(0.65, abs=0.02)
    assert law.weakest(0.5, holes=20) == pytest.approx(0.65, abs=0.02)


def test_curve_that_starts_past_yield_is_carried_back_to_the_elastic_line():
    curve = StressStrainCurve.through(1000, [(0.02, 11), (0.03, 12)], "curve")
    assert curve.stress(np.array([0.005, 0.01, -0.04])) == pytest.approx([5, 10, -13])
    elastic = np.linspace(-60, 60, 41)
    stress, strain = curve.notch(elastic)
    assert stress == pytest.approx(curve.stress(strain))
    assert strain * curve.stress(strain) == pytest.approx(elastic**2 / 1000)

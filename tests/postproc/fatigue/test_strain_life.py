"""Strain-life against its equations, solved here directly by root finding."""

from functools import cache
from itertools import pairwise
from typing import get_args

import numpy as np
import pytest
from scipy.optimize import brentq

from fe._errors import InputError
from postproc.fatigue._strain_life import sources
from postproc.fatigue._strain_life.curves import LifeEquation, LifeTable
from postproc.fatigue._strain_life.fit import fit_life_curve
from postproc.fatigue._strain_life.loops import StrainLifeModel, field_life, local_path, point_life
from postproc.fatigue._strain_life.mean_stress import MeanStress
from postproc.fatigue._stress_strain import StressStrainCurve

E, K, N, SF, B, EF, C, FRACTURE = 70_000.0, 900.0, 0.1, 1000.0, -0.11, 0.2, -0.6, 950.0
CYCLIC = StressStrainCurve.from_equation(E, K, N)
LIFE = LifeEquation.from_reversals(SF / E, B, EF, C)
CORRECTIONS = get_args(MeanStress)


@cache
def model(mean_stress="swt", rule="neuber"):
    return StrainLifeModel.build(
        CYCLIC, LIFE, mean_stress=mean_stress, notch_rule=rule, fracture_strength=FRACTURE
    )


def strain_at(stress):
    return stress / E + (stress / K) ** (1 / N)


def notch(elastic, rule="neuber"):
    share = 1 if rule == "neuber" else 2 / (1 + N)
    stress = brentq(lambda s: s * s / E + share * s * (s / K) ** (1 / N) - elastic**2 / E, 0, 1e4)
    return stress, strain_at(stress)


def cycles_for(excess):
    return np.exp(brentq(lambda x: excess(np.exp(x)), -10, 90)) / 2


def expected_cycles(name, amplitude, mean, strain):
    peak = mean + amplitude
    if name == "morrow":
        return cycles_for(lambda r: (SF - mean) / E * r**B + EF * r**C - strain)
    if name == "swt":
        return cycles_for(lambda r: SF * r**B * (SF / E * r**B + EF * r**C) - peak * strain)
    if name == "walker":
        w = ((1 - (mean - amplitude) / peak) / 2) ** (0.5 / B)
        return cycles_for(lambda r: SF / E * (r * w) ** B + EF * (r * w) ** C - strain)
    ratio = mean / amplitude
    equivalent = {
        "none": strain,
        "famsh-morrow": strain / (1 - mean / FRACTURE),
        "famsh-loopin": strain * ((1 + ratio) ** 0.54 if mean >= 0 else (1 - ratio) ** -0.54),
        "famsh-modified-loopin": strain
        * ((1 + ratio) ** 0.6 if mean >= 0 else (1 - ratio) ** (-0.5 / 0.6)),
        "famsh-walker": strain**0.41 * (peak / E) ** 0.59,
        "famsh-swt": (strain * peak / E) ** 0.5,
        "famsh-f18": strain + (max(mean, 0) / (12900 * E)) ** 0.432,
    }[name]
    return cycles_for(lambda r: SF / E * r**B + EF * r**C - equivalent)


def spectrum(seed, size=200):
    return np.random.default_rng(seed).uniform(-600, 800, size)


@pytest.mark.parametrize("rule", ["neuber", "glinka"])
@pytest.mark.parametrize("elastic", [1.0, 300.0, 600.0, 2000.0])
def test_notch_rules(rule, elastic):
    path = local_path(model(rule=rule), [-elastic])
    assert (-path.stress[0], -path.strain[0]) == pytest.approx(notch(elastic, rule), rel=1e-6)


@pytest.mark.parametrize("name", CORRECTIONS)
@pytest.mark.parametrize(("first", "second"), [(900, -200), (400, 100), (-800, 300)])
def test_constant_amplitude_life(name, first, second):
    amplitude, strain = notch(abs(first - second) / 2)
    mean = np.sign(first) * (notch(abs(first))[0] - amplitude)
    expected = expected_cycles(name, amplitude, mean, strain)
    life = point_life(model(name), [second, first])
    assert life.life_passes == pytest.approx(expected, rel=2e-5)


def test_memory_is_that_of_springs_and_sliders():
    """Iwan's model has Masing's memory by construction, with no stack and no counting."""
    limits = np.linspace(0, 900, 3001)
    stress, strain = np.transpose([notch(x) for x in limits])
    for seed in range(4):
        path = local_path(model(), spectrum(seed).round(-1))  # rounding makes ties
        for curve, found, size in ((stress, path.stress, 500), (strain, path.strain, 0.01)):
            weights = np.diff(np.diff(curve) / np.diff(limits), prepend=0)
            slip, expected = np.zeros(weights.size), []
            for elastic in path.elastic:
                slip = np.clip(slip, elastic - limits[:-1], elastic + limits[:-1])
                expected.append(weights @ slip)
            assert found == pytest.approx(expected, abs=1e-5 * size)


def test_a_repeating_pass_is_what_one_more_pass_adds():
    history = spectrum(5)
    twice, thrice = (point_life(model(), np.tile(history, n), passes=1) for n in (2, 3))
    once = point_life(model(), history, passes="first")
    both = point_life(model(), history, passes=2)
    assert both.damage_per_pass == pytest.approx(thrice.damage_per_pass - twice.damage_per_pass)
    assert both.first_pass_damage == once.damage_per_pass
    assert both.life_passes == pytest.approx(1 + (1 - once.damage_per_pass) / both.damage_per_pass)
    assert both.final_stress == pytest.approx(local_path(model(), [*history, 0]).stress[-1])


def test_the_first_pass_differs_from_the_second_only_by_yielding_as_in_table_27():
    yielding = StrainLifeModel.build(StressStrainCurve.from_equation(E, K, N, 450), LIFE)
    for seed in range(10):
        elastic = point_life(yielding, spectrum(seed) / 2, passes=2)
        assert elastic.first_pass_damage == pytest.approx(elastic.damage_per_pass)
    late_overload = point_life(yielding, [0, 400] * 50 + [0, 800], passes=2)
    assert late_overload.first_pass_damage > late_overload.damage_per_pass


def test_an_overload_and_a_compressive_residual_lengthen_the_life_of_small_cycles():
    plain = point_life(model(), [0, 300]).damage_per_pass
    assert point_life(model(), [900, 0, 300, 0]).loops.damage.min() < plain / 10
    assert point_life(model(), [0, 300], residual_stress=-100).damage_per_pass < plain
    assert point_life(model(), [0, 300], residual_stress=100).damage_per_pass > plain


@pytest.mark.parametrize("name", CORRECTIONS)
def test_a_wholly_compressive_cycle_gives_no_nan(name):
    life = point_life(model(name), [-100, -300])
    assert (life.damage_per_pass == 0) == (name in ("swt", "walker", "famsh-swt"))
    assert life.life_passes > 1e6
    field = field_life(model(name), [[-100, -300], [0, 0], [-5, -5 - 1e-13]], [0, 1], [0, 1])
    assert field.life_passes[:2] == pytest.approx([life.life_passes, np.inf], rel=1e-4)
    assert field.life_passes[2] > 1e6


@pytest.mark.parametrize("name", CORRECTIONS)
@pytest.mark.parametrize("history", [[1e5, 1.0001e5], [1e5], [0, -1e5], [0, 1e30]])
def test_a_stress_past_the_strength_is_static_failure(name, history):
    life = point_life(model(name), history)
    field = field_life(model(name), [[history[0], history[-1]]], [0, 1], [0, 1])
    assert life.static_failure and field.static_failure[0]
    assert life.life_passes == field.life_passes[0] == 0
    assert 1 <= life.damage_per_pass < np.inf and 1 <= field.damage_per_pass[0] < np.inf


@pytest.mark.parametrize("passes", ["repeat", "first", 1, 2])
@pytest.mark.parametrize("name", CORRECTIONS)
def test_a_field_gives_the_life_found_finely_along_every_ramp(name, passes):
    random = np.random.default_rng(3)
    levels = np.arange(-20, 21, 5)
    table = np.vstack([30 * levels, 100 + 30 * abs(levels), random.uniform(-500, 800, (3, 9))])
    residual = np.array([0, -150, 0, 50, 0])
    history = random.integers(-20, 21, 40)
    history[-1] = history[0]
    fine = np.concatenate([np.linspace(a, b, abs(b - a) + 1) for a, b in pairwise(history)])
    field = field_life(model(name), table, levels, history, residual_stress=residual, passes=passes)
    for node, row in enumerate(table):
        stress = np.interp(fine, levels, row)
        life = point_life(model(name), stress, residual_stress=residual[node], passes=passes)
        assert field.life_passes[node] == pytest.approx(life.life_passes, rel=1e-4)
        assert field.peak_stress[node] == pytest.approx(life.peak_stress)


@pytest.mark.parametrize("passes", ["repeat", "first", 1, 2])
def test_states_met_in_order_have_the_life_of_a_point(passes):
    table = np.random.default_rng(6).uniform(-600, 900, (20, 15))
    field = field_life(model(), table, np.arange(15), None, passes=passes)
    lives = [point_life(model(), row, passes=passes).life_passes for row in table]
    assert field.life_passes == pytest.approx(lives, rel=1e-4)


def test_a_field_refuses_bad_tables():
    with pytest.raises(InputError, match="node 1"):
        field_life(model(), [[0, 1], [0, np.nan]], [0, 1], [0, 1])
    with pytest.raises(InputError, match="shapes"):
        field_life(model(), [[0, 1]], [0, 1, 2], [0, 1])
    with pytest.raises(InputError, match="empty"):
        field_life(model(), [[0, 1]], [0, 1], [])


@pytest.mark.parametrize("rule", ["neuber", "glinka"])
def test_tables_of_the_equations_give_their_life(rule):
    cyclic = StressStrainCurve.from_table(E, [(strain_at(s), s) for s in np.linspace(0, 700, 141)])
    strains = np.geomspace(2e-4, 0.05, 80)
    table = LifeTable(tuple(zip(strains, LIFE.cycles(strains), strict=True)))
    tabular = StrainLifeModel.build(cyclic, table, mean_stress="none", notch_rule=rule)
    found, expected = (point_life(m, spectrum(1)) for m in (tabular, model("none", rule)))
    assert found.life_passes == pytest.approx(expected.life_passes, rel=0.005)


def test_swt_on_a_table_gives_the_table_back_at_zero_mean():
    table = LifeTable(((0.002, 1e6), (0.01, 500.0)))
    elastic = np.sqrt(E * 0.01 * brentq(lambda s: strain_at(s) - 0.01, 0, 900))
    life = point_life(StrainLifeModel.build(CYCLIC, table), [elastic, -elastic])
    assert life.life_passes == pytest.approx(500, rel=1e-5)
    assert table.cycles(0.0004) == pytest.approx(2e9)  # extended on log-log axes
    with pytest.raises(InputError, match="add fracture_strength"):
        StrainLifeModel.build(CYCLIC, table, mean_stress="morrow")


def test_a_cyclic_table_is_straight_between_elastic_rows_and_may_be_flat():
    curve = StressStrainCurve.from_table(E, [(0.001, 70), (0.005, 350), (0.02, 350)])
    assert curve.stress([0.003, 0.01, 0.1]) == pytest.approx([210, 350, 350])
    assert curve.notch(700.0, "neuber")[1] == pytest.approx(0.02)
    assert curve.notch(700.0, "glinka")[1] == pytest.approx(0.0125)
    with pytest.raises(InputError, match="per cent"):
        StressStrainCurve.from_table(E, [(0.5, 350), (2.0, 400)])


def test_a_fit_of_one_region_finds_the_constants_of_exact_points():
    cycles = np.geomspace(10, 1e7, 12)
    rows = list(zip(LIFE.elastic.at(cycles) + LIFE.plastic.at(cycles), cycles, strict=True))
    fitted = fit_life_curve(rows, 0, 0)
    assert (*fitted.elastic, *fitted.plastic) == pytest.approx((*LIFE.elastic, *LIFE.plastic))
    with pytest.raises(InputError, match="4 different lives"):
        fit_life_curve(rows[:3], 0, 0)


@pytest.mark.parametrize("passes", ["repeat", "first"])
def test_truncation_loses_only_the_damage_of_the_cycles_it_drops(passes):
    for seed in range(10):
        history = spectrum(seed)
        loops = point_life(model("none"), history, passes=passes).loops
        cutoff = np.median(loops.damage)
        short = point_life(model("none"), history[sources.truncated_points(loops, cutoff)])
        kept = (short.loops.count.sum(), short.damage_per_pass)
        assert kept == pytest.approx(sources.kept_by_cutoff(loops, cutoff))
        assert kept[0] < 0.6 * loops.count.sum()

"""Carrier's (1988) safe-life method against his printed values and against hand arithmetic."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from fe._elastic import as_matrices
from fe._errors import InputError
from postproc.fatigue._fretting import slip_and_ruiz
from postproc.fatigue._mirror import mirrored
from postproc.fatigue._safe_life.curve import CurveConstants, curve_table, fit_curve
from postproc.fatigue._safe_life.cycles import Condition, SafeLife, peak_stresses
from postproc.fatigue._scatter import (
    DamageScatter,
    allowed_reliability_factor,
    strength_failure_probability,
)

ALUMINIUM = CurveConstants(72e3, 59e3, 0.0, 4.498872e-2, 1.61941, 72e3, -1.0, 0.0)
STEEL = CurveConstants(180e3, 163e3, 70e3, 1.612e-4, 5.9962, 180e3, -0.4544, -0.5456)
STAINLESS = CurveConstants(170e3, 155e3, 90e3, 4.2884e-3, 3.6592, 170e3, -0.5, -0.5)
NO_TABLE = curve_table((), 1.0)
# Table L.5: node, fretted, Sa, Sm, mean stress along the surface, log10 N, Kc. The fourth value is
# not printed: it is -Sy where Kc shows no fretting, and solved from Kc at nodes 2 and 3.
ENDUR = [
    (1, True, 14016.22, -50324.2, -59000.0, 10.94078, 0.3278132),
    (2, True, 17163.31, -21547.72, -42677.59, 8.585935, 0.6623231),
    (3, True, 5336.852, -35434.46, -47428.35, 12.94026, 0.1666287),
    (4, True, 5412.157, -57536.21, -59000.0, 13.85409, 0.1195328),
    (5, False, 21120.29, 36804.21, 36804.21, 4.094871, 2.27535),
    (6, False, 4648.361, 1347.467, 1347.47, 12.21861, 0.214451),
    (7, False, 6088.972, 3108.959, 3108.96, 11.32813, 0.2891259),
    (8, False, 3978.417, 13620.1, 13620.1, 12.02869, 0.22883),
    (9, True, 5275.813, -56210.06, -59000.0, 13.89507, 0.1177267),
    (10, True, 6869.38, -56213.75, -59000.0, 13.17358, 0.1532819),
    (30, False, 3900.5, -4157.479, -4157.48, 12.96315, 0.1652767),
    (31, False, 3163.163, 15918.83, 15918.83, 12.55673, 0.1907541),
    (32, False, 3081.373, 6648.188, 6648.19, 13.13459, 0.1554456),
]


def along_x(stress):
    return np.multiply.outer(stress, np.eye(6)[0])


def lives(a, b, strength=ALUMINIUM, normal=(0, 0, 1), table=NO_TABLE, residual=0, **options):
    states = np.stack([np.atleast_2d(a), np.atleast_2d(b)], axis=1)
    ones = np.ones(len(states))
    factors = {key: ones * options.pop(key, 1) for key in ("fretting", "finish", "size")}
    condition = Condition(normal=np.outer(ones, normal), residual=ones * residual, **factors)
    model = SafeLife(strength=strength, table=table, **options)
    return model.lives(states, condition, np.arange(len(states)), 0 * ones, ones)


@pytest.mark.parametrize("row", ENDUR, ids=lambda row: str(row[0]))
def test_endur_sample(row):
    _, fretted, amplitude, mean, tangential, log_life, factor = row
    steady = np.array([0, tangential, mean - tangential, 0, 0, 0])
    surface = {"fretting": 0.25} if fretted else {"finish": 0.88}
    found = lives(steady + along_x(amplitude), steady - along_x(amplitude), **surface)
    assert (found.amplitude[0], found.mean[0]) == pytest.approx((amplitude, mean))
    assert found.log_life[0] == pytest.approx(log_life, abs=1e-4)
    assert found.reliability_factor[0] == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize(
    ("strength", "surface", "allowed"),
    [
        (ALUMINIUM, {"fretting": 0.25}, 6292),
        (ALUMINIUM, {"finish": 0.88}, 22147),
        (STAINLESS, {"fretting": 0.4}, 36159),
        (STAINLESS, {"finish": 0.88}, 79550),
        (STEEL, {"fretting": 0.4}, 28000),
        (STEEL, {"fretting": 0.67}, 46900),
        (STEEL, {"size": 0.88}, 61600),
    ],
)
def test_amplitude_allowed_at_ten_million_cycles(strength, surface, allowed):
    found = lives(along_x(allowed), along_x(-allowed), strength, **surface)
    assert found.reliability_factor[0] == pytest.approx(1, abs=1e-4)


def test_short_life_that_the_secant_search_calls_unlimited():
    found = lives(along_x(52603 + 96767), along_x(52603 - 96767), STEEL, fretting=0.4)
    assert found.log_life[0] == pytest.approx(3.851, abs=1e-3)


@pytest.mark.parametrize("s", [ALUMINIUM, STEEL])
def test_root_agrees_with_brent_on_random_cycles(s):
    def excess(life, amplitude, mean, fretting, finish):
        phase = np.clip((life - 3) / 4, 0, 1)
        k, fret = 1 + (finish - 1) * phase, 1 + (fretting - 1) * phase
        fret += (1 - fret) * np.clip(-mean / s.yield_strength, 0, 1)
        u = max(mean, -s.yield_strength) / (k * s.ultimate)
        curve = s.fatigue_limit + (s.ultimate - s.fatigue_limit) * np.exp(-s.alpha * life**s.beta)
        return fret * k * curve * (1 + s.a1 * u + s.a2 * u * u) - amplitude

    low, high = [0.01, -1, 0.1, 0.5], [0.8, 0.95, 1, 1]
    rows = np.random.default_rng(1).uniform(low, high, (400, 4)) * [s.ultimate, s.ultimate, 1, 1]
    amplitude, mean, fretting, finish = rows.T
    ends = along_x(mean + amplitude), along_x(mean - amplitude)
    found = lives(*ends, s, fretting=fretting, finish=finish, propagation_check=False).log_life
    for life, row in zip(found, map(tuple, rows), strict=True):
        bracketed = excess(0, *row) > 0 > excess(20, *row)
        root = brentq(excess, 0, 20, row) if bracketed else 20 * (excess(20, *row) >= 0)
        assert life == pytest.approx(root, abs=1e-6)


@pytest.mark.parametrize("fuchs", [False, True])
def test_life_depends_on_neither_the_axes_nor_the_order_of_the_states(fuchs):
    a, b = np.random.default_rng(2).normal(0, 9e3, (2, 50, 6))
    turn = Rotation.from_euler("xyz", [0.3, 1.1, -0.7]).as_matrix()

    def turned(stress):
        return (turn @ as_matrices(stress) @ turn.T)[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]

    options = {"fuchs": fuchs, "fretting": 0.3, "residual": -8e3}
    found = lives(a, b, **options)
    other = lives(turned(b), turned(a), normal=turn[:, 2], **options)
    assert other.log_life == pytest.approx(found.log_life)
    p3, p2, p1 = np.linalg.eigvalsh(as_matrices(a - b)).T
    mises = np.sqrt(((p1 - p2) ** 2 + (p2 - p3) ** 2 + (p3 - p1) ** 2) / 8)
    worse = np.maximum(p1 / 2 - p3 / 3, p1 / 3 - p3 / 2)
    assert found.amplitude == pytest.approx(worse if fuchs else mises)


def test_no_crack_grows_without_tension():
    squeezed = along_x(-1e3), along_x(-50e3)
    assert lives(*squeezed).log_life[0] == 20
    assert lives(*squeezed, propagation_check=False).log_life[0] < 12
    assert lives(*squeezed, residual=5e3).log_life[0] < 12
    assert lives(along_x(25e3), along_x(0), residual=-30e3).log_life[0] == 20
    assert lives(along_x(25e3), along_x(0), residual=-30e3, normal=(0, 0, 0)).log_life[0] < 20


def test_peening_lowers_the_mean_by_twice_the_residual_stress():
    ends = along_x(21e3), along_x(9e3)
    plain, peened = (
        lives(*ends, fretting=0.25, residual=r, propagation_check=False) for r in (0, -30e3)
    )
    assert plain.mean - peened.mean == pytest.approx(60e3)
    # An independent recomputation, at an amplitude of 6 ksi and a mean of 15 ksi.
    assert (plain.log_life[0], peened.log_life[0]) == pytest.approx((6.80, 12.75), abs=0.005)


def test_mean_beyond_the_parabola_fails_at_once_with_a_finite_factor():
    found = lives(along_x(80e3), along_x(78e3))
    assert found.log_life[0] == 0
    assert 1 < found.reliability_factor[0] < np.inf


def test_table_is_read_on_logarithmic_axes_down_to_its_fatigue_limit():
    table = curve_table([(1e4, 40e3), (1e6, 10e3)], 72e3)
    amplitude = np.array([40e3, 20e3, 5e3, 3.9e3, 72e3])
    limited = ALUMINIUM._replace(fatigue_limit=4e3)
    found = lives(along_x(amplitude), along_x(-amplitude), limited, table=table)
    assert found.log_life == pytest.approx([4, 5, 7, 20, 0])


@pytest.mark.parametrize(
    ("points", "ultimate", "limit", "printed"),
    [
        ([(4e4, 94), (1e5, 79)], 180, 70, (1.6120e-4, 5.9962)),
        ([(9e4, 40), (1.2e6, 30), (2e7, 24)], 72, 0, (4.498872e-2, 1.61941)),
        ([(1e3, 153), (1e5, 107)], 170, 90, (4.2884e-3, 3.6592)),
    ],
)
def test_curve_fits_of_appendix_k(points, ultimate, limit, printed):
    assert fit_curve(points, ultimate, limit) == pytest.approx(printed, rel=5e-5)


def test_rising_points_are_refused():
    with pytest.raises(InputError, match="falling"):
        fit_curve([(1e4, 30), (1e6, 40)], 72, 0)


def test_reliability_factors_of_table_4_8():
    levels = [0.5, 0.9, 0.95, *(1 - 10.0**-k for k in range(2, 10))]
    printed = [1, 0.897, 0.868, 0.814, 0.753, 0.702, 0.659, 0.62, 0.584, 0.551, 0.52]
    found = [allowed_reliability_factor(level, 0.08) for level in levels]
    assert found == pytest.approx(printed, abs=1e-3)
    assert strength_failure_probability(found, 0.08) == pytest.approx(1 - np.array(levels))


@pytest.mark.parametrize(
    ("scatter", "printed"),
    [
        ((1.33, 0.65), [0.051, 0.066, 0.088, 0.12, 0.18, 0.28, 0.42, 0.52, 1.12]),
        ((1.37, 0.638), [0.055, 0.072, 0.095, 0.13, 0.19, 0.3, 0.44, 0.54, 1.15]),
        # The last entry is printed as 0.82; the formula gives exp(-0.1762) = 0.84.
        ((1.0, 0.65), [0.038, 0.05, 0.066, 0.092, 0.13, 0.21, 0.32, 0.39, 0.84]),
    ],
)
def test_damage_at_reliability_of_tables_4_9_to_4_11(scatter, printed):
    levels = [*(1 - 10.0**-k for k in range(7, 1, -1)), 0.95, 0.9, 0.5]
    for level, damage in zip(levels, printed, strict=True):
        last_digit = 0.001 if damage < 0.1 else 0.01
        found = DamageScatter(*scatter).allowed_damage(level)
        assert found == pytest.approx(damage, abs=last_digit)


def test_worked_examples_of_section_4_5_2():
    aluminium = DamageScatter(1.33, 0.65)
    assert aluminium.deviation == pytest.approx(0.5936, abs=1e-4)
    assert aluminium.location == pytest.approx(0.10897, abs=1e-5)
    assert 1 - aluminium.failure_probability(0.5) == pytest.approx(0.91, abs=0.005)
    assert aluminium.allowed_damage(0.999) == pytest.approx(0.178, abs=5e-4)


def test_peak_stress_is_von_mises_or_the_greatest_principal():
    states = np.zeros((2, 2, 6))
    states[0, 1, 3], states[1, 0, :3] = 1.0, (5.0, 4.0, 4.0)
    assert peak_stresses(states) == pytest.approx([3**0.5, 5])


@pytest.mark.parametrize("plane", "yz")
def test_mirror_is_a_true_reflection_and_may_swap_parts(plane):
    rng = np.random.default_rng(3)
    flip = np.diag([1.0, -1.0, 1.0] if plane == "y" else [1.0, 1.0, -1.0])
    upper = rng.uniform(1, 2, (9, 3))
    points = {"upper": upper, "lower": (upper @ flip)[::-1]}
    stress = {name: rng.normal(size=(9, 6)) for name in points}
    image = mirrored(points, stress, plane)["upper"]
    assert as_matrices(image) == pytest.approx(flip @ as_matrices(stress["lower"][::-1]) @ flip)
    with pytest.raises(InputError, match="no mirror image"):
        mirrored({"upper": upper}, stress, plane)


def test_ruiz_is_tension_along_the_slip_times_traction_times_slip_range():
    slip = np.multiply.outer([[0.001] * 2, [0.004] * 2, [-0.001] * 2], [0, 1, 0])
    traction = np.array([[10.0, 0], [30, 0], [0, 0]])
    stress = np.multiply.outer([[50] * 2, [200] * 2, [-400] * 2], [9, 1, 0, 0, 0, 0])
    travel, ruiz = slip_and_ruiz(slip, traction, stress)
    assert travel == pytest.approx([0.005, 0])
    assert ruiz == pytest.approx([200 * 30 * 0.005, 0])

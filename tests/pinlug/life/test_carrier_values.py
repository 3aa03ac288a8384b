"""Carrier's (1988) values through `pinlug.life`, as docs/fatigue-validation.md has them."""

import pytest

import pinlug

# Table L.5: finish, Sa, Sm, log10 N and Kc. Rows with a finish of 1 are fretted, but their Kc shows
# that compression along the surface has closed the fretting cracks.
ENDUR = [
    (1, 14016.22, -50324.2, 10.94078, 0.3278132),
    (1, 5412.157, -57536.21, 13.85409, 0.1195328),
    (0.88, 21120.29, 36804.21, 4.094871, 2.27535),
    (0.88, 4648.361, 1347.467, 12.21861, 0.214451),
    (0.88, 6088.972, 3108.959, 11.32813, 0.2891259),
    (0.88, 3978.417, 13620.1, 12.02869, 0.22883),
    (1, 5275.813, -56210.06, 13.89507, 0.1177267),
    (1, 6869.38, -56213.75, 13.17358, 0.1532819),
    (0.88, 3900.5, -4157.479, 12.96315, 0.1652767),
    (0.88, 3163.163, 15918.83, 12.55673, 0.1907541),
    (0.88, 3081.373, 6648.188, 13.13459, 0.1554456),
]


def point(material, amplitude, mean=0.0, materials=None, **options):
    history = [mean - amplitude, mean + amplitude]
    fatigue = {"material": material, "stress_history": history, **options}
    job = {"units": "in-lbf-psi", "materials": materials or {}, "fatigue": fatigue}
    return pinlug.life(job).fatigue


@pytest.mark.parametrize(("finish", "amplitude", "mean", "log_life", "factor"), ENDUR)
def test_endur_sample(finish, amplitude, mean, log_life, factor):
    found = point("7075-T73", amplitude, mean, finish=finish, propagation_check=False)
    assert found["life_passes"] == pytest.approx(10**log_life, rel=2.3e-4)
    assert found["reliability_factor"] == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize(
    ("material", "surface", "allowed"),
    [
        ("7075-T73", {"fretting": 0.25}, 6292),
        ("7075-T73", {"finish": 0.88}, 22147),
        ("17-4PH", {"fretting": 0.4}, 36159),
        ("17-4PH", {"finish": 0.88}, 79550),
        ("4340", {"fretting": 0.4}, 28000),
        ("4340", {"fretting": 0.67}, 46900),
        ("4340", {"size": 0.88}, 61600),
    ],
)
def test_amplitude_allowed_at_ten_million_cycles(material, surface, allowed):
    assert point(material, allowed, **surface)["reliability_factor"] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("points", "ultimate", "limit", "printed"),
    [
        ([(4e4, 94e3), (1e5, 79e3)], 180e3, 70e3, (1.6120e-4, 5.9962)),
        ([(9e4, 40e3), (1.2e6, 30e3), (2e7, 24e3)], 72e3, 0, (4.498872e-2, 1.61941)),
        ([(1e3, 153e3), (1e5, 107e3)], 170e3, 90e3, (4.2884e-3, 3.6592)),
    ],
)
def test_curve_fits_of_appendix_k(points, ultimate, limit, printed):
    curve = {"ultimate_strength": ultimate, "yield_strength": 0.8 * ultimate}
    curve |= {"fatigue_limit": limit, "test_points": points}
    found = point("own", 30e3, materials={"own": {"E": 20e6, "stress_life": curve}})
    assert (found["alpha"], found["beta"]) == pytest.approx(printed, rel=5e-5)


def test_reliability_factors_of_table_4_8():
    levels = [0.5, 0.9, 0.95, *(1 - 10.0**-k for k in range(2, 10))]
    printed = [1, 0.897, 0.868, 0.814, 0.753, 0.702, 0.659, 0.62, 0.584, 0.551, 0.52]
    for level, factor in zip(levels, printed, strict=True):
        found = point("4340", 50e3, reliability=level)["allowed_reliability_factor"]
        assert found == pytest.approx(factor, abs=1e-3)
    found = point("4340", 0.814 * 70e3)["failure_probability_1e7"]
    assert found == pytest.approx(0.01, rel=0.02)


# Its last entry is printed as 0.82; the formula gives exp(-0.1762) = 0.84.
TABLE_4_11 = [0.038, 0.05, 0.066, 0.092, 0.13, 0.21, 0.32, 0.39, 0.84]


@pytest.mark.parametrize(
    ("material", "fretting", "printed"),
    [
        ("7075-T73", 1, [0.051, 0.066, 0.088, 0.12, 0.18, 0.28, 0.42, 0.52, 1.12]),
        ("4340", 1, [0.055, 0.072, 0.095, 0.13, 0.19, 0.3, 0.44, 0.54, 1.15]),
        ("7075-T73", 0.25, TABLE_4_11),
        ("4340", 0.4, TABLE_4_11),
    ],
)
def test_damage_at_reliability_of_tables_4_9_to_4_11(material, fretting, printed):
    levels = [*(1 - 10.0**-k for k in range(7, 1, -1)), 0.95, 0.9, 0.5]
    amplitude = {"7075-T73": 30e3, "4340": 90e3}[material]
    for level, damage in zip(levels, printed, strict=True):
        found = point(material, amplitude, fretting=fretting, reliability=level)
        share = found["retirement_passes"] / found["life_passes"]
        assert share == pytest.approx(damage, abs=0.001 if damage < 0.1 else 0.01)


@pytest.mark.parametrize(
    ("fretting", "damage", "chance", "last_digit"),
    [(1, 0.5, 0.09, 0.005), (1, 0.178, 0.001, 5e-5), (0.25, 0.21, 0.01, 5e-4)],
)
def test_worked_examples_of_section_4_5_2_and_a_fretted_one(fretting, damage, chance, last_digit):
    service = damage * point("7075-T73", 30e3, fretting=fretting)["life_passes"]
    found = point("7075-T73", 30e3, fretting=fretting, service_life=service)
    assert found["failure_probability"] == pytest.approx(chance, abs=last_digit)

"""The stresses and factors that a sizing reports, against Luk's (1978) equations typed anew."""

import math

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

import pinlug

PSI = 6894.757293168e-6  # MPa
STEEL = {"ultimate_strength": 1000, "yield_strength": 800, "alloy": "steel", "surface_factor": 0.8}
GIVEN = {"ultimate_strength": 1000, "yield_strength": 800, "fatigue_strength": 200}
BENT = {"bending": {"alternating": 1e3}}
# Eq. 20, by the highest ultimate strength in ksi: the coefficients, the largest radius in inches,
# and the sensitivity beyond it.
NOTCH = {
    50: ([0.18, 24.62, -440.94, 3345.3, -8828], 0.16, 0.8),
    60: ([0.28, 20.2, -353.13, 2671.9, -7031.25], 0.16, 0.8),
    80: ([0.23, 27.05, -497.5, 3825, -10156.25], 0.16, 0.9),
    100: ([0.3, 29.23, -606, 5165.4, -15057.38], 0.15, 0.92),
    140: ([0.33, 71.06, -4010.7, 104242.5, -1236125, 5431250], 0.08, 0.92),
    200: ([0.67, 35.03, -1771, 37276.5, -271319], 0.06, 0.965),
    "light-alloy": ([0.013, 27.85, -462.64, 3411.3, -8815.2], 0.16, 0.85),
}


def sized(strength, section, loads, find="safety_factor", units="mm-N-MPa", **more):
    job = {"units": units, "find": find, "strength": strength, "section": section}
    return pinlug.size(job | loads | more)


def working(strength, section=None, loads=BENT, **more):
    section = section or {"shape": "round", "size": 10}
    return sized(strength, section, loads, "life_cycles", **more)["sizing"]


@pytest.mark.parametrize(
    ("alloy", "shape", "ends", "fit", "small", "large"),
    [  # Eq. 12 to 15
        ("steel", "round", (23, 130), lambda d: d / (1.802 * d - 18.75), 1, 0.59),
        ("steel", "rectangle", (19, 150), lambda d: 0.5061 + 7.214 / d, 0.88, 0.55),
        ("light-alloy", "round", (7, 41), lambda d: 0.515 + 3.24 / d, 1, 0.59),
        ("light-alloy", "rectangle", (7, 47), lambda d: 0.5061 + 2.25 / d, 0.88, 0.55),
    ],
)
def test_the_size_factor_on_each_side_of_the_ends_of_its_fit(alloy, shape, ends, fit, small, large):
    low, high = ends
    expected = {low - 0.5: small, low + 0.9: fit(low + 0.9), high - 0.5: fit(high - 0.5)}
    for size, factor in (expected | {high + 0.5: large}).items():
        section = {"shape": shape, "size": size} | ({"width": 5} if shape == "rectangle" else {})
        found = working(STEEL | {"alloy": alloy}, section)["factors"]["size"]
        assert found == pytest.approx(factor), size


@pytest.mark.parametrize(
    ("finish", "fit"),
    [  # Eq. 11
        ("ground", [0.89]),
        ("machined", [1.064, -4.95e-6, 2e-11, -2.91e-17]),
        ("hot-rolled", [1.066, -8e-6, 3.41e-11, -5.77e-17]),
        ("forged", [0.89, -7.87e-6, 3.63e-11, -6.45e-17]),
    ],
)
@pytest.mark.parametrize("psi", [5e3, 120e3, 240e3])
def test_the_surface_factor_and_the_specimens_limit(finish, fit, psi):
    strength = {"ultimate_strength": psi * PSI, "line": "gerber", "alloy": "steel"}
    found = working(strength | {"finish": finish})
    assert found["factors"]["surface"] == pytest.approx(min(polyval(psi, fit), 1))
    assert found["specimen_limit"] == pytest.approx(min(psi / 2, 100e3) * PSI)  # Eq. 22


def sensitivity(ksi, inches, loads, alloy="steel"):
    strength = {"ultimate_strength": ksi * 1e3 * PSI, "line": "gerber", "surface_factor": 1}
    strength |= {"alloy": alloy, "stress_concentration": 2, "notch_radius": inches * 25.4}
    return working(strength, loads=loads)["notch_sensitivity"]


@pytest.mark.parametrize("band", NOTCH)
def test_notch_sensitivity_in_each_band_of_strength(band):
    fit, largest, beyond = NOTCH[band]
    ksi, alloy = (60, band) if band == "light-alloy" else (band, "steel")
    for inches in (0.02, largest):
        assert sensitivity(ksi, inches, BENT, alloy) == pytest.approx(min(polyval(inches, fit), 1))
    assert sensitivity(ksi, 1.01 * largest, BENT, alloy) == beyond


@pytest.mark.parametrize(("ksi", "band"), [(60, 80), (61, 100), (81, 140), (120, 140), (121, 200)])
def test_a_notch_has_the_sensitivity_of_torsion_if_only_the_torque_alternates(ksi, band):
    twisted = {"torsion": {"alternating": 1e3}, "bending": {"mean": 1e3}}
    assert sensitivity(ksi, 0.02, twisted) == pytest.approx(polyval(0.02, NOTCH[band][0]))
    in_bending = NOTCH[min(top for top in list(NOTCH)[:-1] if top >= ksi)][0]
    for loads in (twisted | BENT, {"torsion": {"mean": 1e3}}):
        assert sensitivity(ksi, 0.02, loads) == pytest.approx(polyval(0.02, in_bending))


def test_the_stresses_are_von_mises_at_the_worse_fibre():
    loads = {
        "axial": {"alternating": 2e3, "mean": 5e3},
        "bending": {"alternating": 4e3, "mean": -3e3},
        "torsion": {"alternating": 6e3, "mean": 7e3},
    }
    found = working(STEEL, loads=loads)
    area, modulus = math.pi * 25, math.pi * 1000 / 32
    for key, (force, moment, torque) in {
        "alternating_stress": (2e3, 4e3, 6e3),
        "mean_stress": (5e3, 3e3, 7e3),
    }.items():
        direct, shear = force / area + moment / modulus, torque / (2 * modulus)
        assert found[key] == pytest.approx(math.sqrt(direct**2 + 3 * shear**2)), key


def test_a_life_in_megapascals_lies_on_the_line_from_1000_to_a_million_cycles():
    section, loads = {"shape": "rectangle", "size": 10, "width": 10}, {"alternating": 5e4}
    found = working(STEEL, section, {"axial": loads})
    limit = 500 * 0.8 * 0.88 * found["factors"]["reliability"]
    assert found["life_cycles"] == pytest.approx(1e3 * 1e3 ** np.emath.logn(limit / 900, 500 / 900))
    beyond = sized(STEEL, section, {"axial": loads}, life_cycles=1.5e6)
    assert beyond["sizing"]["safety_factor"] == pytest.approx(limit / 500)
    assert "below 1" in beyond.warnings[-1]


def test_a_safety_factor_above_one_is_not_warned_of():
    section = {"shape": "rectangle", "size": 10, "width": 10}
    found = sized(GIVEN, section, {"axial": {"alternating": 16e3}})
    assert found["sizing"]["safety_factor"] == pytest.approx(200 / 160) and not found.warnings


@pytest.mark.parametrize("units", ["mm-N-MPa", "in-lbf-psi"])
@pytest.mark.parametrize("height", [0.01, 12])
def test_a_rectangle_keeps_its_proportions(units, height):
    section = {"shape": "rectangle", "width_ratio": 3}
    loads = {"bending": {"alternating": 200 * 3 * height**3 / 6}}
    found = sized(GIVEN, section, loads, "size", units)
    assert found["sizing"]["size"] == pytest.approx(height)
    assert not any("safety factor" in warning for warning in found.warnings)


@pytest.mark.parametrize(("units", "length"), [("mm-N-MPa", 1), ("in-lbf-psi", 25.4)])
def test_a_size_just_below_a_step_of_the_size_factor_is_passed_over(units, length):
    """The factor falls from 0.88 to 0.828 at 7 mm, so a part of 6.99 mm is safe and 7.01 is not."""
    strength = {"ultimate_strength": 400, "alloy": "light-alloy", "surface_factor": 1.0}
    strength |= {"specimen_limit": 100, "line": "gerber"}
    needed = (0.5061 + 2.25 / 7.02) * 7.02**2
    moment = 100 * 0.99821 * 10 * needed / length**2 / 6
    section, loads = {"shape": "rectangle", "width": 10}, {"bending": {"alternating": moment}}
    found = sized(strength, section, loads, "size", units)["sizing"]
    assert found["size"] * length == pytest.approx(7.02, rel=1e-5)


@pytest.mark.parametrize("ratio", [1.5, 4])
def test_the_torsion_of_a_rectangle_is_prandtls_membrane(ratio):
    """The stress function as a double sine series, which is not the series of the code."""
    long, short, torque = 4 * ratio, 4, 1e3
    m, n = np.meshgrid(np.arange(1, 2000, 2), np.arange(1, 2000, 2))
    waves = 32 / (np.pi**4 * m * n * ((m / long) ** 2 + (n / short) ** 2))
    carried = 2 * np.sum(waves * 4 * long * short / (np.pi**2 * m * n))
    slope = np.sum(waves * np.sin(m * np.pi / 2) * n * np.pi / short)
    section = {"shape": "rectangle", "size": short, "width": long}
    found = working(STEEL, section, {"torsion": {"alternating": torque}})
    assert found["alternating_stress"] == pytest.approx(3**0.5 * torque * slope / carried, rel=1e-3)

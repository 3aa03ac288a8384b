"""The hand methods' working, tables and printed lines, against sums done here."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

import pinlug

CLEVIS = Path(__file__).parents[3] / "examples" / "hand" / "clevis.toml"
PIN = 20 - 0.04


def printed(result):
    """Return the summary's lines, with single spaces between their words."""
    return [" ".join(line.split()) for line in result.summary().split("\n")]


def test_each_line_of_a_clevis_has_its_own_allowable():
    allowables = {"clevis_tension": 410, "clevis_bearing": 620, "clevis_shear": 240}
    changes = {f"checks.allowables.{key}": value for key, value in allowables.items()}
    changes |= {"checks.allowables.pin_shear": 630, "clevis.width": 48}
    found = pinlug.check(pinlug.load_case(CLEVIS).replace(changes))["checks"][0]
    expected = {
        "net_section_stress": (5e4 / (30 * 16), 450),
        "bearing_stress": (5e4 / (24 * 16), 650),
        "shear_out_stress": (5e4 / (2 * 15 * 16), 270),
        "bushing_bearing_stress": (5e4 / (PIN * 16), 1000),
        "clevis_net_section_stress": (2.5e4 / (28 * 10), 410),
        "clevis_bearing_stress": (2.5e4 / (PIN * 10), 620),
        "clevis_shear_out_stress": (2.5e4 / (2 * 14 * 10), 240),
        "pin_shear_stress": (2.5e4 / (math.pi * PIN**2 / 4), 630),
        "pin_bending_stress": (2.5e5 / (math.pi * PIN**3 / 32), 1100),
    }
    for key, (stress, allowable) in expected.items():
        assert found[key] == pytest.approx(stress), key
        assert found["margins"][key] == pytest.approx(allowable / (1.5 * 1.15 * stress) - 1), key
    assert found["critical"] == "shear_out_stress"


def test_hand_fatigue_of_the_lug_and_the_pin():
    """Luk (1978), eqs. 10 and 23, on Goodman's line, between 20 and 90 kN with a factor of 1.2."""
    changes = {
        "loads.rest.force": 2e4,
        "loads.cruise.force": 9e4,
        "checks.fatigue.safety_factor": 1.2,
    }
    changes |= {"checks.fatigue.pin.stress_concentration": 2}
    result = pinlug.check(pinlug.load_case(CLEVIS).replace(changes))
    reliability = 0.99821  # Luk's fit, at 50 %
    parts = {
        "lug": (1 / (30 * 16), 450, 140 * 0.9 * (0.5061 + 2.25 / 16) * 0.4 / 2.8),
        "pin": (5 / (math.pi * PIN**3 / 32), 1100, 550 * 0.89 / 2),
    }
    for name, (per_force, ultimate, limit) in parts.items():
        amplitude, mean = 1.2 * 35e3 * per_force, 1.2 * 55e3 * per_force
        strength, start = amplitude / (1 - mean / ultimate), 0.9 * ultimate
        cycles = 1e3 * 1e3 ** (math.log(strength / start) / math.log(reliability * limit / start))
        expected = {
            "alternating_stress": amplitude,
            "mean_stress": mean,
            "endurance_limit": reliability * limit,
            "fatigue_strength": strength,
            "life_cycles": cycles,
        }
        found = result["hand_fatigue"][name]
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-4)
        assert (
            f"Fatigue of the {name}: {mean:.5g} +/- {amplitude:.5g} MPa on the goodman line, "
            f"{cycles:.3g} cycles"
        ) in printed(result)


def test_the_working_of_a_shaft_is_printed_as_it_is_found():
    strength = {"ultimate_strength": 900, "yield_strength": 700, "alloy": "steel"}
    strength |= {"finish": "ground", "stress_concentration": 2, "notch_sensitivity": 0.8}
    job = {"units": "mm-N-MPa", "find": "safety_factor", "section": {"shape": "round", "size": 20}}
    job |= {"strength": strength, "bending": {"alternating": 6e4}, "torsion": {"mean": 9e4}}
    result, modulus = pinlug.size(job), math.pi * 20**3 / 32
    found, limit = result["sizing"], 450 * 0.89 * 0.99821 / 1.8
    amplitude, mean = 6e4 / modulus, math.sqrt(3) * 9e4 / (2 * modulus)  # by von Mises
    factor = 1 / (amplitude / limit + mean / 900)
    expected = {
        "alternating_stress": factor * amplitude,
        "mean_stress": factor * mean,
        "specimen_limit": 450,
        "endurance_limit": limit,
        "fatigue_strength": limit,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5)
    assert (found["safety_factor"], found["notch_sensitivity"]) == pytest.approx(
        (factor, 0.8), 1e-5
    )
    lines = {f"{key.replace('_', ' ')} {found[key]:.5g} MPa" for key in expected}
    lines |= {"diameter 20 mm", f"safety factor {found['safety_factor']:.5g} <- found"}
    assert lines | {"x surface factor 0.89", "x notch factor 0.55556"} <= set(printed(result))


def test_the_table_and_the_printed_peaks_of_a_cantilever(tmp_path):
    P, L, EI = 300, 10, 3e7 * 0.5
    job = {"units": "in-lbf-psi", "left_end": "fixed", "right_end": "free"}
    job |= {"segments": [{"length": L, "E": 3e7, "I": 0.5}], "points": [{"x": L, "force": P}]}
    result = pinlug.beam(job)
    result.write(tmp_path, pictures=False)
    with (tmp_path / "beam.csv").open(encoding="utf-8") as file:
        headings, *rows = csv.reader(file)
    x = np.linspace(0, L, 11)
    columns = {
        "x (in)": x,
        "deflection (in)": P * x**2 * (3 * L - x) / (6 * EI),
        "slope (rad)": -P * x * (L - x / 2) / EI,
        "moment (lbf in)": -P * (L - x),
        "shear (lbf)": P + 0 * x,
    }
    assert headings == list(columns)
    assert np.array(rows, float).transpose() == pytest.approx(
        np.array([*columns.values()]), abs=1e-9
    )
    assert {
        f"deflection (in) {P * L**3 / (3 * EI):.5g} 10",
        f"slope (rad) {-P * L**2 / (2 * EI):.5g} 10",
        "moment (lbf in) -3000 0",
        "x (in) force (lbf) moment (lbf in)",
        "0 300 3000",
    } <= set(printed(result))


def test_the_printed_properties_of_a_rectangle():
    outline = {"points": [[0, 0], [6, 0], [6, 12], [0, 12]]}
    assert {
        "Area 72 mm^2. Section moduli about the principal axes 144 and 72 mm^3.",
        "axes x y angle Ix Iy Ixy polar rx ry",
        f"centroidal 3 6 0 864 216 0 1080 {12 / 12**0.5:.5g} {6 / 12**0.5:.5g}",
        f"origin 0 0 0 3456 864 1296 4320 {12 / 3**0.5:.5g} {6 / 3**0.5:.5g}",
    } <= set(printed(pinlug.section({"units": "mm-N-MPa", "outline": outline})))

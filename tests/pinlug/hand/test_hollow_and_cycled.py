"""Hand results that the examples do not reach: tubes, cycles between two loads, partial tables."""

import cmath
import math
from pathlib import Path

import pytest

import pinlug

CLEVIS = Path(__file__).parents[3] / "examples" / "hand" / "clevis.toml"


def check(changes):
    return pinlug.check(pinlug.load_case(CLEVIS).replace(changes))


def beam(segment, force, **more):
    points = [{"x": 10, "force": 0}, {"x": 30, "force": force}]
    job = {"units": "mm-N-MPa", "left_end": "fixed", "right_end": "free", "points": points}
    return pinlug.beam(job | {"segments": [{"length": 30, "E": 2e5, **segment}], **more})


@pytest.mark.parametrize("bore", [12, 19.99])
def test_a_tube_deflects_in_bending_and_in_shear(bore):
    """Cowper's (1966) factor for a hollow circle, which tends to that of a thin tube."""
    nu, m = 0.25, bore / 20
    k = 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * (m / (1 + m * m)) ** 2)
    assert bore < 19 or k == pytest.approx(2 * (1 + nu) / (4 + 3 * nu))
    area, second_moment = math.pi * (400 - bore**2) / 4, math.pi * (20**4 - bore**4) / 64
    found = beam({"G": 8e4, "diameter": 20, "inner_diameter": bore}, 10)["beam"]
    exact = 10 * 30**3 / (3 * 2e5 * second_moment) + 10 * 30 / (k * 8e4 * area)
    assert found["deflection"][-1] == pytest.approx(exact)
    assert found["reactions"] == [pytest.approx({"x": 0, "force": 10, "moment": 300})]


@pytest.mark.parametrize(("slope", "warned"), [(0.19, False), (0.21, True)])
def test_a_steep_beam_is_warned_of(slope, warned):
    found = beam({"I": 10}, slope * 2 * 2e5 * 10 / 30**2)
    assert any("slopes exceed" in warning for warning in found.warnings) == warned


def test_a_circle_without_a_centre_lies_at_the_origin():
    found = pinlug.section({"units": "mm-N-MPa", "outline": {"diameter": 4}})["section"]
    assert list(found["centroid"]) == [0, 0]


def test_the_pin_is_bent_by_the_change_and_the_mean_of_two_forces():
    changes = {"loads.rest.force": 4e3, "loads.rest.angle": 70, "checks.fatigue.lug": None}
    found = check(changes)["hand_fatigue"]["pin"]
    per_force = (10 / 2 + 1 + 16 / 4) / 2 / (math.pi * (20 - 0.04) ** 3 / 32)  # the pin is loose
    first, second = cmath.rect(4e3, math.radians(70)), 15e3
    assert found["alternating_stress"] == pytest.approx(abs(second - first) / 2 * per_force)
    assert found["mean_stress"] == pytest.approx(abs(second + first) / 2 * per_force)


@pytest.mark.parametrize(("low", "pull"), [(4e3, 4e3), (-4e3, 0)])
def test_the_lug_is_cycled_by_pulls_alone_and_its_size_is_its_wider_side(low, pull):
    found = check({"loads.rest.force": low, "lug.thickness": 12})["hand_fatigue"]["lug"]
    assert found["alternating_stress"] == pytest.approx((15e3 - pull) / 2 / (30 * 12))
    assert found["mean_stress"] == pytest.approx((15e3 + pull) / 2 / (30 * 12))
    assert found["factors"]["size"] == pytest.approx(0.5061 + 2.25 / 15)  # Luk, Eq. 15


@pytest.mark.parametrize("interference", [0.02, 1e-4])
def test_a_hollow_pin_pressed_into_a_bushing_of_the_lugs_material(interference):
    """Lamé: the bushing and the lug are then one ring, from a radius of 10 to 27."""
    changes = {
        "pin": {"material": "steel", "inner_diameter": 12, "radial_interference": interference},
        "bushing": {"material": "alloy", "inner_diameter": 20},
        "clevis": None,
    }
    give = 10 / 71e3 * (829 / 629 + 0.33) + 10 / 200e3 * (136 / 64 - 0.3)
    assert check(changes)["checks"][0]["pin_fit_pressure"] == pytest.approx(interference / give)


@pytest.mark.parametrize(("own", "allowable"), [(None, 270), (200, 200)])
def test_a_cheeks_allowable_in_shear_is_its_own_or_else_the_lugs(own, allowable):
    margins = check({"checks.allowables.clevis_shear": own})["checks"][0]["margins"]
    stress = 25e3 / ((54 - 20) * 10)  # a cheek has no bushing
    assert margins["clevis_shear_out_stress"] == pytest.approx(allowable / (1.725 * stress) - 1)
    assert "shank_stress" not in margins  # the lug is as wide behind the hole as across it


@pytest.mark.parametrize(
    ("angle", "factors"),
    [
        (90.5, {"net_section": 0.9, "shear_bearing": 1.0, "transverse": 0.5}),
        (45, {"net_section": 0.9, "shear_bearing": 1.0}),
        (45, {"net_section": 0.9, "transverse": 0.5}),
    ],
)
def test_the_interaction_needs_all_three_factors_and_a_load_within_90_degrees(angle, factors):
    found = check({"loads.limit.angle": angle, "checks.efficiency": factors})["checks"][0]
    assert "oblique_load_ratio" not in found and "net_section_stress" in found["margins"]

"""A pin that is smaller than its hole is checked at its own diameter."""

import math

import pytest

import pinlug

FORCE, MOMENT = 490e3, 490e3 * (45 / 2 + 12 + 50 / 4) / 2
PADEYE = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"steel": {"E": 210e3, "nu": 0.3}},
        "lug": {
            "material": "steel",
            "hole_diameter": 55,
            "width": 160,
            "thickness": 50,
            "length": 130,
        },
        "pin": {"material": "steel", "diametral_clearance": 4},
        "clevis": {"thickness": 45, "gap": 12},
        "loads": [{"name": "sling", "force": FORCE}],
        "checks": {"allowables": {"pin_bending": 800, "lug_bearing": 310}},
    }
)
BUSHING = {"material": "steel", "inner_diameter": 45}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"checks.allowables.lug_tension": 300, "checks.efficiency.shear_bearing": 1.2},
            {
                "pin_bending_stress": 32 * MOMENT / (math.pi * 51**3),
                "pin_shear_stress": 2 * FORCE / (math.pi * 51**2),
                "bearing_stress": FORCE / (51 * 50),
                "shear_bearing_stress": FORCE / (51 * 50),
                "clevis_bearing_stress": FORCE / 2 / (51 * 45),
                "net_section_stress": FORCE / (105 * 50),
                "clevis_net_section_stress": FORCE / 2 / (105 * 45),
            },
        ),
        (
            {"clevis.diametral_clearance": 5, "pin.inner_diameter": 30},
            {
                "pin_shear_stress": 2 * FORCE / (math.pi * (51**2 - 30**2)),
                "clevis_bearing_stress": FORCE / 2 / (51 * 45),
                "clevis_net_section_stress": FORCE / 2 / ((160 - 56) * 45),
            },
        ),
        (
            {"bushing": BUSHING | {"diametral_clearance": 1}},
            {"bushing_bearing_stress": FORCE / (41 * 50), "bearing_stress": FORCE / (54 * 50)},
        ),
        (
            # Lame's pressure between rings of one material, whose radii are 22.5, 27.5 and 80
            {"bushing": BUSHING | {"radial_interference": 0.02}},
            {"fit_pressure": 4200 / 27.5**3 * (6400 - 756.25) * 250 / (2 * (6400 - 506.25))},
        ),
    ],
)
def test_lines_of_a_loose_pin(changes, expected):
    found = pinlug.check(PADEYE.replace(changes))["checks"][0]
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_the_pin_that_is_sized_is_the_real_one():
    sizing = pinlug.size(PADEYE, "pin-diameter", margin=0)["sizing"]
    needed = (32 * MOMENT / (math.pi * 800)) ** (1 / 3)
    assert sizing["size"] == pytest.approx(needed)
    assert sizing["changes"] == {"lug.hole_diameter": pytest.approx(needed + 4)}


def test_a_bore_must_fit_in_the_real_pin():
    with pytest.raises(pinlug.InputError, match=r"less than the pin's diameter \(51\)"):
        PADEYE.replace({"pin.inner_diameter": 52})

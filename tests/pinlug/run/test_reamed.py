"""The pin's fit in a pressed bushing, reamed or not, against Lame's rings."""

import numpy as np
import pytest

import contact
import fe
import meshing
import pinlug

E, PRESS, BORE, HOLE = 1e5, 0.02, 8, 10
PLATE = {"shape": "plate", "hole_diameter": 2 * HOLE, "width": 2000, "thickness": 5, "length": 1000}
CASE = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"metal": {"E": E, "nu": 0.3}},
        "lug": {"material": "metal", **PLATE},
        "bushing": {"material": "metal", "inner_diameter": 2 * BORE, "radial_interference": PRESS},
        "pin": {"radial_clearance": 0.01},
        "model": {"cells_around": 32},
        "loads": [{"name": "fit", "force": 0}],
    }
)
# A ring that is pressed into a wide plate of its own material.
CLOSURE = PRESS * BORE / HOLE
LUG = {"lug.shape": "lug", "lug.width": 36, "lug.length": 60}


def grips(result):
    return [text for text in result.warnings if "grips the pin" in text]


def test_pressing_closes_the_bore_and_that_is_said():
    case = CASE.replace({"checks.allowables.lug_tension": 400})
    solved, by_hand = pinlug.run(case), pinlug.check(case)
    for found in (solved.to_dict()["loads"][0], by_hand["checks"][0]):
        assert found["assembled_clearance"] == pytest.approx(0.01 - CLOSURE, rel=2e-3)
    for result in (solved, by_hand):
        (warning,) = grips(result)
        assert "clearance of 0.01 mm into a radial interference of 0.006 mm" in warning
    assert "radial interference 0.006 mm once the bushing is in" in solved.summary()


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"pin.radial_clearance": 0}, True),
        ({"pin": {}, "lug.material": "7075-T73", "fatigue.load_history": [0, 1e3]}, True),
        ({"pin": {}}, False),
        ({"pin.radial_clearance": 0.017}, False),
        ({"pin.radial_interference": 0.005}, False),
        ({"bushing.reamed": True}, False),
    ],
)
def test_only_a_grip_that_is_unlikely_to_be_meant_is_a_warning(changes, warned):
    assert bool(grips(pinlug.check(CASE.replace(changes)))) == warned


def test_a_pin_that_is_pressed_into_a_reamed_bore_meets_only_its_own_interference():
    case = CASE.replace({"bushing.reamed": True, "pin.radial_interference": 0.004})
    pressure = E * 0.004 / BORE / 1.3  # a rigid pin in a wide plate
    load, by_hand = pinlug.run(case).loads[0], pinlug.check(case)["checks"][0]
    assert load.interfaces["pin-bushing"].peak_pressure == pytest.approx(pressure, rel=5e-3)
    assert by_hand["pin_fit_pressure"] == pytest.approx(pressure, rel=2e-3)
    assert load.assembled_clearance == by_hand["assembled_clearance"] == -0.004
    line = next(line for line in by_hand["lines"] if line["key"] == "pin_fit_pressure")
    assert eval(line["numbers"]) == pytest.approx(pressure, rel=2e-3)


@pytest.mark.parametrize("solid", [False, True])
def test_a_reamed_bore_is_round_although_the_lug_is_no_ring(solid):
    lug = meshing.LugShape(hole_diameter=20, width=36, thickness=10, length=60)
    keywords = {"clevis": meshing.ClevisShape(thickness=6), "cells_through": 2} if solid else {}
    bushing = meshing.BushingShape(inner_diameter=16)
    joint = meshing.mesh_joint(lug, bushing=bushing, cells_around=12, **keywords)
    materials = dict.fromkeys(joint.parts, fe.Elastic(E, 0.3))
    model = fe.Model(joint, materials, symmetry=True)
    fits = {
        "bushing": contact.Fit(radial_interference=PRESS),
        "pin": contact.Fit(radial_clearance=0.02),
    }
    pressed = contact.assemble(model, fits)
    reamed = contact.assemble(model, fits, reamed=True, near=pressed)
    assert np.ptp(pressed.interfaces["pin-bushing"].opening) > 1e-3
    assert reamed.interfaces["pin-bushing"].opening == pytest.approx(0.02, rel=0.01)
    assert pressed.assembled_clearance < reamed.assembled_clearance == 0.02


def test_a_sweep_and_its_tolerance_band_follow_the_reamed_bore():
    case = CASE.replace(LUG | {"bushing.reamed": True, "loads.fit.force": 8e3})
    sweep = {"bushing.radial_interference": [0.01, 0.03]}
    band = {"tolerances": {"hole": [0, 0.02], "pin": [0, 0]}}
    swept = pinlug.sweep(case.replace({"sweep": sweep | band}))
    assert list(swept["assembled_clearance"]) == [0.01, 0.01] and not grips(swept)
    for row, press in enumerate((0.01, 0.03)):
        worst = swept["worst_peak_radial_clearance"][row]
        point = {"bushing.radial_interference": press, "pin.radial_clearance": worst}
        peak = pinlug.run(case.replace(point)).loads[0].peak_hoop_stress
        assert swept["worst_peak_hoop_stress"][row] == pytest.approx(peak)
    plain = pinlug.sweep(CASE.replace({"sweep": sweep}))
    assert plain["assembled_clearance"] == pytest.approx([0.002, -0.014], abs=2e-5)
    assert ["grips" in text for text in plain["warnings"]] == [False, True]


def test_a_deck_draws_the_bore_oversize_by_what_pressing_takes(tmp_path):
    pinlug.export(CASE.replace({"bushing.reamed": True}), tmp_path)
    cards = (tmp_path / "model.bdf").read_text().splitlines()
    gaps = [card[24:40] for card in cards if card.startswith("PGAP")]
    gaps = np.array([float(f"{text[:-3]}e{text[-3:]}") for text in gaps])
    assert gaps[gaps > 0].mean() == pytest.approx(0.01 + CLOSURE, rel=2e-3)
    assert gaps[gaps < 0] == pytest.approx(-PRESS)


def test_a_loose_rough_pin_bears_nowhere_once_it_is_unloaded():
    loads = [{"name": "pull", "force": 5e3}, {"name": "rest", "force": 0}]
    pin = {"radial_clearance": 0.03, "friction": 0.2}
    results = pinlug.run(CASE.replace(LUG | {"pin": pin, "loads": loads}))
    face = results["rest"].interfaces["pin-bushing"]
    assert face.closed_share == face.peak_pressure == face.peak_shear == 0
    assert not any("'rest': peak pressure" in text for text in results.warnings)

"""The finite-element value that stands beside each hand check."""

import numpy as np
import pytest

import pinlug


def beside(joint, load="high"):
    """Return the lines of a load's hand checks that have a finite-element value, by their keys."""
    entry = joint.json["checks"][[x.name for x in joint.results.loads].index(load)]
    return {line["key"]: line for line in entry["lines"] if "finite_element" in line}


def on_bore(joint, load, name, key):
    return joint.fields(load, name.split("-")[1])[key][joint.pairs(name)[1]]


def test_each_value_says_what_it_is(plane, solid):
    always = {
        "net_section_stress": "peak hoop stress",
        "bearing_stress": "peak pressure",
        "bushing_bearing_stress": "peak pressure",
        "fit_pressure": "mean after assembly",
        "fit_hoop_stress": "mean after assembly",
    }
    in_a_clevis = {
        "clevis_net_section_stress": "peak hoop stress",
        "pin_bending_stress": "axial tension at mid-span",
    }
    for joint, expected in ((plane, always), (solid, always | in_a_clevis)):
        assert {key: line["finite_element_is"] for key, line in beside(joint).items()} == expected


def test_the_peaks_are_those_of_the_right_bore_under_the_right_load(joint):
    for load in joint.results.loads[1:]:
        found = {key: line["finite_element"] for key, line in beside(joint, load.name).items()}
        lug, bushing = (
            on_bore(joint, load.name, name, "pressure").max()
            for name in ("bushing-lug", "pin-bushing")
        )
        assert found["net_section_stress"] == load.peak_hoop_stress
        assert found["bearing_stress"] == pytest.approx(lug, rel=1e-9)
        assert found["bushing_bearing_stress"] == pytest.approx(bushing, rel=1e-9)


def test_the_fit_is_that_before_any_load_and_near_lames(joint):
    middle = joint.fields("fit", "lug")["points"][joint.pairs("bushing-lug")[1], 2] == 0
    for key, field in (("fit_pressure", "pressure"), ("fit_hoop_stress", "hoop_stress")):
        line, assembled = beside(joint)[key], on_bore(joint, "fit", "bushing-lug", field)
        assert line["finite_element"] == pytest.approx(assembled[middle].mean(), rel=1e-6)
        # The hand check takes the lug for a ring, and leaves out its shank.
        assert line["finite_element"] == pytest.approx(line["value"], rel=0.04)


def test_the_clevis_has_the_peak_of_its_cheeks(solid):
    found = beside(solid)["clevis_net_section_stress"]["finite_element"]
    cheeks = [p.peak_hoop_stress for p in solid.results["high"].parts if "cheek" in p.name]
    at_nodes = on_bore(solid, "high", "pin-upper_cheek", "hoop_stress").max()
    assert [found, found] == pytest.approx(cheeks)
    assert at_nodes <= found < 1.1 * at_nodes  # the peak is a cusp between two nodes


def test_the_pins_bending_stress_is_that_of_the_moment_which_the_pressures_exert(solid):
    moment = 0.0
    for name in ("pin-bushing", "pin-upper_cheek"):
        _, bore, normals = solid.pairs(name)
        arm = solid.results.nodes(name.split("-")[1])[bore, 2].clip(min=0)
        forces = (
            on_bore(solid, "high", name, "pressure") * solid.areas(solid.bore(name)) * normals[:, 0]
        )
        moment += forces @ arm
    found, pin = beside(solid)["pin_bending_stress"]["finite_element"], solid.fields("high", "pin")
    assert found == pytest.approx(pin["stress"][pin["points"][:, 2] == 0, 2].max(), rel=1e-9)
    # Beam theory is rough for a pin only twice as long as it is thick.
    assert found == pytest.approx(abs(moment) / (np.pi * 18**3 / 32), rel=0.15)


def test_under_a_moment_it_is_the_worse_cheek_and_still_the_middle_of_the_pin(case):
    changes = {
        "pin.material": "steel",
        "clevis": {"thickness": 12, "gap": 1},
        "model": {"cells_around": 8, "cells_through": 2},
        "loads": [{"name": "tilt", "force": 5e3, "moment": [0, 6e4, 0]}],
        "output.radial_lines": [],
    }
    results = pinlug.run(case(changes))
    found = {x["key"]: x.get("finite_element") for x in results.to_dict()["checks"][0]["lines"]}
    peaks = {part.name: part.peak_hoop_stress for part in results["tilt"].parts}
    better, worse = sorted([peaks["upper_cheek"], peaks["lower_cheek"]])
    assert better < 0.9 * worse and found["clevis_net_section_stress"] == worse < peaks["lug"]
    axial, middle = results.stress("tilt", "pin")[:, 2], abs(results.nodes("pin")[:, 2]) < 1e-9
    assert found["pin_bending_stress"] == pytest.approx(axial[middle].max())
    assert axial[middle].max() < 0.99 * axial.max()

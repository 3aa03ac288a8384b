"""Each warning of a run comes just past its limit and not before, and quotes the right numbers."""

import numpy as np
import pytest

import pinlug


def warning(results, load, words):
    """Return the one warning that has some words if it names a load, or an empty string."""
    found = [x for x in results.warnings if words in x]
    assert len(found) <= 1
    return "".join(x for x in found if f"'{load.name}'" in x)


def run_at(case, forces, changes):
    loads = [{"name": f"load {number}", "force": force} for number, force in enumerate(forces)]
    return pinlug.run(case({"loads": loads, "output.radial_lines": [], **changes}))


def assert_brackets(values, limit):
    """Check that the loads of a test come within a quarter of its limit from both sides."""
    shares = np.array(values) / limit
    assert np.any((shares > 0.75) & (shares <= 1)) and np.any((shares > 1) & (shares < 1.25))


@pytest.mark.parametrize(("kind", "limit"), [("plane-stress", 0.02), ("3d", 0.03)])
def test_mesh_error(case, kind, limit):
    errors = []
    for cells, clearance in ((24, 0.01), (28, -0.01)):
        changes = {
            "pin.radial_clearance": clearance,
            "model": {"kind": kind, "cells_around": cells},
        }
        results = run_at(case, np.geomspace(8e3, 40e3, 14), changes)
        half = results[-1].peak_hoop_stress / 2
        heavy = [x for x in results if x.peak_hoop_stress * (1 + x.mesh_error) >= half]
        errors += [load.mesh_error for load in heavy]
        for load in results.loads:
            text = warning(results, load, "mesh error")
            assert bool(text) == (load.mesh_error > limit and load in heavy)
            assert not text or f"may be {100 * max(x.mesh_error for x in heavy):.1f}%" in text
    assert_brackets(errors, limit)


def test_submodel_mismatch(case):
    changes = {
        "pin": {"material": "steel", "radial_clearance": 0.02},
        "clevis": {"thickness": 6, "gap": 1, "ends": "held"},
        "model": {"kind": "3d", "cells_around": 8, "submodel_cells_around": 16},
    }
    results = run_at(case, np.geomspace(650, 1400, 12), changes)
    assert_brackets([load.submodel_mismatch for load in results.loads], 0.05)
    for load in results.loads:
        text = warning(results, load, "submodel")
        assert bool(text) == (load.submodel_mismatch > 0.05)
        assert not text or f"by {100 * max(x.submodel_mismatch for x in results):.0f}%" in text


def test_contact_over_fewer_than_four_cells(case):
    results = run_at(case, np.geomspace(1e3, 8e3, 8), {"pin.radial_clearance": 0.1})
    bearing = [np.count_nonzero(load.hole.pressure) for load in results.loads]
    assert {7, 9} <= set(bearing)  # nodes, of which there are two to a cell
    for load, nodes in zip(results.loads, bearing, strict=True):
        warned = bool(warning(results, load, "peak pressure depends on the mesh at pin-lug"))
        flags = load.pressure_mesh_dependent, load.interfaces[0].pressure_mesh_dependent
        light = load.peak_pressure < results[-1].peak_pressure / 2
        assert flags == (nodes < 8,) * 2 and warned == (nodes < 8 and not light)
    assert any("peak pressure depends" in text for text in results.warnings)


def test_pressure_that_peaks_at_the_edge_of_a_part_which_another_overhangs(solid):
    """The pin runs on past the bushing and the cheeks, but the bushing ends flush with the lug."""
    load = solid.results["high"]
    doubtful = [face.name for face in load.interfaces if face.pressure_mesh_dependent]
    assert doubtful == ["pin-bushing", "pin-upper_cheek", "pin-lower_cheek"]
    assert not warning(solid.results, load, "peak pressure")  # no mesh would cure it
    assert any("sharp edge bears" in text for text in solid.results.verdict.not_checked)
    assert not load.pressure_mesh_dependent


@pytest.fixture(scope="module")
def bushed(case):
    """Neat fits without friction, so that stress and slip are in proportion to the force."""
    bushing = {"material": "bronze", "inner_diameter": 18}
    changes = {"bushing": bushing, "model.cells_around": 16}
    return changes, run_at(case, [1e3], changes).loads[0]


@pytest.mark.parametrize(("part", "material"), [("lug", "alloy"), ("bushing", "bronze")])
def test_yield_of_each_part_at_its_own_strength(case, bushed, part, material):
    changes, unit = bushed
    stress = next(x.peak_von_mises for x in unit.parts if x.name == part)
    changes = changes | {f"materials.{material}.yield_strength": 250}
    results = run_at(case, np.array([0.999, 1.001]) * 1e3 * 250 / stress, changes)
    below, above = (warning(results, load, "passes its yield") for load in results.loads)
    x, y = next(x.peak_von_mises_at for x in results.loads[1].parts if x.name == part)
    assert not below and warning(results, results[0], f"the {part} is within the peak's mesh error")
    assert f"the {part} passes its yield strength (250 MPa): von Mises stress is 250.25" in above
    place = above.split("at (")[1].split(")")[0].split(",")
    assert [float(number) for number in place] == pytest.approx([x, y], abs=0.01)


def test_slip_of_five_per_cent_of_the_pins_diameter(case, bushed):
    changes, unit = bushed
    slip = max(face.largest_slip for face in unit.interfaces)
    results = run_at(case, np.array([0.99, 1.01]) * 1e3 * 0.05 * 18 / slip, changes)
    below, above = (warning(results, load, "slide") for load in results.loads)
    assert not below and "parts slide by 0.909 mm" in above


@pytest.mark.parametrize(
    ("fit", "bound", "words"),
    [
        ("pin.diametral_clearance", 0.02 * 18, "the fit in [pin] is over 2 %"),
        ("pin.diametral_interference", 0.01 * 18, "pin.diametral_interference = "),
    ],
)
@pytest.mark.parametrize("share", [0.995, 1.005, 2.5])
def test_a_large_fit_is_warned_of_once(case, bushed, fit, bound, words, share):
    results = run_at(case, [0], bushed[0] | {fit: share * bound})
    said = [x for x in results.warnings if "of the diameter" in x]
    assert [x.startswith(words) for x in said] == [True] * (share > 1)

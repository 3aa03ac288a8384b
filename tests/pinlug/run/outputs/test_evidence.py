"""The mesh error, a submodel's mismatch, and the count of the work done."""

import numpy as np
import pytest

import contact
import pinlug
from pinlug._run.analysis import Analysis

CALLINAN = {
    "materials.alloy": {"E": 71020, "nu": 0.32},
    "lug": {"material": "alloy", "hole_diameter": 33.7312, "width": 59.182, "thickness": 12.7}
    | {"length": 76.2, "support": "roller"},
    "pin.radial_clearance": 0.05,
    "loads.pull.force": 50e3,
}
CALLINANS_PEAK = 426.2  # an independent solution on 512 cells: benchmarks/data/callinan1977.json


def test_the_mesh_error_covers_the_true_error_and_falls_with_it(case):
    loads = [
        pinlug.run(case(CALLINAN | {"model.cells_around": cells})).loads[0]
        for cells in (16, 32, 64)
    ]
    true = np.abs([load.peak_hoop_stress / CALLINANS_PEAK - 1 for load in loads])
    estimates = np.array([load.mesh_error for load in loads])
    assert np.all(true <= estimates) and np.all(np.diff(estimates) < 0)
    assert estimates[0] < 10 * true[0] and estimates[-1] < 0.01


@pytest.mark.parametrize("clearance", [0.03, -0.01])
def test_the_mesh_error_covers_the_true_error_wherever_contact_ends(case, clearance):
    """The edge sweeps past the nodes, so that at some loads two meshes agree by chance."""
    loads = [{"name": str(i), "force": x} for i, x in enumerate(np.geomspace(4e3, 40e3, 16))]
    changes = {"loads": loads, "pin.radial_clearance": clearance, "output.radial_lines": []}
    coarse, fine = (pinlug.run(case(changes | {"model.cells_around": n})).loads for n in (48, 128))
    for load, better in zip(coarse, fine, strict=True):
        assert abs(load.peak_hoop_stress / better.peak_hoop_stress - 1) <= load.mesh_error


def test_a_smooth_peaks_mesh_error_is_richardsons_from_half_as_many_cells(case):
    """A pin in full contact leaves no cusp, and so no doubt about the place of one."""
    changes = {"pin.radial_interference": 0.05}
    coarse, fine = (
        pinlug.run(case(changes | {"model.cells_around": cells})).loads[0] for cells in (16, 32)
    )
    expected = 1.25 * abs(coarse.peak_hoop_stress / fine.peak_hoop_stress - 1) / (2**2 - 1)
    assert fine.contact_arc == 360 and 0.999 * expected <= fine.mesh_error < 1.5 * expected


def test_the_mismatch_is_how_far_a_submodel_moves_the_force_and_grows_on_a_coarse_joint(case):
    joint = {
        "pin": {"material": "steel", "radial_clearance": 0.02},
        "clevis": {"thickness": 6, "gap": 1, "ends": "held"},
        "model": {"kind": "3d", "cells_through": 2},
    }
    mismatches = []
    for cells in (8, 12):
        whole = case(joint).replace({"model.cells_around": cells})
        load = pinlug.run(whole.replace({"model.submodel_cells_around": 16})).loads[0]
        # By statics, the whole joint's pin passes the load on exactly.
        missed = np.linalg.norm(np.subtract(load.interfaces[0].force, [20e3, 0, 0]))
        assert load.submodel_mismatch == pytest.approx(missed / 20e3, rel=1e-6)
        mismatches.append(load.submodel_mismatch)
    assert mismatches[0] > 2 * mismatches[1] > 1e-4


def test_with_a_bushing_the_mismatch_is_that_of_the_worst_fit(solid):
    changes = {"fatigue": None, "model": {"cells_around": 8, "cells_through": 2}}
    changes["clevis.ends"] = "held"
    coarse = solid.results.case.replace(changes)
    without, with_one = (
        pinlug.run(one) for one in (coarse, coarse.replace({"model.submodel_cells_around": 16}))
    )
    before, after = (np.array([f.force for f in x["high"].interfaces]) for x in (without, with_one))
    expected = np.linalg.norm(after - before, axis=1).max() / np.linalg.norm(before, axis=1).max()
    assert expected > 0.005 and with_one["high"].submodel_mismatch == pytest.approx(expected)
    assert without["high"].submodel_mismatch is None and with_one["fit"].submodel_mismatch == 0
    for part, finer in (("lug", True), ("bushing", True), ("pin", False)):
        assert (len(with_one.nodes(part)) > len(without.nodes(part))) == finer, part


def test_a_submodel_no_finer_than_the_whole_joint_repeats_it(case):
    pin = {"material": "steel", "radial_interference": 0.005}
    whole = case({"pin": pin, "model": {"kind": "3d", "cells_around": 8, "cells_through": 2}})
    first, second = (
        pinlug.run(one).loads[0]
        for one in (whole, whole.replace({"model.submodel_cells_around": 8}))
    )
    assert second.submodel_mismatch < 1e-6
    assert second.peak_hoop_stress == pytest.approx(first.peak_hoop_stress, rel=1e-5)
    for key in ("peak_pressure", "largest_opening", "largest_slip", "closed_share"):
        expected = getattr(first.interfaces[0], key)
        assert getattr(second.interfaces[0], key) == pytest.approx(expected, rel=1e-5), key


def test_a_submodel_repeats_what_happens_between_the_lug_and_a_cheek_too(case):
    changes = {
        "pin.material": "steel",
        "clevis": {"thickness": 6, "gap": 0.5},
        "loads": [{"name": "pull", "force": 9e3, "axial_force": 3e3}],
        "model": {"cells_around": 8, "cells_through": 2, "submodel_cells_around": 8},
    }
    whole = case(changes)
    fields = Analysis([whole]).solve(whole).at("pull")
    faces = [x for x in fields._interfaces if x._interface.kind == "face"]
    assert any(face.pressure.any() for face in faces)
    for face in faces:
        same = fields.solution.interfaces[face.name]
        for key in ("pressure", "opening"):
            found, expected = (np.sort(getattr(x, key)) for x in (face, same))
            assert found == pytest.approx(expected, rel=1e-5, abs=1e-5 * expected.max() + 1e-9)


def test_the_evidence_is_that_of_the_worse_of_a_joint_and_its_submodel(case, monkeypatch):
    spoiled = {"force_balance": (1e-9, 2e-7), "penetration": (3e-5, 4e-9)}
    for key, sizes in spoiled.items():
        value = property(lambda solution, sizes=sizes: sizes["pin" not in solution.model.parts])
        monkeypatch.setattr(contact.Solution, key, value)
    model = {"kind": "3d", "cells_around": 8, "cells_through": 2, "submodel_cells_around": 8}
    changes = {"model": model, "pin.material": "steel", "output.radial_lines": []}
    load = pinlug.run(case(changes)).loads[0]
    assert (load.force_balance, load.penetration) == (2e-7, 3e-5)


def test_without_friction_a_load_is_one_step_and_repeating_it_one_iteration(case):
    loads = [{"name": name, "force": 20e3} for name in ("first", "again")]
    first, again = pinlug.run(case({"loads": loads, "pin.radial_clearance": 0.03})).loads
    assert (first.load_steps, again.load_steps, again.iterations) == (1, 1, 1)
    assert 2 < first.iterations < 20  # the arc of contact must be found


def test_with_friction_a_load_takes_several_steps_of_several_iterations(plane):
    for load in plane.results.loads[1:]:
        assert 2 < load.load_steps < load.iterations < 20 * load.load_steps

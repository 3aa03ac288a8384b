"""The lug receives the load that is stated, or the run says what it receives."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import contact
import fe
import meshing
import pinlug
from pinlug._run.analysis import Analysis

SIZES = {"hole_diameter": 20, "width": 40, "thickness": 10, "length": 80}
CLEVIS = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"alloy": {"E": 71e3, "nu": 0.33}, "steel": {"E": 200e3, "nu": 0.3}},
        "lug": {"material": "alloy", **SIZES},
        "clevis": {"thickness": 8, "length": 40, "gap": 1, "material": "steel"},
        "model": {"cells_around": 8, "cells_through": 2},
        "loads": [{"name": "a", "force": 1e4, "angle": 45}],
    }
)
SEVERAL = [
    {"name": "push", "force": -6e3, "angle": 10},
    {"name": "none", "force": 0},
    {"name": "side", "force": 8e3, "angle": -70},
]
WASHERS = {"material": "steel", "thickness": 1, "outer_diameter": 28}


def on_the_lug(interfaces):
    """Return the sum of the forces of the lug's interfaces, in which it is the first part."""
    return sum(np.array(face.force) for face in interfaces if "lug" in face.name)


@pytest.mark.parametrize(
    "changes",
    [
        {"loads": SEVERAL, "pin": {"radial_clearance": 0.02, "friction": 0.2}},
        {"loads": SEVERAL, "washers": WASHERS, "lug.support": "roller", "pin.material": "steel"},
        {"loads.a.axial_force": 300, "model.submodel_cells_around": 12},
    ],
    ids=["friction", "washers", "submodel"],
)
def test_a_clevis_passes_each_load_on_whole(changes):
    case = CLEVIS.replace(changes)
    solved = Analysis([case]).solve(case)  # a run would solve it again, on another mesh
    for load in case.loads:
        turn = np.radians(load.angle)
        stated = load.force * np.cos(turn), load.force * np.sin(turn), load.axial_force
        assert on_the_lug(solved.at(load.name)._interfaces) == pytest.approx(stated, abs=1e-3)


def test_a_run_gives_the_lug_an_oblique_load_as_it_is_stated():
    results = pinlug.run(CLEVIS)
    assert on_the_lug(results["a"].interfaces) == pytest.approx([1e4 / np.sqrt(2)] * 2 + [0])
    assert not any("receives" in text for text in results.warnings)


def test_held_ends_say_what_the_lug_receives_in_a_run_and_in_a_sweep():
    held = CLEVIS.replace({"clevis.ends": "held"})
    results = pinlug.run(held)
    x, y, _ = on_the_lug(results["a"].interfaces)
    # The ends' reaction is across their line, so it leaves the force along that line as it is.
    assert (x + y) / np.sqrt(2) == pytest.approx(1e4) and y < x / 2
    said = f"receives {np.hypot(x, y):.5g} N at {np.degrees(np.arctan2(y, x)):.1f} degrees"
    assert sum(said in text for text in results.warnings) == 1
    swept = pinlug.sweep(held.replace({"sweep": {"loads.a.force": [0, 1e4]}}))["warnings"]
    assert "receives" not in swept[0] and said in swept[1]


@pytest.fixture(scope="module")
def engine():
    def assembled(friction=0.0, ends="free", **keywords):
        clevis = meshing.ClevisShape(thickness=8, gap=0.2, ends=ends)
        lug = meshing.LugShape(**SIZES)
        joint = meshing.mesh_joint(lug, clevis=clevis, cells_around=8, cells_through=2, **keywords)
        alloy = fe.Elastic(71e3, 0.33)
        model = fe.Model(joint, {"lug": alloy, "clevis": alloy}, friction=bool(friction))
        return contact.assemble(model, {"pin": contact.Fit(friction=friction)})

    return assembled


def test_the_lug_receives_the_moment_too(engine):
    moment = 2e3, -3e3, 1e3
    loaded = engine(0.1, out_of_plane=True).under(5e3, 120, axial_force=2e3, moment=moment)
    found = np.zeros(6)
    for face in loaded.model.joint.interfaces:
        if face.first == "lug":
            state = loaded.interfaces[face.name]
            forces = face.areas[:, None] * (state.pressure[:, None] * face.normals + state.shear)
            found += np.r_[forces.sum(axis=0), np.cross(state.points, forces).sum(axis=0)]
    assert found == pytest.approx([-2500, 2500 * np.sqrt(3), 2e3, *moment], rel=1e-6)


def test_the_engine_refuses_what_its_clevis_cannot_take(engine):
    free = engine()
    assert free.under(1e3, 90).interfaces["pin-lug"].force == pytest.approx([0, 1e3, 0], abs=1e-6)
    with pytest.raises(fe.InputError, match="out_of_plane=True"):
        free.under(1e3, moment=(10, 0, 0))
    with pytest.raises(fe.InputError, match="nothing resists"):
        free.under(1e3, moment=(0, 0, 10))
    with pytest.raises(fe.InputError, match="free their `ends`"):
        engine(ends="held").under(1e3, 90)


def test_a_solution_whose_lug_misses_the_load_is_an_error(engine):
    loaded = engine().under(1e3)
    with pytest.raises(fe.ConvergenceError, match=r"differs from the load by 10\.00%"):
        replace(loaded, _wrench=loaded._wrench / 0.9)


def test_a_smooth_pin_and_clevis_go_with_a_lug_that_bends_out_of_its_plane(engine):
    pushed = engine(out_of_plane=True).under(5e3, axial_force=100)
    bent = pushed.under(5e3, moment=(0, 1e4, 0))
    lifted = bent.displacement("lug", [[0, 15, 0]])[0, 2]
    assert abs(lifted) == pytest.approx(1e4 * 80**2 / (2 * 71e3 * 40 * 1e3 / 12), rel=0.1)
    slips = [bent.interfaces[f"pin-{part}"].slip[:, 2].mean() for part in bent.model.parts]
    assert np.abs(slips).max() < 0.1 * abs(lifted)
    for face in bent.interfaces:
        if "pin" not in face.parts:
            assert face.opening.mean() == pytest.approx(0.2, abs=0.01)


def test_a_deck_frees_the_cheeks_as_a_run_does(tmp_path):
    for ends, count in (("free", 6), ("held", 1)):
        pinlug.export(CLEVIS.replace({"clevis.ends": ends, "model.cells_around": 16}), tmp_path)
        for deck in ("model.inp", "model.bdf"):
            assert Path(tmp_path, deck).read_text().count("cheeks' ends, ") == count


def test_a_history_may_act_at_an_angle_that_no_load_has():
    fatigue = {"load_history": [0, 1e4], "angle": 30}
    case = CLEVIS.replace({"lug.material": "7075-T73", "loads.a.angle": 0, "fatigue": fatigue})
    swept = pinlug.sweep(case, {"fatigue.angle": [-30, 30]})["life_passes"]
    assert 0 < swept[0] == pytest.approx(swept[1], rel=1e-6)  # mirror images


def test_rough_cheeks_do_not_spin_while_a_load_that_reverses_lets_go_of_them():
    pin = {"material": "steel", "radial_clearance": 0.02, "friction": 0.15}
    pin |= {"head_diameter": 26, "head_thickness": 4}
    loads = [("pull", 1e4, 0), ("low", 300, 0), ("push", 1e4, -179.9)]
    case = CLEVIS.replace({"pin": pin, "loads": [pinlug.Load(*load) for load in loads]})
    # The pin crosses twice its clearance, and the parts stretch by about as much.
    pushed = Analysis([case]).solve(case).at("push").solution
    assert max(np.abs(face.slip).max() for face in pushed.interfaces) < 0.08

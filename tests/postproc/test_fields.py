"""`postproc.Fields`: against Lamé, and against `pinlug.run`, which must give the same."""

import pickle

import meshio
import numpy as np
import pandas as pd
import pytest

import contact
import fe
import meshing
import pinlug
import postproc

ALLOY, STEEL = {"E": 71e3, "nu": 0.33}, {"E": 200e3, "nu": 0.3}
LUG = {"hole_diameter": 20, "width": 40, "thickness": 10, "length": 50}
PRESSURE = 70e3 * 0.01 / 10 / 1.3  # of a rigid pin in a wide plate


@pytest.fixture(scope="module")
def pressed():
    plate = meshing.LugShape(hole_diameter=20, width=2000, thickness=3, length=1000)
    model = fe.Model(meshing.mesh_joint(plate), {"lug": fe.Elastic(70e3, 0.3)})
    return postproc.Fields(contact.assemble(model, {"pin": contact.Fit(radial_interference=0.01)}))


def test_a_pressed_pin_gives_lames_fields(pressed):
    place, stress = [[0, 20]], PRESSURE / 4
    assert pressed.stress(points=place)[0] == pytest.approx([stress, -stress, 0, 0, 0, 0], abs=0.03)
    strain = pressed.strain(points=place, axes="polar")[0]
    assert strain[:3] == pytest.approx([-2.5e-4, 2.5e-4, 0], abs=3e-6)
    above, below = pressed.displacement(points=[[0, 20], [0, -20]])
    assert above - below == pytest.approx([0, 0.01], abs=2e-5)
    hole = pressed.hole()
    assert (hole.peak_hoop_stress, hole.peak_pressure) == pytest.approx((PRESSURE,) * 2, rel=2e-3)
    assert (hole.contact_arc, hole.contact_edges, hole.peak_z) == (360, (), None)
    table = pd.DataFrame(hole)
    assert list(table) == ["angle", "hoop_stress", "pressure", "shear", "gap"]
    assert table["hoop_stress"].to_numpy() == pytest.approx(PRESSURE, rel=2e-3)


def test_what_is_handed_out_is_a_copy(pressed):
    for read in (pressed.stress, pressed.nodes, lambda: pressed.hole().pressure):
        before = read().copy()
        read()[:] = 0
        assert np.array_equal(read(), before)
    assert np.array_equal(pickle.loads(pickle.dumps(pressed)).stress(), pressed.stress())


def test_a_plot_shows_the_hole_and_names_units_only_if_told(pressed):
    bare, named = (pressed.plot("hole", units=units).axes[0] for units in (None, "in-lbf-psi"))
    assert (bare.get_ylabel(), named.get_ylabel()) == ("stress", "stress (psi)")
    assert bare.lines[0].get_ydata() == pytest.approx(PRESSURE, rel=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: postproc.Fields(f.solution.model), "needs a contact.Solution"),
        (lambda f: f.stress("Lug"), "Did you mean 'lug'"),
        (lambda f: f.strain(axes="cylindrical"), "'polar'"),
        (lambda f: f.stress(points=[1, 2, 3]), "2 finite coordinates"),
        (lambda f: f.hole("pin"), "no lug or cheek"),
        (lambda f: f.plot("unrolled"), "hole, stress"),
        (lambda f: f.plot(units="SI"), "mm-N-MPa"),
    ],
)
def test_bad_input_is_named(pressed, call, message):
    with pytest.raises(fe.InputError, match=message):
        call(pressed)


@pytest.mark.parametrize("solid", [False, True], ids=["plane", "clevis"])
def test_the_engine_and_a_case_give_the_same_joint(solid, tmp_path):
    pin = {"radial_clearance": 0.02, "friction": 0.2}
    bushing, cheeks = {"radial_interference": 0.02}, {"thickness": 6, "gap": 1}
    cells = {"cells_around": 8, "cells_through": 2} if solid else {"cells_around": 24}
    joint = meshing.mesh_joint(
        meshing.LugShape(**LUG),
        meshing.PinShape(inner_diameter=6),
        meshing.BushingShape(inner_diameter=16),
        meshing.ClevisShape(**cheeks) if solid else None,
        **cells,
    )
    alloy, steel = fe.Elastic(**ALLOY), fe.Elastic(**STEEL)
    materials = {"lug": alloy, "pin": steel, "bushing": steel} | (
        {"clevis": alloy} if solid else {}
    )
    model = fe.Model(joint, materials, friction=True, symmetry=True)
    assembled = contact.assemble(
        model, {"pin": contact.Fit(**pin), "bushing": contact.Fit(**bushing)}
    )
    fields = postproc.Fields(assembled.under(2e4).under(5e3))

    case = {
        "units": "mm-N-MPa",
        "materials": {"alloy": ALLOY, "steel": STEEL},
        "lug": {"material": "alloy", **LUG},
        "pin": {"material": "steel", "inner_diameter": 6, **pin},
        "bushing": {"material": "steel", "inner_diameter": 16, **bushing},
        "clevis": cheeks if solid else None,
        "model": cells,
        "loads": [{"name": "high", "force": 2e4}, {"name": "low", "force": 5e3}],
    }
    results = pinlug.run(case)
    for name in ("peak_hoop_stress", "peak_angle", "peak_z", "peak_pressure", "contact_arc"):
        assert getattr(fields.hole("lug"), name) == pytest.approx(getattr(results["low"], name))
    assert assembled.lift_off_force() == pytest.approx(results["low"].lift_off_force)
    results.write(tmp_path, pictures=False)
    fields.write_vtu(tmp_path / "engine.vtu")
    ours, theirs = (meshio.read(tmp_path / f"{name}.vtu").point_data for name in ("engine", "low"))
    assert ours.keys() == theirs.keys()
    for name, values in theirs.items():
        assert np.abs(ours[name] - values).max() < 1e-6 * np.abs(values).max()

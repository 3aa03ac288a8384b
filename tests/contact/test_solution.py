"""`contact.assemble` and `Solution`, as a program uses them."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import contact
import fe
import meshing
import pinlug
from contact import _fitted

ALLOY, STEEL = fe.Elastic(71e3, 0.33), fe.Elastic(200e3, 0.3)
LUG = {"hole_diameter": 20, "width": 40, "thickness": 10, "length": 50}
PRESSED = {"pin": contact.Fit(radial_interference=0.01)}


@pytest.fixture(scope="module")
def model():
    joint = meshing.mesh_joint(meshing.LugShape(**LUG), cells_around=32)
    return fe.Model(joint, {"lug": ALLOY}, friction=True)


@pytest.fixture(scope="module")
def clevis():
    joint = meshing.mesh_joint(
        meshing.LugShape(**LUG),
        meshing.PinShape(),
        clevis=meshing.ClevisShape(thickness=6, gap=1),
        cells_around=8,
        cells_through=2,
    )
    materials = {"lug": ALLOY, "pin": STEEL, "clevis": STEEL}
    return fe.Model(joint, materials, friction=["pin"], symmetry="z")


def test_a_solution_stays_as_it_was(model):
    assembled = contact.assemble(
        model, {"pin": contact.Fit(radial_interference=0.01, friction=0.3)}
    )
    first = assembled.under(2e4).displacement()
    assembled.under(-3e4, 40).under(0)
    assembled.displacement()[:] = 7
    assert np.array_equal(assembled.under(2e4).displacement(), first)
    assert assembled.displacement().max() < 0.02
    with pytest.raises(ValueError, match="read-only"):
        assembled.interfaces[0].pressure[0] = 0


def test_a_load_replaces_the_last_and_only_friction_remembers_it(model):
    for friction in (0.0, 0.3):
        fits = {"pin": contact.Fit(radial_interference=0.01, friction=friction)}
        assembled = contact.assemble(model, fits)
        direct, after = (x.under(5e3).interfaces[0] for x in (assembled, assembled.under(3e4)))
        assert after.force == pytest.approx([5e3, 0], abs=1e-4)
        assert (np.abs(after.pressure - direct.pressure).max() > 1) == bool(friction)


@pytest.mark.parametrize("friction", [0.0, 0.3])
def test_a_near_solution_changes_no_answer(model, friction):
    fits = {"pin": contact.Fit(radial_clearance=0.02, friction=friction)}
    plain = contact.assemble(model, fits).under(2e4)
    for near in (contact.assemble(model, PRESSED).under(3e4, 90), plain.under(4e4)):
        hinted = contact.assemble(model, fits, near=near).under(2e4, near=near)
        assert hinted.displacement() == pytest.approx(plain.displacement(), abs=1e-9)


@pytest.mark.parametrize("angle", [0, 70])
def test_the_fit_opens_at_its_lift_off_force(model, angle):
    assembled = contact.assemble(model, PRESSED)
    force = assembled.under(9e3, 200).lift_off_force(angle)
    below, above = (assembled.under(force * x, angle).interfaces[0] for x in (0.999, 1.001))
    assert below.pressure.min() > 0 == above.pressure.min()
    assert contact.assemble(model).lift_off_force() is None


def test_the_cheeks_follow_the_pin_unless_they_have_their_own_fit(clevis):
    closed = {}
    for name, fits in (
        ("pin's", PRESSED),
        ("own", PRESSED | {"clevis": contact.Fit(radial_clearance=0.05)}),
    ):
        closed[name] = contact.assemble(clevis, fits).interfaces["pin-upper_cheek"].closed_share
    assert closed == {"pin's": pytest.approx(1), "own": 0}


def test_a_solution_pickles_with_its_model(model):
    loaded = contact.assemble(model, PRESSED).under(2e4)
    copy = pickle.loads(pickle.dumps(loaded))
    assert copy.under(1e4).displacement() == pytest.approx(loaded.under(1e4).displacement())
    assert repr(copy) == "<Solution of lug under Fx = 20000>"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: contact.assemble(m.joint), "must be an fe.Model"),
        (lambda m: contact.assemble(m, PRESSED["pin"]), "by role"),
        (lambda m: contact.assemble(m, {"pin": 0.01}), "by role"),
        (lambda m: contact.assemble(m, {"bushing": contact.Fit()}), "no fit 'bushing'"),
        (lambda m: contact.assemble(m, {"Pin": contact.Fit()}), "Did you mean 'pin'"),
        (lambda m: contact.assemble(m, {"pin": contact.Fit(radial_clearance=2)}), "its units"),
        (lambda m: contact.assemble(m, method="gaps"), "Did you mean 'gap'"),
        (
            lambda m: contact.assemble(m, {"pin": contact.Fit(friction=0.1)}, method="cosine"),
            "no f",
        ),
        (lambda m: contact.assemble(m, near=m), "same model"),
        (lambda m: contact.Fit(radial_clearance=0.1, diametral_interference=0.1), "only one"),
        (lambda m: contact.Fit(interference=0.1), "Say which"),
        (lambda m: contact.Fit(friction=-0.1), "friction"),
        (lambda m: contact.assemble(m).under(float("nan")), "force: must be a finite"),
        (lambda m: contact.assemble(m).under("20 kN"), "force: must be a number"),
        (lambda m: contact.assemble(m).under(1, moment=5), "moment"),
        (lambda m: contact.assemble(m).under(1, axial_force=1), "needs a 3D joint"),
        (lambda m: contact.assemble(m).under(1, moment=(0, 5, 0)), "needs a 3D joint"),
        (lambda m: contact.assemble(m).under(1, moment=(0, 0, 5)), "nothing resists the load"),
        (lambda m: contact.assemble(m).displacement("pin"), "no part is called 'pin'"),
        (lambda m: contact.assemble(m).displacement(points=[[0, 0]]), "not in the lug"),
        (lambda m: contact.assemble(m).displacement(points="edge"), "2 finite coordinates"),
        (lambda m: contact.assemble(m).lift_off_force(interface="pin"), "from: pin-lug"),
        (lambda m: contact.assemble(m).interfaces["lug-pin"], "from: pin-lug"),
        (lambda m: contact.assemble(m).under(1, progress=True), "must be a function"),
    ],
)
def test_bad_input_is_named(model, call, message):
    with pytest.raises(fe.InputError, match=message):
        call(model)


def test_a_model_refuses_what_it_was_not_built_for(clevis):
    with pytest.raises(fe.InputError, match="the clevis has friction, but the model was built"):
        contact.assemble(clevis, {"pin": contact.Fit(friction=0.2)})
    with pytest.raises(fe.InputError, match="breaks the symmetry in z"):
        contact.assemble(clevis).under(1e3, moment=(0, 100, 0))


CASE = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 71e3, "nu": 0.33}},
    "lug": {"material": "alloy", **LUG},
    "model": {"cells_around": 16},
    "loads": [{"name": "pull", "force": 2e4}],
}


def spoiled(monkeypatch, spoil):
    """Run a case whose every contact solution is changed after it has converged."""
    advance = _fitted.advance
    monkeypatch.setattr(_fitted, "advance", lambda *given: spoil(advance(*given)))
    return pinlug.run(CASE)["pull"]


@pytest.mark.parametrize("error", [2e-8, 5e-7])
def test_force_balance_is_the_share_by_which_spoiled_forces_miss_the_load(monkeypatch, error):
    load = spoiled(monkeypatch, lambda state: replace(state, forces=state.forces * (1 + error)))
    assert load.force_balance == pytest.approx(error, rel=0.01)


def test_a_larger_imbalance_is_an_error(monkeypatch):
    with pytest.raises(pinlug.ConvergenceError, match=r"load 'pull'.*out of balance by 0\.04"):
        spoiled(monkeypatch, lambda state: replace(state, forces=state.forces * (1 + 2e-6)))


def test_force_balance_sees_a_spoiled_recovery_of_the_field(monkeypatch):
    from fe._cholesky import Factor

    solve = Factor.solve
    monkeypatch.setattr(Factor, "solve", lambda self, forces: solve(self, forces) * (1 + 3e-7))
    assert pinlug.run(CASE)["pull"].force_balance == pytest.approx(3e-7, rel=0.01)
    monkeypatch.setattr(Factor, "solve", lambda self, forces: solve(self, forces) * 1.01)
    with pytest.raises(pinlug.ConvergenceError, match="out of balance"):
        pinlug.run(CASE)


def test_penetration_is_the_depth_of_a_spoiled_overlap(monkeypatch):
    load = spoiled(monkeypatch, lambda state: replace(state, gaps=state.gaps - 0.003))
    assert load.penetration == pytest.approx(0.003, rel=1e-6)

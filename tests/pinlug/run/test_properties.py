"""What must hold for any joint: equilibrium, symmetry, scaling and units."""

import numpy as np
import pytest

import pinlug
from benchmarks.random_joints import evidence, random_case
from pinlug._run.analysis import Analysis
from pinlug._verify.joints import hole_of

INCH, POUND = 25.4, 4.4482216152605
BUSHED = {
    "pin.material": "steel",
    "pin.radial_clearance": 0.01,
    "bushing": {"material": "steel", "inner_diameter": 28, "radial_interference": 0.02},
}


@pytest.mark.parametrize("seed", range(12))
def test_random_joints_balance_without_penetration(seed):
    balance, penetration, _ = evidence(random_case(seed, cells=32))
    assert balance < 1e-8 and penetration < 1e-9


@pytest.mark.parametrize("force", [0, 1, 20000])
@pytest.mark.parametrize("routine", ["influence", "gap"])
def test_a_large_clearance_takes_any_load(lug, force, routine):
    changes = {"pin.radial_clearance": 0.2, "loads.load.force": force, "model.contact": routine}
    load = pinlug.run(lug.replace(changes)).loads[0]
    assert load.interfaces[0].force == pytest.approx((force, 0), abs=1e-9 * force)
    assert load.penetration < 1e-9
    assert (load.kt_net is None) == (load.peak_hoop_stress == 0) == (force == 0)
    assert load.pressure_mesh_dependent == (force == 1)


@pytest.mark.parametrize("support", ["clamped", "roller"])
def test_an_oblique_load_on_a_coarse_mesh_balances_to_round_off(lug, support):
    changes = {"model.cells_around": 16, "loads.load.angle": 45, "lug.support": support}
    load = pinlug.run(lug.replace(changes)).loads[0]
    assert load.interfaces[0].force == pytest.approx((5e4 / 2**0.5,) * 2, rel=1e-11)
    assert load.force_balance < 1e-10


@pytest.mark.parametrize("friction", [0.0, 0.3])
def test_a_mirrored_load_mirrors_the_answer(lug, friction):
    case = lug.replace(BUSHED | {"pin.friction": friction})
    up, down = (hole_of(case.replace({"loads.load.angle": angle})) for angle in (35, -35))
    assert up.peak == pytest.approx(down.peak, rel=1e-4)
    assert up.peak_angle == pytest.approx(360 - down.peak_angle, abs=0.05)


def test_a_loose_rough_pin_seats_squarely_when_the_load_reverses(lug):
    loads = [{"name": "pull", "force": 5e4}, {"name": "push", "force": -3e4}]
    pin = {"material": "steel", "radial_clearance": 0.05, "friction": 0.8}
    hoop = hole_of(lug.replace({"loads": loads, "pin": pin})).hoop[0]
    assert hoop[1:] == pytest.approx(hoop[:0:-1], abs=1e-6)


def test_fit_and_load_scale_together_but_not_apart(lug):
    solver = Analysis([lug])
    base, both, load = (
        hole_of(lug.replace({"pin.radial_clearance": fit, "loads.load.force": force}), solver).peak
        for fit, force in ((-0.02, 2e4), (-0.06, 6e4), (-0.02, 6e4))
    )
    assert both == pytest.approx(3 * base, rel=1e-9)
    assert load > 3.3 * base


def test_inches_give_the_same_answer(lug):
    metric = lug.replace({"pin.radial_clearance": -0.04, "pin.friction": 0.2})
    psi = POUND / INCH**2
    changes = {
        f"lug.{key}": getattr(lug.lug, key) / INCH
        for key in ("hole_diameter", "width", "thickness", "length")
    }
    changes |= {"units": "in-lbf-psi", "materials.alloy.E": 71020 / psi}
    changes |= {"pin.radial_clearance": -0.04 / INCH, "loads.load.force": 5e4 / POUND}
    first, second = (pinlug.run(case).loads[0] for case in (metric, metric.replace(changes)))
    assert second.peak_hoop_stress * psi == pytest.approx(first.peak_hoop_stress, rel=1e-6)
    assert second.kt_net == pytest.approx(first.kt_net, rel=1e-6)


def test_the_four_fit_keys_are_one_fit(lug):
    solver = Analysis([lug])
    fits = {"radial_clearance": -0.02, "diametral_clearance": -0.04}
    fits |= {"radial_interference": 0.02, "diametral_interference": 0.04}
    peaks = {hole_of(lug.replace({f"pin.{k}": v}), solver).peak for k, v in fits.items()}
    assert len(peaks) == 1 and peaks != {hole_of(lug, solver).peak}


def test_without_friction_earlier_loads_leave_no_trace(lug):
    case = lug.replace(BUSHED)
    detour = [{"name": "side", "force": 9e4, "angle": 120}, {"name": "load", "force": 5e4}]
    assert np.allclose(hole_of(case.replace({"loads": detour})).hoop, hole_of(case).hoop, atol=1e-4)


def test_a_very_stiff_pin_is_a_rigid_one(lug):
    stiff = lug.replace({"pin.material": "steel", "materials.steel.E": 1e9})
    assert hole_of(stiff).peak == pytest.approx(hole_of(lug).peak, rel=1e-3)


@pytest.mark.parametrize("friction", [0.0, 0.2, 0.6])
def test_a_bushing_opens_at_its_lift_off_load(lug, friction):
    case = lug.replace(BUSHED | {"bushing.friction": friction, "pin.friction": friction})
    force = pinlug.run(case).loads[0].lift_off_force
    below, above = (hole_of(case.replace({"loads.load.force": force * f})) for f in (0.99, 1.01))
    assert below.pressure.min() > 0 == above.pressure.min()


@pytest.mark.parametrize("force", [0, 2000])
def test_a_torque_that_friction_holds_is_solved_though_more_would_spin_the_pin(lug, force):
    # A thick ring grips with about 50 MPa, so that the pin spins at some 230,000 N mm.
    changes = {"pin.radial_clearance": -0.02, "pin.friction": 0.2}
    loads = [{"name": "twist", "force": force, "moment": [0, 0, 5e4]}]
    load = pinlug.run(lug.replace({**changes, "loads": loads})).loads[0]
    radius = lug.lug.hole_diameter / 2
    torque = load.hole.shear.mean() * 2 * np.pi * radius**2 * lug.lug.thickness
    assert abs(torque) == pytest.approx(5e4, rel=0.01)
    assert load.interfaces[0].lift_off_factor is None


@pytest.mark.parametrize("share", [0.5, 1.2])
def test_a_loose_pin_holds_a_torque_within_its_friction_circle(lug, share):
    radius, friction, force = lug.lug.hole_diameter / 2, 0.2, 2e3
    torque = share * force * radius * np.sin(np.arctan(friction))
    loads = [{"name": "twist", "force": force, "moment": [0, 0, torque]}]
    case = lug.replace({"pin.radial_clearance": 0.1, "pin.friction": friction, "loads": loads})
    if share > 1:
        with pytest.raises(pinlug.ConvergenceError, match="twist"):
            pinlug.run(case)
    else:
        shear = pinlug.run(case).loads[0].hole.shear
        area = 2 * np.pi * radius * lug.lug.thickness
        weights = np.resize([2 / 3, 4 / 3], len(shear))  # Simpson's rule over each cell
        assert abs(np.mean(weights * shear)) * area * radius == pytest.approx(torque, rel=0.02)


def test_repeated_loading_with_friction_settles_to_a_closed_dissipative_loop(lug):
    ramp = 2e4 + 1.8e4 * np.sin(np.arange(6 * 12) * np.pi / 6)
    loads = [{"name": str(i), "force": force} for i, force in enumerate(ramp)]
    areas = {}
    for friction in (0.0, 0.3):
        case = lug.replace(
            {"loads": loads, "pin.friction": friction, "pin.radial_clearance": -0.02}
        )
        shots = Analysis([case]).solve(case).loaded.values()
        travel = np.array([shot.solution._pin_motion(np.zeros((1, 2)))[0, 0] for shot in shots])
        assert np.abs(travel[-12:] - travel[-24:-12]).max() < 1e-3 * np.ptp(travel)
        areas[friction] = np.trapezoid(ramp[-13:], travel[-13:]) / np.ptp(ramp) / np.ptp(travel)
    assert abs(areas[0.0]) < 1e-9 and areas[0.3] > 0.005


def test_gap_elements_take_the_same_steps_to_the_same_answer():
    case = random_case(10, solid=True, cells=8)
    solver = Analysis([case])
    gap, influence = (
        solver.solve(case.replace({"model.contact": routine})).at("two")
        for routine in ("gap", "influence")
    )
    assert gap.solution._state.steps <= 1.2 * influence.solution._state.steps
    assert gap._profile("lug").peak == pytest.approx(influence._profile("lug").peak, rel=1e-3)


def test_friction_never_passes_coulombs_limit(lug):
    hole = hole_of(lug.replace({"pin.friction": 0.25, "loads.load.angle": 20}))
    assert np.all(np.abs(hole.shear) <= 0.25 * hole.pressure + 1e-5)
    assert np.abs(hole.shear).max() > 0.2 * hole.pressure.max() / 2


@pytest.mark.parametrize("seed", range(4))
def test_the_mesh_error_covers_the_change_on_a_finer_mesh(lug, seed):
    random = np.random.default_rng(seed)
    width = 33.7312 * random.uniform(1.3, 4)
    changes = {
        "lug.width": width,
        "lug.length": 2 * width,
        "loads.load.angle": 360 * random.random(),
    }
    case = lug.replace(changes | {"pin.radial_clearance": random.uniform(-0.03, 0.1)})
    load = pinlug.run(case.replace({"model.cells_around": 48})).loads[0]
    fine = hole_of(case.replace({"model.cells_around": 160})).peak
    assert abs(load.peak_hoop_stress / fine - 1) <= load.mesh_error


def test_a_life_job_on_a_runs_files_says_that_its_parts_share_one_material(lug, tmp_path):
    results = pinlug.run(lug.replace(BUSHED))
    results.write(tmp_path, pictures=False)
    job = {"units": lug.units, "stresses": [{"file": str(tmp_path / "load.vtu")}]}
    found = pinlug.life(job | {"fatigue": {"material": "7075-T73", "load_history": [0, 0.5, 0]}})
    assert any("holds 3 parts" in warning for warning in found.warnings)
    with pytest.raises(pinlug.InputError, match="no load is named '0'"):
        results["0"]

"""Peaks and lives where contact ends between nodes: against theory, and against finer meshes."""

import numpy as np
import pytest

import pinlug
from postproc._bore import Bore
from postproc._contact_edges import find_edges
from postproc._edge_tractions import EdgeTractions

CURVE = {"ultimate_strength": 900, "yield_strength": 800, "alpha": 0.07, "beta": 1.6}  # made up
LUG = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"alloy": {"E": 71e3, "nu": 0.33, "stress_life": CURVE}},
        "lug": {"material": "alloy", "hole_diameter": 20, "width": 44, "thickness": 10}
        | {"length": 50, "support": "roller"},
        "pin": {"radial_interference": 0.0135},
        "loads": [{"name": "low", "force": 2e3}, {"name": "high", "force": 2e4}],
        "fatigue": {"cycles": [{"between": ["low", "high"]}]},
    }
)


def run(cells, changes=None):
    return pinlug.run(LUG.replace({"model.cells_around": cells, **(changes or {})}))


@pytest.mark.parametrize("half_width", [8.3, 9.0, 9.5, 12.1])
def test_a_sliding_hertz_contact_has_the_textbooks_stress_at_its_edges(half_width):
    """At the edges of a sliding cylinder the surface stress is 2 mu p0, in tension at the rear."""
    count, friction = 1024, 0.3
    angles, ones = np.arange(count) * 2 * np.pi / count, np.ones(count)
    bore = Bore(1.0, angles, np.zeros(1), np.arange(count), np.zeros((count, 2)), None, ones, ones)
    x = (np.arange(count)[None] - 500.2) / half_width
    pressure, beyond = np.sqrt(np.maximum(1 - x**2, 0)), np.maximum(np.abs(x), 1)
    gap = beyond * np.sqrt(beyond**2 - 1) - np.arccosh(beyond)
    edges = find_edges(bore, pressure > 0, gap)
    assert edges.columns == pytest.approx([500.2 - half_width, 500.2 + half_width], abs=0.01)
    tractions = EdgeTractions(bore, edges, pressure, friction * pressure, 0.0)
    assert tractions.rubbing_at(edges.rows, edges.columns) == pytest.approx([-0.6, 0.6], rel=0.01)
    places = np.linspace(-1.2, 1.2, 41)
    rows, columns = np.zeros(41, int), 500.2 + places * half_width
    outside = np.sign(places) * np.sqrt(np.maximum(places**2 - 1, 0))
    exact = np.sqrt(np.maximum(1 - places**2, 0))
    assert tractions.tractions_at(rows, columns)[0] == pytest.approx(exact, abs=0.01)
    assert tractions.rubbing_at(rows, columns) == pytest.approx(0.6 * (places - outside), abs=0.02)


def test_the_life_is_that_of_the_peak_at_the_edge_of_contact():
    """The edge is free at the high load, and the low load's stress is smooth there."""
    results = run(32)
    high, low, site = results["high"], results["low"].hole, results.fatigue["parts"]["lug"]
    assert site["angle"] == pytest.approx(high.contact_edges[0], abs=1e-3)
    hoop, pressure = (
        np.interp(site["angle"], low.angle, x) for x in (low.hoop_stress, low.pressure)
    )
    along, across = high.peak_hoop_stress - hoop, pressure
    amplitude = np.sqrt(along**2 - along * across + across**2) / 2
    mean = (high.peak_hoop_stress + hoop - pressure) / 2
    log_life = (np.log((900 - mean) / amplitude) / 0.07) ** (1 / 1.6)
    assert site["life_cycles"] == pytest.approx(10**log_life, rel=0.01)


@pytest.mark.parametrize("friction", [0.0, 0.4])
def test_peak_and_life_hardly_move_with_the_mesh_and_say_by_how_much(friction):
    """Read at the nodes, these lives are more than twice too long on the coarser mesh."""
    coarse, fine = (run(cells, {"pin.friction": friction}) for cells in (32, 96))
    peak = abs(coarse["high"].peak_hoop_stress / fine["high"].peak_hoop_stress - 1)
    life = abs(coarse.fatigue["life_cycles"] / fine.fatigue["life_cycles"] - 1)
    assert peak < 0.01 and peak <= coarse["high"].mesh_error < 0.03
    assert life < 0.1 and life <= coarse.fatigue["life_mesh_error"] < 0.4
    assert fine.fatigue["life_mesh_error"] < 0.6 * coarse.fatigue["life_mesh_error"]
    assert f"cycles (mesh error about {fine.fatigue['life_mesh_error']:.1%})" in fine.summary()


def test_a_solid_lugs_life_is_the_plane_ones_if_it_is_thin():
    forces = {"lug.thickness": 0.5, "loads.low.force": 100, "loads.high.force": 1e3}
    solid = run(32, forces | {"model.kind": "3d", "model.cells_through": 2}).fatigue
    error = abs(solid["life_cycles"] / run(96).fatigue["life_cycles"] - 1)
    assert error < 0.1


def test_with_friction_the_cycle_is_the_settled_one_in_whatever_order_the_loads_stand():
    rough = {"pin.friction": 0.4}
    loads = [{"name": "over", "force": 4e4, "angle": 30}, *reversed(LUG.loads)]
    listed, other = (run(16, rough | x).fatigue for x in ({}, {"loads": loads}))
    history = run(16, rough | {"fatigue": {"load_history": [2e4, 2e3]}}).fatigue
    assert other["life_cycles"] == pytest.approx(listed["life_cycles"], rel=1e-6)
    # A history also sees the states between the ends, where the site's least stress lies.
    peaks = (x["parts"]["lug"]["peak_stress"] for x in (history, listed))
    assert next(peaks) == pytest.approx(next(peaks), rel=0.002)
    assert 0.85 < history["life_passes"] / listed["life_cycles"] <= 1.02


def test_a_doubtful_life_is_warned_of_and_an_unlimited_one_has_no_error():
    coarse, idle = run(12), run(12, {"loads.high.force": 2e3})
    error = coarse.fatigue["life_mesh_error"]
    assert error > 0.3 and any(
        f"life's mesh error may be {error:.0%}" in x for x in coarse.warnings
    )
    assert idle.fatigue["life_cycles"] is None is idle.fatigue["life_mesh_error"]


def test_a_spike_where_slip_reverses_is_in_the_mesh_error():
    """Before lift-off the pin slides both ways from 180 degrees, and sticks there on a hair."""
    changes = {"lug.width": 60, "lug.length": 90, "pin.friction": 0.14, "fatigue": None}
    lifts = run(16, changes)["high"].lift_off_force
    changes |= {"loads": [{"name": "high", "force": 0.62 * lifts}]}
    coarse, fine = (run(cells, changes)["high"] for cells in (32, 96))
    spikes = [np.interp(180, x.hole.angle, x.hole.hoop_stress) for x in (coarse, fine)]
    assert fine.contact_arc == 360 and spikes[1] > 1.02 * spikes[0]
    assert spikes[1] > 0.98 * fine.peak_hoop_stress and coarse.mesh_error > 0.01  # it may govern
    assert run(32, changes | {"pin.friction": 0})["high"].mesh_error < 0.01


def test_a_peak_where_a_rough_sharp_edge_ends_its_contact_is_said_to_keep_growing():
    changes = {
        "materials.steel": {"E": 2e5, "nu": 0.3},
        "lug.width": 68,
        "lug.thickness": 13,
        "pin": {"material": "steel", "radial_clearance": 0.09, "friction": 0.4},
        "clevis": {"material": "steel", "thickness": 9, "gap": 1},
        "loads": [{"name": "high", "force": 24e3}],
        "fatigue": None,
    }
    results = run(24, changes)
    assert abs(results["high"].peak_z) == pytest.approx(6.5) and results["high"].mesh_error > 0.03
    assert any("keeps growing" in warning for warning in results.warnings)


def test_a_site_on_a_face_is_in_plane_stress():
    """The edge of contact is free on both of its faces, so hoop stress is all that acts there."""
    keys = {"name": "lug.hole", "fretting": 0.5, "z": [4.99, 5]}
    results = run(24, {"model.kind": "3d", "fatigue.surfaces": [keys]})
    site, low = results.fatigue["parts"]["lug"], results["low"].hole
    assert site["position"][2] == pytest.approx(5)
    hoop, across = (np.interp(site["angle"], low.angle, x) for x in (low.hoop_stress, low.pressure))
    along = site["peak_stress"] - hoop
    amplitude = np.sqrt(along**2 - along * across + across**2) / 2
    assert site["stress_amplitude"] == pytest.approx(amplitude, rel=0.01)

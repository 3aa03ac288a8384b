"""The scalar that is counted at a node, and the load levels at which it is solved."""

import numpy as np
import pytest

from fe._elastic import as_matrices
from postproc.fatigue._history import count_at_nodes, counted_stresses
from postproc.fatigue._levels import TOLERANCE, Stepper, allowed_errors
from postproc.fatigue._rainflow import LoadPath
from postproc.fatigue._tensors import normal_weights


@pytest.mark.parametrize("rule", ["critical-plane", "hoop", "signed-von-mises"])
def test_every_rule_gives_the_hoop_stress_at_a_free_hole(rule):
    angle, hoop = np.radians([0, 17, 101, 250]), np.array([-80.0, 30, 120])
    points = np.c_[np.cos(angle), np.sin(angle), 0 * angle]
    unit = normal_weights(np.cross([0, 0, 1], points)) / [1, 1, 1, 2, 2, 2]
    for table in counted_stresses(unit[:, None] * hoop[:, None], points, rule):
        assert table == pytest.approx(np.tile(hoop, (4, 1)))


@pytest.mark.parametrize("rule", ["critical-plane", "signed-von-mises"])
def test_reversed_shear_keeps_its_range(rule):
    states = np.multiply.outer([[-1.0, 1.0]], np.eye(6)[3])
    table = counted_stresses(states, np.ones((1, 3)), rule)[0]
    assert np.ptp(table) == pytest.approx(2 if rule == "critical-plane" else 2 * 3**0.5)


def test_critical_plane_finds_the_greatest_range_between_any_two_states():
    states = np.random.default_rng(0).normal(size=(200, 2, 6))
    widest = counted_stresses(states, np.ones((200, 3)), "critical-plane")[0]
    exact = np.abs(np.linalg.eigvalsh(as_matrices(states[:, 0] - states[:, 1]))).max(axis=1)
    assert np.ptp(widest, axis=1) == pytest.approx(exact, rel=1e-6)


def test_tensile_plane_is_counted_beside_a_wider_compressive_one():
    states = np.array([[[50.0, 0, 0, 0, 0, 0], [150, -300, 0, 0, 0, 0]]])
    widest, opening = counted_stresses(states, np.ones((1, 3)), "critical-plane")
    assert (widest[0], opening[0]) == (pytest.approx([0, -300]), pytest.approx([50, 150]))


def test_one_load_cycle_can_be_two_stress_cycles():
    path = LoadPath.through([-1, 0, 1], [1, -1], repeat=True)
    cycles = count_at_nodes(np.array([[60.0, 10, 100], [-5, 0, 5]]), path)
    found = sorted(zip(cycles.node, cycles.low, cycles.high, cycles.count, strict=True))
    assert found == [(0, 10, 60, 1), (0, 10, 100, 1), (1, -5, 5, 1)]


def test_states_in_order_are_met_once():
    cycles = count_at_nodes(np.array([[9.0, 0, 5, 2, 9]]), LoadPath.in_order(5, repeat=True))
    assert sorted(cycles.high - cycles.low) == [3, 9]


@pytest.mark.parametrize("seed", range(5))
def test_steps_follow_kinks_and_a_square_root_within_the_tolerance(seed):
    kinks = np.random.default_rng(seed).uniform(0, 1, 30)

    def stresses(load):
        return {"part": np.c_[np.r_[np.abs(load - kinks), load**0.75]] * np.ones(6)}

    allowed = allowed_errors([stresses(load) for load in np.linspace(0, 1, 4)])
    stepper = Stepper(lambda _, load: load, stresses, allowed, 1.0)
    levels = [0.0] + [load for load, _ in stepper.ramp(0.0, 0.0, 1.0)]
    fine = np.linspace(0, 1, 2001)
    exact, known = (np.array([stresses(x)["part"][:, 0] for x in at]) for at in (fine, levels))
    for node in range(31):
        error = np.interp(fine, levels, known[:, node]) - exact[:, node]
        assert np.abs(error).max() <= TOLERANCE * exact[:, node].max()
    assert len(levels) < 250


def test_the_opening_plane_is_found_wherever_a_scan_of_all_planes_finds_it():
    states = np.zeros((2000, 2, 6))
    states[..., [0, 1, 3]] = np.random.default_rng(0).uniform(-300, 400, (2000, 2, 3))
    states[0] = [[140, 80, 0, 190, 0, 0], [60, -130, 0, 350, 0, 0]]
    turn = np.linspace(0, np.pi, 721)
    planes = np.array([np.cos(turn) ** 2, np.sin(turn) ** 2, np.sin(2 * turn)])
    scan = states[..., [0, 1, 3]] @ planes
    worst = (np.ptp(scan, axis=1) * scan.max(axis=1)).max(axis=1)
    tables = counted_stresses(states, np.zeros((2000, 3)), "critical-plane")
    found = np.max([np.ptp(table, axis=1) * table.max(axis=1) for table in tables], axis=0)
    # Of two crests that differ by less than the first guesses can tell, the lower may be climbed.
    assert np.min(found[worst > 1e3] / worst[worst > 1e3]) > 0.98

"""Coulomb friction, against closed forms and against another algorithm."""

import numpy as np
import pytest
from scipy.optimize import brentq

import contact
import fe
import meshing
import pinlug
from contact._newton import settle
from contact._path import advance, assemble_fit
from contact._problem import Action, ContactProblem

NOTHING = np.zeros(0)


def rough(flexibility, pairs, friction, springs=False, modes=None):
    """Rows are all the normals, then all the first tangents, then any second ones."""
    rows = np.arange(len(flexibility)).reshape(-1, pairs)
    tangents = np.full((pairs, 2), -1)
    tangents[:, : len(rows) - 1] = rows[1:].T
    return ContactProblem(
        flexibility=flexibility,
        rigid_modes=np.zeros((len(flexibility), 0)) if modes is None else modes,
        node_compliance=1 / np.diag(np.linalg.inv(flexibility)),
        normals=rows[0],
        tied=np.zeros(pairs, bool),
        tangents=tangents,
        friction=np.full(pairs, friction),
        gap_elements=springs,
    )


def by_projection(flexibility, gaps, pairs, friction):
    """One step of Coulomb contact by Uzawa's projections, which guess at no status."""
    forces, rate = np.zeros(len(gaps)), 1 / np.linalg.eigvalsh(flexibility)[-1]
    for _ in range(600):
        trial = (forces - rate * (gaps + flexibility @ forces)).reshape(-1, pairs)
        normal = np.maximum(trial[0], 0)
        size = np.maximum(np.linalg.norm(trial[1:], axis=0), 1e-300)
        forces = np.r_[normal, (trial[1:] * np.minimum(friction * normal / size, 1)).ravel()]
    return forces


@pytest.mark.parametrize("springs", [False, True])
@pytest.mark.parametrize("dimension", [2, 3])
def test_a_step_agrees_with_uzawas_method(dimension, springs):
    pairs, seen = 12, set()
    for seed in range(8):
        random = np.random.default_rng(seed)
        root = random.normal(size=(4 * pairs * dimension, pairs * dimension))
        flexibility = root.T @ root / len(root)
        gaps = np.r_[random.normal(-0.6, 1, pairs), random.normal(0, 0.3, pairs * (dimension - 1))]
        problem = rough(flexibility, pairs, 0.3, springs)
        rest = assemble_fit(problem, Action(np.zeros(len(gaps)), NOTHING))
        state = settle(problem, Action(gaps, NOTHING), rest)
        assert state.forces == pytest.approx(by_projection(flexibility, gaps, pairs, 0.3), abs=1e-6)
        seen |= set(zip(state.status.closed.tolist(), state.status.sliding.tolist(), strict=True))
    assert seen == {(False, False), (True, False), (True, True)}


def test_a_block_dragged_round_a_corner_follows_a_tractrix():
    """The spring is a leash of length mu N / k = 1; its angle obeys tan(a / 2) = exp(-s)."""
    problem = rough(np.eye(3), 1, 0.5)
    state = assemble_fit(problem, Action(np.array([-2.0, 0, 0]), NOTHING))
    state = advance(problem, state, Action(np.array([-2.0, 5, 0]), NOTHING))
    for travel in np.linspace(0, 1.5, 7)[1:]:
        state = advance(problem, state, Action(np.array([-2.0, 5, travel]), NOTHING))
        angle = 2 * np.arctan(np.exp(-travel))
        assert -state.forces[1:] == pytest.approx([np.sin(angle), np.cos(angle)], abs=0.015)


@pytest.fixture(scope="module")
def hertz():
    """A cylinder on a half plane of its own material, of contact half-width 1 under a load of 1.

    Like materials uncouple the normal and the tangential rows.
    """
    count = 120
    edges = np.linspace(-1.2, 1.2, count + 1)
    x = (edges[1:] + edges[:-1]) / 2
    apart = x[:, None] - edges
    integral = apart * (np.log(np.abs(apart) / 10) - 1)  # of the logarithm, over each strip
    line = np.diff(integral, axis=1) / (edges[1] - edges[0])
    modes = np.kron(np.eye(2), -np.ones((count, 1)))
    problem = rough(np.kron(np.eye(2), line), count, 0.3, modes=modes)
    gaps = np.r_[x**2, np.zeros(count)]
    pressed = assemble_fit(problem, Action(gaps, np.array([1.0, 0.0])))

    def pull(state, share):
        return advance(problem, state, Action(gaps, np.array([1.0, 0.3 * share])))

    def ellipse(half_width):
        """The nodal forces of Hertz's pressure over a narrower width, whose sum is its square."""
        return 2 / np.pi * np.sqrt(np.maximum(half_width**2 - x**2, 0)) * (edges[1] - edges[0])

    return x, pressed, pull, ellipse


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_partial_slip_is_cattaneos_and_mindlins(hertz, share):
    x, pressed, pull, ellipse = hertz
    state, stuck = pull(pressed, share), np.sqrt(1 - share)
    pressure, shear = state.forces.reshape(2, -1)
    assert np.abs(pressure - ellipse(1)).sum() < 0.003
    assert np.abs(shear / 0.3 - (ellipse(1) - ellipse(stuck))).sum() < 0.005
    sticking = state.status.closed & ~state.status.sliding
    assert x[sticking].max() == pytest.approx(stuck, abs=x[1] - x[0])


def test_unloading_leaves_mindlin_and_deresiewiczs_residual_shear(hertz):
    _, pressed, pull, ellipse = hertz
    shear = pull(pull(pressed, 0.8), 0.0).forces.reshape(2, -1)[1]
    expected = -ellipse(1) + 2 * ellipse(np.sqrt(1 - 0.8 / 2)) - ellipse(np.sqrt(1 - 0.8))
    assert np.abs(shear / 0.3 - expected).sum() < 0.02 * np.abs(expected).sum() + 0.005


def test_a_pull_beyond_friction_is_an_error(hertz):
    _, pressed, pull, _ = hertz
    with pytest.raises(fe.ConvergenceError, match=r"9\d\.\d% of the way"):
        pull(pressed, 1.05)


def test_a_slope_couples_friction_and_pressure():
    """One pair that slides: 0 = b + C11 f - C12 mu f, by hand."""
    flexibility, friction = np.array([[2.0, 0.5], [0.5, 1.0]]), 0.4
    problem = rough(flexibility, 1, friction)
    state = assemble_fit(problem, Action(np.array([-3.0, 0.0]), NOTHING))
    for way in (1, -1):
        normal = brentq(lambda f, way=way: -3 + 2 * f - 0.5 * way * friction * f, 0, 9)
        state = advance(problem, state, Action(np.array([-3.0, 9.0 * way]), NOTHING))
        assert state.forces == pytest.approx([normal, -way * friction * normal])


@pytest.mark.parametrize("method", ["influence", "gap"])
def test_a_solid_joint_obeys_coulombs_law_at_every_node(method):
    lug = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=40)
    joint = meshing.mesh_joint(lug, dimension=3, cells_around=12, cells_through=2)
    model = fe.Model(joint, {"lug": fe.Elastic(71e3, 0.33)}, friction=True, symmetry="z")
    fit = contact.Fit(radial_interference=0.01, friction=0.2)
    loaded = contact.assemble(model, {"pin": fit}, method=method).under(15e3, 20)
    before, after = loaded.interfaces[0], loaded.under(15.1e3, 20).interfaces[0]
    shear, slid = np.linalg.norm(after.shear, axis=1), after.slip - before.slip
    travel = np.linalg.norm(slid, axis=1)
    assert np.all(shear <= 0.2 * after.pressure + 1e-4)
    stuck = shear < 0.199 * after.pressure
    sliding = (after.pressure > 0) & (travel > 1e-2 * travel.max())
    assert stuck.any() and sliding.any() and travel[stuck].max() < 1e-3 * travel.max()
    assert shear[sliding] == pytest.approx(0.2 * after.pressure[sliding], rel=1e-4)
    against = -np.sum(after.shear * slid, axis=1)[sliding] / (shear * travel)[sliding]
    assert against == pytest.approx(1, abs=1e-3)
    assert np.abs(after.shear[:, 2]).max() > 0.1 * shear.max()  # the second tangent is at work


def test_a_torque_spins_a_pressed_pin_in_a_wide_plate_before_the_fit_opens():
    lug = {"material": "alloy", "hole_diameter": 24, "width": 960, "thickness": 9, "length": 480}
    case = {
        "units": "mm-N-MPa",
        "materials": {"alloy": {"E": 71e3, "nu": 0.33}},
        "lug": lug | {"shape": "plate"},
        "pin": {"radial_interference": 0.012, "friction": 0.2},
        "model": {"cells_around": 32},
        "loads": [{"name": "turn", "force": 0, "moment": [0, 0, 2e4]}],
    }
    assert pinlug.run(case).loads[0].interfaces[0].lift_off_factor is None

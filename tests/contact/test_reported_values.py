"""Lift-off, a submodel's mismatch and values on an interface, where a joint seldom tries them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import brentq, nnls

import contact
import fe
import meshing
import postproc
from contact._lift_off import lift_off
from contact._path import assemble_fit
from contact._problem import Action, ContactProblem
from contact._submodel import force_mismatch
from contact._tractions import _opening_to_corners, _tractions_to_corners
from fe._joint import Interface
from postproc._resolution import depends_on_mesh

LUG = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=50)
ALLOY = {"lug": fe.Elastic(70e3, 0.3)}


@pytest.fixture(scope="module")
def neat():
    return contact.assemble(fe.Model(meshing.mesh_joint(LUG, cells_around=16), ALLOY))


@pytest.mark.parametrize("seed", range(40))
def test_lift_off_while_other_pairs_open_and_close(seed):
    """Against a root of the first pair's force, with non-negative least squares at each load."""
    random, count = np.random.default_rng(seed), 8
    root = np.triu(random.normal(size=(count, count)), 1) + np.eye(count)
    flexibility = root.T @ root
    pressed = np.r_[1, np.zeros(count - 1)]
    gaps = np.r_[0, random.uniform(0, 3, count - 1)] - flexibility @ pressed
    pull = np.r_[1, 3 * random.normal(size=count - 1)]

    def force(load):
        loaded = gaps + load * pull
        forces = nnls(root, -np.linalg.solve(root.T, loaded))[0]
        return forces[0] - (loaded + flexibility @ forces)[0]  # less the gap, once it opens

    # A further pair, which touches no other, holds a free body. The load on that sets the size of
    # the first trial, which is low, so that the search has a long way to go.
    problem = ContactProblem(
        flexibility=block_diag(flexibility, 1),
        rigid_modes=np.eye(count + 1)[:, -1:],
        node_compliance=np.r_[1 / np.diag(np.linalg.inv(flexibility)), 1],
        normals=np.arange(count + 1),
        tied=np.arange(count + 1) == count,
        tangents=np.full((count + 1, 2), -1),
        friction=np.zeros(count + 1),
    )
    start = assemble_fit(problem, Action(np.r_[gaps, 0], np.zeros(1)))
    loaded = Action(np.r_[gaps + pull, 0], np.array([10 ** random.uniform(0, 2)]))
    found = lift_off(problem, start, loaded, np.array([0]))
    if found is None:
        assert all(force(load) > 0 for load in np.geomspace(1e-2, 1e4, 30))
    else:
        assert found == pytest.approx(brentq(force, 0.9 * found, 1.1 * found), rel=1e-3)
        assert all(force(load) > 0 for load in np.linspace(0, 0.99 * found, 20))


def test_the_mismatch_of_several_pieces_is_that_of_the_worst(neat):
    whole, *pieces = (neat.under(force) for force in (1000, 990, 900))
    assert force_mismatch(whole, pieces) == pytest.approx(0.1)


def test_a_neat_fit_scales_down_to_a_load_whose_strain_is_next_to_nothing(neat):
    large, tiny = (postproc.Fields(neat.under(force)).hole() for force in (1e3, 1e-5))
    assert tiny.peak_hoop_stress == pytest.approx(1e-8 * large.peak_hoop_stress, rel=1e-4)


def test_the_corners_of_a_six_node_face_take_the_values_of_the_sides_that_meet_there():
    areas = np.array([0, 0, 0, 2.0, 2, 2])
    face = Interface(
        name="a-b", kind="face", role="pin", first="a", second="b", partners=None, areas=areas,
        faces={"triangle6": np.arange(6)[None]}, nodes=np.arange(6), normals=np.eye(3)[[2] * 6],
        gaps=np.zeros(6),
    )  # fmt: skip
    sides = np.array([0, 0, 0, 1.0, 2, 4])
    assert _opening_to_corners(face, sides) == pytest.approx([2.5, 1.5, 3, 1, 2, 4])
    pressure, friction = _tractions_to_corners(face, sides, np.outer(sides, [0.1, -0.2, 0]))
    assert pressure[:3] == pytest.approx([2.5, 1.5, 3])
    assert pressure @ areas == pytest.approx(sides @ areas)
    assert friction == pytest.approx(np.outer(pressure, [0.1, -0.2, 0]))


def test_in_a_solid_a_contact_is_narrow_by_the_row_of_its_peak_alone():
    joint = meshing.mesh_joint(LUG, dimension=3, cells_around=8, cells_through=2)
    state = contact.assemble(fe.Model(joint, ALLOY)).interfaces["pin-lug"]
    x, _, z = state.points.T
    top, few = z == z.max(), x > 9
    assert np.sum(top & few) == 3
    for pressure, narrow in (
        (np.where(top, 2.0 * few, 1.0), True),
        (np.where(top, 2.0, 1.0 * few), False),
        (np.zeros(len(z)), False),
    ):
        assert depends_on_mesh(joint.parts, replace(state, pressure=pressure)) == narrow

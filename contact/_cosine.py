"""The textbook pressure, for comparison with the contact solution."""

import numpy as np

from contact._problem import Action, ContactProblem, State, Status
from fe._arrays import Floats


def cosine_state(problem: ContactProblem, action: Action, normals: Floats, areas: Floats) -> State:
    """Press the loaded half of the hole with p = 2 P cos(theta) / (pi R t) (Callinan, 1977, eq. 1).

    The pairs are those of a rigid pin, with unit `normals` and `areas`. The formula takes no
    account of fit or stiffness. Its size and direction are adjusted so that the nodal forces
    balance the load exactly.
    """
    count = len(areas)
    anchors = problem.normals[count:]
    pushes = -problem.rigid_modes[:count]
    load = np.linalg.lstsq(normals, pushes @ action.forces)[0]
    facing = normals @ load > 1e-12 * np.linalg.norm(load)
    weighted = normals * (areas * facing)[:, None]
    forces = np.zeros(len(problem.node_compliance))
    forces[:count] = np.maximum(weighted @ np.linalg.lstsq(normals.T @ weighted, load)[0], 0.0)
    unbalanced = problem.rigid_modes.T @ forces + action.forces
    forces[anchors] = -np.linalg.lstsq(problem.rigid_modes[anchors].T, unbalanced)[0]
    elastic = problem.flexibility @ forces
    motions = -np.linalg.lstsq(problem.rigid_modes[anchors], elastic[anchors])[0].astype(float)
    closed = np.r_[facing, np.ones(len(anchors), bool)]
    return State(action, forces, np.zeros(len(forces)), motions, Status.sticking(closed))

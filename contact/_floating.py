"""Where to put the parts that float.

Without friction, a pin or a clevis may lie anywhere along z that its gaps allow, and a washer
anywhere across it. No force depends on where. They are shown moving with their neighbours, so that
a lug that bends does not seem to slide past them, and an earlier load leaves no trace.
"""

from collections.abc import Mapping

import numpy as np

from contact._fitted import FittedModel
from contact._newton import TOLERANCE
from contact._problem import State
from fe._arrays import Floats
from fe._joint import PIN
from fe._rigid import rigid_motions, split_space


def floating_motion(fitted: FittedModel, state: State, moved: Mapping[str, Floats]) -> Floats:
    """Return the further rigid motion, (modes,), that leaves the interfaces the least mean slip.

    It changes no force and makes no overlap. `moved` is each meshed part's displacement.
    """
    problem, joint = fitted.problem, fitted.model.joint
    motion, modes = np.zeros(len(state.motions)), problem.rigid_modes
    if joint.dimension == 2:
        return motion
    pairs, twists = fitted.model._condensed.pairs, fitted.model._condensed.twists
    on_faces = np.array([face.kind == "face" for face in joint.interfaces])[pairs.interface]
    negligible = TOLERANCE * np.abs(state.forces).max()
    idle = np.flatnonzero(on_faces & (state.forces[: len(on_faces)] <= negligible))
    spaces = [problem.unresisted_modes]
    if idle.size and not problem.path_matters:  # first as far as the faces allow
        spaces.insert(0, split_space(modes[np.setdiff1d(problem.normals, idle)])[1])
    rates, slips = _mean_slips(fitted, state, moved)
    for free in spaces:
        unturned = free @ split_space(free[twists[:, 3:].any(axis=1)])[1]
        if unturned.size:
            step = -unturned @ np.linalg.lstsq(rates @ unturned, slips + rates @ motion, 1e-6)[0]
            closing = -modes[idle] @ step
            room = np.maximum(state.gaps[idle] + modes[idle] @ motion, 0.0)
            stops = closing > 1e-9 * np.abs(step).max()
            motion += step * np.min(room[stops] / closing[stops], initial=1.0)
    return motion


def translations(fitted: FittedModel) -> dict[str, Floats]:
    """Return how far each mode shifts each part, (3, modes)."""
    condensed = fitted.model._condensed
    found = {PIN: condensed.pin_twists[:, :3].T}
    for name, place in condensed.placements.items():
        own = np.isin(np.arange(len(condensed.twists)), condensed.bodies[place.body].modes)
        found[name] = (condensed.twists[:, :3] * place.signs[0]).T * own
    return found


def _mean_slips(
    fitted: FittedModel, state: State, moved: Mapping[str, Floats]
) -> tuple[Floats, Floats]:
    """Return the change per unit mode of each interface's mean relative motion, and that motion."""
    joint, shifts = fitted.model.joint, translations(fitted)
    pin_twist = state.motions @ fitted.model._condensed.pin_twists
    rates, slips = [], []
    for face in joint.interfaces:
        if face.partners is None:
            points = joint.parts[face.first].points[face.nodes]
            second = rigid_motions(points, pin_twist[None])[..., 0]
        else:
            second = moved[face.second][face.partners]
        rates.append(shifts[face.first] - shifts[face.second])
        slips.append(np.average(moved[face.first][face.nodes] - second, 0, face.areas))
    return np.vstack(rates), np.concatenate(slips)

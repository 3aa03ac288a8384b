"""How far pressing a bushing in closes its bore."""

import numpy as np

from contact._path import assemble_fit
from contact._problem import Action, ContactProblem
from fe._arrays import Bools, Floats
from fe._joint import PIN, Interface, Joint
from fe._model import Model


def is_bore(joint: Joint, face: Interface) -> bool:
    """Return whether an interface is the fit of the pin in a bushing."""
    return face.kind == "fit" and face.role == PIN and joint.roles[face.first] == "bushing"


def bore_pairs(model: Model) -> Bools:
    """Mark, (pairs,), those in the bores of bushings."""
    bores = [is_bore(model.joint, face) for face in model.joint.interfaces]
    return np.array(bores)[model._condensed.pairs.interface]


def closure(model: Model, problem: ContactProblem, interference: float) -> Floats:
    """Return how far the bores move inwards, (pairs,), when the bushings alone are pressed in.

    `interference` is radial. A lug is no ring, so the bore does not close evenly.
    """
    joint, pairs = model.joint, model._condensed.pairs
    count, bores = len(pairs.gaps), bore_pairs(model)
    if interference <= 0 or not bores.any():
        return np.zeros(count)
    own = np.array([face.role == "bushing" for face in joint.interfaces])[pairs.interface]
    fits = np.array([face.kind == "fit" for face in joint.interfaces])[pairs.interface]
    gaps = np.zeros(len(problem.node_compliance))
    # Every other part is kept out of reach.
    gaps[:count] = pairs.gaps + np.where(own, -interference * fits, joint.hole_radius) * ~pairs.tied
    pressed = assemble_fit(problem, Action(gaps, np.zeros(problem.rigid_modes.shape[1])))
    return (gaps - pressed.gaps)[:count] * bores

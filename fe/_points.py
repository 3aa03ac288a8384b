"""Reading a part's nodal values where a user asks for them."""

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError
from fe._joint import Joint
from fe._recovery import locate

_OFF_THE_PART = 2e-3  # of the hole's radius


def values_at(
    joint: Joint, part: str, nodal: Floats, points: ArrayLike | None
) -> tuple[Floats, Floats]:
    """Return the places and a copy of the values: at the `points`, or else at every node."""
    mesh = joint.parts[part]
    if points is None:
        return mesh.points, nodal.copy()
    try:
        places = np.atleast_2d(np.asarray(points, float))
    except (TypeError, ValueError):
        places = np.empty(0)
    if places.shape[1:] != (mesh.dimension,) or not np.isfinite(places).all():
        raise InputError(f"each point needs {mesh.dimension} finite coordinates.")
    probe = locate(mesh, places)
    if np.any(off := probe.distances > _OFF_THE_PART * joint.hole_radius):
        raise InputError(f"the point {places[off][0].tolist()} is not in the {part}.")
    return places, probe.weights @ nodal

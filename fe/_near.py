"""Finding points that are close together, without the time that scipy.spatial takes to load."""

import numpy as np

from fe._arrays import Floats, Ints

_ASKEW = np.array([1.0, np.sqrt(2) - 1, np.pi - 3])  # no row of a mesh is square to this


def close_pairs(places: Floats, points: Floats, reach: float | Floats) -> Ints:
    """Return, as (2, n), each place and point that are no further apart than the place's reach."""
    way = _ASKEW[: points.shape[1]] / np.linalg.norm(_ASKEW[: points.shape[1]])
    order = np.argsort(along := points @ way)
    first = np.searchsorted(along[order], places @ way - reach)
    counts = np.searchsorted(along[order], places @ way + reach, "right") - first
    own = np.repeat(np.arange(len(places)), counts)
    other = order[np.arange(len(own)) + (first + counts - np.cumsum(counts))[own]]
    apart = np.linalg.norm(places[own] - points[other], axis=1)
    return np.array([own, other])[:, apart <= np.broadcast_to(reach, len(places))[own]]

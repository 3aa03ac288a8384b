"""Finding points that are close together, without the time that scipy.spatial takes to load.

Points are sorted along one line. Only those whose shadows on it are within reach are compared,
which is quick while the reach is small beside the distances between points.
"""

import numpy as np

from fe._arrays import Floats, Ints

_ASKEW = np.array([1.0, np.sqrt(2) - 1, np.pi - 3])  # no row of a mesh is square to this


def close_pairs(places: Floats, points: Floats, reach: float | Floats) -> Ints:
    """Return, as (2, n), each place and point that are no further apart than the place's reach."""
    order, first, counts = _candidates(places, points, reach)
    own = np.repeat(np.arange(len(places)), counts)
    other = order[np.arange(len(own)) + (first + counts - np.cumsum(counts))[own]]
    apart = np.linalg.norm(places[own] - points[other], axis=1)
    return np.array([own, other])[:, apart <= np.broadcast_to(reach, len(places))[own]]


def coincident(places: Floats, points: Floats, reach: float) -> Ints:
    """Return the number of the nearest point to each place, or -1 if none is within reach."""
    order, first, counts = _candidates(places, points, reach)
    found, nearest = np.full(len(places), -1), np.full(len(places), reach, float)
    own = np.arange(len(places))
    # One candidate of each place at a time, since all at once could fill the memory.
    for turn in range(counts.max(initial=0)):
        own = own[counts[own] > turn]
        other = order[first[own] + turn]
        apart = np.linalg.norm(places[own] - points[other], axis=1)
        nearer = apart <= nearest[own]
        found[own[nearer]], nearest[own[nearer]] = other[nearer], apart[nearer]
    return found


def _candidates(places: Floats, points: Floats, reach: float | Floats) -> tuple[Ints, Ints, Ints]:
    """Return the points' order along the line, and each place's first candidate and their count."""
    way = _ASKEW[: points.shape[1]] / np.linalg.norm(_ASKEW[: points.shape[1]])
    order = np.argsort(along := points @ way)
    first = np.searchsorted(along[order], places @ way - reach)
    return order, first, np.searchsorted(along[order], places @ way + reach, "right") - first

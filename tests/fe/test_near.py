import numpy as np
import pytest
from scipy.spatial.distance import cdist

from fe._near import close_pairs, coincident


@pytest.mark.parametrize("dimension", [2, 3])
def test_close_pairs_are_those_of_a_full_search(dimension):
    random = np.random.default_rng(dimension)
    places, points = random.random((150, dimension)), random.random((200, dimension))
    reach = 0.3 * random.random(150)
    wanted = np.argwhere(cdist(places, points) <= reach[:, None]).tolist()
    assert sorted(close_pairs(places, points, reach).T.tolist()) == wanted


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_coincident_point_is_the_nearest_within_reach(dimension):
    random = np.random.default_rng(dimension)
    places, points = random.random((150, dimension)), random.random((200, dimension))
    distances = cdist(places, points)
    reach = float(np.quantile(distances.min(axis=1), 0.8))
    wanted = np.where(distances.min(axis=1) <= reach, distances.argmin(axis=1), -1)
    assert (distances <= reach).sum(axis=1).max() > 1
    assert coincident(places, points, reach).tolist() == wanted.tolist()

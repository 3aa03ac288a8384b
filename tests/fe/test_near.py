import numpy as np
import pytest
from scipy.spatial.distance import cdist

from fe._near import close_pairs


@pytest.mark.parametrize("dimension", [2, 3])
def test_close_pairs_are_those_of_a_full_search(dimension):
    random = np.random.default_rng(dimension)
    places, points = random.random((150, dimension)), random.random((200, dimension))
    reach = 0.3 * random.random(150)
    wanted = np.argwhere(cdist(places, points) <= reach[:, None]).tolist()
    assert sorted(close_pairs(places, points, reach).T.tolist()) == wanted

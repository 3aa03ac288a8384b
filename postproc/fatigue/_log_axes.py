"""Reading a curve backwards.

A material's curve is explicit in one direction and needed in the other. It is therefore sampled
densely and read on logarithmic axes, which is good to about 1e-6 and cannot fail to converge.
"""

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats

SAMPLES = 30_000
_LOG_LIMIT = 300.0  # keeps a life and its inverse finite


def read_log_log(x: ArrayLike, log_xs: Floats, log_ys: Floats) -> Floats:
    """Interpolate on logarithmic axes, extending the end segments. `log_xs` rises; x >= 0."""
    at = np.log(np.maximum(x, 1e-300))
    found = np.interp(at, log_xs, log_ys)
    for end, inner, beyond in ((0, 1, np.minimum), (-1, -2, np.maximum)):
        slope = (log_ys[inner] - log_ys[end]) / (log_xs[inner] - log_xs[end])
        found = found + slope * beyond(at - log_xs[end], 0.0)
    return np.exp(np.clip(found, -_LOG_LIMIT, _LOG_LIMIT))

"""Whether a life relies on the residual stress that its highest loads leave at a notch.

A load that yields a notch lowers the mean stress of the smaller cycles, so a history can last
longer for being more severe. A part that never meets that load gets no such help.
"""

from collections.abc import Callable

import numpy as np

from fe._arrays import Floats
from postproc.fatigue._method import Explanation, with_unit

LEAST_GAIN = 1e-4
"""A life that is longer by less than this share is no longer."""

OVERLOAD_KEY = "life_without_overload"
OVERLOAD_WARNING = "the life relies on the residual stress that an overload leaves"

_LEVELS = 4  # of each kind: the next highest peaks, and peaks evenly spaced in stress


def overload_account(
    peaks: Floats, life: float, life_clipped_at: Callable[[float], float], unit: str
) -> Explanation:
    """Return the shortest life with the history clipped at a lower peak, if that is below `life`.

    peaks : the upper end of each cycle, as an elastic stress at the notch.
    """
    lower = np.unique(peaks)[:-1]
    if not (lower.size and life > 0):
        return Explanation(details={})
    spread = lower[np.searchsorted(lower, np.linspace(lower[0], lower[-1], _LEVELS + 1)[:-1])]
    levels = np.union1d(lower[-_LEVELS:], spread).tolist()
    shortest, level = min((life_clipped_at(level), level) for level in levels)
    if shortest * (1 + LEAST_GAIN) >= life:
        return Explanation(details={})
    warning = (
        f"{OVERLOAD_WARNING}: with the elastic notch stress clipped at {with_unit(level, unit)} it "
        f"is {shortest:.4g} passes. Use that life unless every part is sure to meet the higher load"
    )
    return Explanation(details={OVERLOAD_KEY: shortest}, warnings=[warning])

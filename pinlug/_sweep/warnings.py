"""Telling when two warnings of a sweep say the same thing with other figures."""

from collections.abc import Iterable
from itertools import groupby

from pinlug._report import notices
from pinlug._report.text import listed

IN_THE_BAND = "in the tolerance band, "
_MOST_RANGES = 6


def kind_of(warning: str) -> str:
    """Return a warning without its figures, wherever in a band of tolerances it arose."""
    return notices.kind_of(warning.removeprefix(IN_THE_BAND))


def distinct(warnings: Iterable[str]) -> list[str]:
    """Return the first warning of each kind."""
    kinds: dict[str, str] = {}
    for warning in warnings:
        kinds.setdefault(kind_of(warning), warning)
    return list(kinds.values())


def named_points(points: Iterable[int]) -> str:
    """Return the numbers of some points, as in "1 to 4, 7 and 9"."""
    runs = groupby(enumerate(sorted(points)), lambda pair: pair[1] - pair[0])
    spans = [[point for _, point in run] for _, run in runs]
    texts = [f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return listed(texts[:_MOST_RANGES] + ["others"] * (len(texts) > _MOST_RANGES))

"""The verdict on a whole sweep, gathered from those of its rows."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pinlug._report.text import counted
from pinlug._report.verdict import Evidence, Margin, Unchecked, Verdict
from pinlug._sweep.plan import SweepPlan
from pinlug._sweep.point import Cells
from pinlug._sweep.summary import settings
from pinlug._sweep.warnings import kind_of


def sweep_verdict(
    plan: SweepPlan, columns: Mapping[str, NDArray[Any]], row_at: Callable[[int], Cells]
) -> Verdict:
    """Return the verdict of the worst point, with all that any row leaves unchecked."""
    return Verdict([*_worst_point(plan, columns, row_at), *_unchecked(plan, columns)])


def _worst_point(
    plan: SweepPlan, columns: Mapping[str, NDArray[Any]], row_at: Callable[[int], Cells]
) -> Iterator[Evidence]:
    band = "worst_" if "worst_verdict" in columns else ""
    margins = np.nan_to_num(columns[f"{band}least_margin"], nan=math.inf)
    judged = np.isin(columns["verdict"], ("met", "not met")).reshape(plan.count, -1).any(axis=1)
    if not judged.any():
        return
    least, worst = margins.reshape(plan.count, -1).min(axis=1), int(np.argmin(margins))

    def where(row: Cells) -> str:
        given = settings(plan.case, row, (axis.name for axis in plan.axes))
        return f"point {row['point']}" + (f" ({given})" if given else "")

    met = np.count_nonzero(judged & (least >= 0))
    working = f"met at {met:,} of {counted(plan.count, 'point')}"
    working += ", over the tolerances" if band else ""
    if (rated := np.flatnonzero(np.isfinite(least))).size > 1:
        best = int(rated[np.argmax(least[rated])])
        row = row_at(best * len(plan.case.loads))
        working += f"; the best has {least[best]:+.3f}, at {where(row)}"
    row = row_at(worst)
    yield Margin(
        value=float(margins[worst]),
        subject="Margins",
        mode=f"{row[f'{band}critical']}, at {where(row)}",
        part="",
        working=working,
    )


def _unchecked(plan: SweepPlan, columns: Mapping[str, NDArray[Any]]) -> Iterator[Evidence]:
    texts = (x for cell in dict.fromkeys(columns["not_checked"]) for x in cell.split(" | ") if x)
    kinds: dict[str, tuple[str, list[str]]] = {}
    for text in dict.fromkeys(texts):
        what, _, why = text.partition(": ")
        kinds.setdefault(kind_of(why), (why, []))[1].append(what)
    for why, whats in kinds.values():
        yield Unchecked(max(whats, key=len), why)
        yield from (Unchecked(x, why) for x in whats if x not in max(whats, key=len))
    if unsolved := len(set(columns["point"][columns["error"] != ""].tolist())):
        yield Unchecked(f"{unsolved:,} of {counted(plan.count, 'point')}", "there is no solution")

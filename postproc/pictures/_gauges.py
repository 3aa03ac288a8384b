"""Plots of gauge strains, predicted beside measured."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from fe._arrays import Floats
from postproc.pictures._canvas import figure, plain

MOST_BARS, MOST_PANELS = 100, 25


def gauge_figure(
    gauges: Sequence[tuple[str, float | None, float, float]], title: str, shift: str
) -> Figure:
    """Draw bars for each name, measured and predicted strain, and effect of a `shift`."""
    names, measured, predicted, effects = zip(*gauges[:MOST_BARS], strict=True)
    page = figure(min(max(7.0, 0.45 * len(names)), 24.0), 4.8)
    axes, places = page.subplots(), np.arange(len(names))
    known = [(i - 0.2, value) for i, value in enumerate(measured) if value is not None]
    if known:
        left, heights = np.array(known).T
        axes.bar(left, heights, 0.4, color="C7", label="measured")
    beside = places + 0.2 * bool(known)
    axes.bar(beside, predicted, 0.4, color="C0", label="predicted")
    axes.errorbar(
        beside, predicted, effects, fmt="none", color="black", capsize=2, label=f"if {shift} off"
    )
    axes.axhline(0, color="black", linewidth=0.6)
    slant = 90 if max(map(len, names)) > 5 or len(names) > 50 else 0
    axes.set_xticks(places, [plain(name[:30]) for name in names], rotation=slant)
    more = f" (the first {len(names)} of {len(gauges)} gauges)" if len(gauges) > len(names) else ""
    axes.set(ylabel="microstrain", title=plain(title) + more)
    axes.grid(axis="y", alpha=0.3)
    axes.legend()
    return page


def against_load_figure(
    forces: Sequence[float], series: Mapping[str, tuple[Floats, Floats]], title: str, unit: str
) -> Figure:
    """Draw each gauge's measured (NaN for none) and predicted strain, in the order of loading."""
    shown = list(series.items())[:MOST_PANELS]
    across = math.ceil(math.sqrt(len(shown)))
    down = math.ceil(len(shown) / across)
    page = figure(max(7.0, 3.0 * across), max(4.8, 2.3 * down + 1.0))
    largest, lowest = int(np.argmax(np.abs(forces))), int(np.argmin(np.abs(forces)))
    for number, (name, (measured, predicted)) in enumerate(shown, 1):
        axes, ends = page.add_subplot(down, across, number), [lowest, largest]
        axes.plot(np.take(forces, ends), predicted[ends], ":", color="C7", label="straight line")
        axes.plot(forces, predicted, ".-", color="C0", label="predicted")
        axes.plot(forces, measured, "o", color="black", mfc="none", ms=5, label="measured")
        axes.set_title(plain(name[:30]), fontsize="medium")
        axes.locator_params(nbins=4)
        axes.grid(alpha=0.3)
    more = f" (the first {len(shown)} of {len(series)} gauges)" if len(series) > len(shown) else ""
    page.suptitle(plain(title) + more)
    page.supxlabel(f"force ({unit})", fontsize="medium")
    page.supylabel("microstrain", fontsize="medium")
    page.axes[0].legend(fontsize="small")
    return page

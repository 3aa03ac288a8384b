"""Plots of a calibration: the errors that are left, and how sharply each value is fixed."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from fe._arrays import Floats
from postproc.pictures._canvas import figure, plain

_MOST_NAMES = 60
_STYLES = (("x", "C7"), ("o", "C0"), ("+", "C3"))


def residual_figure(
    names: Sequence[str], measured: Floats, predictions: Mapping[str, Floats], title: str
) -> Figure:
    """Draw up to three sets of predictions against the readings, and their errors by gauge."""
    page = figure(12.0, 5.2)
    parity, errors = page.subplots(1, 2, width_ratios=[2, 3])
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    places = np.array([numbers[name] for name in names])
    parity.axline((0, 0), slope=1, color="black", linewidth=0.6)
    errors.axhline(0, color="black", linewidth=0.6)
    for i, (label, predicted) in enumerate(predictions.items()):
        (marker, colour), error = _STYLES[i], predicted - measured
        legend = f"{label}: RMS {np.sqrt(np.mean(error**2)):.0f}"
        parity.plot(measured, predicted, marker, color=colour, ms=5, label=legend)
        errors.plot(places + 0.2 * (i - 1), error, marker, color=colour, ms=5)
    shown = list(numbers)[:: math.ceil(len(numbers) / _MOST_NAMES)]
    slant = 90 if sum(len(name) + 2 for name in shown) > 70 else 0
    errors.set_xticks([numbers[n] for n in shown], [plain(n[:30]) for n in shown], rotation=slant)
    parity.set(xlabel="measured (microstrain)", ylabel="predicted (microstrain)")
    errors.set(ylabel="predicted less measured (microstrain)")
    parity.legend()
    for axes in (parity, errors):
        axes.grid(alpha=0.3)
    page.suptitle(plain(title))
    return page


def misfit_figure(
    panels: Mapping[str, tuple[float, float, float]], trials: Floats, title: str
) -> Figure:
    """Draw the RMS error of the trials against each parameter, given as (value, low, high).

    `trials` has a column for each parameter, then one for the error.
    """
    across = min(len(panels), 2 if len(panels) <= 4 else 3)
    down = math.ceil(len(panels) / across)
    page = figure(max(7.0, 5.0 * across), 3.6 * down + 1.0)
    errors = trials[:, -1]
    close = errors <= max(3 * errors.min(), np.quantile(errors, 0.5))
    for i, (label, (value, low, high)) in enumerate(panels.items()):
        axes = page.add_subplot(down, across, i + 1)
        axes.axvspan(low, high, color="C0", alpha=0.15, linewidth=0, label="95 % interval")
        axes.axvline(value, color="C0", label="fitted")
        axes.plot(trials[close, i], errors[close], ".", color="black", label="trials")
        axes.set(xlabel=plain(label), ylabel="RMS error (microstrain)", ylim=(0, None))
        axes.locator_params(axis="x", nbins=6)
        axes.grid(alpha=0.3)
    page.axes[0].legend()
    note = " (the trials vary all the parameters)" if len(panels) > 1 else ""
    page.suptitle(plain(title) + note)
    return page

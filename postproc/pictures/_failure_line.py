"""The mean-stress diagram of a part: its failure line and its working point."""

import numpy as np
from matplotlib.figure import Figure

from postproc.fatigue._failure_lines import FailureLine
from postproc.pictures._canvas import figure, plain


def failure_diagram(
    line: FailureLine, fatigue_strength: float, point: tuple[float, float], title: str, unit: str
) -> Figure:
    """`point` is the mean and the alternating stress."""
    drawing = figure(8.0, 5.0)
    axes = drawing.subplots()
    top = line.ultimate_strength if line.name == "goodman-yield" else fatigue_strength
    means = np.linspace(min(0, 1.3 * point[0]), 1.05 * max(line.ultimate_strength, point[0]), 400)
    amplitudes = np.linspace(0, 1.25 * max(top, point[1]), 400)
    usage = line.usage(amplitudes[:, None], means, fatigue_strength)
    axes.contourf(means, amplitudes, usage, levels=[-1, 1], colors=["#d5e8d4"])
    axes.contour(means, amplitudes, usage, levels=[1], colors=["C2"])
    axes.plot([], [], color="C2", label=f"{line.name} line, Se = {fatigue_strength:.5g} {unit}")
    label = f"factored stresses: mean {point[0]:.5g}, alternating {point[1]:.5g}"
    axes.plot(*point, "o", color="C3", clip_on=False, label=label)
    axes.set(xlabel=f"mean stress ({unit})", ylabel=f"alternating stress ({unit})")
    axes.set_title(plain(title) or "Fatigue sizing", wrap=True)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right")
    return drawing

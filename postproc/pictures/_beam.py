"""A beam with its supports and loads, above its four diagrams."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from postproc.hand._beam import Beam
from postproc.hand._transfer_matrices import BeamResponse, M, S, V, W
from postproc.pictures._canvas import figure, plain

_SUPPORTS = {"pinned": ("^", -0.22), "guided": ("D", 0.0), "fixed": ("s", 0.0)}


def beam_diagrams(beam: Beam, response: BeamResponse, title: str, labels: Sequence[str]) -> Figure:
    """`labels` name x, deflection, slope, moment and shear."""
    drawing = figure(9.0, 9.0)
    sketch, *panels = drawing.subplots(5, sharex=True, height_ratios=[0.8, 1, 1, 1, 1])
    _sketch(sketch, beam, float(response.stations[-1]))
    sketch.set_title(plain(title) or "Beam", wrap=True)
    table = response.table(40)
    for axes, quantity in zip(panels, (V, M, S, W), strict=True):
        axes.fill_between(table[:, 0], table[:, 1 + quantity], alpha=0.2)
        axes.plot(table[:, 0], table[:, 1 + quantity])
        axes.axhline(0, color="black", linewidth=0.6)
        x, value = response.extreme(quantity)
        axes.plot(x, value, "o", color="C3")
        axes.set_title(f"largest {value:.5g} at x = {x:.5g}", loc="right", size=9, color="C3")
        axes.set_ylabel(labels[1 + quantity])
        axes.margins(y=0.15)
        axes.grid(alpha=0.3)
    panels[-1].invert_yaxis()  # so that the curve is the bent beam
    panels[-1].set_xlabel(labels[0])
    drawing.align_ylabels()
    return drawing


def _sketch(axes: Axes, beam: Beam, length: float) -> None:
    axes.plot([0, length], [0, 0], color="black", linewidth=3, solid_capstyle="butt")
    most = max((abs(q) for load in beam.distributed for q in load.intensities), default=0) or 1
    for load in beam.distributed:
        heights = [0.6 * q / most for q in load.intensities]
        axes.fill_between(load.extent(beam.length), heights, color="C1", alpha=0.35)
    for point in beam.ends_and_points:
        if point.support in _SUPPORTS:
            marker, height = _SUPPORTS[point.support]
            axes.plot(point.x, height, marker, color="dimgray", markersize=13)
        if point.spring or point.rotational_spring:
            across = [point.x + 0.008 * length * side for side in (0, 1, -1, 1, -1, 1, -1, 0)]
            axes.plot(across, [-0.1 * i for i in range(8)], color="dimgray")
        if point.mass or point.inertia:
            axes.plot(point.x, 0, "o", color="C0", markersize=14)
        if point.force:
            arrow = {"arrowstyle": "->" if point.force > 0 else "<-", "color": "C3"}
            text = f"{abs(point.force):.4g}"
            axes.annotate(text, (point.x, 0), (point.x, 0.9), ha="center", arrowprops=arrow)
        if point.moment:
            turn = "↺" if point.moment > 0 else "↻"
            axes.text(point.x, 0, turn, color="C3", size=24, ha="center", va="center")
    axes.set_ylim(-0.9, 1.2)
    axes.set_axis_off()

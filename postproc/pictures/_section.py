"""A section drawn to scale, with its centroid and axes."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from postproc.hand._section import Moments, SectionProperties
from postproc.hand._shapes import Circle, Shape, leaves
from postproc.pictures._canvas import figure, plain


def section_drawing(
    section: SectionProperties, chosen: Sequence[Moments], title: str, unit: str
) -> Figure:
    """Draw the section; a hole that leaves the outline has a red edge."""
    drawing = figure(8.0, 6.0)
    axes = drawing.subplots()
    _add(axes, section.outline, facecolor="#c6d4e1", edgecolor="black")
    for hole in section.holes:
        edge = "red" if leaves(hole, section.outline) else "black"
        _add(axes, hole, facecolor="white", edgecolor=edge)
    principal = section.principal
    for turn, moment, name, style in (
        (0, principal.ix, "major", "-."),
        (90, principal.iy, "minor", ":"),
    ):
        label = f"{name} axis, at {principal.angle + turn:.4g}°: I = {moment:.5g} {unit}⁴"
        _axis(axes, section, principal, turn, color="C3", linestyle=style, label=label)
    for number, moments in enumerate(chosen, 1):
        colour = f"C{(0, 1, 2, 4, 5, 6)[(number - 1) % 6]}"
        _axis(axes, section, moments, 0, color=colour, linestyle="--", label=f"axes[{number}]")
        _axis(axes, section, moments, 90, color=colour, linestyle="--")
    x, y = (
        round(v / section.outline.size, 12) * section.outline.size + 0 for v in section.centroid
    )
    axes.plot(x, y, "o", color="C3", label=f"centroid ({x:.5g}, {y:.5g})")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.set_title(f"{plain(title) or 'Section'}: area {section.area:.5g} {unit}²", wrap=True)
    drawing.legend(loc="outside lower center", ncols=2, frameon=False)
    return drawing


def _add(axes: Axes, shape: Shape, **style: Any) -> None:
    if isinstance(shape, Circle):
        axes.add_patch(patches.Circle((shape.x, shape.y), shape.radius, **style))
    else:
        axes.add_patch(patches.Polygon(shape.corners, **style))


def _axis(
    axes: Axes, section: SectionProperties, moments: Moments, turn: float, **style: Any
) -> None:
    angle, step = math.radians(moments.angle + turn), 0.01 * section.outline.size
    towards = (moments.x + step * math.cos(angle), moments.y + step * math.sin(angle))
    axes.axline((moments.x, moments.y), towards, linewidth=1, **style)

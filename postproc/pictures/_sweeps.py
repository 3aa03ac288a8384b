"""Plots of a sweep: families of curves round the hole, trends along a key, and maps over two."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fe._arrays import Floats
from postproc.pictures._canvas import figure, plain

_BEST: dict[str, Any] = {"marker": "*", "markersize": 13, "linestyle": "", "markeredgecolor": "k"}
_DASHES = ("--", ":", "-.")


@dataclass(frozen=True, eq=False)
class Trend:
    """A `member` of the family has one colour, and a `style` one kind of line; "best" is a star."""

    x: Floats
    y: Floats
    member: str
    style: str


@dataclass(frozen=True, eq=False)
class Panel:
    label: str
    curves: Sequence[Trend]
    logarithmic: bool = False


@dataclass(frozen=True, eq=False)
class Map:
    """`values` are (y, x), and `best` is a line of (x, y) that may be empty."""

    label: str
    values: Floats
    best: Floats
    logarithmic: bool = False


def _colours(names: Sequence[str]) -> dict[str, Any]:
    shades = np.linspace(0.0, 0.85, len(names)) if len(names) > 1 else [0.3]
    return {name: colormaps["viridis"](shade) for name, shade in zip(names, shades, strict=True)}


def _page(count: int, title: str) -> tuple[Figure, list[Axes]]:
    """Return a titled figure with two panels to a row."""
    rows, columns = (count + 1) // 2, min(count, 2)
    page = figure(11.5, 1.0 + 3.6 * rows)
    page.suptitle(plain(textwrap.fill(title, 110)))
    return page, [page.add_subplot(rows, columns, i + 1) for i in range(count)]


def holes_figure(
    profiles: Mapping[str, Sequence[Sequence[float]]], legend: str, title: str, stress: str
) -> Figure:
    """Plot hoop stress and pressure against angle; each profile is angles, hoop and pressure."""
    page = figure(10.5, 7.0)
    panels = page.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    for name, colour in _colours(list(profiles)).items():
        angles, *values = (np.r_[curve, curve[0]] for curve in profiles[name])
        angles[-1] += 360
        panels[0].plot(angles, values[0], color=colour, label=plain(f" {name}"))
        panels[1].plot(angles, values[1], color=colour)
    for axes, name in zip(panels, ("hoop stress", "pressure"), strict=True):
        axes.set(ylabel=f"{name} ({stress})")
        axes.grid(alpha=0.3)
    panels[1].set(xlabel="angle from the tip (deg)", xlim=(0, 360), xticks=range(0, 361, 45))
    page.legend(loc="outside right center", frameon=False, title=plain(legend))
    page.suptitle(plain(textwrap.fill(title, 100)))
    return page


def trends_figure(
    panels: Sequence[Panel], across: str, legend: str, title: str, ticks: Sequence[str] | None
) -> Figure:
    """Plot figures against a key. With `ticks`, its values are names, and are not joined."""
    page, all_axes = _page(len(panels), title)
    curves = [curve for panel in panels for curve in panel.curves]
    colours = _colours(list(dict.fromkeys(curve.member for curve in curves)))
    others = dict.fromkeys(curve.style for curve in curves if curve.style not in ("", "best"))
    styles: dict[str, dict[str, Any]] = {"": {"marker": "." if len(curves[0].x) <= 25 else ""}}
    styles |= {name: {"linestyle": dash} for name, dash in zip(others, _DASHES, strict=False)}
    if ticks is not None:
        styles = {
            name: {"marker": m, "linestyle": ""} for name, m in zip(styles, "o^x+", strict=False)
        }
    if any(curve.style == "best" for curve in curves):
        styles["best"] = _BEST
    for axes, panel in zip(all_axes, panels, strict=True):
        for curve in panel.curves:
            y = np.where(curve.y > 0, curve.y, np.nan) if panel.logarithmic else curve.y
            axes.plot(curve.x, y, color=colours[curve.member], **styles[curve.style])
        axes.set(xlabel=plain(across), ylabel=panel.label)
        if panel.logarithmic:
            if any(np.any(np.isfinite(curve.y) & (curve.y > 0)) for curve in panel.curves):
                axes.set_yscale("log")
            axes.set_title("no point is drawn where life is unlimited or zero", fontsize="small")
        if ticks is not None and len(ticks) <= 30:
            axes.set_xticks(curves[0].x, list(map(plain, ticks)), rotation=30, ha="right")
        axes.grid(alpha=0.3)
    if members := [Line2D([], [], color=c, label=plain(f" {n}")) for n, c in colours.items() if n]:
        page.legend(handles=members, loc="outside right center", frameon=False, title=plain(legend))
    if keys := [Line2D([], [], color="grey", label=n, **style) for n, style in styles.items() if n]:
        page.legend(handles=keys, loc="outside lower center", frameon=False, ncols=len(keys))
    return page


def maps_figure(
    maps: Sequence[Map], places: tuple[Floats, Floats], labels: tuple[str, str], title: str
) -> Figure:
    """Map figures over two keys. Points with no solution, and unlimited lives, are left blank."""
    page, all_axes = _page(len(maps), title)
    for axes, one in zip(all_axes, maps, strict=True):
        with np.errstate(divide="ignore"):
            values = np.ma.masked_invalid(np.log10(one.values) if one.logarithmic else one.values)
        label = f"log10 of {one.label}; blank if unlimited" if one.logarithmic else one.label
        palette = "viridis_r" if one.logarithmic else "viridis"
        # Contours between a few points would show what was never solved.
        if min(values.shape) < 5 or not values.count() or np.ptp(values.compressed()) == 0:
            filled: Any = axes.pcolormesh(*places, values, shading="nearest", cmap=palette)
        else:
            filled = axes.contourf(*places, values, levels=14, cmap=palette)
        for axis, solved in zip((axes.xaxis, axes.yaxis), places, strict=True):
            if len(solved) < 5:
                axis.set_ticks(solved)
        page.colorbar(filled, ax=axes)
        if one.best.size:
            axes.plot(*one.best.T, ".-", color="red", linewidth=1, label="best fit")
            axes.legend(loc="lower right")
        axes.set(xlabel=plain(labels[0]), ylabel=plain(labels[1]), title=label)
    return page

"""Plots of a sweep: families of curves round the hole, trends along a key, and maps over two."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fe._arrays import Floats
from postproc.pictures._canvas import figure, plain

_BEST: dict[str, Any] = {"marker": "*", "markersize": 13, "linestyle": "", "markeredgecolor": "k"}
_DASHES = ("--", ":", "-.")


@dataclass(frozen=True)
class _OffScale:
    """A life that a logarithmic scale cannot show. `height` is on a plot, from its foot at 0."""

    life: float
    label: str
    marker: str
    height: float
    colour: str


_OFF_SCALE = (
    _OffScale(0.0, "no life: static failure", "X", 0.0, "#f08a7e"),
    _OffScale(np.inf, "unlimited life", "^", 1.0, "#cfe3f5"),
)
_MOST_MARKED = 400  # cells of a map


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
            else:
                axes.set_yticks([])
            _mark_off_scale(axes, panel.curves, colours)
        if ticks is not None and len(ticks) <= 30:
            axes.set_xticks(curves[0].x, list(map(plain, ticks)), rotation=30, ha="right")
        axes.grid(alpha=0.3)
    if members := [Line2D([], [], color=c, label=plain(f" {n}")) for n, c in colours.items() if n]:
        page.legend(handles=members, loc="outside right center", frameon=False, title=plain(legend))
    if keys := [Line2D([], [], color="grey", label=n, **style) for n, style in styles.items() if n]:
        page.legend(handles=keys, loc="outside lower center", frameon=False, ncols=len(keys))
    return page


def _mark_off_scale(axes: Axes, curves: Sequence[Trend], colours: Mapping[str, Any]) -> None:
    """Mark lives of zero along the foot of a plot, and unlimited ones along its top."""
    keys, members = [], list(colours)
    for kind in _OFF_SCALE:
        style: dict[str, Any] = {"marker": kind.marker, "linestyle": "", "markersize": 7}
        marked = [curve for curve in curves if np.any(curve.y == kind.life)]
        for curve in marked:
            x = curve.x[curve.y == kind.life]
            height = abs(kind.height - 0.03 * (1 + members.index(curve.member)))
            axes.plot(
                x,
                np.full(x.size, height),
                color=colours[curve.member],
                fillstyle="none" if curve.style else "full",
                transform=axes.get_xaxis_transform(),
                gid=kind.label,
                **style,
            )
        if marked:
            keys.append(Line2D([], [], color="grey", label=kind.label, **style))
    if keys:
        axes.set_ymargin(0.05 + 0.05 * len(members))  # room for the rows of marks
        _key_above(axes, keys)


def _key_above(axes: Axes, keys: Sequence[Any]) -> None:
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1.0), "ncols": 3}
    axes.legend(handles=keys, frameon=False, fontsize="small", borderaxespad=0, **place)


def _fill_off_scale(axes: Axes, places: tuple[Floats, Floats], lives: Floats) -> list[Any]:
    """Colour the cells of a map whose life is zero or unlimited, and return their key."""
    keys = []
    for kind in _OFF_SCALE:
        if not (here := lives == kind.life).any():
            continue
        cells, palette = np.ma.masked_equal(here.astype(float), 0), ListedColormap([kind.colour])
        axes.pcolormesh(*places, cells, shading="nearest", cmap=palette, gid=kind.label)
        keys.append(Patch(color=kind.colour, label=kind.label))
        if lives.size <= _MOST_MARKED:  # for a page that is printed in grey
            x, y = np.meshgrid(*places)
            axes.plot(x[here], y[here], kind.marker, color="0.3", markersize=4)
    return keys


def maps_figure(
    maps: Sequence[Map], places: tuple[Floats, Floats], labels: tuple[str, str], title: str
) -> Figure:
    """Map figures over two keys. Only points with no solution are left blank."""
    page, all_axes = _page(len(maps), title)
    for axes, one in zip(all_axes, maps, strict=True):
        with np.errstate(divide="ignore"):
            values = np.ma.masked_invalid(np.log10(one.values) if one.logarithmic else one.values)
        label = f"log10 of {one.label}" if one.logarithmic else one.label
        palette = "viridis_r" if one.logarithmic else "viridis"
        # Contours between a few points would show what was never solved.
        keys = _fill_off_scale(axes, places, one.values) if one.logarithmic else []
        if keys or min(values.shape) < 5 or not values.count() or np.ptp(values.compressed()) == 0:
            filled: Any = axes.pcolormesh(*places, values, shading="nearest", cmap=palette)
        else:
            filled = axes.contourf(*places, values, levels=14, cmap=palette)
        for axis, solved in zip((axes.xaxis, axes.yaxis), places, strict=True):
            if len(solved) < 5:
                axis.set_ticks(solved)
        if values.count():
            page.colorbar(filled, ax=axes)
        if one.best.size:
            keys += axes.plot(*one.best.T, ".-", color="red", linewidth=1, label="best fit")
        if keys:
            _key_above(axes, keys)
        axes.set_title(label, pad=20)
        axes.set(xlabel=plain(labels[0]), ylabel=plain(labels[1]))
    return page

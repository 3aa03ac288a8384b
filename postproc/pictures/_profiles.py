"""Plots of what happens round the hole and along radial lines."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from fe._arrays import Floats
from postproc._hole import HoleProfile
from postproc._lines import RadialLine
from postproc.pictures._canvas import figure, plain, with_unit

_ANGLE = "angle from the tip (deg)"


def _all_round(hole: HoleProfile, values: Floats) -> tuple[Floats, Floats]:
    """Return angles and values with the first point repeated after a full turn."""
    angles = np.degrees(hole.bore.angles)
    return np.r_[angles, angles[0] + 360], np.concatenate([values, values[..., :1]], axis=-1)


def hole_figure(hole: HoleProfile, title: str, stress: str, length: str) -> Figure:
    """Plot hoop stress, pressure, friction and gap against angle."""
    page = figure(9.0, 6.0)
    top, bottom = page.subplots(2, 1, sharex=True, height_ratios=[3, 1])
    middle, solid = hole.bore.middle, len(hole.bore.heights) > 1
    where = ", mid-plane" if solid else ""
    top.plot(*_all_round(hole, hole.hoop[middle]), color="C3", label=f"hoop stress{where}")
    row = hole.bore.row_at(hole.peak_z)
    if row != middle:
        label = f"hoop stress, z = {hole.peak_z:.4g}"
        top.plot(*_all_round(hole, hole.hoop[row]), "--", color="C3", label=label)
    top.plot(*_all_round(hole, hole.pressure[middle]), color="C0", label=f"pressure{where}")
    if hole.shear.any():
        top.plot(*_all_round(hole, hole.shear[middle]), color="C2", label=f"shear stress{where}")
    label = f"peak {hole.peak:.5g} {stress} at {hole.peak_angle:.1f} deg"
    top.plot(
        hole.peak_angle, hole.peak, "o", color="black", fillstyle="none", label=label, clip_on=False
    )
    top.axhline(0, color="grey", linewidth=0.6)
    top.set(ylabel=with_unit("stress", stress), title=plain(title))
    page.legend(loc="outside lower center", ncols=3, frameon=False)
    bottom.plot(*_all_round(hole, hole.gap[middle]), color="C7")
    bottom.set(
        xlabel=_ANGLE, ylabel=with_unit("gap", length), xlim=(0, 360), xticks=range(0, 361, 45)
    )
    for axes in (top, bottom):
        axes.grid(alpha=0.3)
    return page


def unrolled_figure(hole: HoleProfile, title: str, stress: str, length: str) -> Figure:
    """Map pressure and hoop stress over the bore, angle against z."""
    page = figure(10.0, 6.5)
    panels = page.subplots(2, 1, sharex=True)
    maps = ((hole.pressure, "pressure", "Blues"), (hole.hoop, "hoop stress", "viridis"))
    for axes, (values, name, palette) in zip(panels, maps, strict=True):
        angles, closed = _all_round(hole, values)
        filled = axes.contourf(angles, hole.bore.heights, closed, levels=14, cmap=palette)
        page.colorbar(filled, ax=axes, label=with_unit(name, stress))
        axes.set(ylabel=with_unit("z", length))
    panels[0].set(title=plain(title))
    panels[1].plot(hole.peak_angle, hole.peak_z, "o", color="red", fillstyle="none", clip_on=False)
    panels[1].set(xlabel=f"{_ANGLE}; the ring marks the peak", xticks=range(0, 361, 45))
    return page


def lines_figure(lines: Sequence[RadialLine], title: str, stress: str, length: str) -> Figure:
    """Plot hoop and radial stress against radius."""
    page = figure(10.0, 4.5)
    hoop, radial = page.subplots(1, 2, sharex=True)
    for line in lines:
        hoop.plot(line.radius, line.hoop_stress, label=f"{line.angle:g} deg")
        radial.plot(line.radius, line.radial_stress)
    for axes, name in ((hoop, "hoop"), (radial, "radial")):
        axes.set(xlabel=with_unit("radius", length), ylabel=with_unit(f"{name} stress", stress))
        axes.grid(alpha=0.3)
    page.legend(loc="outside right center", frameon=False, ncols=1 + len(lines) // 18)
    page.suptitle(plain(title))
    return page

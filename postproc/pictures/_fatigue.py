"""Plots that account for a life: S-N curves, low-cycle loops, slip, and hidden sites."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fe._arrays import Floats
from fe._mesh import Mesh
from postproc.fatigue._low_cycle.missions import MissionLife, MissionStresses
from postproc.fatigue._low_cycle.model import LowCycleModel
from postproc.fatigue._safe_life.cycles import CycleLives, SafeLife
from postproc.fatigue._unlimited import LOG_UNLIMITED
from postproc.pictures._canvas import figure, plain
from postproc.pictures._fields import Field, add_key, make_scene

_MARKED_CYCLES = 200
_DRAWN_LOOPS = 5


def stress_life(
    model: SafeLife, lives: CycleLives, damage: Floats, condition: Floats, unit: str, title: str
) -> Figure:
    """Draw a site's cycles among the S-N curves from smooth bar to site.

    `condition` is its finish and size factor. The curves are at the worst cycle's mean stress.
    """
    picture = figure()
    axes = picture.subplots()
    order = np.lexsort((lives.amplitude, damage))[::-1][:_MARKED_CYCLES]
    worst = order[0]
    limited = order[lives.log_life[order] < LOG_UNLIMITED]
    end = max(9.0, lives.log_life[worst] + 1 if limited.size else 0.0)
    x, mean = np.linspace(0, end, 300), float(lives.mean[worst])
    axes.semilogx(10**x, model.curve(x), "k--", lw=1, label="smooth bar, no mean stress")
    axes.plot(10**x, model.allowed(x, mean), label=f"at a mean stress of {mean:.4g} {unit}")
    factors = float(lives.fretting[worst]), float(condition[0]), float(condition[1])
    if min(factors) < 1:
        label = "and with fretting {:.2f}, finish {:.2f}, size {:.2f}".format(*factors)
        axes.plot(10**x, model.allowed(x, mean, factors), label=label)
    if limited.size > 1:
        others = 10 ** lives.log_life[limited], lives.amplitude[limited]
        axes.plot(*others, ".", color="0.4", label="other cycles, each at its own mean stress")
    if limited.size:
        life = 10 ** lives.log_life[worst]
        axes.plot(life, lives.amplitude[worst], "ro", label=f"worst cycle: {life:.3g} cycles")
    else:
        axes.axhline(lives.amplitude[worst], color="r", label="largest amplitude: unlimited life")
    axes.set(xlabel="Life (cycles)", ylabel=f"Stress amplitude ({unit})", title=plain(title))
    axes.set(xlim=(1, 10**end), ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend()
    return picture


def low_cycle_loops(
    model: LowCycleModel, mission: MissionStresses, life: MissionLife, unit: str, title: str
) -> Figure:
    """Draw the surface layer's most damaging loops at the end of life, and the first loading."""
    picture = figure()
    axes = picture.subplots()
    peak = float(model.first_strain(mission.top)[0])
    strain = np.linspace(0, peak, 200)
    axes.plot(100 * strain, model.monotonic.stress(strain), "k--", lw=1, label="first loading")
    if model.machining_stress:
        skin = model.machining_stress + model.hysteresis.stress(strain)
        skin = np.minimum(skin, model.monotonic.stress(strain))
        axes.plot(100 * strain, skin, "k:", label="first loading of the machined layer")
    least = peak - model.reversal(mission.top - mission.bottom)[0][0]
    _, kinds, kind = np.unique(mission.high + 1j * mission.low, True, True)
    shares = np.bincount(kind, life.damage) / (life.damage.sum() or 1.0)
    for rank in np.argsort(-shares)[:_DRAWN_LOOPS]:
        k = kinds[rank]
        right = least + model.reversal(mission.high[[k]] - mission.bottom)[0][0]
        top = life.mean_stress[k] + life.stress_range[k] / 2
        step = np.linspace(0, life.strain_range[k], 60)
        rise = model.hysteresis.stress(step)
        x, y = (
            np.r_[right - step, right - step[-1] + step],
            np.r_[top - rise, top - rise[-1] + rise],
        )
        axes.plot(100 * x, y, label=f"{shares[rank]:.0%} of the damage")
    axes.set(xlabel="Local strain (%)", ylabel=f"Local stress ({unit})", title=plain(title))
    axes.grid(alpha=0.3)
    axes.legend()
    return picture


def fretting(
    curves: Mapping[str, tuple[Floats, Floats, Floats]], title: str, length: str, stress: str
) -> Figure:
    """Draw slip range and the Ruiz parameter against angle; in 3D, the greatest along the bore."""
    picture = figure(9, 6.5)
    slip, ruiz = picture.subplots(2, 1, sharex=True)
    for name, (angles, *values) in curves.items():
        at, column = np.unique(np.round(angles, 3), return_inverse=True)
        for axes, value in zip((slip, ruiz), values, strict=True):
            greatest = np.zeros(at.size)
            np.maximum.at(greatest, column, value)
            axes.plot(np.r_[at, at[0] + 360], np.r_[greatest, greatest[0]], label=plain(name))
    slip.set(ylabel=f"Slip range where it bears ({length})", title=plain(title))
    ruiz.set(ylabel=f"Ruiz parameter ({stress}² {length})", xlabel="Angle (degrees)")
    ruiz.set(xlim=(0, 360), xticks=range(0, 361, 45))
    ruiz.set_title("The likely site of a fretting crack; not a life", fontsize="medium")
    slip.legend()
    for axes in (slip, ruiz):
        axes.grid(alpha=0.3)
    return picture


def see_through(
    meshes: Mapping[str, Mesh],
    field: Field,
    sites: Mapping[str, tuple[str, Sequence[float]]],
    title: str,
    unit: str,
) -> Figure:
    """Draw solid parts from above and from the side, with the worst surface in sight in front.

    `sites` holds a caption and a point to ring for each part that is to be drawn.
    """
    picture = figure(max(3.2 * len(sites), 7), 7.5)
    grid = picture.subplots(2, len(sites), squeeze=False)
    sign = 1 if field.palette.endswith("_r") else -1  # the dark end is the worst
    for column, (name, (caption, site)) in zip(grid.T, sites.items(), strict=True):
        scene = make_scene({name: meshes[name]}, field)
        skin, palette = scene.skins[0], colormaps[field.palette].with_extremes(under=scene.below)
        worst = (sign * field.values[name][skin.triangles]).max(axis=1)
        order = np.argsort(worst)
        for axes, up in zip(column, (1, 2), strict=True):
            corners = skin.points[skin.triangles[order]][:, :, [0, up]]
            shown = PolyCollection(
                list(corners), array=sign * worst[order], cmap=palette, clim=scene.limits
            )
            shown.set(edgecolor="face", linewidth=0.3)
            axes.add_collection(shown)
            axes.plot(site[0], site[up], "o", mfc="none", mec="c", mew=1.5, ms=12)
            axes.set(xlabel=f"x ({unit})", ylabel=f"{'xyz'[up]} ({unit})")
            axes.set_aspect("equal", adjustable="datalim")
        column[0].set_title(plain(caption), fontsize="medium")
    picture.colorbar(
        shown, ax=grid, label=plain(field.label), location="bottom", shrink=0.6, aspect=35
    )
    add_key(picture, field)
    picture.suptitle(plain(f"{title}\nSeen through: the worst surface on each line of sight"))
    return picture

"""Pictures of one point's history: hysteresis loops, rainflow matrix and the damaging cycles."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from fe._arrays import Floats
from postproc.fatigue._strain_life.loops import Loops
from postproc.fatigue._strain_life.sources import LoopGroups
from postproc.fatigue._stress_strain import StressStrainCurve
from postproc.pictures._canvas import figure, plain

_COLOURED_LOOPS = 5
_GREY_LOOPS = 150
_BINS = 32


def _branches(cyclic: StressStrainCurve, loops: Loops, loop: int) -> list[Floats]:
    """Return a cycle's lines as rows of strain in per cent and stress: two if it closes."""
    path, a, b = loops.path, loops.first[loop], loops.second[loop]
    if loops.count[loop] == 1:
        return [_masing(cyclic, loops, a, b), _masing(cyclic, loops, b, a)]
    if path.origin[b] >= 0:
        return [_masing(cyclic, loops, a, b)]
    # A half cycle that sets a new extreme meets the cyclic curve and carries on along it.
    line = _masing(cyclic, loops, a, b)
    earlier = np.abs(path.strain[: a + 1]).max()
    strain = line[:, 0] / 100
    onward = strain * np.sign(path.strain[b]) >= earlier
    line[onward, 1] = cyclic.stress(strain[onward])
    return [line]


def _masing(cyclic: StressStrainCurve, loops: Loops, start: int, end: int) -> Floats:
    stress, strain = loops.path.stress, loops.path.strain
    change = np.linspace(0, strain[end] - strain[start], 60)
    return np.c_[100 * (strain[start] + change), stress[start] + 2 * cyclic.stress(change / 2)]


def hysteresis_loops(
    cyclic: StressStrainCurve, loops: Loops, groups: LoopGroups, unit: str, title: str
) -> Figure:
    """Draw the most damaging loops in colour, over the next ones and the cyclic curve."""
    picture = figure()
    axes = picture.subplots()
    reach = np.linspace(-1.1, 1.1, 401) * np.abs(loops.path.strain).max()
    peak = loops.path.strain[np.abs(loops.path.strain).argmax()]
    reach = reach[reach * np.sign(peak) >= min(0, (loops.path.strain * np.sign(peak)).min())]
    axes.plot(100 * reach, cyclic.stress(reach), "k--", lw=0.9, label="cyclic curve")
    others = groups.member[_COLOURED_LOOPS:_GREY_LOOPS]
    if others.size:
        lines = [line for loop in others for line in _branches(cyclic, loops, loop)]
        label = f"the next {others.size} by damage"
        axes.add_collection(LineCollection(lines, colors="0.7", lw=0.5, label=label, zorder=1))
    total = groups.damage.sum() or 1.0
    for rank, loop in enumerate(groups.member[:_COLOURED_LOOPS]):
        line = np.concatenate(_branches(cyclic, loops, loop))
        share = 100 * groups.damage[rank] / total
        label = f"{groups.count[rank]:,.10g} per pass: {share:.3g} % of the damage"
        tips = [line[:, 0].argmin(), line[:, 0].argmax()]  # an elastic loop is only a line
        axes.plot(*line.T, "o-", markevery=tips, ms=9 - 1.3 * rank, lw=1.3, label=label)
    axes.set(xlabel="Local strain (%)", ylabel=f"Local stress ({unit})")
    axes.set_title(plain(f"{title}\nHysteresis loops".strip()))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", fontsize="small")
    return picture


def rainflow_matrix(
    ranges: Floats, means: Floats, count: Floats, damage: Floats, stress: str, unit: str, title: str
) -> Figure:
    """Draw cycles, and their share of the damage, by range and mean. `stress` names the stress."""
    picture = figure(11, 5)
    reach = ranges.max()
    spread = max(np.ptp(means), reach / 4) * 0.55
    middle = (means.max() + means.min()) / 2
    edges = (
        np.linspace(middle - spread, middle + spread, _BINS + 2),
        np.linspace(0, 1.02 * reach, _BINS + 1),
    )
    share = 100 * damage / (damage.sum() or 1.0)
    panels = ((count, "Cycles per pass", 0.5), (share, "Share of the damage (%)", 0.01))
    for axes, (weight, label, least) in zip(picture.subplots(1, 2), panels, strict=True):
        cells = np.histogram2d(means, ranges, edges, weights=weight)[0].T
        norm = LogNorm(least, max(cells.max(), 20 * least))
        mesh = axes.pcolormesh(*edges, np.ma.masked_less(cells, least), norm=norm)
        picture.colorbar(mesh, label=label, format="%g")
        axes.set(xlabel=f"Mean {stress} ({unit})", ylabel=f"Range of {stress} ({unit})")
        axes.grid(alpha=0.3)
    picture.suptitle(plain(f"{title}\nRainflow matrix of the {stress}".strip()))
    return picture


def damaging_cycles(
    history: Floats, loops: Loops, groups: LoopGroups, unit: str, title: str
) -> Figure:
    """Draw where the worst cycles lie in the history, and how damage gathers from the worst on."""
    picture = figure(11, 5)
    where, gathered = picture.subplots(1, 2, width_ratios=(3, 2))
    # The envelope of each stretch keeps every peak visible in a history of any length.
    if history.size > 4000:
        starts = np.linspace(0, history.size, 2000, endpoint=False).astype(int)
        envelope = np.minimum.reduceat(history, starts), np.maximum.reduceat(history, starts)
        where.fill_between(starts + 1, *envelope, color="0.7", lw=0.6)
    else:
        where.plot(np.arange(history.size) + 1, history, color="0.6", lw=0.6)
    total = groups.damage.sum() or 1.0
    for rank, loop in enumerate(groups.member[:_COLOURED_LOOPS]):
        ends = loops.path.index[[loops.first[loop], loops.second[loop]]]
        label = f"{groups.count[rank]:,.10g} like this: {100 * groups.damage[rank] / total:.3g} %"
        where.plot(ends + 1, history[ends], "o:", ms=9 - 1.3 * rank, lw=1, label=label)
    where.set(xlabel="Point of the history", ylabel=f"Counted stress ({unit})")
    picture.legend(loc="outside lower center", ncols=_COLOURED_LOOPS, fontsize="small")
    order = np.argsort(-loops.damage / loops.count)
    shown = np.unique(np.geomspace(1, order.size, 2000).round().astype(int)) - 1
    cycles, damage = (np.cumsum(x[order])[shown] for x in (loops.count, loops.damage))
    gathered.semilogx(cycles, 100 * damage / total, ".-", ms=3)
    gathered.set(xlabel="Cycles, worst first", ylabel="Share of the damage (%)", ylim=(0, 103))
    gathered.grid(alpha=0.3)
    picture.suptitle(plain(f"{title}\nThe cycles that do the damage".strip()))
    return picture

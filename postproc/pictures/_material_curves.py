"""The curves of a material, for each of the three fatigue methods."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from postproc.fatigue._low_cycle.model import LowCycleModel
from postproc.fatigue._safe_life.cycles import SafeLife
from postproc.fatigue._strain_life.curves import LifeCurve
from postproc.fatigue._stress_strain import StressStrainCurve
from postproc.pictures._canvas import figure, plain

Points = Sequence[tuple[float, float]]


def _two_panels(title: str) -> tuple[Figure, Axes, Axes]:
    picture = figure(11, 4.8)
    picture.suptitle(plain(title))
    left, right = picture.subplots(1, 2)
    for axes in (left, right):
        axes.grid(alpha=0.3)
    return picture, left, right


def stress_life(model: SafeLife, points: Points, unit: str, title: str) -> Figure:
    """Draw the S-N curve with its (cycles, amplitude) points, and the mean-stress parabola."""
    picture, curve, diagram = _two_panels(title)
    lives, amplitude = np.linspace(0, 9, 200), f"Stress amplitude ({unit})"
    curve.semilogx(10**lives, model.curve(lives))
    if points:
        curve.plot(*np.transpose(points), "ko")
    curve.set(xlabel="Life (cycles)", ylabel=amplitude, title="Fully reversed", ylim=(0, None))
    means = np.linspace(-model.strength.yield_strength, model.strength.ultimate, 200)
    for life in (4, 5, 6, 7):
        allowed = [model.allowed(np.array([float(life)]), mean)[0] for mean in means]
        diagram.plot(means, allowed, label=f"$10^{life}$ cycles")
    diagram.set(xlabel=f"Mean stress ({unit})", ylabel=amplitude, title="Constant life")
    diagram.set_ylim(bottom=0)
    diagram.legend()
    return picture


def strain_life(
    cyclic: StressStrainCurve, life: LifeCurve, points: Points, unit: str, title: str
) -> Figure:
    """Draw the cyclic curve, and the life curve with its (strain, cycles) points."""
    picture, curve, lives = _two_panels(title)
    strain = np.linspace(0, 0.03, 300)
    curve.plot(100 * strain, cyclic.stress(strain))
    curve.set(xlabel="Strain amplitude (%)", ylabel=f"Stress amplitude ({unit})", title="Cyclic")
    strain = np.geomspace(1e-4, 0.3, 600)
    cycles = life.cycles(strain)
    shown = (cycles >= 1) & (cycles <= 1e9)
    lives.loglog(cycles[shown], strain[shown])
    if points:
        lives.plot(*np.transpose(points)[::-1], "ko")
    lives.set(xlabel="Life (cycles)", ylabel="Strain amplitude", title="Fully reversed")
    return picture


def low_cycle(model: LowCycleModel, unit: str, title: str) -> Figure:
    """Draw the monotonic and hysteresis curves, and life against strain range."""
    picture, curves, lives = _two_panels(title)
    for curve, label in ((model.monotonic, "first loading"), (model.hysteresis, "hysteresis")):
        curves.plot(100 * curve.strains, curve.stresses, ".-", label=label)
    curves.set(xlabel="Strain or strain range (%)", ylabel=f"Stress or stress range ({unit})")
    curves.legend()
    strain = np.geomspace(0.2, 1, 50) * model.hysteresis.strains[-1]
    for share in (-0.25, 0.0, 0.25, 0.5):
        mean = float(f"{share * model.monotonic.stresses[-1]:.2g}")
        lives.semilogx(model.law.cycles(strain, mean), 100 * strain, label=f"{mean:g} {unit}")
    lives.set(xlabel="Life to a crack (cycles)", ylabel="Strain range (%)", xlim=(1e2, 1e6))
    lives.legend(title="Mean stress")
    return picture

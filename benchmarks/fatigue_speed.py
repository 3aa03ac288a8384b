"""Rainflow and strain-life speed beside pyLife: python -m benchmarks.fatigue_speed

Needs the `bench` extra. Each time is the best of a few runs, after compiling.
"""

import resource
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from fe._arrays import Floats
from fe._kernels import thread_count
from postproc.fatigue._rainflow import count_cycles
from postproc.fatigue._strain_life.curves import LifeEquation
from postproc.fatigue._strain_life.loops import StrainLifeModel, field_life
from postproc.fatigue._stress_strain import StressStrainCurve

# Round constants of the size found in aluminium alloys, in MPa. Speed does not depend on them.
E, K, N = 70_000.0, 900.0, 0.1
LEVELS = np.linspace(-1.0, 1.0, 41)
SIZE = 10_000


def best_time(run: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return min(times)


def model(mean_stress: str = "swt") -> StrainLifeModel:
    life = LifeEquation.from_reversals(1000 / E, -0.11, 0.2, -0.6)
    return StrainLifeModel.build(
        StressStrainCurve.from_equation(E, K, N), life, mean_stress=mean_stress
    )


def reversals(count: int) -> Floats:
    """Return a load in which every point is a turning point, and the first is the largest."""
    load = np.random.default_rng(1).uniform(0.05, 0.99, count) * (-1.0) ** np.arange(count)
    return np.r_[1.0, load[1:]]


def peaks(nodes: int) -> Floats:
    return np.linspace(700.0, 200.0, nodes)


def ours(material: StrainLifeModel, nodes: int, count: int, *, contact: bool = False) -> float:
    """Return the time for a field. With `contact`, one load cycle is two stress cycles."""
    shape = 0.2 + 0.8 * np.abs(LEVELS) ** 1.3 if contact else LEVELS
    run = partial(field_life, material, np.outer(peaks(nodes), shape), LEVELS, reversals(count))
    return best_time(run, 2)


def pylife_local_strain(nodes: int, count: int) -> float:
    """Return pyLife's time for one pass, without damage."""
    import pandas as pd
    from pylife.materiallaws.notch_approximation_law import ExtendedNeuber
    from pylife.stress.rainflow.fkm_nonlinear import FKMNonlinearDetector
    from pylife.stress.rainflow.recorders import FKMNonlinearRecorder

    index = pd.MultiIndex.from_product([range(count), range(nodes)], names=["load_step", "node_id"])
    loads = pd.Series(np.outer(reversals(count), peaks(nodes)).ravel(), index=index)
    recorder = FKMNonlinearRecorder()
    law = ExtendedNeuber(E, K, N, K_p=1000.0)  # a large K_p gives Neuber's own rule
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        FKMNonlinearDetector(recorder, law).process_hcm_first(loads)
    return time.perf_counter() - start


def compare_rainflow() -> None:
    from pylife.stress import rainflow

    def theirs(series: Floats, detector: type) -> int:
        recorder = rainflow.LoopValueRecorder()
        detector(recorder=recorder).process(series)
        return len(recorder.values_from)

    noise = np.random.default_rng(0).standard_normal(5_000_000)
    signals = {"white noise": noise, "smoothed noise": np.convolve(noise, np.hanning(21), "same")}
    print("Rainflow on 5 million points, one core, against the faster of pyLife's two counters")
    for name, series in signals.items():
        closed = int((count_cycles(series, repeat=False).count == 1).sum())
        assert closed == theirs(series, rainflow.FourPointDetector)
        own = best_time(partial(count_cycles, series, repeat=False))
        peer = min(
            best_time(partial(theirs, series, detector))
            for detector in (rainflow.ThreePointDetector, rainflow.FourPointDetector)
        )
        print(f"  {name:15} {own:.3f} s, pyLife {peer:.3f} s: {peer / own:.1f} times as fast")


def main() -> None:
    swt = model()
    ours(swt, 10, 10)
    print(f"Strain-life with damage, {thread_count()} threads, in ns per node and load reversal")
    rates = {}
    for nodes, count in ((2500, 2500), (2500, SIZE), (SIZE, 2500), (SIZE, SIZE)):
        seconds = ours(swt, nodes, count)
        rates["swt"] = seconds / (nodes * count)
        print(f"  {nodes:6} nodes x {count:6} reversals: {seconds:.2f} s, {1e9 * rates['swt']:.1f}")
    rates["morrow"] = ours(model("morrow"), SIZE, SIZE) / SIZE**2
    rates["swt, stress reversing twice as often"] = ours(swt, SIZE, SIZE, contact=True) / SIZE**2
    # Read before pyLife is imported or run, so that it is ours alone.
    print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")

    print("pyLife's local strains, without damage, on sizes that fit in memory")
    peer = np.inf
    for nodes, count in ((200, 5000), (2000, 1000), (SIZE, 300)):
        seconds = pylife_local_strain(nodes, count)
        peer = min(peer, seconds / (nodes * count))
        rate = 1e9 * seconds / (nodes * count)
        print(f"  {nodes:6} nodes x {count:6} reversals: {seconds:.2f} s, {rate:.0f}")
    print(f"Ours at {SIZE} x {SIZE} against pyLife's best rate")
    for name, rate in rates.items():
        print(f"  {name}: {1e9 * rate:.1f} ns, {peer / rate:.0f} times as fast")
    compare_rainflow()


if __name__ == "__main__":
    main()

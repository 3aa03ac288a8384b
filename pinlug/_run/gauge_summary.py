"""The printed lines and the pictures of gauge results."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from fe._units import Units
from pinlug._run.gauges import GaugeReading, gauge_rms
from pinlug._run.load_result import LoadResult
from postproc._output import Drawings


def gauge_lines(load: LoadResult, units: Units) -> Iterator[str]:
    """Yield the tables of a load's gauges, rosettes and levels."""
    if not load.gauges:
        return
    shift = f"moved {load.gauge_position_error:.2g} {units.length}"
    yield f"  {'gauge':<17} {'measured':>9} {'predicted':>9} {shift:>15}  microstrain"
    for gauge in load.gauges:
        measured = "" if gauge.measured is None else round(gauge.measured)
        effect = f"+-{gauge.position_effect:.0f}"
        yield f"  {gauge.name:<17} {measured:>9} {round(gauge.predicted):>9} {effect:>15}"
    if load.gauge_rms is not None:
        yield f"  RMS error         {load.gauge_rms:>19.0f}"
    for rosette in load.rosettes:
        for label, strains in (("measured", rosette.measured), ("predicted", rosette.predicted)):
            if strains is not None:
                yield (
                    f"  rosette {rosette.name:<9} {label:>9} major {round(strains.major)}, minor "
                    f"{round(strains.minor)}, major at {round(strains.angle, 1) % 180:.1f} deg"
                )
    overall = gauge_rms([gauge for level in load.gauge_levels for gauge in level.gauges])
    if overall is not None:
        worst = max(load.gauge_levels, key=lambda level: level.gauge_rms or 0.0)
        yield (
            f"  {len(load.gauge_levels)} load levels: RMS error {overall:.0f} microstrain, at most "
            f"{worst.gauge_rms or 0.0:.0f} (at {worst.force:g} {units.force})"
        )


def gauge_drawings(load: LoadResult, title: str, units: Units) -> Drawings:
    """Return the pictures of one load's gauges, by the ends of their file names."""
    from postproc.pictures._gauges import gauge_figure

    if not load.gauges:
        return {}
    rms = "" if load.gauge_rms is None else f"; RMS error {load.gauge_rms:.0f} microstrain"
    rows = [(g.name, g.measured, g.predicted, g.position_effect) for g in load.gauges]
    shift = f"{load.gauge_position_error:.2g} {units.length}"
    drawings: Drawings = {"gauges": partial(gauge_figure, rows, title + rms, shift)}
    if load.gauge_levels:
        levels = [(level.force, level.gauges) for level in load.gauge_levels]
        drawings["gauge-levels"] = partial(_against_load, levels, f"Load '{load.name}'", units)
    return drawings


def across_loads_drawings(loads: Sequence[LoadResult], units: Units) -> Drawings:
    """Return strain against force where loads on one line have gauges of the same names."""
    gauged = [load for load in loads if load.gauges]
    angle = next((load.angle for load in gauged if load.force), 0.0)
    levels = [
        (load.force * round(np.cos(np.radians(load.angle - angle))), load.gauges)
        for load in gauged
        if not load.force or (load.angle - angle) % 180 == 0
    ]
    if len({force for force, _ in levels}) < 2 or not _shared_names(levels):
        return {}
    title = f"Loads at {angle:g} deg"
    return {"gauges-against-load.png": partial(_against_load, levels, title, units)}


_Levels = Sequence[tuple[float, Sequence[GaugeReading]]]


def _shared_names(levels: _Levels) -> list[str]:
    shared = set.intersection(*({gauge.name for gauge in gauges} for _, gauges in levels))
    return [gauge.name for gauge in levels[0][1] if gauge.name in shared]


def _against_load(levels: _Levels, title: str, units: Units) -> Any:
    from postproc.pictures._gauges import against_load_figure

    rows = [{gauge.name: gauge for gauge in gauges} for _, gauges in levels]
    series = {
        name: (
            np.array([row[name].measured for row in rows], float),
            np.array([row[name].predicted for row in rows]),
        )
        for name in _shared_names(levels)
    }
    return against_load_figure([force for force, _ in levels], series, title, units.force)

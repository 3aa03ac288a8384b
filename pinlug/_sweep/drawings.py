"""Which pictures a sweep has. Keys that a picture does not vary stay nearest to the case's own."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from fe._arrays import Floats
from fe._units import UNITS
from pinlug._report.text import figure
from pinlug._sweep.data import SweepData
from pinlug._sweep.plan import MOST_CURVES, Axis, SweepPlan
from pinlug._sweep.summary import in_words, settings, unit_of
from postproc._output import Drawings, file_stems
from postproc.pictures._sweeps import Map, Panel, Trend, holes_figure, maps_figure, trends_figure

_MOST_FAMILY = 5  # values of a second key in one plot
_MOST_MAPPED = 200  # values along each side of a map
_AIMS = {
    "peak_hoop_stress": "peak",
    "stress_range": "range",
    "life_cycles": "life",
    "life_passes": "life",
}
_AT_ANGLES = {"peak_hoop_stress": "hoop_stress_at_", "stress_range": "stress_range_at_"}


def sweep_drawings(result: SweepData) -> Drawings:
    """Return each picture's file name and the function that draws it."""
    plan, drawings = result._plan, {}
    stems = file_stems(plan.axes[i].name for i in plan.drawn_axes)
    for i, stem in zip(plan.drawn_axes, stems, strict=True):
        drawings[f"sweep-{stem}.png"] = partial(_trends, result, i)
        if any(_profiles(result, i)):
            drawings[f"sweep-{stem}-hole.png"] = partial(_holes, result, i)
    if len(mapped := [i for i in plan.drawn_axes if not plan.axes[i].labels]) > 1:
        drawings["sweep-map.png"] = partial(_maps, result, *mapped[:2])
    return dict(drawings)


def _axis_label(plan: SweepPlan, axis: Axis) -> str:
    unit = unit_of(axis.name, plan.case)
    return f"{axis.name} ({unit})" if unit else axis.name


def _value_label(axis: Axis, index: int) -> str:
    return axis.labels[index][:30] if axis.labels else figure(axis.places[index])


def _title(plan: SweepPlan, load: str, *varied: int) -> str:
    still = [axis.name for i, axis in enumerate(plan.axes) if i not in varied]
    held = settings(plan.case, plan.identity(plan.moved({})), still)
    return ", ".join(filter(None, [plan.case.title, f"load '{load}'", held]))


def _cells(result: SweepData, column: str, load: str, indices: Mapping[int, Any]) -> Floats:
    names = [x.name for x in result.case.loads]
    return result[column][result._plan.moved(indices) * len(names) + names.index(load)]


def _shown(result: SweepData) -> dict[str, str]:
    """Return the columns that are plotted, with their labels."""
    stress = UNITS[result.case.units].stress
    labels = {
        name: f"{in_words(name)} ({name.rpartition('_')[2] if aim == 'life' else stress})"
        for name, aim in _AIMS.items()
        if name in result.columns and not np.isnan(result[name]).all()
    }
    return labels | {"contact_arc": "contact arc (deg)"}


def _profiles(result: SweepData, along: int) -> dict[str, list[list[float]]]:
    plan = result._plan
    axis, load = plan.axes[along], plan.load_along(along)
    keys = {index: (plan.moved({along: index}), load) for index in axis.spread(MOST_CURVES)}
    return {
        _value_label(axis, index): result._profiles[key]
        for index, key in keys.items()
        if key in result._profiles
    }


def _holes(result: SweepData, along: int) -> Any:
    plan = result._plan
    title = _title(plan, plan.load_along(along), along)
    if plan.case._kind == "3d":
        title += ", at the height of each peak"
    legend = _axis_label(plan, plan.axes[along])
    return holes_figure(_profiles(result, along), legend, title, UNITS[plan.case.units].stress)


def _best_fits(result: SweepData, aim: str | None, indices: Mapping[int, int]) -> list[Any]:
    """Return the best fit, and its value, on the line of points through one."""
    plan = result._plan
    if plan.fit_axis is None:
        return []
    key = plan.axes[plan.fit_axis].name
    others = {k: v for k, v in plan.identity(plan.moved(indices)).items() if k != key}
    return [
        (entry[key], np.inf if entry["value"] is None else entry["value"])
        for entry in result.best
        if entry["objective"] == aim and not entry["error"] and others.items() <= entry.items()
    ]


def _trends(result: SweepData, along: int) -> Any:
    plan = result._plan
    axis, load = plan.axes[along], plan.load_along(along)
    second = next((i for i in plan.drawn_axes if i != along), None)
    family: dict[str, dict[int, int]] = {"": {}}
    if second is not None:
        other = plan.axes[second]
        family = {_value_label(other, k): {second: k} for k in other.spread(_MOST_FAMILY)}
    order, panels = np.array(axis.spread(2000)), []
    for column, label in _shown(result).items():
        styles = {column: "", f"worst_{column}": "worst in the tolerance band"}
        if prefix := _AT_ANGLES.get(column):
            at_angles = [name for name in result.columns if name.startswith(prefix)][:2]
            styles |= {name: f"at {name.removeprefix(prefix)} deg" for name in at_angles}
        curves = []
        for member, indices in family.items():
            for name in (name for name in styles if name in result.columns):
                values = _cells(result, name, load, {**indices, along: order})
                curves.append(Trend(axis.places[order], values, member, styles[name]))
            if along == plan.fit_axis:
                for fit, value in _best_fits(result, _AIMS.get(column), indices):
                    curves.append(Trend(np.array([fit]), np.array([value], float), member, "best"))
        panels.append(Panel(label, curves, logarithmic="life" in column))
    return trends_figure(
        panels,
        _axis_label(plan, axis),
        "" if second is None else _axis_label(plan, plan.axes[second]),
        _title(plan, load, along, along if second is None else second),
        [_value_label(axis, index) for index in order] if axis.labels else None,
    )


def _maps(result: SweepData, across: int, up: int) -> Any:
    plan = result._plan
    x, y = (np.array(plan.axes[i].spread(_MOST_MAPPED)) for i in (across, up))
    load, maps = plan.load_along(up), []
    for column, label in _shown(result).items():
        valley = [
            (fit, plan.axes[up].places[index])
            for index in (y.tolist() if across == plan.fit_axis and result.best else ())
            for fit, _ in _best_fits(result, _AIMS.get(column), {up: index})
        ]
        values = _cells(result, column, load, {across: x[None, :], up: y[:, None]})
        maps.append(Map(label, values, np.array(valley), logarithmic="life" in column))
    places = plan.axes[across].places[x], plan.axes[up].places[y]
    labels = _axis_label(plan, plan.axes[across]), _axis_label(plan, plan.axes[up])
    return maps_figure(maps, places, labels, _title(plan, load, across, up))

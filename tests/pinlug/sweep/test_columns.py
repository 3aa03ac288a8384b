"""The columns of sweep.csv and the keys of sweep.json, as written, against single runs."""

import csv
import json

import numpy as np
import pytest

import pinlug

FIT, FITS = "pin.radial_interference", [0.0, 0.02, 0.046]
CASE = {
    "units": "mm-N-MPa",
    "lug": {"material": "7075-T73", "hole_diameter": 20, "width": 44, "thickness": 8, "length": 50},
    "model": {"cells_around": 24},
    "loads": [{"name": "low", "force": 6000}, {"name": "high", "force": 17000, "angle": -15}],
}
FATIGUE = {"cycles": [{"between": ["low", "high"]}], "reliability": 0.999}


def read(path):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    with path.open(encoding="utf-8", newline="") as file:
        return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(file)]


def case(**tables):
    return pinlug.load_case(CASE | tables)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """Return the result, the rows of sweep.csv and sweep-best.csv, and sweep.json."""
    folder = tmp_path_factory.mktemp("sweep")
    options = {"stress_range": ["low", "high"], "hoop_at": [60, 300], "best": ["peak", "range"]}
    result = pinlug.sweep(case(fatigue=FATIGUE), {FIT: FITS} | options)
    result.write(folder, pictures=False)
    tables = read(folder / "sweep.csv"), read(folder / "sweep-best.csv")
    return result, *tables, json.loads((folder / "sweep.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("point", [1, 3])
def test_every_cell_is_that_of_a_single_run(swept, point):
    single = pinlug.run(case(fatigue=FATIGUE).replace({FIT: FITS[point - 1]}))
    rows = [row for row in swept[1] if row["point"] == point]
    angles = single["low"].hole.angle
    change = np.abs(single["high"].hole.hoop_stress - single["low"].hole.hoop_stress)
    for row, load in zip(rows, single.loads, strict=True):
        expected = {
            FIT: FITS[point - 1],
            "load": load.name,
            "peak_hoop_stress": load.peak_hoop_stress,
            "peak_angle": load.peak_angle,
            "kt_net": load.peak_hoop_stress * 24 * 8 / load.force,
            "kt_bearing": load.peak_hoop_stress * 20 * 8 / load.force,
            "peak_pressure": load.peak_pressure,
            "contact_arc": load.contact_arc,
            "lift_off_force": load.lift_off_force or "",
            "life_cycles": single.fatigue["life_cycles"],
            "retirement_cycles": single.fatigue["retirement_cycles"],
            "critical_part": "lug",
            "static_failure": "false",
        }
        for angle in (60, 300):
            expected[f"hoop_stress_at_{angle}"] = load.hole.hoop_stress[angles == angle].item()
            expected[f"stress_range_at_{angle}"] = change[angles == angle].item()
        if point == 3:  # the fit never opens, so there is no cusp between the nodes
            expected |= {"stress_range": change.max(), "range_angle": angles[change.argmax()]}
        for key, value in expected.items():
            close = value if isinstance(value, str) else pytest.approx(value, rel=1e-5)
            assert row[key] == close, key


def test_the_extremes_are_the_least_and_greatest_points_at_their_worst_load(swept):
    result, rows, _, data = swept
    assert (data["keys"], data["columns"]) == ([FIT], list(rows[0]))
    assert (data["points"], data["failed_points"]) == (3, 0)
    assert list(data["extremes"]) == ["peak_hoop_stress", "stress_range", "life_cycles"]
    lines = iter(result.summary().replace(f"{result.verdict}\n", "").split("\n")[1:])
    for (column, ends), unit in zip(
        data["extremes"].items(), ("MPa", "MPa", "cycles"), strict=True
    ):
        worst = [max(rows[i : i + 2], key=lambda row: row[column]) for i in (0, 2, 4)]
        assert column.replace("_", " ").startswith(next(lines))
        for end, choose in (("least", min), ("greatest", max)):
            row = choose(worst, key=lambda row: row[column])
            for key in ("point", "load", column):
                assert ends[end][key] == row[key]
            assert next(lines).split()[:8] == [
                end, f"{row[column]:.4g}", unit, "at", FIT, "=", f"{row[FIT]:g}",
                "mm" + "," * (column == "peak_hoop_stress"),
            ]  # fmt: skip


def test_each_best_fit_has_the_figures_of_a_point_solved_there(swept):
    result, _, best, data = swept
    assert [row["objective"] for row in best] == ["peak", "range"]
    there = pinlug.sweep(case(), {FIT: [row[FIT] for row in best], "stress_range": ["low", "high"]})
    peaks = there["peak_hoop_stress"].reshape(2, 2).max(axis=1)
    for entries in (best, data["best"]):
        assert [entry["peak_hoop_stress"] for entry in entries] == pytest.approx(peaks)
        values = [entry["value"] for entry in entries]
        assert values == pytest.approx([peaks[0], there["stress_range"][2]])
    assert f"least peak stress   {best[0][FIT]:.4g} mm gives {peaks[0]:.4g} MPa" in result.summary()


def test_the_worst_life_and_peak_are_those_of_a_scan_of_the_band():
    """The diameters may be 0.01 to 0.05 mm apart."""
    loose = case(fatigue=FATIGUE).replace({"pin.diametral_clearance": 0.02, "loads.high.angle": 0})
    row = pinlug.sweep(loose, {"tolerances": {"hole": [0, 0.02], "pin": [-0.01, 0.01]}}).rows[1]
    ends = pinlug.sweep(loose, {"pin.radial_clearance": np.linspace(0.005, 0.025, 21)})
    for column, aim, choose in (
        ("peak_hoop_stress", "peak", np.argmax),
        ("life_cycles", "life", np.argmin),
    ):
        worst = ends.rows[1::2][choose(ends[column][1::2])]
        assert row[f"worst_{column}"] == pytest.approx(worst[column], rel=0.01)
        place = worst["pin.radial_clearance"]
        assert row[f"worst_{aim}_radial_clearance"] == pytest.approx(place, abs=0.001)


def test_a_history_gives_passes_hours_and_damage():
    fatigue = {"load_history": [2000, 17000, 5000, 12000], "hours_per_pass": 3}
    row = pinlug.sweep(case(fatigue=fatigue), {FIT: [0]}).rows[0]
    passes = pinlug.run(case(fatigue=fatigue)).fatigue["life_passes"]
    found = [row[key] for key in ("life_passes", "life_hours", "damage_per_pass")]
    assert found == pytest.approx([passes, 3 * passes, 1 / passes], rel=1e-5, abs=0)


def test_a_solid_gives_the_height_of_its_peak_and_of_its_range():
    model = {"kind": "3d", "cells_around": 8, "cells_through": 2}
    solid = case(model=model).replace({FIT: 0.08, "loads.high.moment": [2e4, 3e4, 0]})
    row = pinlug.sweep(solid, {FIT: [0.08], "stress_range": ["low", "high"]}).rows[1]
    single = pinlug.run(solid)
    bore = np.isclose(np.hypot(*single.nodes().T[:2]), 10)
    low, high = (single.stress(name, axes="polar")[bore, 1] for name in ("low", "high"))
    x, y, z = single.nodes()[bore][np.abs(high - low).argmax()]
    assert z != 0
    assert (row["peak_part"], row["peak_z"]) == ("lug", pytest.approx(single["high"].peak_z))
    assert row["range_z"] == pytest.approx(z)
    assert row["range_angle"] == pytest.approx(np.degrees(np.arctan2(y, x)) % 360)

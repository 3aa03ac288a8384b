"""Results at a prompt: iterating, naming, printing, plotting, pickling and making tables."""

import copy
import io
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas
import pytest

import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples"
COARSE = {"model.cells_around": 32}
FORCES = {"low": 5000, "limit": 30_000, "side": 8000}


@pytest.fixture(scope="module")
def case():
    return pinlug.Case(
        units="mm-N-MPa",
        lug=pinlug.Lug(material="7075-T73", hole_diameter=20, width=40, thickness=10, length=80),
        pin=pinlug.Pin(material="4340", radial_interference=0.01, friction=0.1),
        model=pinlug.Settings(cells_around=32),
        loads=[pinlug.Load(name, force, 90 * (name == "side")) for name, force in FORCES.items()],
        checks=pinlug.Checks(allowables={"lug_bearing": 600}),
        fatigue=pinlug.Fatigue(cycles=[{"between": ["low", "limit"]}]),
    )


@pytest.fixture(scope="module")
def results(case):
    return pinlug.run(case)


@pytest.fixture(scope="module")
def swept(case):
    return pinlug.sweep(case, {"lug.width": [10, 40], "pin.radial_interference": [0, 0.01, 0.02]})


@pytest.fixture(scope="module")
def fitted():
    case = pinlug.load_case(EXAMPLES / "calibrate.toml").replace(COARSE)
    return pinlug.calibrate(case, "pin.radial_interference")


JOBS = {
    "safe-life": lambda: pinlug.life(EXAMPLES / "life" / "safe-life.toml"),
    "low-cycle": lambda: pinlug.life(EXAMPLES / "life" / "low-cycle.toml"),
    "strain-life": lambda: pinlug.life(EXAMPLES / "strain-life" / "notch.toml"),
    "check": lambda: pinlug.check(EXAMPLES / "hand" / "clevis.toml"),
    "size": lambda: pinlug.size(EXAMPLES / "hand" / "shaft.toml"),
    "section": lambda: pinlug.section(EXAMPLES / "hand" / "angle.toml"),
    "beam": lambda: pinlug.beam(EXAMPLES / "hand" / "whirl.toml"),
}


@pytest.fixture(scope="module", params=["results", "swept", "fitted", *JOBS])
def any_result(request):
    return (
        JOBS[request.param]() if request.param in JOBS else request.getfixturevalue(request.param)
    )


def test_results_are_a_sequence_of_their_loads(results):
    assert len(results) == 3 and {load.name: load.force for load in results} == FORCES
    assert results["limit"] is results[1] is results[np.int64(-2)] is results.loads[1]
    assert [load.name for load in results[1:]] == ["limit", "side"]
    assert "limit" in results and results["low"] in results and "limt" not in results
    with pytest.raises(pinlug.InputError, match="Did you mean 'limit'"):
        results["limt"]
    with pytest.raises(IndexError):
        results[3]


def test_checks_are_those_of_the_file_and_cannot_be_spoiled(results):
    margins = [entry["least_margin"] for entry in results.checks]
    assert margins == pytest.approx([600 / (force / (20 * 10)) - 1 for force in FORCES.values()])
    results.checks[0]["lines"].clear()
    assert results.checks == results.to_dict()["checks"] and results.checks[0]["lines"]


def test_parts_and_interfaces_go_by_name_and_are_still_tuples(results):
    load = results["limit"]
    lug, pin = load.parts
    assert (lug.name, pin.name) == ("lug", "pin") and load.parts == (lug, pin)
    assert load.parts["lug"] is load.parts[0] is lug and load.parts["pin"] is load.parts[-1]
    assert isinstance(load.parts, tuple) and load.parts[1:] == (pin,)
    assert "pin" in load.parts and pin in load.parts and "bushing" not in load.parts
    assert load.interfaces["pin-lug"].force == pytest.approx((30_000, 0), abs=1e-3)
    with pytest.raises(pinlug.InputError, match=r"'washer'\. Choose from: lug, pin"):
        load.parts["washer"]


def written_table(path):
    table = pandas.read_csv(path)
    return table.rename(columns=lambda heading: heading.split(" (")[0])


def assert_same_table(table, written):
    pandas.testing.assert_frame_equal(
        table, written.reset_index(drop=True), check_dtype=False, rtol=1e-12, atol=1e-300
    )


def test_a_runs_tables_are_those_of_its_csv_files(results, tmp_path):
    results.write(tmp_path, pictures=False)
    load = results["side"]
    hole = written_table(tmp_path / "results-hole.csv").query("load == 'side'")
    assert list(hole.columns[1:]) == ["angle", "hoop_stress", "pressure", "shear", "gap"]
    assert_same_table(pandas.DataFrame(load.hole), hole.drop(columns="load"))
    line = written_table(tmp_path / "results-radial.csv").query("load == 'side' and angle == 135")
    assert_same_table(pandas.DataFrame(load.radial_lines[1]), line.drop(columns="load"))
    loads, figures = pandas.DataFrame(results), ["force", "peak_hoop_stress", "kt_net"]
    assert list(loads["name"]) == list(FORCES)
    assert_same_table(loads[figures], written_table(tmp_path / "results-loads.csv")[figures])
    assert list(pandas.DataFrame(load.parts)["name"]) == ["lug", "pin"]


def test_a_sweeps_table_is_that_of_its_csv_file(swept, tmp_path):
    swept.write(tmp_path, pictures=False)
    written = written_table(tmp_path / "sweep.csv")
    for table in (pandas.DataFrame(swept), pandas.DataFrame(swept.rows)):
        assert list(table.columns) == list(written.columns) and len(table) == 2 * 3 * 3
        numbers = ["point", "lug.width", "pin.radial_interference", "peak_hoop_stress"]
        assert_same_table(table[numbers], written[numbers])
        impossible = table["lug.width"] == 10
        assert table["peak_hoop_stress"].isna().equals(impossible) and impossible.sum() == 9


def test_every_result_prints_briefly_and_whole_on_demand(any_result):
    assert len(repr(any_result).splitlines()) <= 13
    whole = [any_result.summary(), *(f"warning: {text}" for text in any_result.warnings)]
    assert str(any_result) == "\n".join(whole)
    assert repr(any_result) == str(any_result) or "print() it" in repr(any_result)


def test_many_loads_print_as_the_worst_of_them(case):
    loads = [pinlug.Load(f"step {n}", 40_000 + 1000 * (n * 7 % 30)) for n in range(30)]
    changes = {"loads": loads, "fatigue": None, "pin": None, "checks.allowables.lug_bearing": 300}
    results = pinlug.run(case.replace(changes))
    text, worst = repr(results), results["step 17"]
    assert worst.force == 69_000 and worst.mesh_error < 0.02  # too small for a warning
    yielding, bearing = results.warnings
    assert "'step 17': the lug passes its yield" in yielding and "bearing is -0.130" in bearing
    assert len(text.splitlines()) <= 13 and len(text) < 1600
    assert re.search(rf"step 17: .* {worst.peak_hoop_stress:.4g} MPa", text)
    assert f"{300 / (69_000 / 200) - 1:+.3f}" in text and "Verdict: not met" in text


def test_a_load_prints_briefly_even_with_gauges(results, fitted):
    for load in (results["limit"], fitted.results.loads[-1]):
        text = repr(load)
        assert len(text.splitlines()) <= 8 and len(text) < 600
        assert load.name in text and f"{load.peak_hoop_stress:.5g}" in text
        assert len(repr(load.hole)) < 100 and len(repr(load.radial_lines)) < 400


def test_a_plot_is_of_the_load_asked_for_or_else_of_the_highest_peak(results):
    def drawn(figure):
        return max(np.max(line.get_ydata()) for line in figure.axes[0].lines)

    assert drawn(results.plot()) == pytest.approx(results["limit"].peak_hoop_stress)
    assert drawn(results.plot(load="low")) == pytest.approx(results["low"].peak_hoop_stress)
    hoop = results["side"].radial_lines[0].hoop_stress
    lines = [line for axes in results.plot("radial", "side").axes for line in axes.lines]
    assert any(np.array_equal(line.get_ydata(), hoop) for line in lines)
    assert results.plot("mesh") is not results.plot("mesh")


def test_a_calibration_plots_its_own_pictures_and_its_runs(fitted):
    assert "microstrain" in fitted.plot().axes[0].get_ylabel()
    assert "RMS" in fitted.plot("calibration-misfit").axes[0].get_ylabel()
    assert fitted.results.plot("gauges").axes


def test_an_unknown_picture_lists_the_known(results, swept):
    with pytest.raises(pinlug.InputError, match=r"Choose from: hole, radial, stress, mesh, .*life"):
        results.plot("hoop")
    with pytest.raises(pinlug.InputError, match="load='limit'"):
        results.plot("limit")
    with pytest.raises(pinlug.InputError, match="no load is named 'limt'"):
        results.plot(load="limt")
    with pytest.raises(pinlug.InputError, match=r"Choose from: .*sweep-map"):
        swept.plot("contours")
    with pytest.raises(pinlug.InputError, match="has no picture"):
        JOBS["check"]().plot()


def files_of(result, folder):
    assert result.write(folder, pictures=False) == []
    clock = rb"\d{4}-\d\d-\d\d \d\d:\d\d UTC"
    return {file.name: re.sub(clock, b"", file.read_bytes()) for file in folder.iterdir()}


def pixels(result):
    figure = result.plot()
    figure.set_layout_engine("none")  # which takes most of the time
    raw = io.BytesIO()
    figure.savefig(raw, format="raw", dpi=30)
    return raw.getvalue()


def test_every_result_pickles_and_copies(any_result, tmp_path):
    restored = copy.deepcopy(pickle.loads(pickle.dumps(any_result)))
    assert str(restored) == str(any_result)
    assert files_of(restored, tmp_path / "restored") == files_of(any_result, tmp_path / "first")
    if "least_margin" not in json.dumps(any_result.to_dict()) or hasattr(any_result, "case"):
        assert pixels(restored) == pixels(any_result)


def test_an_unpickled_run_has_its_fields(results):
    restored, points = pickle.loads(pickle.dumps(results)), [[0, 12], [-30, 5]]
    for name in ("displacement", "stress", "strain"):
        for arguments in (("side", "pin"), ("limit", "lug", points)):
            fields = (getattr(one, name)(*arguments) for one in (restored, results))
            assert np.array_equal(*fields)
    assert restored["limit"].parts["pin"] == results["limit"].parts["pin"]

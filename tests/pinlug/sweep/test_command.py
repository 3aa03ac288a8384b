"""The [sweep] table and `pinlug sweep`, as a user meets them."""

import csv
import json
from pathlib import Path

import pytest

import pinlug


def rows_in(folder):
    with Path(folder, "sweep.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_grid_gives_rows_a_summary_and_pictures(cli, case_file):
    path = case_file(
        '"pin.radial_clearance" = { from = -0.03, to = 0.01, count = 5 }\n'
        "loads.pull.force = [0, 10000]\n"
        'stress_range = ["assembled", "pull"]'
    )
    done = cli("sweep", path, "--out", "out")
    assert done.status == 0 and "10 points" in done.out and "not drawn" not in done.err
    rows = rows_in("out")
    assert [row["pin.radial_clearance"] for row in rows[::2]] == [
        "-0.03", "-0.02", "-0.01", "0", "0.01"
    ]  # fmt: skip
    assert [row["kt_net"] == "" for row in rows] == [True, False] * 5
    assert float(rows[1]["kt_net"]) == pytest.approx(float(rows[1]["peak_hoop_stress"]) / 50)
    data = json.loads(Path("out/sweep.json").read_text(), parse_constant=pytest.fail)
    assert (data["format"], data["units"], data["points"]) == (1, "mm-N-MPa", 10)
    assert pinlug.load_case(data["case"]).sweep == pinlug.load_case(path).sweep
    assert len(list(Path("out").glob("*.png"))) == 5

    Path("out/sweep-mine.png").touch()
    cli("sweep", case_file('"pin.friction" = [0]'), "--out", "out", "--restart", "--no-pictures")
    assert [path.name for path in Path("out").glob("*.png")] == ["sweep-mine.png"]


def test_run_ignores_the_table(case_file):
    swept = pinlug.run(case_file('"loads.pull.force" = [1, 2]\ndesigns = "absent.csv"'))
    assert [load.force for load in swept.loads] == [20000]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("{ from = 0.3, to = 0, step = 0.1 }", [0.3, 0.2, 0.1, 0.0]),
        ("{ from = 0.01, to = 1, count = 3, spacing = 'log' }", [0.01, 0.1, 1.0]),
        ("{ from = 0.2, to = 0.2, count = 1 }", [0.2]),
        ("0.5", [0.5]),
    ],
)
def test_ranges(case_file, given, values):
    assert pinlug.load_case(case_file(f"pin.friction = {given}")).sweep.grid == {
        "pin.friction": values
    }


def test_designs_have_units_names_and_blanks(cli, case_file, tmp_path):
    (tmp_path / "d.csv").write_text(
        "Name;lug.width (in);loads.pull.force [kN];Model.cells around;Notes\n"
        "=A1;2;12,5;16;as drawn\nplain;;;;\n"
    )
    assert cli("sweep", case_file('designs = "d.csv"'), "--no-pictures").status == 0
    first, second = rows_in("case-results")
    assert (first["design"], second["design"]) == ("'=A1", "plain")
    assert (float(first["lug.width"]), float(first["loads.pull.force"])) == (50.8, 12500)
    assert second["lug.width"] == second["error"] == first["error"] == ""
    assert not list(Path("case-results").glob("*.png"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("width\n40\n", "'width' is not a key"),
        ("lug.width\n40\nwide\n41\n", "row 3"),
        ("lug.width (kN)\n40\n", "unit of force"),
        ("pin.friction (%)\n1\n", "takes no unit"),
        ("lug.widht\n40\n", "Did you mean 'width'"),
        ("lug.widht (mm)\n40\n", "Did you mean 'width'"),
    ],
)
def test_bad_designs_are_refused(cli, case_file, tmp_path, text, message):
    (tmp_path / "d.csv").write_text(text)
    done = cli("sweep", case_file('designs = "d.csv"'))
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("", "nothing to sweep"),
        ('"pin.frictoin" = [0, 1]', "Did you mean 'friction'"),
        ('"loads.push.force" = [1]', "names no item"),
        ('"lug.support" = [1]', "lug.support"),
        ('"pin.friction" = []', "give a list"),
        ('"pin.friction" = ["0.1"]', "not a finite number"),
        ('"pin.friction" = [nan]', "not a finite number"),
        ('"pin.friction" = { from = 0, to = 1 }', "one of count and step"),
        ('"pin.friction" = { from = 0, to = 1, cuont = 3 }', "Did you mean 'count'"),
        ('"pin.friction" = { from = 0, to = 1, count = 0 }', "at least 2"),
        ('"pin.friction" = { from = 0, to = 1, step = 0.3 }', "whole number of steps"),
        ('"pin.friction" = { from = 0, to = 1, step = 0 }', "limit"),
        ('"pin.friction" = { from = 0, to = 1, count = 3, spacing = "log" }', "same sign"),
        ("lug.width = {from=40,to=50,count=2000}\nlug.length = {from=40,to=50,count=999}", "limit"),
        ('"pin.radial_clearance" = [0]\n"pin.diametral_interference" = [0]', "same thing"),
        ('"loads.1.force" = [1]\n"loads.pull.force" = [2]', "same thing"),
        ('"materials.steel.E" = [1e5, 2e5]', "no material that a part is made of"),
        ('"bushing.friction" = [0.1]', "needs a [bushing]"),
        ("friction = [0.1]", "written in full"),
        ('"pin.friction" = [0]\nstress_range = ["pul", "assembled"]', "Did you mean 'pull'"),
        ('"pin.friction" = [0]\nbest = "peak"', "swept fit"),
        ('"pin.radial_clearance" = [0, 0.01, 0.02]\nbest = "range"', "stress_range"),
        ('"pin.radial_clearance" = [0, 0.01, 0.02]\nbest = "life"', "[fatigue]"),
        ("tolerances = {}", "deviations"),
        ("tolerances = { hole = [20, 20.02] }", "in the tolerance band"),
        ('"lug.width" = [20.0001, 20.0002]', "no point of the sweep has a solution"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_remedy(cli, case_file, lines, message):
    done = cli("sweep", case_file(lines))
    assert done.status == 2
    assert "case.toml" in done.err and message in done.err


def test_bad_options_are_refused(cli, case_file, tmp_path):
    path = case_file('"pin.friction" = [0]')
    assert "workers" in cli("sweep", path, "--workers", "0").err
    (tmp_path / "file").touch()
    done = cli("sweep", path, "--out", "file/below")
    assert done.status == 2 and "--out" in done.err


def test_the_table_of_designs_in_the_examples(examples):
    case = pinlug.load_case(examples / "designs.toml").replace({"model.cells_around": 16})
    result = pinlug.sweep(case)
    assert len(result) == 12 and not any(result["error"])
    ticks = result._drawings()["sweep-design.png"]().axes[0].get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["baseline", "narrow", "wide", "long nose"]

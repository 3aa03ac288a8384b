"""What the report says, and that it never costs the numbers."""

import base64
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pinlug
from pinlug._report import publish
from pinlug._run.result import Results

EXAMPLES = Path(__file__).parents[3] / "examples"
NET, BEARING = 30000 / ((50 - 20) * 10), 30000 / (20 * 10)


def test_a_run_has_all_that_a_checker_needs_with_the_verdict_first(plain, report):
    page = report(plain)
    order = [
        "Test lug", "Results only: no limit was checked", "The joint", "Inputs", "Assumptions",
        "Evidence of convergence", "Stresses and contact", "Hand checks", "Prepared by",
    ]  # fmt: skip
    places = [page.text.index(words) for words in order]
    assert places == sorted(places)
    assert f"{plain['pull'].peak_hoop_stress:.4g} MPa" in page.row("Peak hoop stress")[0]
    assert page.row("net section") == [
        "P / ((w - D) * t) = 30000 / ((50 - 20) * 10)",
        f"{NET:g} MPa",
        f"{plain['pull'].peak_hoop_stress:.4g} peak hoop stress",
    ]
    assert page.row("hole_diameter") == ["20", "mm"]
    assert page.row("E") == ["70000", "MPa"]
    assert page.row("nu") == ["0.3", ""]
    assert pinlug.__version__ in page.row("Program")[0]
    assert not re.search(r"\b(nan|inf|None)\b(?!:)", page.text)


@pytest.mark.parametrize(
    ("changes", "verdict", "finding"),
    [
        ({"checks.allowables.lug_tension": 1.25 * NET}, "Within the limits given: hand", "+0.250"),
        ({"checks.allowables.lug_bearing": 0.9 * BEARING}, "Not met: hand margins", "-0.100"),
        ({"checks.allowables.lug_tension": NET - 1e-3}, "Not met: hand margins", "-0.000"),
        (
            {"checks.allowables.lug_tension": 2 * NET, "loads.pull.angle": 5},
            "Needs attention: hand margins",
            "Net section: outside its validity",
        ),
        ({"materials.alloy.yield_strength": NET}, "Not met: yield", "What happens past yield"),
        ({"lug.material": "7075-T73"}, "Needs attention: material data", "not design allowables"),
    ],
)
def test_the_verdict_is_the_worst_finding(case, report, changes, verdict, finding):
    results = pinlug.run(case({**changes, "model.cells_around": 64}))
    page = report(results)
    assert verdict in page.text
    assert finding in page.text
    assert all(warning in page.text for warning in results.warnings)


def test_the_assumptions_are_those_of_the_case(case, plain, report):
    changes = {
        "model.kind": "plane-strain", "lug.support": "roller", "pin.material": "alloy",
        "pin.friction": 0.2, "pin.diametral_interference": 0.05, "units": "in-lbf-psi",
        "materials.alloy.E": 1e7,
    }  # fmt: skip
    one, other = report(plain).text, report(pinlug.run(case(changes))).text
    for words in ("Plane stress:", "The pin is rigid", "neat fit, no friction", "is clamped"):
        assert words in one and words not in other
    for words in ("Plane strain:", "rollers", "radial interference 0.025 in,", "Coulomb"):
        assert words in other and words not in one
    assert "MPa" not in other


def test_of_many_loads_the_worst_are_set_out(case, report):
    loads = [{"name": f"L{k}", "force": 1000.0 * k} for k in range(1, 15)]
    loads[0] = {"name": "push", "force": -20000}  # a low peak, but the least bearing margin
    page = report(pinlug.run(case({"loads": loads, "checks.allowables.lug_bearing": 150})))
    assert "Load 'L14': interfaces" in page.text
    assert "Load 'L2': interfaces" not in page.text
    assert "+0.500" in page.row("bearing")
    assert "12 of the 14 loads" in page.text


@pytest.mark.parametrize(
    ("asked", "state"),
    [
        ({"service_life": 1e15}, "Not met"),
        ({"service_life": 10}, "Attention"),  # no scatter is allowed for
        ({"service_life": 10, "reliability": 0.999999}, "Met"),
    ],
)
def test_a_life_is_judged_only_against_a_service_life(report, asked, state):
    fatigue = {"material": "7075-T73", "stress_history": [0, 250], **asked}
    page = report(pinlug.life({"units": "mm-N-MPa", "fatigue": fatigue}))
    assert page.row("Service life")[1] == state
    assert page.row("stress_history") == ["[0, 250]", "MPa"]
    assert ("reliability 0.999999." in page.text) == ("reliability" in asked)
    assert "notch_rule" not in page.text


@pytest.mark.parametrize(("peak", "words"), [(0, "unlimited"), (900, "Not met: static strength")])
def test_the_two_ends_of_life(report, peak, words):
    fatigue = {"material": "7075-T73", "stress_history": [0, peak]}
    assert words in report(pinlug.life({"units": "mm-N-MPa", "fatigue": fatigue})).text


@pytest.mark.parametrize(
    "job", ["life/low-cycle.toml", "strain-life/notch.toml", "strain-life/famsh/lug.input"]
)
def test_each_life_method_is_reported(report, job):
    result = pinlug.life(EXAMPLES / job)
    page = report(result)
    assert f"{result.fatigue['life_passes']:.4g} passes" in page.row("Life")[0]
    assert "damaging cycles" in page.text


def test_a_run_with_fatigue_shows_its_critical_site(report):
    results = pinlug.run(
        pinlug.load_case(EXAMPLES / "fatigue.toml").replace({"model.cells_around": 16})
    )
    page = report(results)
    assert f"{results.fatigue['life_cycles']:.4g} cycles" in page.row("Life")[0]
    assert "Critical site of the lug" in page.text
    assert "only by the factors given" in page.text


def test_a_sweep_shows_its_extremes_and_its_failed_points(case, report):
    weak = case({"materials.alloy.yield_strength": NET})
    page = report(pinlug.sweep(weak, {"lug.width": [15, 40, 60]}, workers=1))
    assert "Not met: margins." in page.text and "Needs attention: convergence." in page.text
    assert "yield of the lug, under 'pull', at point 2 (lug.width = 40 mm)" in page.text
    assert "1 of 3 points: there is no solution" in page.text
    assert re.fullmatch(
        r"Least: \S+ MPa at lug.width = 60 mm. Greatest: \S+ MPa at lug.width = 40 mm.",
        page.row("Peak hoop stress")[0],
    )
    assert page.row("Convergence")[0].startswith("2 of 3 points")
    assert page.row("1")[:2] == ["15", "no solution"]
    assert page.row("lug.width") == ["[15, 40, 60]", "mm"]


def test_designs_and_readings_from_files_are_set_out(case, report, tmp_path):
    files = {
        "designs.csv": "design,lug.width (in),lug.thickness\nwide,2.5,10\nthick,2,12\n",
        "gauges.csv": "name,x,y,direction\nA,-50,0,0\n",
        "readings.csv": "force,A\n20000,555\n10000,277\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    designs, gauges, readings = (str(tmp_path / name) for name in files)
    assert report(pinlug.sweep(case(), {"designs": designs})).row("wide") == ["63.5", "10"]
    read = case({"loads.pull.gauges": gauges, "loads.pull.gauge_readings": readings})
    assert report(pinlug.run(read)).row("A")[0] == "555"


def test_a_calibration_shows_the_fit_and_hashes_the_case_as_given(report):
    start = pinlug.load_case(EXAMPLES / "callinan.toml").replace({"model.cells_around": 16})
    fit = pinlug.calibrate(start, "loads.test.force")
    page = report(fit)
    assert page.row("loads.test.force")[:2] == ["N", "50000"]
    assert f"{fit.gauge_rms:.0f} after" in page.row("Error of the fit")[0]
    assert len({page.digest, report(fit.results).digest, report(pinlug.run(start)).digest}) == 3


def test_only_pictures_just_drawn_are_embedded(plain, page, tmp_path, monkeypatch):
    def fails():
        raise RuntimeError("no display")

    drawings = {"pull-hole.png": plain._drawings()["pull-hole.png"], "pull-stress.png": fails}
    monkeypatch.setattr(Results, "_drawings", lambda _: drawings)
    out = tmp_path / "out"
    out.mkdir()
    for name in ("mesh.png", *drawings):
        (out / name).write_bytes(b"from an earlier run")
    [older] = plain.write(out, pictures=False)
    assert "did not write: pull-hole.png" in older
    assert not page((out / "report.html").read_text(encoding="utf-8")).all("img")
    [warning] = plain.write(out)
    shown = page((out / "report.html").read_text(encoding="utf-8"))
    [picture] = (base64.b64decode(x["src"].partition(",")[2]) for x in shown.all("img"))
    assert picture.startswith(b"\x89PNG")
    assert picture == (out / "pull-hole.png").read_bytes()
    assert shown.row("Missing") == [warning]


def test_a_failed_report_costs_no_numbers_and_leaves_no_old_one(cli, monkeypatch):
    command = "life", EXAMPLES / "life/safe-life.toml", "--out", "out", "--no-pictures"
    assert cli(*command).status == 0
    assert Path("out/report.html").exists()
    Path("out/results.json").unlink()
    monkeypatch.setattr(publish, "_template", lambda: 1 / 0)
    outcome = cli(*command)
    assert outcome.status == 0
    assert "report.html was not written" in outcome.err
    assert json.loads(Path("out/results.json").read_text())["fatigue"]["life_passes"] > 0
    assert not Path("out/report.html").exists()


def test_a_report_without_pictures_loads_no_drawing_library(tmp_path):
    script = (
        "import sys, pinlug\n"
        "case = pinlug.load_case(sys.argv[1]).replace({'model.cells_around': 16})\n"
        "assert not pinlug.run(case).write(sys.argv[2], pictures=False)\n"
        "assert not {'matplotlib', 'pyvista'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, EXAMPLES / "callinan.toml", tmp_path], check=True)
    assert "<svg" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_every_result_shows_in_a_notebook(case, plain, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    start = pinlug.load_case(EXAMPLES / "callinan.toml").replace({"model.cells_around": 16})
    for result, words, pictures in (
        (plain, "Peak hoop stress", 1),
        (pinlug.sweep(case(), {"loads.pull.force": [1000, 2000]}), "loads.pull.force = 2000 N", 1),
        (pinlug.calibrate(start, "loads.test.force"), "Fitted values", 1),
        (pinlug.life(EXAMPLES / "life/safe-life.toml"), "Retirement", 1),
        (pinlug.check(case()), "P / (D * t)", 0),
        (pinlug.beam(EXAMPLES / "hand/pin.toml"), "deflection", 1),
    ):
        shown = page(result._repr_html_())
        assert words in shown.text
        assert len(shown.all("img")) == pictures
        assert not shown.all("body")
    assert not list(tmp_path.iterdir())


def test_the_style_touches_nothing_outside_the_report():
    rules = re.sub(r"/\*.*?\*/|@media[^{]*\{", "", publish._read("report.css"))
    selectors = ",".join(re.findall(r"([^{}]+)\{", re.sub(r"\(.*?\)", "", rules))).split(",")
    assert len(selectors) > 30
    assert all(selector.strip().startswith(".pinlug") for selector in selectors)

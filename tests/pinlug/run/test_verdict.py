"""One verdict, on the whole joint, wherever it is shown."""

import json
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

import fe
import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples"
CASE = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"al": {"E": 71_000, "nu": 0.33}, "steel": {"E": 200_000, "nu": 0.3}},
        "lug": {"material": "al", "hole_diameter": 20, "width": 40, "thickness": 10, "length": 80},
        "model": {"cells_around": 32},
        "loads": [{"name": "a", "force": 20_000}],
        "output": {"radial_lines": []},
    }
)
BUSHED = {
    "materials.bronze": {"E": 110_000, "nu": 0.33, "yield_strength": 150},
    "bushing": {"material": "bronze", "inner_diameter": 16, "radial_interference": 0.02},
}


def run(changes):
    return pinlug.run(CASE.replace(changes))


def at_nodes(results, part="lug"):
    return fe.von_mises(results.stress("a", part)).max()


def says(verdict, words):
    return any(words in text for text in verdict.not_checked)


def test_a_cusp_between_nodes_fails_the_joint_everywhere_that_it_is_shown(cli):
    case = CASE.replace({"pin.friction": 0.3, "materials.al.yield_strength": 300})
    case.write("lug.toml")
    done, results = cli("run", "lug.toml", "--out", "out", "--no-pictures"), pinlug.run(case)
    verdict = json.loads(Path("out/results.json").read_text())["verdict"]
    peak = results["a"].peak_hoop_stress  # the only stress where contact ends, in plane stress
    assert at_nodes(results) < 300 < peak
    assert (done.status, verdict["status"]) == (0, "not met") and verdict == results.verdict
    assert verdict["least_margin"] == pytest.approx(300 / peak - 1)
    governing = f"Least margin {300 / peak - 1:+.3f}: yield of the lug, under &#39;a&#39;."
    assert f"Not met: yield. {governing}" in Path("out/report.html").read_text(encoding="utf-8")
    assert done.out.splitlines()[1] == "Verdict: not met. " + governing.replace("&#39;", "'")
    assert says(results.verdict, "past yield") and says(results.verdict, "pin bending")
    assert results["a"].parts["lug"].peak_von_mises_at[1] > 0  # of two mirror images, the first


def test_a_cusp_in_plane_strain_has_its_axial_stress():
    load = run({"pin.friction": 0.3, "model.kind": "plane-strain"})["a"]
    expected = load.peak_hoop_stress * math.sqrt(1 - 0.33 + 0.33**2)
    assert load.parts["lug"].peak_von_mises == pytest.approx(expected)


def test_a_bushings_bore_has_its_cusp_too():
    """Hoop stress rises steeply to the edge of contact, so a finer mesh's nodes lead up to it."""
    bushing = {
        "material": "steel",
        "inner_diameter": 15,
        "radial_interference": 0.01,
        "friction": 0.3,
    }
    pin = {"material": "steel", "radial_clearance": 0.01, "friction": 0.15}
    changes = {"bushing": bushing, "pin": pin, "loads.a.force": 24_000, "model.cells_around": 40}
    coarse, fine = run(changes), run(changes | {"model.cells_around": 96})
    peaks = [results["a"].parts["bushing"].peak_von_mises for results in (coarse, fine)]
    low, high = (at_nodes(results, "bushing") for results in (coarse, fine))
    # With friction it falls away as the root of the distance, and so of the nodes' spacing.
    cusp = high + (high - low) / (math.sqrt(96 / 40) - 1)
    assert peaks[0] == pytest.approx(peaks[1], rel=0.01) and peaks[1] == pytest.approx(
        cusp, rel=0.03
    )
    assert low < high < 0.97 * cusp


def test_the_oblique_margin_is_in_the_table_of_a_run_and_governs_as_in_a_check():
    efficiency = {"net_section": 0.9, "shear_bearing": 1.0, "transverse": 0.2}
    checks = {"allowables": {"lug_tension": 300, "lug_bearing": 700}, "efficiency": efficiency}
    changes = {"checks": checks, "loads.a.angle": 45, "lug.length": 30}
    results, each = run(changes), 20_000 / math.sqrt(2)
    margin = ((each / 54_000) ** 1.6 + (each / 12_000) ** 1.6) ** -0.625 - 1
    assert results.verdict.least_margin == pytest.approx(margin)
    assert results.verdict.margins == pinlug.check(CASE.replace(changes)).verdict.margins
    row = next(x for x in results.summary().splitlines() if x.startswith("  oblique load ratio"))
    assert f"margin {margin:+.2f}" in row


def test_thin_cheeks_are_in_the_summary_the_report_and_a_sweep():
    changes = {"pin.material": "steel", "clevis": {"thickness": 2.5}, "model.cells_around": 12}
    case = CASE.replace(changes | {"materials.al.yield_strength": 400, "model.cells_through": 2})
    results = pinlug.run(case)
    load, cheeks = results["a"], results["a"].cheek_peak_hoop_stress
    assert cheeks == pytest.approx(2 * load.peak_hoop_stress, rel=0.1)  # half of the thickness
    assert f"in the cheeks     {cheeks:.4g} MPa" in results.summary()
    assert f"{cheeks:.4g} in the cheeks" in repr(results)
    assert results.verdict.critical.startswith("yield of the upper_cheek")
    assert sum("passes its yield" in text for text in results.warnings) == 1
    assert says(results.verdict, "yield of the pin: no yield_strength")
    [row] = pinlug.sweep(case, {"loads.a.force": [20_000]}).rows
    assert row["cheek_peak_hoop_stress"] == pytest.approx(cheeks)


def test_a_singular_corner_is_named_and_hides_no_real_yielding():
    loads = [{"name": "a", "force": 10_000, "angle": 90}, {"name": "pull", "force": 26_000}]
    results = run({"loads": loads, "materials.al.yield_strength": 330})
    part, (corner, real) = results["a"].parts["lug"], results.verdict.margins
    assert part.singularity == "a clamped corner"
    assert np.abs(part.peak_von_mises_at) == pytest.approx((80, 20))
    beam = 6 * 10_000 * 80 / (10 * 40**2)
    assert 0.8 * beam < part.von_mises_elsewhere < beam < 330 < part.peak_von_mises
    assert "singular" in results.verdict.critical
    assert f"{330 / part.von_mises_elsewhere - 1:+.3f}" in corner["caveat"]
    assert (real["load"], real["caveat"]) == ("pull", "") and real["margin"] < 0
    assert run({"loads": loads[:1], "lug.support": "roller"})["a"].parts["lug"].singularity is None


def test_a_sharp_inner_corner_is_named():
    side = [[20, 20], [-30, 20], [-30, 3], [-60, 3], [-60, 20], [-80, 20]]
    first, *corners = [*side, *([x, -y] for x, y in reversed(side)), side[0]]
    outline = [{"from": first, "to": corners[0]}, *({"to": x} for x in corners[1:])]
    changes = {"lug.length": None, "lug.outline": outline, "materials.al.yield_strength": 900}
    results = run(changes | {"model.cells_around": 16})
    part = results["a"].parts[0]
    assert says(results.verdict, "a sharp inner corner of the lug")
    assert part.singularity == "a sharp inner corner"
    assert part.peak_von_mises_at[1] == pytest.approx(3)


@pytest.mark.parametrize("more", [BUSHED, {"pin.material": "steel", "model.kind": "plane-strain"}])
def test_each_row_of_a_sweep_has_the_verdict_of_a_run(more):
    strengths = {"materials.al.yield_strength": 400, "materials.steel.yield_strength": 60}
    case = CASE.replace(more | strengths | {"model.cells_around": 16})
    angles = np.linspace(0, 180, 61).tolist()  # enough rows for only the edges to be read
    swept = pinlug.sweep(case, {"loads.a.angle": angles}, workers=1)
    for row in swept.rows[::30]:
        verdict = pinlug.run(case.replace({"loads.a.angle": row["loads.a.angle"]})).verdict
        assert row["least_margin"] == pytest.approx(verdict.least_margin, rel=1e-6)
        assert (row["verdict"], row["critical"]) == (verdict.status, verdict.critical)
        assert row["not_checked"].split(" | ") == verdict.not_checked
    assert swept.to_dict()["verdict"]["least_margin"] == swept["least_margin"].min()
    met = np.count_nonzero(swept["least_margin"] >= 0)
    assert swept.verdict.status == "not met" and f"met at {met} of 61 points" in swept.summary()


def test_a_sweep_judges_the_whole_band_of_tolerances():
    """With no load, Lame's ring gives the stress of the tightest fit."""
    wide = {"lug.width": 400, "lug.length": 200, "materials.al.yield_strength": 200}
    case = CASE.replace(wide | {"loads.a.force": 0, "model.cells_around": 16})
    tolerances = {"hole": [0, 0], "pin": [0, 0.04]}
    swept = pinlug.sweep(case, {"pin.radial_interference": [0.01], "tolerances": tolerances})
    [row], per_mm = swept.rows, math.sqrt(3) * 71_000 / 1.33 / 10
    assert (row["verdict"], row["worst_verdict"]) == ("met", "not met")
    assert row["worst_least_margin"] + 1 == pytest.approx(200 / (0.03 * per_mm), rel=0.01)
    assert swept.verdict.least_margin == row["worst_least_margin"]


def test_a_bushing_may_yield_as_it_is_pressed_in():
    tight = BUSHED | {"bushing.radial_interference": 0.03, "pin.radial_clearance": 0.05}
    verdict = run(tight | {"loads.a.force": 0}).verdict
    hoop = pinlug.check(CASE.replace(tight))["checks"][0]["bushing_hoop_stress"]
    assert verdict.least_margin + 1 == pytest.approx(150 / abs(hoop), rel=0.1)


def test_a_life_is_judged_against_the_service_life():
    case = pinlug.load_case(EXAMPLES / "fatigue.toml").replace({"model.cells_around": 16})
    life = pinlug.run(case).fatigue["retirement_cycles"]
    verdict = pinlug.run(case.replace({"fatigue.service_life": 1.1 * life})).verdict
    assert (verdict.status, verdict.critical) == ("not met", "retirement life of the lug")
    assert verdict.least_margin == pytest.approx(1 / 1.1 - 1)
    swept = pinlug.sweep(case, {"fatigue.service_life": [0.9 * life, 1.1 * life]})
    assert says(swept.verdict, "not design allowables")
    assert swept.rows[0]["not_checked"].split(" | ") == verdict.not_checked
    assert list(swept["verdict"]) == 3 * ["met"] + 3 * ["not met"]


def test_a_warning_is_given_once_and_names_its_loads():
    loads = [
        {"name": name, "force": x} for name, x in zip("abcd", [3e4, 5e4, 1e3, 4e4], strict=True)
    ]
    limits = {"materials.al.yield_strength": 300, "checks.allowables.lug_bearing": 140}
    past_yield, bearing = run(limits | {"loads": loads, "model.cells_around": 48}).warnings
    assert past_yield.startswith("load 'b': the lug passes")
    assert past_yield.endswith("Likewise under 'a' and 'd'.")
    assert bearing == "load 'b': the hand margin in bearing is -0.440. Likewise under 'a' and 'd'."


def test_a_warning_about_the_lives_of_both_cheeks_is_given_once():
    changes = {"lug.material": "7075-T73", "pin.material": "steel", "clevis": {"thickness": 2.5}}
    changes["loads"] = [{"name": "none", "force": 0}, {"name": "a", "force": 18_000}]
    changes |= {"fatigue.cycles": [{"between": ["none", "a"]}], "model.cells_around": 12}
    [text] = [x for x in run(changes).warnings if "safe-life assumes no yielding" in x]
    assert "upper_cheek" in text and "lower_cheek" in text


@pytest.mark.parametrize("job", ["life/low-cycle.toml", "strain-life/notch.toml"])
def test_every_method_takes_a_service_life(job, monkeypatch):
    monkeypatch.chdir((EXAMPLES / job).parent)
    tables = tomllib.loads((EXAMPLES / job).read_text())
    tables["fatigue"]["service_life"] = 1e12
    result = pinlug.life(tables)
    life = result.fatigue.get("retirement_passes") or result.fatigue["life_passes"]
    assert result.verdict.least_margin + 1 == pytest.approx(life / 1e12, rel=1e-4)
    assert "Verdict: not met" in result.summary()


def test_a_sound_joint_has_no_warning_and_says_what_was_left_out():
    allowables = {"lug_tension": 450, "lug_bearing": 650, "pin_shear": 500}
    changes = {"lug.material": "7075-T73", "checks.allowables": allowables, "pin.material": "steel"}
    changes["loads"] = [{"name": "a", "force": 8000}, {"name": "b", "force": -8000}]
    results = run(changes | {"model.cells_around": 48})
    assert (results.verdict.status, results.warnings) == ("met", ())
    for words in ("not design allowables", "single shear", "shear out and pin bending: no allow"):
        assert says(results.verdict, words)
    assert says(results.verdict, "net section, under 'b': outside its validity")


def test_with_no_limit_nothing_is_met():
    verdict = run({}).verdict
    assert (verdict.status, verdict.least_margin, verdict.critical) == (
        "no limits given",
        None,
        None,
    )
    assert says(verdict, "yield of the lug") and says(verdict, "hand margins")

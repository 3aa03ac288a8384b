import json
import math
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import pinlug
from pinlug._run.analysis import Analysis

EXAMPLES = Path(__file__).parents[3] / "examples"
CLEVIS = EXAMPLES / "hand" / "clevis.toml"
PIN = 20 - 0.04
SINGLE = {"clevis": None, "bushing": None, "checks.fatigue": None}
SINGLE |= {"checks.allowables.bushing_bearing": None, "model.kind": "3d"}


def case(changes=None):
    return pinlug.load_case(CLEVIS).replace(changes or {})


def first(changes=None):
    return pinlug.check(case(changes))["checks"][0]


def test_stresses_and_margins_of_a_clevis(cli):
    outcome = cli("check", CLEVIS, "--out", "out")
    assert outcome.status == 0
    assert "P / ((w - D) * t) = 50000 / ((54 - 24) * 16) = 104.17 MPa" in outcome.out
    found = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["checks"]
    expected = {
        "net_section_stress": 5e4 / 480,
        "bearing_stress": 5e4 / 384,
        "shear_out_stress": 5e4 / 480,
        "bushing_bearing_stress": 5e4 / (PIN * 16),
        "clevis_bearing_stress": 2.5e4 / (PIN * 10),
        "pin_shear_stress": 2.5e4 / (math.pi * PIN**2 / 4),
        "pin_bending_stress": 2.5e5 / (math.pi * PIN**3 / 32),
        "least_margin": 270 / (1.5 * 1.15 * 5e4 / 480) - 1,
    }
    assert {key: found[0][key] for key in expected} == pytest.approx(expected)
    assert [entry["name"] for entry in found] == ["limit", "cruise", "rest"]
    assert found[2]["margins"]["net_section_stress"] is None


def test_single_shear_without_a_clevis():
    assert first(SINGLE)["pin_shear_stress"] == pytest.approx(5e4 / (math.pi * 23.96**2 / 4))


def test_pin_moment_is_that_of_a_beam_loaded_evenly_by_lug_and_cheeks():
    spread = [(0, 10, -2500), (11, 27, 3125), (28, 38, -2500)]
    job = {"units": "mm-N-MPa", "left_end": "pinned", "right_end": "pinned"}
    job["segments"] = [{"length": 38, "E": 2e5, "diameter": 20}]
    job["distributed"] = [{"from": a, "to": b, "load": q} for a, b, q in spread]
    peak = pinlug.beam(job)["beam"]["peaks"]["moment"]["value"]
    assert first()["pin_bending_moment"] == pytest.approx(peak)


@pytest.mark.parametrize("seed", range(16))
def test_each_printed_formula_gives_its_printed_value(seed):
    random = np.random.default_rng(seed)
    efficiency = {"net_section": 0.9, "shear_bearing": 1.1, "transverse": 0.6, "pin_peaking": 0.7}
    options = {
        "pin.inner_diameter": 8.0,
        "pin.material": "rigid",
        "pin.diametral_interference": random.uniform(0, 0.05),
        "lug.chamfer": 0.5,
        "lug.edge_distance": random.uniform(20, 35),
        "lug.taper_angle": random.uniform(-8, 20),
        "checks.efficiency": efficiency,
        "loads.limit.angle": random.uniform(-90, 90),
    }
    changes = {key: value for key, value in options.items() if random.random() < 0.5}
    changes |= (
        SINGLE if seed % 3 == 0 else {"bushing.diametral_clearance": 0.004} if seed % 3 == 1 else {}
    )
    if changes.get("pin.material"):
        changes.pop("pin.inner_diameter", None)
    for line in first(changes)["lines"]:
        value = eval(line["numbers"].replace("^", "**"), {"pi": math.pi})
        assert value == pytest.approx(line["value"], rel=2e-5), line


def test_lame_pressure_of_carriers_bushing():
    """Carrier (1988), Eq. 3.1: a steel bushing in an aluminium ring."""
    tables = {
        "units": "in-lbf-psi",
        "materials": {"alloy": {"E": 1e7, "nu": 0.33}, "steel": {"E": 28.5e6, "nu": 0.272}},
        "lug": {
            "material": "alloy",
            "hole_diameter": 1.2,
            "width": 2.47,
            "thickness": 1,
            "length": 3,
        },
        "bushing": {"material": "steel", "inner_diameter": 1.0, "radial_interference": 0.001},
        "pin": {"radial_clearance": 0.002},
        "loads": [{"name": "none", "force": 0}],
    }
    assert pinlug.check(tables)["checks"][0]["fit_pressure"] == pytest.approx(4388, abs=0.5)


def test_a_bushing_of_the_lugs_material_with_no_fit_is_part_of_the_lug():
    tight = {"pin.diametral_interference": 0.04, "clevis": None}
    bushed = first(tight | {"bushing.material": "alloy", "bushing.diametral_interference": 0})
    solid = first(tight | {"bushing": None, "lug.hole_diameter": 20})
    assert bushed["pin_fit_pressure"] == pytest.approx(solid["fit_pressure"])
    assert bushed["bushing_hoop_stress"] == pytest.approx(solid["fit_hoop_stress"])


def test_a_pressed_bushing_closes_on_a_neat_pin():
    assert "pin_fit_pressure" not in first()
    assert first({"pin.diametral_clearance": 0})["pin_fit_pressure"] > 0


@pytest.mark.parametrize(
    ("force", "angle", "valid"),
    [(5e4, 360, True), (-5e4, 180, True), (5e4, 30, False), (-5e4, 0, False)],
)
def test_a_direction_outside_a_formula_is_said(force, angle, valid):
    result = pinlug.check(case(SINGLE | {"loads.limit.force": force, "loads.limit.angle": angle}))
    lines = {line["key"]: line["valid"] for line in result["checks"][0]["lines"]}
    assert lines["net_section_stress"] == lines["shear_out_stress"] == valid
    assert lines["bearing_stress"] and lines["pin_shear_stress"]
    assert any("outside its validity" in text for text in result.verdict.not_checked) != valid
    # Under a straight push the lines err on the safe side, and there is nothing to act on.
    assert any("outside the validity" in text for text in result.warnings) == (angle == 30)
    assert ("OUTSIDE ITS VALIDITY" in result.summary()) != valid


def test_the_users_efficiency_factors():
    factors = {"checks.efficiency": {"net_section": 0.9, "shear_bearing": 1.0, "transverse": 0.5}}
    axial = first(factors)["margins"]
    assert axial["net_section_stress"] == pytest.approx(0.9 * 450 * 480 / (1.725 * 5e4) - 1)
    assert axial["shear_bearing_stress"] == pytest.approx(450 * 384 / (1.725 * 5e4) - 1)
    for angle, margin in ((1.01, axial["shear_bearing_stress"]), (90, 0.5 * 450 * 384 / 86250 - 1)):
        oblique = first(factors | {"loads.limit.angle": angle})["margins"]
        assert oblique["oblique_load_ratio"] == pytest.approx(margin, abs=0.01)
        assert "net_section_stress" not in oblique


def test_pin_bending_agrees_with_the_3d_clevis_where_no_warning_is_given():
    plain = {"bushing": None, "lug.hole_diameter": 20, "lug.thickness": 20, "lug.width": 40}
    joint = case(plain | {"checks": None, "model.cells_around": 24})
    joint = joint.replace({"loads": [{"name": "limit", "force": 5e4}]})
    hand, solved = pinlug.check(joint), Analysis([joint]).solve(joint)
    middle = abs(solved.parts["pin"].mesh.points[:, 2]) < 1e-9
    stress = solved.stress("limit")["pin"][middle, 2].max()
    as_meshed = hand["checks"][0]["pin_bending_stress"] * (PIN / 20) ** 3  # it fills the hole
    assert stress == pytest.approx(as_meshed, rel=0.05)
    assert not hand.warnings
    assert "no beam" in pinlug.check(joint.replace({"lug.thickness": 5})).warnings[0]
    assert "its edges" in pinlug.check(joint.replace({"lug.thickness": 30})).warnings[0]


def test_a_waisted_shank_is_checked():
    found = first({"lug.shank_width": 20, "lug.blend_radius": 30})
    assert found["shank_stress"] == pytest.approx(5e4 / (20 * 16))


def test_a_drawn_lug_with_its_hole_off_centre():
    corners = [[-70, -20], [25, -20], [25, 34], [-30, 34], [-40, 10], [-70, 10], [-70, -20]]
    edges = [{"from": a, "to": b} for a, b in pairwise(corners)]
    found = first(SINGLE | {"lug.length": None, "lug.outline": edges})
    areas = [5e4 / 16 / found[f"{key}_stress"] for key in ("net_section", "shear_out", "shank")]
    assert areas == pytest.approx([2 * (20 - 12), 2 * (25 - 12), 30])


def test_sizing_for_a_margin(cli):
    outcome = cli("size", CLEVIS, "--find", "pin-diameter", "--margin", "0.15", "--out", "out")
    found = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["sizing"]
    assert (outcome.status, found["governs"]) == (0, "pin bending")
    assert found["size"] == pytest.approx((32 * 2.5e5 * 1.725 * 1.15 / (math.pi * 1100)) ** (1 / 3))
    thickness = pinlug.size(CLEVIS, "lug-thickness", margin=0.15)["sizing"]["size"]
    assert thickness == pytest.approx(5e4 * 1.725 * 1.15 / (30 * 270))


def test_sizing_finds_a_narrow_window_and_names_an_empty_one():
    # Pin bending needs 18.39 mm for this margin, and shear-out allows up to 18.91 mm.
    found = pinlug.size(CLEVIS, "pin-diameter", margin=0.557)["sizing"]["size"]
    assert found == pytest.approx((32 * 2.5e5 * 1.725 * 1.557 / (math.pi * 1100)) ** (1 / 3))
    with pytest.raises(pinlug.InputError, match=r"limited by pin bending and shear out"):
        pinlug.size(CLEVIS, "pin-diameter", margin=1.0)


def test_sizing_for_a_life_by_hand():
    result = pinlug.size(CLEVIS, "lug-thickness", life=1e6)
    limit = 140 * 0.9 * (0.5061 + 2.25 / result["sizing"]["size"]) * 0.99821 / 2.8 * 0.4
    assert result["sizing"]["size"] == pytest.approx(7500 / 30 * (1 / limit + 1 / 450), rel=1e-5)
    assert result["hand_fatigue"]["lug"]["life_cycles"] is None


def test_sizing_for_a_life_by_finite_elements():
    coarse = pinlug.load_case(EXAMPLES / "fatigue.toml").replace({"model.cells_around": 16})
    life = pinlug.run(coarse).fatigue["life_cycles"]
    result = pinlug.size(coarse, "lug-thickness", life=life)
    assert result["sizing"]["size"] == pytest.approx(coarse.lug.thickness, rel=2e-3)
    assert result["fatigue"]["life_cycles"] >= life


@pytest.mark.parametrize(
    ("changes", "request_", "cause"),
    [
        ({}, {"margin": 0.1}, "say what to size"),
        ({}, {"find": "lug-thickness"}, "say what is required"),
        ({}, {"find": "lug-thickness", "margin": math.nan}, "--margin must be"),
        ({"checks": None}, {"find": "pin-diameter", "margin": 0}, r"add \[checks.allowables\]"),
        ({"checks": None}, {"find": "pin-diameter", "life": 1e5}, "--life needs"),
        (
            {"checks.allowables": {"lug_tension": 450}},
            {"find": "pin-diameter", "margin": 0},
            "nothing sizes",
        ),
        ({"loads.cruise.angle": 45}, {"find": "pin-diameter", "life": 1e5}, "oblique loads"),
    ],
)
def test_faulty_sizing_requests(changes, request_, cause):
    with pytest.raises(pinlug.InputError, match=cause):
        pinlug.size(case(changes), **request_)


def test_a_check_loads_no_mesher_or_compiler():
    code = f"import pinlug, sys; pinlug.check({str(CLEVIS)!r}); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numba", "gmsh", "matplotlib", "scipy.optimize"} & set(loaded.stdout.split())

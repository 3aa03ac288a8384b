"""Gauges against closed forms: a rigid pin pressed into a wide plate, and a shank in tension."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import pinlug
from pinlug._run.analysis import Analysis
from pinlug._run.gauges import GaugeSet
from postproc._gauges import principal_strains

EXAMPLES = Path(__file__).parents[3] / "examples"
E, NU, HOLE, PRESSED = 70000.0, 0.3, 10.0, 0.01
BASE = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": E, "nu": NU}},
    "lug": {"material": "alloy", "hole_diameter": 20, "width": 40, "thickness": 8, "length": 200},
    "loads": [{"name": "test", "force": 22400}],
}
SHANK = 1000.0  # microstrain: 22400 / (40 * 8 * E)
JOINTS = {
    "plate": {
        "lug.shape": "plate", "lug.width": 800, "lug.length": 400,
        "pin.radial_interference": PRESSED,
        "loads.test.force": 0, "loads.test.gauge_zero": "absolute",
    },
    "plane": {"model.cells_around": 32},
    "solid": {"model.kind": "3d", "model.cells_around": 16, "model.cells_through": 2},
    "clevis": {
        "model.cells_around": 16, "model.cells_through": 2, "pin.material": "alloy",
        "clevis": {"thickness": 5, "gap": 1},
    },
}  # fmt: skip


def lame(radius):
    """The hoop strain round a rigid pin in an infinite plate; the radial strain is its negative."""
    return 1e6 * PRESSED * HOLE / radius**2


@cache
def solved(joint):
    case = pinlug.load_case(BASE).replace(JOINTS[joint])
    return Analysis([case]).solve(case)


@pytest.fixture
def read(tmp_path):
    def readings(joint, text, **keys):
        (tmp_path / "g.csv").write_text(text.replace(" | ", "\n") + "\n")
        solution = solved(joint)
        load = solution.case.loads[0].model_copy(update={"gauges": str(tmp_path / "g.csv"), **keys})
        gauges = GaugeSet(solution.case, load, solution.parts)
        found = gauges.readings(solution, load)
        assert gauges.predicted(solution, load) == pytest.approx([g.predicted for g in found])
        return {reading.name: reading for reading in (*found, *gauges.rosettes(found))}

    return readings


def test_a_grid_reads_the_mean_strain_along_it(read):
    found = read(
        "plate",
        "name,radius,angle,direction,length,face | point,15,30,hoop,, | long,15,30,radial,8, | "
        "slant,15,30,75,, | wrapped,10,200,hoop,6,hole",
    )
    assert found["point"].predicted == pytest.approx(lame(15), rel=0.01)
    assert found["long"].predicted == pytest.approx(-lame(np.sqrt(11 * 19)), rel=0.01)
    assert found["slant"].predicted == pytest.approx(0, abs=0.01 * lame(15))
    assert found["wrapped"].predicted == pytest.approx(lame(10), rel=0.01)


def test_a_gauge_zeroed_after_assembly_does_not_see_the_fit(read):
    text = "name,x,y,direction | A,0,15,hoop"
    assert read("plate", text, gauge_zero="assembled")["A"].predicted == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("asked", "shift"), [(None, 0.25), (1.0, 1.0)])
def test_the_effect_of_position_is_that_of_moving_down_the_steepest_slope(read, asked, shift):
    text = "name,radius,angle,direction | A,13,0,hoop | B,13,50,hoop"
    for gauge in read("plate", text, gauge_position_error=asked).values():
        assert gauge.position_effect == pytest.approx(lame(13 - shift) - lame(13), rel=0.04)


@pytest.mark.parametrize("pattern", [(0, 45, 90), (10, 70, 130), (0, 120, 240), (0, 45, 90, 135)])
def test_a_rosette_finds_the_hoop_direction(read, pattern):
    rows = [f"g{a},15,30,{a},R,{500 * np.cos(np.radians(2 * (a - 100))) + 100}" for a in pattern]
    rosette = read("plate", " | ".join(["name,r,angle,direction,rosette,microstrain", *rows]))["R"]
    assert vars(rosette.measured) == pytest.approx({"major": 600, "minor": -400, "angle": 100})
    expected = {"major": lame(15), "minor": -lame(15), "angle": 120}
    assert vars(rosette.predicted) == pytest.approx(expected, rel=0.01)


def test_rosette_reduction_agrees_with_the_eigenvalues():
    rng = np.random.default_rng(1)
    for _ in range(50):
        xx, yy, xy = rng.normal(0, 1000, 3)
        angles = rng.uniform(0, 7) + np.radians([0, *rng.choice([[45, 90], [60, 120]])])
        c, s = np.cos(angles), np.sin(angles)
        found = principal_strains(angles, xx * c * c + yy * s * s + 2 * xy * c * s)
        values, vectors = np.linalg.eigh([[xx, xy], [xy, yy]])
        turn = np.radians(found.angle)
        assert [found.minor, found.major] == pytest.approx(values)
        assert abs(vectors[:, 1] @ [np.cos(turn), np.sin(turn)]) == pytest.approx(1)


def test_a_rosette_with_a_dead_grid_has_no_measured_principal_strains(read):
    text = "name,x,y,direction,rosette,microstrain | a,15,0,0,R,50 | b,15,0,45,R, | c,15,0,90,R,70"
    assert read("plate", text)["R"].measured is None


@pytest.mark.parametrize("joint", ["plane", "solid"])
def test_every_face_of_the_shank_is_in_plain_tension(read, joint):
    found = read(
        joint,
        "name,x,y,z,face,direction,tilt,length,rosette | top,-110,5,,,0,,6, | "
        "bottom,-110,5,-4,,90,,6, | named,-110,5,,bottom,0,,, | embedded,-110,5,0,inside,0,,, | "
        "a,-110,20,0,,0,,3,R | b,-110,20,0,,along,45,3,R | c,-110,20,,edge,axial,,3,R",
    )
    expected = {"top": 1, "bottom": -NU, "named": 1, "embedded": 1, "b": (1 - NU) / 2, "c": -NU}
    for name, share in expected.items():
        assert found[name].predicted == pytest.approx(share * SHANK, abs=5), name
        assert found[name].position_effect < 1
    rosette = found["R"].predicted
    assert (rosette.major, rosette.minor) == pytest.approx((SHANK, -NU * SHANK), abs=5)
    assert np.sin(np.radians(rosette.angle)) == pytest.approx(0, abs=0.01)


def test_gauges_go_on_other_parts(read):
    found = read(
        "clevis",
        "name,x,y,z,part,face,direction | out,110,0,,upper cheek,top,0 | "
        "in,110,0,,upper_cheek,bottom,0 | mirror,110,0,-10,lower_cheek,,0 | "
        "front,10,0,0,pin,,axial | back,-10,0,0,pin,,axial",
    )
    mean = (found["out"].predicted + found["in"].predicted) / 2
    assert mean == pytest.approx(SHANK * 8 / 10, rel=0.01)  # two cheeks of 5 carry a lug of 8
    assert found["mirror"].predicted == pytest.approx(found["out"].predicted)
    assert found["front"].predicted < 0 < found["back"].predicted  # the pin bends


@pytest.mark.parametrize(
    ("joint", "rows", "message"),
    [
        ("plane", "A,15,0,,,hoop,,,, | A,15,9,,,hoop,,,,", "row 3: .*'A' is already used in row 2"),
        ("plane", "A,15,0,,,hoop,,,, | B,25,0,,,hoop,,,,", "row 3: gauge 'B' is off the lug by 5"),
        ("plane", "A,3,0,,,hoop,,,,", "off the lug"),
        ("plane", "A,11,0,,,radial,,4,,", "runs off the top face of the lug by 1"),
        ("plane", "A,15,0,,,along,,,,", "needs the hole or the edge"),
        ("plane", "A,15,0,,,hop,,,,", "not 'hop'"),
        ("plane", "A,15,,,,hoop,,,,", "radius and angle, or its x and y"),
        ("plane", "A,-15,0,,,hoop,,,,", "radius cannot be negative"),
        ("plane", "A,15,0,,,hoop,,-1,,", "length cannot be negative"),
        ("plane", "A,15,0,,tpo,hoop,,,,", "Did you mean 'top'"),
        ("plane", "A,5,0,,,hoop,,,pin,", "rigid pin has no strain"),
        ("plane", "A,15,0,,,0,,,,R | B,15,0,,,90,,,,R | C,15,0,,,180,,,,R", "needs three grids"),
        ("plane", "A,15,0,,,0,,,,R | B,15,0,,,45,,,,R | C,15,90,,,90,,,,R", "grids 21.2 apart"),
        ("solid", "A,15,0,3,,hoop,,,,", "row 2: gauge 'A' is buried in the lug, 1 under"),
        ("solid", "A,15,0,6,,hoop,,,,", "off the lug by 2"),
        ("solid", "A,15,0,,,axial,,,,", "points out of the top face of the lug by 90"),
        ("solid", "A,15,0,,,hoop,30,,,", "points out of the top face of the lug by 30"),
        ("solid", "A,10,0,0,,radial,,,,", "points out of the hole of the lug by 90"),
        ("solid", "A,10,0,3,,axial,,4,,", "runs off the hole of the lug by 1"),
        ("solid", "A,19,0,,edge,hoop,,,,", "is 1 away from the edge .* radius 20"),
        ("clevis", "A,5,0,0,hole,hoop,,,pin,", "the pin has no hole"),
    ],
)  # fmt: skip
def test_a_gauge_that_cannot_be_is_named(read, joint, rows, message):
    with pytest.raises(pinlug.InputError, match=message):
        read(joint, f"name,radius,angle,z,face,direction,tilt,length,part,rosette | {rows}")


def test_readings_at_several_forces_do_not_pass_for_one(read):
    with pytest.raises(pinlug.InputError, match=r"row 3: .*gauge_readings"):
        read("plane", "name,x,y,direction,force,microstrain | A,15,0,0,1,50 | B,15,0,0,2,90")


def test_a_direction_takes_the_unit_of_its_heading(read):
    found = read("plate", "name,x,y,direction (rad) | A,15,0,1.5708")
    assert found["A"].predicted == pytest.approx(lame(15), rel=0.01)


def test_a_missing_file_exits_2_with_its_key(cli, tmp_path):
    (tmp_path / "case.toml").write_text((EXAMPLES / "callinan.toml").read_text())
    outcome = cli("run", "case.toml")
    assert outcome.status == 2
    assert "loads.test.gauges" in outcome.err and "callinan-gauges.csv" in outcome.err


def test_levels_follow_the_path_that_separate_loads_take(tmp_path):
    (tmp_path / "g.csv").write_text("name,radius,angle,direction\nA,12,90,hoop\n$B,12,0,radial\n")
    (tmp_path / "r.csv").write_text(
        "time,Load (kN),$B,A\n1,10,-400,900\n2,20,,1900\n3,10,-500,950\n"
    )
    forces, gauges = (-5000, 10000, 20000, 10000), str(tmp_path / "g.csv")
    case = pinlug.load_case(BASE).replace(
        {"model.cells_around": 32, "pin.friction": 0.3, "pin.radial_interference": 0.01}
    )
    loads = [{"name": str(i), "force": force, "gauges": gauges} for i, force in enumerate(forces)]
    apart = pinlug.run(case.replace({"loads": loads}))
    test = loads[2] | {"gauge_readings": str(tmp_path / "r.csv")}
    levels = pinlug.run(case.replace({"loads": [loads[0], test]})).loads[1].gauge_levels
    assert [level.force for level in levels] == [10000, 20000, 10000]
    assert [gauge.measured for gauge in levels[1].gauges] == [1900, None]
    assert levels[1].gauge_rms == pytest.approx(abs(levels[1].gauges[0].predicted - 1900))
    for level, load in zip(levels, apart.loads[1:], strict=True):
        assert [g.predicted for g in level.gauges] == pytest.approx(
            [g.predicted for g in load.gauges]
        )
    assert abs(levels[0].gauges[1].predicted - levels[2].gauges[1].predicted) > 20  # hysteresis

    from pinlug._run.pictures import run_drawings

    assert len(run_drawings(apart)["gauges-against-load.png"]().axes) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("force,A\n10,500\n20,900\n", r"force \(kN\)"),
        ("force,Z\n10000,500\n", "no column is headed by the name of a gauge"),
        ("time,A\n1,500\n", "no column is headed 'force'"),
        ("force,A\n" + "10000,500\n" * 201, "more than 200"),
    ],
)
def test_unusable_readings_are_refused(read, tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(pinlug.InputError, match=message):
        read("plane", "name,x,y,direction | A,15,0,0", gauge_readings=str(tmp_path / "r.csv"))


def test_the_example_of_levels_and_a_rosette_runs(cli, tmp_path):
    outcome = cli("run", EXAMPLES / "gauges" / "test.toml", "--out", "out", "--no-pictures")
    assert outcome.status == 0
    load = json.loads((tmp_path / "out" / "results.json").read_text())["loads"][0]
    assert "rosette" in outcome.out and "load levels" in outcome.out
    # The readings are CalculiX's with 20 microstrain of noise, for another friction and fit.
    assert all(level["gauge_rms"] > 20 for level in load["gauge_levels"])
    assert all(level["rosettes"][0]["measured"] for level in load["gauge_levels"])

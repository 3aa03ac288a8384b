"""The sketch shows the case's own dimensions."""

import random
import re
from pathlib import Path

import pytest

import pinlug
from benchmarks.own_meshes import gmsh_lug, tables
from pinlug._files.inputs import Inputs
from pinlug._run.sketch import sketch_blocks

EXAMPLES = Path(__file__).parents[3] / "examples"


def svg_of(case):
    [sketch] = sketch_blocks(case, Inputs.of(case._resolved(), case.folder))
    return sketch.svg


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({}, ["length 70", "tip 25", "width 50", "thickness 10", "hole and pin Ø20", "R25", "0°"]),
        ({"lug.edge_distance": 31, "loads.pull.force": -1}, ["tip 31", "width 50", "180°"]),
        ({"lug.shape": "plate", "pin.inner_diameter": 8}, ["tip 25", "bore Ø8"]),
        ({"lug.taper_angle": 45}, ["taper 45°", f"end {2 * (70 + 25 * 2**0.5):.6g}"]),
        ({"lug.shank_width": 30, "lug.blend_radius": 40}, ["end 30", "R40", "R25"]),
        (
            {
                "bushing": {"material": "alloy", "inner_diameter": 16},
                "bushing.flange_diameter": 30, "bushing.flange_thickness": 2,
                "bushing.flange_side": "bottom",
                "washers": {"material": "alloy", "thickness": 1.5},
                "clevis": {"thickness": 6, "gap": 0.5, "length": 55},
                "pin": {"material": "alloy", "head_diameter": 26, "head_thickness": 5},
            },
            [
                "hole Ø20", "pin Ø16", "flange Ø30", "flange 2", "washer 1.5", "gap 0.5",
                "cheek 6", "cheek 55", "head Ø26", "head 5",
            ],
        ),
    ],
)  # fmt: skip
def test_dimensions_of_parametric_joints(case, page, changes, labels):
    assert set(labels) <= set(page(svg_of(case(changes))).labels)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("drawn/outline.toml", ["length 70", "tip 20", "45", "20", "end 65", "R25", "R6"]),
        ("rotor/rotor.toml", ["between shanks 4.01", "tine 0.71", "sleeve Ø1.315", "slot 2.6"]),
    ],
)
def test_dimensions_of_drawn_lugs_and_the_rotor(page, name, labels):
    assert set(labels) <= set(page(svg_of(pinlug.load_case(EXAMPLES / name))).labels)


def test_any_lug_is_drawn_to_one_scale(case, page):
    chance = random.Random(3)
    for _ in range(20):
        hole = 10 ** chance.uniform(-2, 3)
        sizes = {
            "hole_diameter": hole,
            "width": hole * chance.uniform(1.3, 5),
            "length": hole * chance.uniform(2, 12),
            "thickness": hole * chance.uniform(0.1, 4),
        }
        svg = svg_of(case({f"lug.{key}": value for key, value in sizes.items()}))
        assert "nan" not in svg
        lugs = [path["d"] for path in page(svg).all("path") if path.get("fill") == "#dde6f0"]
        radius = float(re.search(r"A([\d.]+)", lugs[0])[1])
        left, low, _, _, _, high = map(float, re.findall(r"-?[\d.]+", lugs[1])[:6])
        scale = -left / sizes["length"]
        assert radius == pytest.approx(scale * sizes["width"] / 2, abs=0.15)
        assert low - high == pytest.approx(scale * sizes["thickness"], abs=0.2)


def test_a_step_file_that_has_changed_is_not_drawn(case, tmp_path):
    step = tmp_path / "lug.step"
    step.write_text("as solved")
    drawn = case({"lug.length": None, "lug.step_file": str(step)})
    inputs = Inputs.of(drawn._resolved(), tmp_path)
    step.write_text("as edited")
    [words] = sketch_blocks(drawn, inputs)
    assert "has changed since" in words


def test_an_imported_mesh_is_drawn_and_what_it_includes_is_hashed(report, tmp_path):
    gmsh_lug(tmp_path / "cells.inp", around=24)
    (tmp_path / "lug.inp").write_text("*INCLUDE, INPUT=cells.inp\n")
    case = tables(tmp_path / "lug.inp", mesh={"support": [{"x": -60}], "length_unit": "mm"})
    page = report(pinlug.run(case))
    assert {"length 60", "tip 20", "hole Ø20"} <= set(page.labels)
    [lug] = (path["d"] for path in page.all("path") if path.get("fill") == "#dde6f0")
    assert lug.count("M") == 1  # one closed loop
    assert ["support", "x = -60 mm", ""] in page.rows
    assert "The mesh is the user's" in page.text
    with (tmp_path / "cells.inp").open("a") as file:
        file.write("** edited\n")
    assert report(pinlug.run(case)).digest != page.digest

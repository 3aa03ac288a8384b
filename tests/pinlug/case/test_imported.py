"""An imported mesh gives the answer of the same lug from its dimensions, or of theory."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import pinlug
from benchmarks.own_meshes import PULL, gmsh_lug, step_lug, tables
from meshing._gmsh import gmsh_model
from meshing.imported import _bodies
from pinlug._export.decks import export_job
from pinlug._export.mesh import write_mesh
from pinlug._run.analysis import model_key

EXAMPLES = Path(__file__).parents[3] / "examples"
SOLID = {"kind": "3d"}
MIXED = {"Mesh.RecombinationAlgorithm": 0}  # leaves some triangles
STEEL = {"material": "steel"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("meshes")


@pytest.fixture(scope="module")
def plane(folder):
    return gmsh_lug(*(folder / f"plane.{suffix}" for suffix in ("msh", "inp", "bdf")))


@pytest.fixture(scope="module")
def ours():
    return pinlug.run(tables())


@pytest.fixture(scope="module")
def ours_solid():
    return pinlug.run(tables(model=SOLID)).loads[0]


def peak(*arguments, **keys):
    return pinlug.run(tables(*arguments, **keys)).loads[0].peak_hoop_stress


def test_one_lug_three_ways(plane, ours, tmp_path):
    step = step_lug(tmp_path / "lug.step")
    wanted, theirs = ours.loads[0], pinlug.run(tables(plane))
    assert peak(lug={"length": None, "step_file": step}) == pytest.approx(
        wanted.peak_hoop_stress, rel=0.01
    )
    error = abs(theirs.loads[0].peak_hoop_stress / wanted.peak_hoop_stress - 1)
    assert error < theirs.loads[0].mesh_error < 0.01
    assert theirs.loads[0].peak_pressure == pytest.approx(wanted.peak_pressure, rel=0.01)
    assert not theirs.warnings
    for key in ("net_section_stress", "shear_out_stress"):
        hand = [results.to_dict()["checks"][0][key] for results in (theirs, ours)]
        assert hand[0] == pytest.approx(hand[1], rel=0.005)


def test_the_three_formats_agree_and_places_select_like_sets(plane):
    wanted = peak(plane)
    assert peak(plane.with_suffix(".inp")) == pytest.approx(wanted, rel=1e-6)
    placed = {"hole": None, "support": {"x": -60}}
    assert peak(plane.with_suffix(".bdf"), mesh=placed) == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"quads": True},
        {"order": 1},
        {"order": 1, "quads": True, "options": {"Mesh.MshFileVersion": 2.2}},
        {"options": {"Mesh.SecondOrderLinear": 1, "Mesh.Binary": 1, "Mesh.SaveAll": 1}},
        {"quads": True, "options": MIXED},
        {"around": 128, "grading": "1+x*x/100"},
    ],
)
def test_plane_cells_of_every_kind(keys, ours, tmp_path):
    found = peak(gmsh_lug(tmp_path / "lug.msh", **keys))
    assert found == pytest.approx(ours.loads[0].peak_hoop_stress, rel=0.01)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("tet10.inp", {"solid": "free"}),
        ("tet4.msh", {"solid": "free", "order": 1}),
        ("hex20.inp", {"solid": "swept", "quads": True}),
        ("hex20.bdf", {"solid": "swept", "quads": True}),
        ("wedge15.msh", {"solid": "swept"}),
        ("hex8-wedge6.bdf", {"solid": "swept", "quads": True, "order": 1, "options": MIXED}),
        ("wedge18.msh", {"solid": "swept", "options": {"Mesh.SecondOrderIncomplete": 0}}),
    ],
)
def test_solids_match_our_own_with_a_smooth_pressure(name, keys, ours_solid, tmp_path):
    path = gmsh_lug(tmp_path / name, around=32, **keys)
    mesh = {"hole": None, "support": {"x": -60}} if name.endswith("bdf") else {}
    results = pinlug.run(tables(path, mesh=mesh, model=SOLID))
    load = results.loads[0]
    assert load.peak_hoop_stress == pytest.approx(ours_solid.peak_hoop_stress, rel=0.03)
    assert load.peak_pressure == pytest.approx(ours_solid.peak_pressure, rel=0.03)
    assert load.interfaces[0].force == pytest.approx((20000, 0, 0), abs=0.01)
    bearing = np.cos(np.radians(load.hole.angle)) > 0.3
    wanted = np.interp(load.hole.angle, ours_solid.hole.angle, ours_solid.hole.pressure, period=360)
    assert load.hole.pressure[bearing] == pytest.approx(wanted[bearing], rel=0.04)
    error = abs(load.peak_hoop_stress / ours_solid.peak_hoop_stress - 1)
    assert error < load.mesh_error + ours_solid.mesh_error and 0.002 < load.mesh_error < 0.03
    assert not results.warnings


@pytest.mark.parametrize("quads", [False, True])
def test_a_pressed_ring_has_lames_pressure_at_every_node(quads, tmp_path):
    """A ring with free ends is in plane stress; here it is held by a soft tail."""
    options = {"Mesh.ElementOrder": 2, "Mesh.SecondOrderIncomplete": 1, "Mesh.MeshSizeMax": 2}
    with gmsh_model(options | {"Mesh.RecombineAll": int(quads)}) as gmsh:
        occ = gmsh.model.occ
        ring, _ = occ.cut([(2, occ.addDisk(0, 0, 0, 16, 16))], [(2, occ.addDisk(0, 0, 0, 10, 10))])
        tail, _ = occ.cut(
            [(2, occ.addRectangle(-22, -2, 0, 9, 4))], [(2, occ.addDisk(0, 0, 0, 16, 16))]
        )
        layers = {"numElements": [2], "recombine": True} if quads else {}
        solids = occ.extrude(occ.fragment(ring, tail)[0], 0, 0, 5, **layers)
        occ.synchronize()
        for tag in (tag for dimension, tag in solids if dimension == 3):
            gmsh.model.addPhysicalGroup(
                3, [tag], name="tail" if occ.getMass(3, tag) < 500 else "ring"
            )
        gmsh.model.mesh.generate(3)
        gmsh.write(path := str(tmp_path / "ring.msh"))
    mesh = {"hole": None, "support": {"x": -22}, "parts": {"tail": "tail"}}
    case = tables(
        path,
        {"width": 32, "thickness": 5},
        mesh | {"materials": {"tail": "foam"}},
        model=SOLID,
        pin={"radial_interference": 0.01},
        loads=[{"name": "rest", "force": 0}],
        materials={"alloy": {"E": 70000, "nu": 0.3}, "foam": {"E": 700, "nu": 0.3}},
    )
    results = pinlug.run(case)
    ratio = (16**2 + 10**2) / (16**2 - 10**2)
    pressure = 70000 * 0.01 / 10 / (ratio + 0.3)
    (state,) = results._solved.at("rest")._interfaces
    assert state.pressure == pytest.approx(pressure, rel=0.02)
    assert results.loads[0].hole.hoop_stress == pytest.approx(pressure * ratio, rel=0.01)


def test_linear_cells_too_many_to_raise_are_solved_with_a_warning(ours, tmp_path, monkeypatch):
    monkeypatch.setitem(_bodies.MOST_PROMOTED, 2, 0)
    results = pinlug.run(tables(gmsh_lug(tmp_path / "lug.msh", around=256, order=1, quads=True)))
    wanted = ours.loads[0].peak_hoop_stress
    assert results.loads[0].peak_hoop_stress == pytest.approx(wanted, rel=0.02)
    assert any("linear cells" in warning for warning in results.warnings)


@pytest.mark.parametrize(("seed", "solid"), [(0, None), (1, None), (2, "swept"), (3, "free")])
def test_place_direction_and_unit_do_not_matter(seed, solid, tmp_path):
    random = np.random.default_rng(seed)
    turn = Rotation.from_rotvec(random.normal(size=3)).as_matrix()
    move = np.c_[turn / 25.4, random.uniform(-9, 9, 3)]
    keys = {"around": 24, "solid": solid, "layers": 2, "order": 2 if solid != "free" else 1}
    rest = {"model": SOLID if solid else {}, "loads": [{**PULL[0], "angle": 30}]}
    wanted = pinlug.run(tables(gmsh_lug(tmp_path / "a.msh", **keys), **rest)).loads[0]
    mesh = {"length_unit": "in", "tip_direction": turn[:, 0].tolist()}
    if seed % 2:
        mesh["hole_axis"] = turn[:, 2].tolist()
    moved = gmsh_lug(tmp_path / "b.msh", move=move, **keys)
    found = pinlug.run(tables(moved, mesh=mesh, **rest)).loads[0]
    assert found.peak_hoop_stress == pytest.approx(wanted.peak_hoop_stress, rel=0.005)
    if seed % 2:
        assert found.peak_angle == pytest.approx(wanted.peak_angle, abs=0.1)


def test_a_clockwise_mesh_is_renumbered(plane, tmp_path):
    image = gmsh_lug(tmp_path / "lug.inp", move=np.diag([1, -1, 1, 0])[:3])
    assert peak(image) == pytest.approx(peak(plane), rel=1e-4)


def test_gaps_carry_fit_and_friction(folder):
    rest = {
        "pin": {**STEEL, "radial_clearance": 0.01, "friction": 0.2},
        "bushing": {**STEEL, "inner_diameter": 16, "radial_interference": 0.02, "friction": 0.1},
        "model": {"contact": "gap"},
    }
    path = gmsh_lug(folder / "three.msh", around=48, inner=("bushing", "pin"))
    gaps = [{"between": ["bore", "bore"]}, {"between": [{"radius": 8}, "inner_bore"]}]
    theirs = pinlug.run(tables(path, mesh={"gaps": gaps}, **rest)).loads[0]
    rest["model"] = {"cells_around": 48}
    wanted = pinlug.run(tables(**rest)).loads[0]
    assert theirs.peak_hoop_stress == pytest.approx(wanted.peak_hoop_stress, rel=0.01)
    found = {face.name: face for face in theirs.interfaces}
    for face in wanted.interfaces:
        assert found[face.name].peak_pressure == pytest.approx(face.peak_pressure, rel=0.02)
        assert found[face.name].peak_shear == pytest.approx(face.peak_shear, rel=0.05)


def test_a_rigid_pin_bears_in_a_meshed_bushing_and_a_meshed_pin_can_be_left_out(folder):
    path = gmsh_lug(folder / "three.inp", inner=("bushing", "pin"))
    bushing = {**STEEL, "inner_diameter": 16, "radial_interference": 0.02}
    mesh = {"parts": {"lug": "lug"}, "gaps": [{"between": ["bore", "bore"]}]}
    assert peak(path, mesh=mesh, bushing=bushing) == pytest.approx(peak(bushing=bushing), rel=0.01)


def test_a_meshed_pin_takes_the_load(folder):
    path = gmsh_lug(folder / "two.msh", inner=("pin",))
    mesh = {"gaps": [{"between": ["bore", "bore"]}]}
    held = pinlug.run(tables(path, mesh=mesh, pin=STEEL)).loads[0]
    assert held.peak_hoop_stress == pytest.approx(peak(pin=STEEL), rel=0.01)


def test_a_clevis_held_by_its_cheeks_with_their_own_fit(tmp_path):
    pin, fit = {**STEEL, "radial_clearance": 0.01}, {"radial_clearance": 0.04}
    model = {**SOLID, "cells_around": 16}
    ours = pinlug.run(tables(pin=pin, clevis={"thickness": 6, "gap": 0.5, **fit}, model=model))
    write_mesh(export_job(ours.case), path := tmp_path / "mesh.inp")
    cheeks = ["upper_cheek", "lower_cheek"]
    mesh = {"hole": "lug_hole", "load": "lug_end", "support": [f"{x}_end" for x in cheeks]}
    mesh |= {"parts": {x: x for x in cheeks}, "materials": dict.fromkeys(cheeks, "alloy")}
    mesh["gaps"] = [{"between": [f"{x}_hole", "pin_outer"], **fit} for x in cheeks]
    mesh["gaps"].append({"between": ["pin_outer", "lug_hole"]})
    loads = [{**PULL[0], "angle": 180}]
    theirs = pinlug.run(tables(path, mesh=mesh, pin=pin, model=SOLID, loads=loads))
    found, wanted = (
        {f.name: f.peak_pressure for f in x.loads[0].interfaces} for x in (theirs, ours)
    )
    assert found == pytest.approx(wanted, rel=0.01)

    # With the lug held too, it shares a load on the pin with the cheeks.
    mesh |= {"load": None, "support": [*mesh["support"], "lug_end"]}
    shared = pinlug.run(tables(path, mesh=mesh, pin=pin, model=SOLID))
    force = shared.loads[0].interfaces["pin-lug"].force[0]
    assert force < 0.9 * PULL[0]["force"] and not any("receives" in x for x in theirs.warnings)
    assert sum(f"the lug receives {force:.5g} N at 0.0 deg" in x for x in shared.warnings) == 1


def test_a_load_that_passes_by_an_open_hole_gives_howlands_factor(tmp_path):
    """Howland (1930): a hole of half the strip's width has 4.32 times the gross stress."""
    options = {"Mesh.ElementOrder": 2, "Mesh.MeshSizeFromCurvature": 64, "Mesh.MeshSizeMax": 4}
    with gmsh_model(options) as gmsh:
        occ = gmsh.model.occ
        occ.cut([(2, occ.addRectangle(-80, -20, 0, 160, 40))], [(2, occ.addDisk(0, 0, 0, 10, 10))])
        occ.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.write(path := str(tmp_path / "strip.msh"))
    mesh = {"hole": None, "support": {"x": -80}, "load": {"x": 80}}
    results = pinlug.run(tables(path, mesh=mesh, pin={"radial_clearance": 0.1}))
    assert results.loads[0].peak_hoop_stress == pytest.approx(4.32 * 50, rel=0.01)
    assert any("load acts on the lug" in warning for warning in results.warnings)


def test_flat_gaps_press_and_rub(tmp_path):
    """A block is pushed on the lug's square tip; it sticks within the cone of friction only."""
    with gmsh_model({"Mesh.MeshSizeMax": 3, "Mesh.MeshSizeFromCurvature": 40}) as gmsh:
        occ = gmsh.model.occ
        plate, hole = occ.addRectangle(-40, -20, 0, 60, 40), occ.addDisk(0, 0, 0, 10, 10)
        lug, _ = occ.cut([(2, plate)], [(2, hole)])
        (_, block) = occ.fragment(lug, [(2, occ.addRectangle(20, -10, 0, 6, 20))])[0]
        occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [lug[0][1]], name="lug")
        gmsh.model.addPhysicalGroup(2, [block[1]], name="block")
        gmsh.model.mesh.generate(2)
        gmsh.write(path := str(tmp_path / "block.msh"))
    mesh = {"hole": None, "support": {"x": -40}, "load": {"x": 26}}
    mesh |= {"parts": {"block": "block"}, "materials": {"block": "steel"}}
    mesh["gaps"] = [{"between": [{"x": 20}, {"x": 20}], "friction": 0.3}]
    case = pinlug.load_case(
        tables(path, mesh=mesh, pin={"radial_clearance": 0.1}, loads=[{**PULL[0], "angle": 190}])
    )
    face = pinlug.run(case).loads[0].interfaces[1]
    turn = math.radians(190)
    assert face.name == "block-lug-face"
    assert face.force == pytest.approx((20000 * math.cos(turn), 20000 * math.sin(turn)), rel=1e-5)
    with pytest.raises(pinlug.ConvergenceError, match="slides"):
        pinlug.run(case.replace({"mesh.gaps.1.friction": 0.1}))


def test_gauges_sweeps_and_decks_follow(plane, tmp_path):
    gauges = tmp_path / "gauges.csv"
    gauges.write_text("name,radius,angle,direction\nA,13,90,hoop\nB,14,0,radial\nC,10,135,hoop\n")
    loads = [{"name": "low", "force": 5000}, {**PULL[0], "gauges": str(gauges)}]
    fits = {"pin.radial_clearance": [-0.02, 0.03]}
    theirs, ours = (tables(path, loads=loads) for path in (plane, None))
    strains = [[g.predicted for g in pinlug.run(case)["pull"].gauges] for case in (theirs, ours)]
    assert strains[0] == pytest.approx(strains[1], rel=0.02)
    rows = [pinlug.sweep({**case, "sweep": fits})["peak_hoop_stress"] for case in (theirs, ours)]
    assert rows[0] == pytest.approx(rows[1], rel=0.01)
    pinlug.export(theirs, tmp_path)
    assert "TYPE=CPS6" in (tmp_path / "model.inp").read_text()
    assert "CTRIA6" in (tmp_path / "model.bdf").read_text()


def test_a_life_on_a_named_surface(plane):
    """With a clearance the peak is smooth, so both meshes have a node near it."""
    rest = {"lug": {"material": "7075-T73"}, "pin": {"radial_clearance": 0.05}}
    rest["loads"] = [{"name": "low", "force": 2000}, *PULL]
    lives = []
    for path, surface in ((plane, "lug.bore"), (None, "lug.hole")):
        fatigue = {"method": "safe-life", "cycles": [{"between": ["low", "pull"], "share": 1.0}]}
        fatigue["surfaces"] = [{"name": surface, "fretting": 0.5}]
        lives.append(pinlug.run(tables(path, fatigue=fatigue, **rest)).fatigue["life_cycles"])
    assert lives[0] == pytest.approx(lives[1], rel=0.05)


def test_friction_on_six_node_faces(tmp_path):
    rest = {"pin": {"friction": 0.3}, "model": SOLID}
    theirs = pinlug.run(tables(gmsh_lug(tmp_path / "lug.msh", around=32, solid="free"), **rest))
    ours = pinlug.run(tables(**rest)).loads[0]
    assert theirs.loads[0].peak_hoop_stress == pytest.approx(ours.peak_hoop_stress, rel=0.03)
    assert theirs.loads[0].peak_pressure == pytest.approx(ours.peak_pressure, rel=0.03)


def test_the_model_key_follows_the_content_of_the_files(plane, tmp_path):
    (tmp_path / "main.inp").write_text("*INCLUDE, INPUT=nodes.inp\n")
    text = plane.with_suffix(".inp").read_text()
    (tmp_path / "nodes.inp").write_text(text)
    case = pinlug.load_case(tables(tmp_path / "main.inp"))
    key = model_key(case)
    assert model_key(case.replace({"pin.friction": 0.3, "pin.radial_clearance": 0.1})) == key
    assert model_key(case.replace({"mesh.support": {"x": -60}})) != key
    (tmp_path / "nodes.inp").write_text(text.replace("-60, ", "-61, "))
    assert model_key(case) != key
    assert pinlug.run(case).nodes()[:, 0].min() == pytest.approx(-61)


@pytest.mark.parametrize("name", ["own-mesh/rigid-pin", "own-mesh/meshed-pin", "drawn/step"])
def test_the_examples_run_without_a_warning(name, cli):
    done = cli("run", EXAMPLES / f"{name}.toml", "--out", "out", "--no-pictures")
    assert (done.status, "arning" in done.err) == (0, False)
    (load,) = json.loads(Path("out/results.json").read_text())["loads"]
    assert load["interfaces"][0]["force"] == pytest.approx([20000, 0], abs=0.01)

"""The public calls of `meshing`, without a case."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pinlug
from meshing import BushingShape, ClevisShape, LugShape, PinShape, mesh_joint
from pinlug import InputError

SIZES = {"hole_diameter": 20, "width": 40, "thickness": 10}
LUG = LugShape(**SIZES, length=60)
HEADED = PinShape(head_diameter=26, head_thickness=4)
CLEVIS = ClevisShape(thickness=6, gap=1)
STEP = Path(__file__).parents[2] / "examples" / "drawn" / "lug.step"


def disc(diameter):
    return math.pi * diameter**2 / 4


FACE = 40 * 60 + disc(40) / 2  # the lug's, with its hole


def volumes(joint):
    return {name: mesh._nodal_measures(mesh.cells).sum() for name, mesh in joint.parts.items()}


def test_a_lug_alone_is_plane_with_a_rigid_pin_and_is_the_mesh_of_a_run(make_case, check):
    joint = mesh_joint(LUG)
    check.sound(joint)
    assert (joint.dimension, joint.thickness, joint.carriage) == (2, 10, None)
    assert volumes(joint) == pytest.approx({"lug": FACE - disc(20)}, rel=1e-6)
    assert np.array_equal(joint.parts["lug"].points, pinlug.run(make_case()).nodes())


def test_a_pin_and_a_bushing_fill_the_hole():
    joint = mesh_joint(
        LUG, PinShape(inner_diameter=6), BushingShape(inner_diameter=16), cells_around=np.int64(30)
    )
    areas = {"lug": FACE - disc(20), "bushing": disc(20) - disc(16), "pin": disc(16) - disc(6)}
    assert volumes(joint) == pytest.approx(areas, rel=1e-4)
    assert [len(face.nodes) for face in joint.interfaces] == [2 * 32, 2 * 32]


@pytest.mark.parametrize("rigid", [False, True])
def test_the_heads_of_a_pin_bear_whether_or_not_it_is_meshed(rigid):
    joint = mesh_joint(LUG, HEADED, dimension=3, cells_around=16, cells_through=3, rigid_pin=rigid)
    pin = {} if rigid else {"pin": 10 * disc(20) + 2 * 4 * disc(26)}
    assert volumes(joint) == pytest.approx({"lug": 10 * (FACE - disc(20)), **pin}, rel=2e-4)
    heads = [face.areas.sum() for face in joint.interfaces if face.kind == "face"]
    assert heads == pytest.approx(2 * [disc(26) - disc(20)], rel=2e-4)
    assert len(np.unique(joint.parts["lug"].points[:, 2])) == 2 * 4 + 1
    assert joint.thickness == 1


@pytest.mark.parametrize(("angle", "along"), [(None, (1, 0)), (-90, (0, -1))])
def test_a_held_clevis_is_solid_and_slides_along_its_line(angle, along):
    clevis = ClevisShape(thickness=6, gap=1, angle=angle, length=50, ends="held")
    joint = mesh_joint(LUG, clevis=clevis, cells_around=16)
    cheek = joint.parts["upper_cheek"]
    assert volumes(joint)["lower_cheek"] == pytest.approx(6 * (FACE - 400 - disc(20)), rel=2e-4)
    assert (cheek.points[:, 2].min(), cheek.points[:, 2].max()) == pytest.approx((6, 12))
    assert cheek.points[cheek.surface_nodes("end"), :2] @ along == pytest.approx(50)
    assert joint.carriage.tolist() == [[*along, 0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("ends", "out_of_plane", "free", "faces"),
    [
        ("free", False, range(6), 0),
        ("free", True, range(6), 2),
        ("held", False, [0], 0),
        ("held", True, [0, 2, 3, 4], 2),
    ],
)
def test_how_cheeks_may_move_and_touch(ends, out_of_plane, free, faces):
    clevis = CLEVIS.model_copy(update={"ends": ends})
    joint = mesh_joint(LUG, clevis=clevis, cells_around=8, out_of_plane=out_of_plane)
    # A turn moves the furthest node, at the end of the lug, by about one unit.
    assert joint.carriage == pytest.approx(np.diag([1, 1, 1, 1 / 60, 1 / 60, 1 / 60])[free])
    assert sum(face.kind == "face" for face in joint.interfaces) == faces


def test_an_outline_is_given_as_dictionaries():
    outline = [
        {"from": (-60, -20), "to": (0, -20)},
        {"to": (0, 20), "through": (20, 0)},
        {"to": (-60, 20)},
        {"to": (-60, -20)},
    ]
    joint = mesh_joint(LugShape(**SIZES, outline=outline), cells_around=32)
    assert volumes(joint) == pytest.approx({"lug": FACE - disc(20)}, rel=1e-4)


def test_a_step_file_is_converted_to_the_units():
    metric = mesh_joint(LugShape(**SIZES, step_file=STEP), cells_around=16)
    lug = LugShape(**{key: size / 25.4 for key, size in SIZES.items()}, step_file=STEP)
    inches = mesh_joint(lug, cells_around=16, units="in-lbf-psi")
    assert volumes(inches)["lug"] * 25.4**2 == pytest.approx(volumes(metric)["lug"], rel=1e-4)
    hole = inches.parts["lug"].points[inches.parts["lug"].surface_nodes("hole")]
    assert np.hypot(*hole.T) == pytest.approx(10 / 25.4)
    with pytest.raises(InputError, match="no drawn hole has the hole_diameter"):
        mesh_joint(lug)


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        (LugShape, {**SIZES, "width": 20}, "hole_diameter .* less than width"),
        (LugShape, {**SIZES, "thickness": math.nan}, "thickness: must be a finite number"),
        (LugShape, {**SIZES, "lenght": 60}, "Did you mean 'length'"),
        (LugShape, {**SIZES, "outline": [{"to": (0, 0)}, {}]}, r"outline\[2\].to: .* required"),
        (PinShape, {"head_diameter": 30}, "a head needs both"),
        (BushingShape, {"inner_diameter": 16, "fillet": 1}, "give the flange too"),
        (ClevisShape, {"thickness": 6, "gap": -1}, "gap: must be greater than or equal to 0"),
    ],
)
def test_a_shape_checks_itself(kind, keys, words):
    with pytest.raises(InputError, match=f"^{kind.__name__}: .*{words}"):
        kind(**keys)


FLANGED = {"inner_diameter": 16, "flange_diameter": 30, "flange_thickness": 2}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"lug": None}, "lug: must be a meshing.LugShape, got NoneType"),
        ({"lug": SIZES}, "lug: must be a meshing.LugShape, got dict"),
        ({"pin": CLEVIS}, "pin: must be a meshing.PinShape, got ClevisShape"),
        ({"bushing": 16}, "bushing: must be a meshing.BushingShape"),
        ({"clevis": True}, "clevis: must be a meshing.ClevisShape"),
        ({"dimension": "3d"}, "dimension: must be 2 or 3"),
        ({"cells_around": 0}, "cells_around: must be greater"),
        ({"cells_around": 4}, "cells_around: must be greater than or equal to 8"),
        ({"cells_around": 32.5}, "cells_around: must be a valid integer"),
        ({"cells_around": "32"}, "cells_around: must be a number"),
        ({"cells_around": 2048}, "unknowns.*lower `cells_around`,"),
        ({"cells_through": 65, "dimension": 3}, "cells_through: must be less"),
        ({"rigid_pin": "no"}, "rigid_pin: must be a valid boolean"),
        ({"units": "mm"}, "units: must be 'mm-N-MPa' or"),
        ({"out_of_plane": True}, "is for the cheeks of a `clevis`"),
        ({"cells_through": 4}, "`cells_through` needs a 3D model"),
        ({"clevis": CLEVIS, "dimension": 2}, "`clevis` needs a 3D model"),
        ({"pin": HEADED}, "pin.head_diameter needs a 3D model"),
        ({"bushing": BushingShape(**FLANGED)}, "bushing.flange_diameter needs a 3D model"),
        ({"lug": LugShape(**SIZES, length=60, chamfer=1)}, "lug.chamfer needs a 3D model"),
        ({"lug": LugShape(**SIZES)}, "lug: length is required"),
        ({"lug": LugShape(**SIZES, length=60, taper_angle=-40)}, "lug: the sides meet"),
        ({"lug": LugShape(**SIZES, step_file="missing.step")}, "missing.step: no such file"),
        ({"lug": LugShape(**SIZES, step_file=__file__)}, "not a STEP file"),
        ({"bushing": BushingShape(inner_diameter=21)}, "more than bushing.inner_diameter"),
        ({"pin": PinShape(inner_diameter=20)}, "more than pin.inner_diameter"),
        ({"pin": PinShape(inner_diameter=1e-3)}, "pin.inner_diameter .* too small"),
        ({"bushing": BushingShape(**FLANGED, fillet=1), "dimension": 3}, "would foul the edge"),
        ({"clevis": ClevisShape(thickness=6, width=18)}, "clevis: the hole .* leaves no wall"),
    ],
)
def test_what_cannot_be_meshed_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        mesh_joint(**{"lug": LUG, **arguments})


def test_meshing_needs_no_case_and_no_solver():
    program = (
        "import sys, meshing\n"
        "lug = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=60)\n"
        "print(sorted({'gmsh', 'numpy'} & set(sys.modules)))\n"
        "meshing.mesh_joint(lug, cells_around=16)\n"
        "print(sorted({'contact', 'numba', 'pinlug', 'postproc'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["[]", "[]"], done.stderr

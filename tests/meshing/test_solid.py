import math

import numpy as np
import pytest

from fe._errors import InputError
from pinlug._case.to_joint import mesh_case

FLANGED = {"material": "alloy", "inner_diameter": 16, "flange_diameter": 30, "flange_thickness": 2}


def disc(diameter):
    return math.pi * diameter**2 / 4


def fillet_volume(hole, size):
    """By Pappus: the spandrel's centroid is (10 - 3 pi) / (12 - 3 pi) of its size from a side."""
    centroid = hole / 2 + size * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    return 2 * math.pi * centroid * size**2 * (1 - math.pi / 4)


@pytest.mark.parametrize("seed", range(16))
def test_random_stacks_are_sound_and_of_the_right_volume(seed, make_case, check):
    rng = np.random.default_rng(seed)

    def maybe(low, high):
        return rng.uniform(low, high) * (rng.random() < 0.6)

    width, thickness = 20 + 10 ** rng.uniform(0.5, 1.7), 10 ** rng.uniform(0.3, 1.6)
    chamfer = maybe(0.1, 0.44) * min(thickness, width / 2 - 10, 5)
    collars = rng.uniform(20.5 + 2 * chamfer, 1.1 * width, 3)
    pin, flange, head, washer, cheek = (
        maybe(12, 19) or 20,
        maybe(1, 3),
        maybe(2, 8),
        maybe(1, 3),
        maybe(3, 9),
    )
    gap, angle, bore = maybe(0.01, 0.15) * bool(cheek), maybe(0, 360), maybe(2, 10)
    side, fillet = rng.choice(["top", "bottom", "both"]), chamfer * rng.choice([0, 0.6, 1])
    flanges = (pin < 20 and flange > 0) * (2 if side == "both" else 1)
    washer *= bool(head or cheek)
    tables = {"pin": {"material": rng.choice(["alloy", "alloy", "rigid"]), "inner_diameter": bore}}
    volumes = {"lug": (width * 70 + disc(width) / 2 - disc(20)) * thickness}
    volumes["lug"] -= 2 * math.pi * chamfer**2 * (10 + chamfer / 3)
    if pin < 20:
        tables["bushing"] = {"material": "alloy", "inner_diameter": pin}
        volumes["bushing"] = (disc(20) - disc(pin)) * thickness
    if flanges:
        tables["bushing"] |= {"flange_diameter": collars[0], "flange_thickness": flange}
        tables["bushing"] |= {"flange_side": side, "fillet": fillet}
        each = (disc(collars[0]) - disc(pin)) * flange + fillet_volume(20, fillet)
        volumes["bushing"] += flanges * each
    if head:
        tables["pin"] |= {"head_diameter": collars[1], "head_thickness": head}
    if tables["pin"]["material"] != "rigid":
        grip = thickness + flanges * flange + 2 * (washer + gap + cheek)
        volumes["pin"] = (disc(pin) - disc(bore)) * grip + 2 * (
            disc(collars[1]) - disc(bore)
        ) * head
    if washer:
        tables["washers"] = {"material": "alloy", "thickness": washer, "outer_diameter": collars[2]}
        volumes["upper_washer"] = volumes["lower_washer"] = (disc(collars[2]) - disc(pin)) * washer
    if cheek:
        own = (maybe(0.9, 1.5) or 1) * width
        tables["clevis"] = {"thickness": cheek, "gap": gap, "angle": angle, "width": own}
        volumes["upper_cheek"] = (own * 70 + disc(own) / 2 - disc(pin)) * cheek
        volumes["lower_cheek"] = volumes["upper_cheek"]
    lug = {"width": width, "thickness": thickness, "length": 70, "chamfer": chamfer}
    joint = mesh_case(make_case(lug, model={"kind": "3d", "cells_around": 16}, **tables))

    check.sound(joint)
    assert {n: check.volume(m) for n, m in joint.parts.items()} == pytest.approx(volumes, rel=5e-4)
    for name, mesh in joint.parts.items():
        if not (angle and "cheek" in name):
            check.mirrors(mesh, mesh, 1)
        if flanges != 1 and "lower" not in name:
            check.mirrors(mesh, joint.parts[name.replace("upper", "lower")], 2)
    faces = [face for face in joint.interfaces if face.kind == "face"]
    for role, present in (("bushing", flanges), ("washers", washer), ("pin", head)):
        sides = {face.normals[0, 2] for face in faces if face.role == role}
        assert len(sides) == (flanges if role == "bushing" else 2 * bool(present))


def test_default_clevis(make_case, check):
    joint = mesh_case(make_case(pin={"material": "alloy"}, clevis={"thickness": 6, "gap": 0.5}))
    assert 80_000 < sum(mesh.points.size for mesh in joint.parts.values()) < 160_000
    areas = {face.name: face.areas.sum() / (20 * math.pi) for face in joint.interfaces}
    heights = {"pin-lug": 10, "pin-upper_cheek": 6, "pin-lower_cheek": 6}
    assert areas == pytest.approx(heights, rel=1e-5)
    assert [(s.part, s.kind) for s in joint.supports] == [
        ("lug", "clamped"),
        ("upper_cheek", "guided"),
        ("lower_cheek", "guided"),
    ]


@pytest.mark.parametrize(("force", "angle", "along"), [(5, 0, 0), (-5, 0, 180), (5, -33, 327)])
def test_cheeks_point_along_the_first_force(force, angle, along, make_case):
    loads = [
        {"name": "rest", "force": 0, "angle": 90},
        {"name": "a", "force": force, "angle": angle},
    ]
    joint = mesh_case(make_case(clevis={"thickness": 6, "gap": 1}, loads=loads), 0.5)
    cheek, turn = joint.parts["upper_cheek"], math.radians(along)
    assert joint.guide_angle == along
    reach = cheek.points[cheek.surface_nodes("end")] @ [math.cos(turn), math.sin(turn), 0]
    assert reach == pytest.approx(60)


@pytest.mark.parametrize(
    ("gap", "load", "count"),
    [
        (0, {}, 2),
        (0.05, {}, 2),
        (1, {}, 0),
        (1, {"axial_force": 1}, 2),
        (1, {"moment": [1, 0, 0]}, 2),
    ],
)
def test_cheek_faces_are_paired_when_they_may_touch(gap, load, count, make_case):
    case = make_case(clevis={"thickness": 6, "gap": gap}, loads=[{"name": "a", "force": 1, **load}])
    faces = [face for face in mesh_case(case, 0.5).interfaces if face.kind == "face"]
    assert [f.name for f in faces] == ["upper_cheek-lug-face", "lower_cheek-lug-face"][:count]
    for face, into_lug in zip(faces, (-1, 1), strict=False):
        assert face.gaps == pytest.approx(gap)
        assert (face.normals == [0, 0, into_lug]).all()


def test_flange_head_chamfer_and_fillet_have_their_areas(make_case, check):
    case = make_case(
        {"chamfer": 1},
        bushing={**FLANGED, "fillet": 1},
        pin={"head_diameter": 26, "head_thickness": 4},
        model={"kind": "3d", "cells_around": 24},
    )
    joint = mesh_case(case)
    assert {face.name: face.areas.sum() for face in joint.interfaces} == pytest.approx(
        {
            "pin-bushing": 16 * math.pi * 12,
            "bushing-lug": 20 * math.pi * 8,
            "bushing-lug-face-top": disc(30) - disc(22),
            "pin-bushing-face-top": disc(26) - disc(16),
            "pin-lug-face-bottom": disc(26) - disc(22),
            "pin-bushing-face-bottom": disc(20) - disc(16),
        },
        rel=1e-4,
    )
    cone, torus = 21 * math.pi * math.sqrt(2), math.pi**2 * (11 - 2 / math.pi)
    assert check.area(joint.parts["lug"], "chamfer") == pytest.approx(2 * cone, rel=1e-4)
    assert check.area(joint.parts["bushing"], "fillet") == pytest.approx(torus, rel=1e-3)


@pytest.mark.parametrize(("through", "density", "cells"), [(1, 1, 2), (10, 1, 10), (8, 0.5, 4)])
def test_cells_through(through, density, cells, make_case):
    case = make_case(model={"kind": "3d", "cells_through": through, "cells_around": 16})
    assert len(np.unique(mesh_case(case, density).parts["lug"].points[:, 2])) == 2 * cells + 1


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"lug": {"chamfer": 5}}, "lug.chamfer .* at most 4.5"),
        ({"lug": {"chamfer": 1e-5}}, "lug.chamfer .* too small"),
        ({"bushing": {**FLANGED, "fillet": 1}}, "bushing.fillet .* lug.chamfer"),
        ({"bushing": {**FLANGED, "flange_diameter": 19}}, "flange_diameter .* lug.hole_diameter"),
        ({"pin": {"head_diameter": 18, "head_thickness": 3}}, "pin.head_diameter"),
        ({"washers": {"material": "alloy", "thickness": 1}}, "to hold them on"),
        ({"clevis": {"thickness": 5, "width": 18}}, "clevis: the hole .* leaves no wall"),
    ],
)
def test_parts_that_do_not_go_together_are_named(tables, words, make_case):
    with pytest.raises(InputError, match=f"^case: .*{words}"):
        mesh_case(make_case(model={"kind": "3d"}, **tables))

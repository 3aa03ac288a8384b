import math

import numpy as np
import pytest

from fe._errors import InputError
from pinlug._case.to_joint import cells_around, mesh_case


def random_lug(rng):
    """Return the keys of a lug with a hole of unit radius, and its area by elementary geometry."""
    half = 1 + 10 ** rng.uniform(-1.3, 1)
    shape = rng.integers(4)
    tip = (
        half if rng.random() < 0.5 else 1 + (half - 1) * 10 ** rng.uniform(-0.3 * (shape < 3), 0.4)
    )
    length = half * rng.uniform(3, 9)
    lug = {"hole_diameter": 2, "width": 2 * half, "edge_distance": tip, "length": length}
    behind = length + tip - half
    if shape == 0:
        return {**lug, "shape": "plate"}, 2 * half * (length + tip) - math.pi
    if shape == 3 and tip == half:
        waist, blend = half * rng.uniform(0.3, 0.98), half * 10 ** rng.uniform(-1.2, 0.3)
        turn = math.acos((blend + waist) / (blend + half))
        run = (half + blend) * math.sin(turn)
        side = half**2 * (math.pi / 2 + turn) / 2 + run * (blend + waist) / 2 - blend**2 * turn / 2
        area = 2 * (side + waist * (length - run))
        return {**lug, "shank_width": 2 * waist, "blend_radius": blend}, area - math.pi
    taper = math.radians(rng.uniform(0, 50)) if shape == 2 else 0.0
    x, y = half * math.sin(taper), half * math.cos(taper)
    side = half**2 * (math.pi / 2 - taper) / 2 - x * y / 2
    side += (behind + x) * (y + (behind + x) * math.tan(taper) / 2)
    return {**lug, "taper_angle": math.degrees(taper)}, 2 * side - math.pi


@pytest.mark.parametrize("seed", range(24))
def test_random_joints_are_sound_symmetric_and_of_the_right_area(seed, make_case, check):
    rng = np.random.default_rng(seed)
    lug, area = random_lug(rng)
    pin, bore = rng.uniform(0.6, 0.97), rng.choice([0, rng.uniform(0.1, 0.9)])
    around = rng.choice([8, 12, 20, 36, 64, 128])
    case = make_case(
        lug,
        bushing={"material": "alloy", "inner_diameter": 2 * pin},
        pin={"material": "alloy", "inner_diameter": 2 * pin * bore},
        model={"cells_around": int(around)},
    )
    joint = mesh_case(case)
    check.sound(joint)
    for mesh in joint.parts.values():
        check.mirrors(mesh, mesh, 1)
    # A parabola through three points of an arc of angle a misses at most a**4 / 480 of the sector.
    error = (2 * math.pi / around) ** 4 / 479
    assert check.volume(joint.parts["lug"]) == pytest.approx(area, abs=5e-4 * area + 7 * error)
    assert check.volume(joint.parts["bushing"]) == pytest.approx(math.pi * (1 - pin**2), error)
    assert check.volume(joint.parts["pin"]) == pytest.approx(
        math.pi * pin**2 * (1 - bore**2), error
    )
    assert [(face.name, face.role) for face in joint.interfaces] == [
        ("pin-bushing", "pin"),
        ("bushing-lug", "bushing"),
    ]


def test_default_lug(make_case, check):
    joint = mesh_case(make_case())
    lug, (fit,) = joint.parts["lug"], joint.interfaces
    check.sound(joint)
    assert 8000 < lug.points.size < 15500
    assert (fit.name, fit.kind, len(fit.nodes)) == ("pin-lug", "fit", 256)
    assert fit.normals == pytest.approx(lug.points[fit.nodes] / 10, abs=1e-14)
    assert [10, 0] in lug.points[lug.surfaces["hole"]["line3"][:, 0]].tolist()
    outer = lug.points[lug.surface_nodes("outer")]
    assert np.hypot(np.maximum(outer[:, 0], 0), outer[:, 1]) == pytest.approx(20, rel=1e-13)
    assert lug.points[lug.surface_nodes("end"), 0] == pytest.approx(-60, rel=1e-13)
    assert check.area(lug, "end") == pytest.approx(40)


@pytest.mark.parametrize(
    ("lug", "around"),
    [({"width": 21}, 400), ({"width": 2000, "length": 1000, "shape": "plate"}, 128),
     ({"length": 11}, 200), ({"length": 1000}, 128), ({"taper_angle": -12}, 128)],
)  # fmt: skip
def test_extreme_proportions(lug, around, make_case, check):
    case = make_case(lug)
    assert cells_around(case) == around
    check.sound(mesh_case(case))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("around", [8, 12, 20, 24])
def test_ordinary_lugs_can_be_meshed_coarsely(around, make_case, check):
    for width, length in np.random.default_rng(around).uniform((26, 0.8), (80, 4), (5, 2)):
        lug = {"width": width, "length": width * length}
        check.sound(mesh_case(make_case(lug, model={"cells_around": around})))


def test_the_whole_mesh_refines_with_the_hole(make_case):
    def far_cells(density):
        lug = mesh_case(make_case(), density).parts["lug"]
        return np.count_nonzero(lug.points[lug.cells["quad9"][:, -1], 0] < -30)

    # Edges hold whole cells, so a single doubling may gain more or less than the trend.
    assert far_cells(2) > 2.5**2 * far_cells(0.5)
    assert far_cells(4) > 2.5**2 * far_cells(1)
    assert cells_around(make_case(model={"cells_around": 50})) == 52


@pytest.mark.parametrize("kind", ["plane-stress", "3d"])
@pytest.mark.parametrize("seed", range(3))
def test_units_fit_and_load_do_not_change_the_mesh(seed, kind, make_case):
    lug = {**random_lug(np.random.default_rng(seed))[0], "thickness": 1.0}
    inches = {k: v if k in ("shape", "taper_angle") else v / 25.4 for k, v in lug.items()}
    first = mesh_case(make_case(lug, pin={"material": "alloy"}, model={"kind": kind}), 0.5)
    other = make_case(
        inches,
        units="in-lbf-psi",
        pin={"material": "alloy", "radial_clearance": 1e-4, "friction": 0.2},
        loads=[{"name": "oblique", "force": 5, "angle": 40}],
        model={"kind": kind},
    )
    for name, mesh in mesh_case(other, 0.5).parts.items():
        assert np.abs(25.4 * mesh.points - first.parts[name].points).max() < 1e-6
        assert all(np.array_equal(c, first.parts[name].cells[k]) for k, c in mesh.cells.items())


@pytest.mark.parametrize(
    ("lug", "model", "words"),
    [
        ({"taper_angle": -40}, {}, "lug: the sides meet.*taper_angle"),
        ({"shank_width": 50, "blend_radius": 5}, {}, "shank_width .* less than width"),
        ({"shank_width": 10, "blend_radius": 500}, {}, "length .* ends within the blend"),
        ({"shape": "plate", "taper_angle": 5}, {}, "do not combine"),
        ({"width": 20.001}, {}, "leaves no wall"),
        ({"length": 1e9}, {}, "too long and narrow"),
        ({"length": None}, {}, "lug.length: this key is required"),
        ({}, {"cells_around": 2048}, "unknowns.*model.cells_around"),
        ({}, {"cells_around": 512, "kind": "3d"}, "unknowns.*model.cells_around"),
    ],
)
def test_impossible_lugs_are_named(lug, model, words, make_case):
    with pytest.raises(InputError, match=f"^case: .*{words}"):
        mesh_case(make_case(lug, model=model))

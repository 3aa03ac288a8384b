"""Root bending and buckling, against beam theory worked here for each shape."""

import math
from itertools import pairwise

import numpy as np
import pytest

import pinlug

E, T = 71_000, 10
CASE = pinlug.load_case(
    {
        "units": "mm-N-MPa",
        "materials": {"al": {"E": E, "nu": 0.33}},
        "lug": {"material": "al", "hole_diameter": 20, "width": 40, "thickness": T, "length": 120},
        "loads": [{"name": "a", "force": 14_000, "angle": 80}],
        "checks": {"allowables": {"lug_tension": 450, "lug_bearing": 700}},
    }
)
ALONG, ACROSS = 14e3 * math.cos(math.radians(80)), 14e3 * math.sin(math.radians(80))
PUSH = {"loads.a.angle": 180}


def checked(changes):
    return pinlug.check(CASE.replace(changes))


def line(changes, key):
    return next(x for x in checked(changes)["checks"][0]["lines"] if x["key"] == key)


def drawn(corners, *more, held=None):
    edges = [{"from": a, "to": b} for a, b in pairwise([*corners, corners[0]])]
    return {"lug.length": None, "lug.outline": [*edges, *more], "lug.held_at": held}


def circle(x, radius):
    there, back = [x + radius, 0], [x - radius, 0]
    return {"from": there, "to": back, "radius": radius}, {"to": there, "radius": radius}


def beam(width, moment, along=ALONG, across=ACROSS, t=T):
    normal = abs(along) / (width * t) + 6 * abs(moment) / (t * width**2)
    return np.hypot(normal, math.sqrt(3) * across / (width * t))


def euler(width, t, length):
    return math.pi**2 * E * width * t**3 / 12 / length**2


def test_a_side_load_breaks_the_root_although_the_hole_is_sound():
    efficiency = {"net_section": 0.9, "shear_bearing": 0.85, "transverse": 0.55}
    result = checked({"checks.efficiency": efficiency})
    assert result["checks"][0]["margins"]["oblique_load_ratio"] > 2
    assert result.verdict.least_margin == pytest.approx(450 / beam(40, 120 * ACROSS) - 1, rel=1e-5)
    assert result["verdict"]["status"] == "not met"
    assert result.verdict.critical == "root bending of the lug, under 'a'"


def test_the_weakest_section_of_a_tapered_shank_is_not_its_root():
    x = np.linspace(10, 120, 2000)
    stress = beam(40 / math.cos(math.radians(20)) + 2 * x * math.tan(math.radians(20)), x * ACROSS)
    assert stress.max() > 1.1 * stress[-1]
    found = line({"lug.taper_angle": 20}, "root_bending_stress")
    assert found["value"] == pytest.approx(stress.max(), rel=1e-4)
    assert float(found["basis"].split()[8]) == pytest.approx(x[stress.argmax()], abs=1)


def test_a_narrow_notch_is_found():
    side = [[20, 20], [-70.3, 20], [-70.4, 8], [-70.5, 20], [-120, 20]]
    notched = drawn([*side, *([x, -y] for x, y in reversed(side))])
    found = line(notched, "root_bending_stress")["value"]
    assert found == pytest.approx(beam(16, 70.4 * ACROSS), rel=5e-3)


@pytest.mark.parametrize("angle", [0, 10, -10])
def test_a_shank_off_the_line_of_the_load_is_bent_by_a_pull(angle):
    crank = drawn([[20, -20], [20, 20], [-30, 20], [-50, 50], [-120, 50], [-120, 20], [-60, 20]])
    crank["lug.outline"][-1:] = [{"to": [-20, -20]}, {"to": [20, -20]}]
    along, across = 14e3 * math.cos(math.radians(angle)), 14e3 * math.sin(math.radians(angle))
    x = np.linspace(10, 120, 2201)
    top, bottom = np.interp(x, [30, 50], [20, 50]), np.interp(x, [20, 60], [-20, 20])
    expected = beam(top - bottom, x * across + (top + bottom) / 2 * along, along, across).max()
    found = line(crank | {"loads.a.angle": angle}, "root_bending_stress")
    assert found["value"] == pytest.approx(expected, rel=1e-3)


def test_a_plate_held_at_its_side_is_cut_along_its_own_axis():
    post = drawn([[20, -90], [20, 20], [-20, 20], [-20, -90]], held=[[0, -90]])
    post["lug.width"] = 110  # as drawn, across the x axis
    found = line(post | {"loads.a.angle": 0}, "root_bending_stress")["value"]
    assert found == pytest.approx(beam(40, 90 * 14e3, 0, 14e3), rel=1e-5)
    found = line(post | {"loads.a.angle": 270}, "buckling_stress")
    assert found["value"] == pytest.approx(14e3 / 400)


def test_a_shank_that_cannot_be_cut_or_is_divided_says_so():
    box = [[20, -20], [20, 20], [-120, 20], [-120, -20]]
    all_round = checked(drawn(box, held=[[-120, 0], [20, 0]])).verdict
    assert any("root bending and buckling of the lug" in x for x in all_round.not_checked)
    assert not line(drawn(box, *circle(-60, 8)), "root_bending_stress")["valid"]


def test_loads_out_of_the_plane_bend_and_twist_the_root():
    changes = {"model.kind": "3d", "loads.a.force": 0, "loads.a.axial_force": 500}
    bending = line(changes, "root_bending_stress")["value"]
    assert bending == pytest.approx(6 * 500 * 120 / (40 * T**2), rel=1e-3)
    changes |= {"loads.a.axial_force": 0, "loads.a.moment": [1e5, 0, 0]}
    shear = 1e5 / (0.282 * 40 * T**2)  # Saint-Venant's coefficient for sides of 4 to 1
    assert line(changes, "root_bending_stress")["value"] == pytest.approx(3**0.5 * shear, rel=0.03)


def test_each_cheek_takes_half_of_the_load_along_its_own_axis():
    clevis = {"clevis": {"thickness": 3, "angle": 0, "length": 90}, "materials.al.nu": 0.3}
    found = line(clevis, "clevis_root_bending_stress")["value"]
    assert found == pytest.approx(beam(40, 90 * ACROSS, t=3) / 2, rel=1e-5)
    result = checked(clevis | PUSH)
    assert result.verdict.least_margin == pytest.approx(euler(40, 3, 180) / 7000 - 1)
    assert result.verdict.critical == "clevis buckling, under 'a'"


def test_a_link_is_a_column_between_its_pins_and_a_lug_is_a_cantilever():
    bar = [[20, -20], [20, 20], [-420, 20], [-420, -20]]
    link = drawn(bar, *circle(-400, 10), held=[[-390, 0]]) | PUSH
    assert line(link, "buckling_load")["value"] == pytest.approx(euler(40, T, 400))
    assert line(link, "buckling_stress")["valid"]
    lug = {"lug.length": 400} | PUSH
    assert line(lug, "buckling_load")["value"] == pytest.approx(euler(40, T, 800))
    given = lug | {"checks.effective_length_factor": 0.7, "lug.thickness": 5}
    assert line(given, "buckling_load")["value"] == pytest.approx(euler(40, 5, 280))
    in_plane = lug | {"lug.thickness": 60}
    assert line(in_plane, "buckling_load")["value"] == pytest.approx(euler(60, 40, 800))


def test_a_short_column_follows_johnsons_parabola():
    found = line({"lug.length": 50, "materials.al.yield_strength": 400} | PUSH, "buckling_stress")
    slenderness = 2 * 50 / (T / math.sqrt(12))
    assert found["allowable"] == pytest.approx(400 - (400 * slenderness / (2 * math.pi)) ** 2 / E)


def test_buckling_needs_no_limits_to_fail_but_cannot_pass_a_joint_alone():
    bare = PUSH | {"checks": None}
    assert checked(bare).verdict.status == "no limits given"
    assert checked(bare | {"lug.length": 400}).verdict.status == "not met"


def test_sizing_respects_both():
    thickness = pinlug.size(CASE, "lug-thickness", margin=0.2)["sizing"]
    assert thickness["size"] == pytest.approx(1.2 * T * beam(40, 120 * ACROSS) / 450, rel=1e-5)
    sized = pinlug.size(CASE.replace(PUSH), "lug-thickness", margin=0.2)
    assert euler(40, sized["sizing"]["size"], 240) == pytest.approx(1.2 * 14e3)
    assert (sized["sizing"]["governs"], sized.verdict.status) == ("buckling", "met")


@pytest.mark.parametrize("angle", [30, 140, 180])
@pytest.mark.parametrize("more", [{}, {"lug.length": 40}, {"loads.a.moment": [3e4, -2e4, 5e4]}])
def test_each_printed_formula_gives_its_printed_value(angle, more):
    changes = {"model.kind": "3d", "loads.a.angle": angle, **more}
    for found in checked(changes)["checks"][0]["lines"]:
        value = eval(found["numbers"].replace("^", "**"), {"pi": math.pi})
        assert value == pytest.approx(found["value"], rel=2e-5), found

"""What is reported of each interface, recomputed from the motion of its parts and from statics."""

import numpy as np
import pytest


def fits(joint):
    """Yield each interface under the load "high", with its outer part's fields at its pairs."""
    for face in joint.results["high"].interfaces:
        fields, bore = joint.fields("high", face.name.split("-")[1]), joint.pairs(face.name)[1]
        yield face, {key: values[bore] for key, values in fields.items()}


def test_opening_is_the_gap_that_the_two_parts_leave(joint):
    for face, fields in fits(joint):
        gap, _ = joint.gap_and_slip("high", face.name)
        assert gap.max() > 0.005
        assert fields["opening"] == pytest.approx(gap, abs=1e-9), face.name
        assert face.largest_opening == pytest.approx(gap.max(), rel=1e-6), face.name


def test_slip_is_the_sliding_of_one_part_past_the_other_since_assembly(joint):
    for face, fields in fits(joint):
        slip = np.linalg.norm(joint.gap_and_slip("high", face.name)[1], axis=1)
        assert slip.max() > 0.005
        assert fields["slip"] == pytest.approx(slip, abs=1e-9), face.name
        assert face.largest_slip == pytest.approx(slip.max(), rel=1e-6), face.name


def test_pressure_acts_where_there_is_no_gap(joint):
    for face, fields in fits(joint):
        closed, areas = (
            joint.gap_and_slip("high", face.name)[0] < 1e-9,
            joint.areas(joint.bore(face.name)),
        )
        assert np.array_equal(fields["pressure"] > 0, closed), face.name
        assert face.closed_share == pytest.approx(areas @ closed / areas.sum(), rel=1e-3)
        assert face.peak_pressure == pytest.approx(fields["pressure"].max(), rel=1e-9)


@pytest.mark.parametrize("key", ["pressure", "opening", "slip"])
def test_both_sides_of_an_interface_show_the_same_and_other_nodes_nothing(joint, key):
    expected = {part: np.zeros(len(joint.results.nodes(part))) for part in joint.results.parts}
    for face, fields in fits(joint):
        for part, nodes in zip(face.name.split("-"), joint.pairs(face.name), strict=False):
            expected[part][nodes] = fields[key]
    for part, values in expected.items():
        assert np.array_equal(joint.fields("high", part)[key], values), part


def test_without_friction_the_pressure_alone_carries_the_load(solid):
    for face, fields in fits(solid):
        expected = [-18e3 if "cheek" in face.name else 36e3, 0, 0]
        carried = (fields["pressure"] * solid.areas(solid.bore(face.name))) @ solid.pairs(
            face.name
        )[2]
        assert carried == pytest.approx(expected, abs=5), face.name
        assert face.force == pytest.approx(expected, abs=1e-3), face.name
        assert (face.peak_shear, face.sliding_share) == (0, pytest.approx(1))


def test_pressure_and_shear_together_carry_an_oblique_load_and_no_torque(plane):
    hole, load = plane.results["high"].hole, 24e3 * np.exp(1j * np.radians(25))
    areas = np.resize([2 / 3, 4 / 3], len(hole.angle)) * 2 * np.pi * 12 * 9 / len(hole.angle)
    # As complex numbers. The bore faces inwards, so its traction is minus the stress.
    outwards = np.exp(1j * np.radians(hole.angle))
    by_pressure, by_shear = (
        areas @ (hole.pressure * outwards),
        areas @ (-1j * hole.shear * outwards),
    )
    assert by_pressure + by_shear == pytest.approx(load, rel=1e-4)
    assert abs(by_shear) > 0.05 * abs(load)
    assert areas @ hole.shear == pytest.approx(0, abs=1e-4 * abs(load))
    for face in plane.results["high"].interfaces:
        assert complex(*face.force) == pytest.approx(load, rel=1e-9)


@pytest.mark.parametrize("load", ["low", "high"])
def test_the_sliding_share_is_the_closed_area_at_coulombs_limit(plane, load):
    hole, face = plane.results[load].hole, plane.interface(load, "bushing-lug")
    areas = np.resize([1, 2], len(hole.angle)) * (hole.pressure > 0)
    at_limit = np.abs(hole.shear) > (1 - 1e-6) * 0.3 * hole.pressure
    assert 0.1 < face.sliding_share < 0.9
    assert face.sliding_share == pytest.approx(areas @ at_limit / areas.sum(), rel=1e-3)
    assert face.peak_shear == pytest.approx(np.abs(hole.shear).max(), rel=1e-9)


def test_in_a_solid_friction_carries_an_axial_force_and_slides_in_any_direction(case, write):
    changes = {
        "pin": {"radial_interference": 0.01, "friction": 0.3},
        "model": {"kind": "3d", "cells_around": 12, "cells_through": 2},
        "loads": [{"name": "pull", "force": 9e3, "axial_force": 300}],
    }
    run = write(case(changes))
    fields, [face] = run.fields("pull", "lug"), run.results["pull"].interfaces
    bore = np.isclose(np.hypot(*fields["points"].T[:2]), 12)
    radial, _, _, around, _, along = run.results.stress("pull", axes="polar")[bore].T
    areas, shear = run.areas(fields["points"][bore]), np.hypot(around, along)
    assert [-areas @ along, face.force[2]] == pytest.approx([300, 300], rel=1e-3)
    assert face.peak_shear == pytest.approx(shear.max(), rel=1e-6)
    closed, at_limit = areas * (fields["pressure"][bore] > 0), shear > -0.3 * radial * (1 - 1e-6)
    assert 0.1 < face.sliding_share < 0.9
    assert face.sliding_share == pytest.approx(closed @ at_limit / closed.sum(), rel=1e-3)


def test_each_interface_has_its_own_friction(plane):
    """The loose pin slides nearly everywhere, so its shear peaks where its pressure does."""
    face = plane.interface("high", "pin-bushing")
    assert face.sliding_share > 0.9
    assert face.peak_shear == pytest.approx(0.15 * face.peak_pressure, rel=0.01)


def test_only_a_pressed_fit_lifts_off(joint):
    load = joint.results["high"]
    for face in load.interfaces:
        if face.name == "bushing-lug":
            assert face.lift_off_force == load.lift_off_force < load.force
            assert face.lift_off_factor == pytest.approx(face.lift_off_force / load.force)
        else:
            assert face.lift_off_force is face.lift_off_factor is None

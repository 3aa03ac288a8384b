"""The peak, its place, the stress concentrations, and the profiles round and from the hole."""

from pathlib import Path

import numpy as np
import pytest

import pinlug

ROTOR = Path(__file__).parents[4] / "examples" / "rotor" / "rotor.toml"


def on_the_bore(load):
    angles = np.radians(load.hole.angle)
    return 12 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def test_kt_is_the_peak_over_the_net_and_the_bearing_stress(joint):
    load, thickness = joint.results["high"], joint.results.case.lug.thickness
    assert load.kt_net == pytest.approx(load.peak_hoop_stress / (load.force / (30 * thickness)))
    assert load.kt_bearing == pytest.approx(load.peak_hoop_stress / (load.force / (24 * thickness)))


def test_a_negative_force_is_a_force_the_other_way(case):
    loads = [{"name": "minus", "force": -9e3, "angle": 20}]
    loads += [{"name": "turned", "force": 9e3, "angle": 200}]
    minus, turned = pinlug.run(case({"loads": loads, "pin.radial_interference": 0.004})).loads
    assert (minus.force, minus.angle, turned.force, turned.angle) == (-9e3, 20, 9e3, 200)
    for key in ("kt_net", "kt_bearing", "peak_angle", "contact_edges", "lift_off_force"):
        assert getattr(minus, key) == pytest.approx(getattr(turned, key)), key
    assert minus.kt_net > 0 and minus.lift_off_force > 0


def test_the_profile_is_that_of_the_fields_on_the_bore_at_the_mid_plane(joint):
    load, fields = joint.results["high"], joint.fields("high", "lug")
    points = on_the_bore(load)
    nodes = np.linalg.norm(fields["points"][:, None] - points, axis=2).argmin(axis=0)
    stress = joint.results.stress("high", axes="polar")[nodes]
    assert fields["points"][nodes] == pytest.approx(points, abs=1e-6)
    assert load.hole.hoop_stress == pytest.approx(stress[:, 1], abs=1e-6)
    assert load.hole.pressure == pytest.approx(-stress[:, 0], abs=1e-6)
    assert load.hole.shear == pytest.approx(stress[:, 3], abs=1e-6)
    assert load.hole.pressure == pytest.approx(fields["pressure"][nodes], abs=1e-6)
    assert load.hole.gap == pytest.approx(fields["opening"][nodes], abs=1e-12)


def test_contact_ends_within_a_node_of_where_the_gap_opens(joint):
    load = joint.results["high"]
    angle, closed = load.hole.angle, load.hole.gap == 0
    changes = angle[closed != np.roll(closed, -1)] + angle[1] / 2
    first, second = load.contact_edges
    assert load.contact_edges == pytest.approx(changes, abs=angle[1])
    assert closed[0] and load.contact_arc == pytest.approx(first + 360 - second, abs=1e-3)


def test_the_peak_is_at_or_a_little_above_the_highest_node(plane):
    for load in plane.results.loads[1:]:
        top = np.argmax(load.hole.hoop_stress)
        assert 1 <= load.peak_hoop_stress / load.hole.hoop_stress[top] < 1.04
        assert load.peak_angle == pytest.approx(load.hole.angle[top], abs=load.hole.angle[1])
        assert (load.peak_part, load.peak_z) == ("lug", None)
        assert [part.peak_hoop_stress for part in load.parts] == [load.peak_hoop_stress, None, None]


def test_with_friction_the_peak_is_the_cusp_that_finer_nodes_climb_towards(case):
    changes = {"pin": {"radial_clearance": 0.03, "friction": 0.3}}
    coarse, fine = (
        pinlug.run(case(changes | {"model.cells_around": cells})).loads[0] for cells in (64, 256)
    )
    coarse_node, fine_node = (load.hole.hoop_stress.max() for load in (coarse, fine))
    # A cusp falls away as the root of distance, so nodes four times as close miss half as much.
    assert coarse_node < fine_node < coarse.peak_hoop_stress
    assert coarse.peak_hoop_stress == pytest.approx(2 * fine_node - coarse_node, rel=0.015)
    assert coarse.peak_hoop_stress == pytest.approx(fine.peak_hoop_stress, rel=0.01)
    assert coarse.peak_angle == coarse.contact_edges[0]  # of two equal peaks, the first


def test_radial_lines_run_from_the_hole_to_the_edge_through_the_stress_field(joint):
    load, dimension = joint.results["high"], joint.results.nodes().shape[1]
    assert [line.angle - load.angle for line in load.radial_lines] == [0, 45, 90]
    for line in load.radial_lines:
        cos, sin = np.cos(np.radians(line.angle)), np.sin(np.radians(line.angle))
        edge = 27 if cos >= 0 else 27 / sin  # the round head, or the straight side
        assert line.radius[[0, -1]] == pytest.approx([12, edge], rel=1e-3)
        points = (np.outer(line.radius, [cos, sin, 0]) + np.array([0, 0, line.z]))[:, :dimension]
        stress = joint.results.stress("high", points=points, axes="polar")
        found = np.array([line.radial_stress, line.hoop_stress, line.shear_stress])
        assert line.z == 0 and found == pytest.approx(stress.T[[0, 1, 3]], abs=1e-6)


def test_the_angles_of_radial_lines_stay_below_a_full_turn(case):
    load = pinlug.run(case({"loads.pull.angle": 300, "model.cells_around": 16})).loads[0]
    assert [line.angle for line in load.radial_lines] == [300, 345, 30]


def test_a_tilted_pin_puts_the_peak_at_one_face_and_its_pressure_carries_the_moment(case, write):
    loads = [
        {"name": name, "force": 6e3, "angle": 30, "moment": [-way * 12e3, way * 21e3, 0]}
        for name, way in (("up", 1), ("down", -1))
    ]
    model = {"kind": "3d", "cells_around": 16, "cells_through": 2}
    run = write(case({"loads": loads, "model": model, "pin.radial_interference": 0.03}))
    for load, way in zip(run.results.loads, (1, -1), strict=True):
        fields = run.fields(load.name, "lug")
        bore = np.isclose(np.hypot(*fields["points"].T[:2]), 12)
        points, hoop, pressure = (fields[x][bore] for x in ("points", "hoop_stress", "pressure"))
        x, y, z = points[np.argmax(hoop)]
        assert abs(z) > 2 and load.peak_z == pytest.approx(z)
        assert load.peak_angle == pytest.approx(np.degrees(np.arctan2(y, x)) % 360, abs=11.25)
        assert 1 <= load.peak_hoop_stress / hoop.max() < 1.01
        assert load.peak_pressure == pytest.approx(pressure.max())
        assert load.peak_pressure > 1.1 * load.hole.pressure.max()
        forces = (pressure * run.areas(points))[:, None] * points * [1, 1, 0] / 12
        moment = np.cross(points, forces).sum(axis=0)
        assert moment == pytest.approx([-way * 12e3, way * 21e3, 0], abs=10)
    assert run.results["up"].peak_z == pytest.approx(-run.results["down"].peak_z)


def test_two_lugs_share_the_force_and_the_peak_is_in_the_one_that_bending_loads_more():
    loads = [
        {"name": name, "force": 17e3, "moment": [0, moment, 0]}
        for name, moment in (("upper_lug", 9e3), ("lower_lug", -9e3))
    ]
    changes = {"fatigue": None, "model.cells_around": 8, "loads": loads}
    for load in pinlug.run(pinlug.load_case(ROTOR).replace(changes)).loads:
        peaks = {part.name: part.peak_hoop_stress for part in load.parts if "lug" in part.name}
        assert load.peak_part == load.name == max(peaks, key=peaks.get)
        assert load.peak_hoop_stress == peaks[load.name]
        assert (load.peak_z > 0) == (load.name == "upper_lug")
        assert load.kt_net == pytest.approx(peaks[load.name] * (2.47 - 1.2) * 0.625 / 8500)
        assert load.kt_bearing == pytest.approx(peaks[load.name] * 1.2 * 0.625 / 8500)

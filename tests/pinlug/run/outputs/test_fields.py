"""The arrays of a VTU file, and the fields that `Results` gives, against the laws of elasticity."""

import numpy as np
import pytest


def matrices(tensors):
    """Return (n, 6) tensors, in the order xx, yy, zz, xy, yz, xz, as (n, 3, 3)."""
    return tensors[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def in_polar_axes(tensors, points):
    outwards = np.pad(points[:, :2], [(0, 0), (0, 1)]) / np.hypot(*points.T[:2])[:, None]
    along = np.broadcast_to([0.0, 0.0, 1.0], outwards.shape)
    axes = np.stack([outwards, np.cross(along, outwards), along], axis=1)
    return axes @ matrices(tensors) @ axes.swapaxes(1, 2)


def von_mises(stress):
    principal = np.linalg.eigvalsh(matrices(stress))
    return np.sqrt(np.sum((principal - np.roll(principal, 1, axis=1)) ** 2, axis=1) / 2)


def close(found, expected, share=1e-9):
    return np.abs(found - expected).max() <= share * np.abs(expected).max()


def test_each_part_of_the_file_has_the_nodes_and_the_fields_that_python_gives(joint):
    results = joint.results
    assert list(results.parts) == joint.json["parts"] == [p.name for p in results["high"].parts]
    for part in results.parts:
        fields, dimension = joint.fields("high", part), results.nodes(part).shape[1]
        for key, values in (
            ("points", results.nodes(part)),
            ("displacement", results.displacement("high", part)),
        ):
            assert close(fields[key], np.pad(values, [(0, 0), (0, 3 - dimension)])), (part, key)
        assert close(fields["stress"], results.stress("high", part)), part
        assert close(fields["strain"], results.strain("high", part)), part


def test_the_cells_of_each_part_fill_its_volume(solid):
    ring = np.pi * (12**2 - 9**2)
    lug = np.pi * 27**2 / 2 + 54 * 70 - np.pi * 12**2
    expected = {"lug": lug * 20, "bushing": ring * 20, "pin": np.pi * 9**2 * 38}
    grid, volumes = solid.grids["high"], np.zeros(len(solid.results.parts))
    for block, owner in zip(grid.cells, grid.cell_data["part"], strict=True):
        # The cells are prisms, and VTK numbers the sides of their bases 8 to 11.
        x, y, z = np.moveaxis(grid.points[block.data[:, [0, 8, 1, 9, 2, 10, 3, 11, 4]]], 2, 0)
        x, y = x[:, :8], y[:, :8]
        base = np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1), axis=1) / 2
        np.add.at(volumes, owner, base * (z[:, 8] - z[:, 0]))
    found = dict(zip(solid.results.parts, volumes, strict=True))
    assert {part: found[part] for part in expected} == pytest.approx(expected, rel=0.01)


def test_strain_follows_from_stress_by_hookes_law_with_each_parts_material(joint):
    for part in joint.results.parts:
        fields, material = joint.fields("high", part), joint.material(part)
        stress, nu = matrices(fields["stress"]), material["nu"]
        trace = np.trace(stress, axis1=1, axis2=2)[:, None, None] * np.eye(3)
        assert close(matrices(fields["strain"]), ((1 + nu) * stress - nu * trace) / material["E"])


def test_von_mises_stress_is_that_of_the_principal_stresses(joint):
    for part in joint.results.parts:
        fields = joint.fields("high", part)
        assert close(fields["von_mises"], von_mises(fields["stress"])), part


def test_radial_and_hoop_stress_are_the_stress_turned_about_the_hole(joint):
    for part in joint.results.parts:
        fields = joint.fields("high", part)
        off_axis = np.hypot(*fields["points"].T[:2]) > 1e-6
        polar = in_polar_axes(fields["stress"][off_axis], fields["points"][off_axis])
        assert close(fields["radial_stress"][off_axis], polar[:, 0, 0]), part
        assert close(fields["hoop_stress"][off_axis], polar[:, 1, 1]), part


@pytest.mark.parametrize("field", ["stress", "strain"])
def test_polar_axes_turn_all_six_components(joint, field):
    nodes, read = joint.results.nodes("bushing"), getattr(joint.results, field)
    for points in (None, nodes[::37] * 0.999 + np.roll(nodes, 1, axis=0)[::37] * 0.001):
        expected = in_polar_axes(
            read("high", "bushing", points), nodes if points is None else points
        )
        assert close(matrices(read("high", "bushing", points, axes="polar")), expected)


@pytest.mark.parametrize(("part", "radius"), [("lug", 17), ("pin", 5)])
def test_strain_at_a_point_is_the_slope_of_the_displacement(joint, part, radius):
    results, dimension = joint.results, joint.results.nodes().shape[1]
    angles = np.radians(np.arange(7, 360, 29))
    points = np.column_stack([radius * np.cos(angles), radius * np.sin(angles), 6 + 0 * angles])
    points = points[:, :dimension]
    slopes = np.stack(
        [
            results.displacement("high", part, points + step)
            - results.displacement("high", part, points - step)
            for step in 0.05 * np.eye(dimension)
        ],
        axis=2,
    ) / (2 * 0.05)
    strain = matrices(results.strain("high", part, points))[:, :dimension, :dimension]
    # Strain is averaged between cells, so the two agree only as well as the mesh allows.
    assert close(strain, (slopes + slopes.swapaxes(1, 2)) / 2, 0.03)


def test_stress_across_the_shank_carries_the_force_and_its_moment(plane):
    y = np.linspace(-27, 27, 109)
    stress = plane.results.stress("high", points=np.column_stack([np.full(len(y), -40), y]))
    tension, shear, moment = (
        9 * np.trapezoid(values, y) for values in (stress[:, 0], stress[:, 3], -y * stress[:, 0])
    )
    along, across = 24e3 * np.cos(np.radians(25)), 24e3 * np.sin(np.radians(25))
    assert [tension, shear, moment / 40] == pytest.approx([along, across, across], rel=0.03)


def test_each_parts_peak_von_mises_stress_is_at_a_node_or_at_a_cusp(joint):
    load = joint.results["high"]
    for part in load.parts:
        at_nodes = von_mises(joint.results.stress("high", part.name)).max()
        there = joint.results.stress("high", part.name, [part.peak_von_mises_at])
        if part.peak_von_mises > at_nodes * (1 + 1e-9):
            x, y, *z = part.peak_von_mises_at
            bore = np.hypot(*joint.results.nodes(part.name).T[:2]).min()
            assert np.hypot(x, y) == pytest.approx(bore)
            if z:  # axial stress has its part in it, so the nodes about it are the measure
                assert part.peak_von_mises == pytest.approx(von_mises(there)[0], rel=0.1)
            elif part.name == "lug":  # in plane stress, hoop stress alone
                assert part.peak_von_mises == pytest.approx(load.peak_hoop_stress, rel=1e-9)
                assert np.degrees(np.arctan2(y, x)) % 360 == pytest.approx(load.peak_angle)
        else:
            assert part.peak_von_mises == pytest.approx(at_nodes, rel=1e-9)
            assert part.peak_von_mises == pytest.approx(von_mises(there)[0], rel=1e-6)


def test_unknowns_count_the_displacements_of_the_nodes(plane):
    nodes = sum(len(plane.results.nodes(part)) for part in plane.results.parts)
    assert plane.results.unknowns == plane.json["unknowns"] == 2 * nodes

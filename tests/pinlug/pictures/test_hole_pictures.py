"""A run's plots round the hole and along radial lines."""

import meshio
import numpy as np
import pytest

ANGLE = "angle from the tip (deg)"


def test_the_hoop_stress_round_the_hole_is_that_of_the_field(plane):
    for load, force in (("low", 3000), ("high", 16000)):
        picture, found = plane.pictures[f"{load}-hole"], plane.results[load]
        assert picture.title == f"{load}: {force} N at -20 deg"
        assert picture.axis_labels == [("", "stress (MPa)"), (ANGLE, "gap (mm)")]
        angles, hoop = picture.line("hoop stress")
        assert angles == pytest.approx(np.linspace(0, 360, 65))
        assert hoop == pytest.approx(plane.polar(load)[1][plane.on_bore(angles)])
        label = f"peak {found.peak_hoop_stress:.5g} MPa at {found.peak_angle:.1f} deg"
        assert picture.line(label).ravel() == pytest.approx(
            [found.peak_angle, found.peak_hoop_stress]
        )


def test_the_drawn_pressure_and_shear_carry_the_load(plane):
    picture, hole = plane.pictures["high-hole"], plane.results["high"].hole
    (angles, pressure), (_, shear) = picture.line("pressure"), picture.line("shear stress")
    assert pressure[:-1] == pytest.approx(hole.pressure)
    assert shear[:-1] == pytest.approx(hole.shear)
    # On the bore, the traction on the lug is p outwards and minus the shear stress anticlockwise.
    traction = (pressure - 1j * shear) * np.exp(1j * np.radians(angles))
    carried = traction[:-1].mean() * np.pi * 20 * 8
    assert carried == pytest.approx(16000 * np.exp(np.radians(-20) * 1j), rel=0.01)


def apart(run, load, angles):
    """Return how far the lug's bore has moved from the pin: outwards + i anticlockwise."""
    lug, pin = (
        run.results.displacement(load, part)[run.on_bore(angles, part=part)] @ [1, 1j]
        for part in ("lug", "pin")
    )
    return (lug - pin) * np.exp(-1j * np.radians(angles))


def test_the_drawn_gap_is_how_far_the_lug_has_left_the_pin(plane):
    angles, gap = plane.pictures["high-hole"].line(0, panel=1)
    assert gap.max() > 0.02
    assert gap == pytest.approx(apart(plane, "high", angles).real - 0.004, abs=0.005 * gap.max())


def test_a_solid_has_the_mid_plane_and_the_height_of_the_peak(solid):
    picture, load = solid.pictures["pull-hole"], solid.results["pull"]
    assert picture.axis_labels == [("", "stress (psi)"), (ANGLE, "gap (in)")]
    assert load.peak_z != 0
    for label, z in (("mid-plane", 0), (f"z = {load.peak_z:.4g}", load.peak_z)):
        angles, hoop = picture.line(f"hoop stress, {label}")
        assert hoop == pytest.approx(solid.polar("pull")[1][solid.on_bore(angles, z)])
    assert picture.line("pressure, mid-plane")[1][:-1] == pytest.approx(load.hole.pressure)
    assert picture.line(0, panel=1)[1][:-1] == pytest.approx(load.hole.gap)
    assert not any("shear" in entry for entry in picture.legend)  # there is no friction


def band_at(contours, points):
    """Return the levels below and above each point of a filled contour plot."""
    inside = np.array([
        sum(ring.contains_points(points) for ring in rings(path)) % 2 + np.zeros(len(points))
        for path in contours.get_paths()
    ])  # fmt: skip
    assert np.all(inside.sum(axis=0) == 1)
    return contours.levels[inside.argmax(axis=0)], contours.levels[inside.argmax(axis=0) + 1]


def rings(path):
    return [type(path)(corners) for corners in path.to_polygons()]


def test_the_unrolled_bore_maps_pressure_and_hoop_stress(tilted):
    picture, load = tilted.pictures["pull-unrolled"], tilted.results["pull"]
    assert picture.bar_labels == ["pressure (psi)", "hoop stress (psi)"]
    assert [y for _, y in picture.axis_labels] == ["z (in)"] * 2
    nodes = tilted.results.nodes()
    bore = np.flatnonzero(np.isclose(np.hypot(*nodes.T[:2]), 0.4))
    angles = np.degrees(np.arctan2(nodes[bore, 1], nodes[bore, 0])).round(6) % 360
    places = np.c_[angles + 1e-4, nodes[bore, 2] * (1 - 1e-6)]  # just inside the map
    radial, hoop = (values[bore] for values in tilted.polar("pull"))
    for bar, values in zip(picture.bars, (-radial, hoop), strict=True):
        below, above = band_at(bar.mappable, places)
        slack = 1e-3 * values.max()
        assert np.all((below - slack <= values) & (values <= above + slack))
    assert picture.line(0, panel=1).ravel() == pytest.approx([load.peak_angle, load.peak_z])


def test_radial_lines_run_from_the_bore_to_the_edge_through_the_field(plane):
    picture = plane.pictures["high-radial"]
    assert picture.legend == ["0 deg", "70 deg", "250 deg"]
    assert picture.axis_labels == [
        ("radius (mm)", "hoop stress (MPa)"),
        ("radius (mm)", "radial stress (MPa)"),
    ]
    for number, (angle, edge) in enumerate([(0, 22), (70, 22), (250, 22 / np.sin(np.radians(70)))]):
        (radius, hoop), (_, radial) = picture.line(f"{angle} deg"), picture.line(number, panel=1)
        assert radius[[0, -1]] == pytest.approx([10, edge], rel=0.01)
        points = np.outer(radius, [np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        expected = plane.polar("high", points=points)
        assert np.array([radial, hoop]) == pytest.approx(np.array(expected), abs=1e-3)
        assert len({axes.lines[number].get_color() for axes in picture.panels}) == 1


def test_slip_and_the_ruiz_parameter_round_the_hole(settled):
    """Ruiz's parameter is tension along the slip, times shear traction, times slip."""
    plane = settled
    picture = plane.pictures["fretting"]
    assert picture.axis_labels == [
        ("", "Slip range where it bears (mm)"),
        ("Angle (degrees)", "Ruiz parameter (MPa² mm)"),
    ]
    (angles, slip), (_, ruiz) = picture.line(0), picture.line(0, panel=1)
    assert angles == pytest.approx(np.linspace(0, 360, 65))
    angles, loads = angles[:-1], ("low", "high")
    shear = np.max([np.abs(plane.results[load].hole.shear) for load in loads], axis=0)
    tension = np.max([plane.polar(load)[1][plane.on_bore(angles)] for load in loads], axis=0)
    travel = np.abs((apart(plane, "high", angles) - apart(plane, "low", angles)).imag)
    assert slip[:-1] == pytest.approx(travel * (shear > 0), abs=0.005 * slip.max())
    assert ruiz[:-1] == pytest.approx(tension.clip(0) * shear * travel, abs=0.005 * ruiz.max())


def test_the_fretting_of_a_solid_is_mapped_and_plotted_at_its_worst_height(solid):
    written, parts = meshio.read(solid.folder / "pull.vtu").point_data, solid.results.parts
    ends = np.cumsum([len(solid.results.nodes(part)) for part in parts])[:-1]
    mapped, plotted = solid.pictures["fretting-map"], solid.pictures["fretting"]
    assert mapped.bar_labels == [
        "slip range where it bears (in)",
        "Ruiz parameter (psi² in): a site, not a life",
    ]
    nodes = solid.results.nodes()
    heights = np.unique(nodes[np.isclose(np.hypot(*nodes.T[:2]), 0.4), 2].round(9))
    for panel, key in enumerate(("slip_range", "ruiz")):
        fields = np.split(written[key], ends)
        for skin, field in zip(mapped.scenes[panel].skins, fields, strict=True):
            assert skin.values == pytest.approx(field, rel=1e-6)
        angles, drawn = plotted.line(0, panel)
        rows = [fields[0][solid.on_bore(angles, z)] for z in heights]
        assert drawn.max() > 0
        assert drawn == pytest.approx(np.max(rows, axis=0), rel=1e-6)

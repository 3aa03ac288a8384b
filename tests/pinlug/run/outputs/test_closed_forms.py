"""A pin in a very wide plate, where theory gives every number. The hole's radius is 12."""

import numpy as np
import pytest
from scipy.integrate import quad

import pinlug

E, NU, RADIUS, THICKNESS, PRESSED = 70e3, 0.33, 12.0, 9.0, 0.012
SHEAR_MODULUS = E / (2 * (1 + NU))
PRESSURE = 2 * SHEAR_MODULUS * PRESSED / RADIUS  # Lamé's, on a rigid pin
FRICTION = 1.0
SHEAR = 0.6 * FRICTION * PRESSURE
TORQUE = SHEAR * 2 * np.pi * RADIUS**2 * THICKNESS


@pytest.fixture(scope="module", params=["plane-stress", "plane-strain", "3d"])
def twisted(request, plate, write):
    """A rigid pin, pressed in and then twisted anticlockwise by 60 % of what would spin it.

    The plate keeps its thickness, so one solution holds in plane stress, plane strain and 3D.
    """
    model = {"kind": request.param, "cells_around": 48}
    changes = {
        "pin": {"radial_interference": PRESSED, "friction": FRICTION},
        "model": model | ({"cells_through": 2} if request.param == "3d" else {}),
        "lug.width": 960,
        "lug.length": 480,
        "loads": [{"name": "twist", "force": 0, "moment": [0, 0, TORQUE]}],
        "output.radial_lines": [20, 250],
    }
    return write(plate(changes))


def lame(radius):
    """Return the radial, hoop and shear stress at some radii: all fall as their square."""
    return np.outer([-PRESSURE, PRESSURE, -SHEAR], (RADIUS / np.asarray(radius)) ** 2)


def test_a_pressed_pin_holds_a_torque_by_uniform_shear_without_slip(twisted):
    load = twisted.results["twist"]
    [face], hole = load.interfaces, load.hole
    assert hole.angle == pytest.approx(np.arange(96) * 360 / 96)
    assert hole.pressure == pytest.approx(PRESSURE, rel=0.01)
    assert hole.hoop_stress == pytest.approx(PRESSURE, rel=0.01)
    assert hole.shear == pytest.approx(-SHEAR, rel=0.02)
    assert face.peak_shear == pytest.approx(SHEAR, rel=0.02)
    peaks = [face.peak_pressure, load.peak_pressure, load.peak_hoop_stress]
    assert peaks == pytest.approx([PRESSURE] * 3, rel=0.01)
    assert (face.closed_share, face.sliding_share) == (pytest.approx(1), 0)
    assert face.largest_slip < 1e-9 and face.largest_opening == 0 and not hole.gap.any()
    assert (load.contact_arc, load.contact_edges) == (360, ())
    # With friction, pressure is singular at the edges of a solid's bore.
    assert load.pressure_mesh_dependent == face.pressure_mesh_dependent == (load.peak_z is not None)
    assert load.kt_net is load.kt_bearing is load.submodel_mismatch is None


def test_radial_lines_follow_lame_out_to_seven_radii(twisted):
    lines = twisted.results["twist"].radial_lines
    assert [(line.angle, line.z) for line in lines] == [(20, 0), (250, 0)]
    for line in lines:
        assert line.radius[[0, -1]] == pytest.approx([RADIUS, 7 * RADIUS])
        found = np.array([line.radial_stress, line.hoop_stress, line.shear_stress])
        assert found[:2] == pytest.approx(lame(line.radius)[:2], abs=0.02 * PRESSURE)
        assert found[2] == pytest.approx(lame(line.radius)[2], abs=0.03 * SHEAR)


def test_the_fields_at_any_point_are_lames(twisted):
    results, radii, angles = twisted.results, np.array([13, 17, 22, 30]), np.array([0.3, 2, 4, 5.5])
    places = radii * np.exp(1j * angles)
    points = np.column_stack([places.real, places.imag, [-4, 0, 1, 3]])
    points = points[:, : results.nodes().shape[1]]
    expected = np.zeros((4, 6))
    expected[:, [0, 1, 3]] = lame(radii).T
    stress, strain = (
        x("twist", points=points, axes="polar") for x in (results.stress, results.strain)
    )
    assert stress == pytest.approx(expected, abs=0.02 * PRESSURE)
    assert strain * 2 * SHEAR_MODULUS == pytest.approx(expected, abs=0.02 * PRESSURE)
    # The torque also turns the whole plate on its support, which leaves the radial part alone.
    moved, opposite = (results.displacement("twist", points=way * points) for way in (1, -1))
    radial = ((moved - opposite)[:, :2] @ [1, 1j] / 2 * np.exp(-1j * angles)).real
    assert radial == pytest.approx(PRESSED * RADIUS / radii, rel=0.01)


def test_the_written_fields_are_lames(twisted):
    fields = twisted.fields("twist", "lug")
    radii = np.hypot(*fields["points"].T[:2])
    near = radii < 5 * RADIUS
    radial, hoop, shear = lame(radii[near])
    for key, expected in (
        ("radial_stress", radial),
        ("hoop_stress", hoop),
        ("von_mises", np.sqrt(3 * (hoop**2 + shear**2))),
        ("pressure", PRESSURE * np.isclose(radii[near], RADIUS)),
    ):
        assert fields[key][near] == pytest.approx(expected, abs=0.03 * np.abs(expected).max()), key


def test_plane_strain_has_the_axial_stress_that_keeps_the_thickness(case, write):
    fields = write(case({"model.kind": "plane-strain"})).fields("pull", "lug")
    xx, yy, zz = fields["stress"].T[:3]
    assert zz == pytest.approx(NU * (xx + yy), abs=1e-6)
    assert np.abs(fields["strain"][:, 2]).max() < 1e-12 and np.abs(zz).max() > 30


def test_a_pressed_pin_lifts_off_when_the_load_undoes_its_pressure(plate):
    """In full contact a smooth rigid pin adds a pressure of P cos(angle) / (pi R t)."""
    lift_off = PRESSURE * np.pi * RADIUS * THICKNESS
    loads = [{"name": "push", "force": -0.4 * lift_off}]
    load = pinlug.run(plate({"pin.radial_interference": PRESSED, "loads": loads})).loads[0]
    [face], cosine = load.interfaces, np.cos(np.radians(load.hole.angle))
    assert [load.lift_off_force, face.lift_off_force] == pytest.approx([lift_off] * 2, rel=0.02)
    assert face.lift_off_factor == pytest.approx(2.5, rel=0.02)
    assert load.hole.pressure == pytest.approx(PRESSURE * (1 - 0.4 * cosine), rel=0.01)


class TestPersson:
    """A loose smooth pin of the plate's own material, which bears over 60 degrees each way.

    Persson (1964) gives its pressure in closed form.
    """

    FORCE, ANGLE, HALF_ARC = 900.0, 40.0, 60.0

    @pytest.fixture(scope="class")
    @classmethod
    def load(cls, plate):
        b = np.tan(np.radians(cls.HALF_ARC) / 2)
        ratio = (2 - np.log(1 + b**2) - 2 * b**4) / (np.pi * b**2 * (1 + b**2))
        changes = {
            "pin": {"material": "alloy", "radial_clearance": ratio * cls.FORCE / THICKNESS / E},
            "model.cells_around": 96,
            "loads.pull": {"name": "pull", "force": cls.FORCE, "angle": cls.ANGLE},
        }
        return pinlug.run(plate(changes)).loads[0]

    def pressure(self, angle):
        """Return the pressure at some radians from the load."""
        b, y = np.tan(np.radians(self.HALF_ARC) / 2), np.tan(angle / 2)
        outer, inner = np.sqrt(1 + b**2), np.sqrt(np.maximum(b**2 - y**2, 0))
        shape = 2 * inner / (outer * (1 + y**2))
        shape += np.log((outer + inner) / (outer - inner)) / (2 * b**2 * outer**2)
        return shape * self.FORCE / (np.pi * RADIUS * THICKNESS)

    def hoop_stress(self, angle):
        """Every wave of pressure on a hole gives minus itself, but for the mean and the first."""
        edge = np.radians(self.HALF_ARC)
        mean = quad(self.pressure, -edge, edge)[0] / (2 * np.pi)
        first = self.FORCE / (np.pi * RADIUS * THICKNESS)
        return 2 * mean + (3 - NU) / 2 * first * np.cos(angle) - self.pressure(angle)

    def test_contact_ends_where_it_should(self, load):
        assert load.contact_edges == pytest.approx([100, 340], abs=0.5)
        assert load.contact_arc == pytest.approx(120, abs=1)
        assert load.interfaces[0].closed_share == pytest.approx(1 / 3, abs=0.01)

    def test_pressure_and_hoop_stress_all_round_the_hole(self, load):
        angle, peak = np.radians(load.hole.angle - self.ANGLE), self.pressure(0.0)
        clear = np.abs(np.cos(angle) - 0.5) > 0.06  # of the edges, where both are steep
        assert load.peak_pressure == pytest.approx(peak, rel=0.01)
        for found, exact in (
            (load.hole.pressure, self.pressure(angle)),
            (load.hole.hoop_stress, self.hoop_stress(angle)),
        ):
            assert found[clear] == pytest.approx(exact[clear], abs=0.01 * peak)

    def test_the_peak_is_the_cusp_at_an_edge_and_above_every_node(self, load):
        peak = self.hoop_stress(np.radians(self.HALF_ARC))
        assert load.peak_hoop_stress == pytest.approx(peak, rel=0.01)
        assert load.peak_hoop_stress > load.hole.hoop_stress.max()
        assert load.peak_angle in load.contact_edges
        assert load.kt_bearing == pytest.approx(peak * 24 * THICKNESS / self.FORCE, rel=0.01)

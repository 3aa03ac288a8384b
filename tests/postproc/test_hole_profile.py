"""Reading a hole from made-up values on its grid, for which the answer is known without a solve."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import eye_array

from fe._elastic import HookesLaw
from postproc._bore import Bore
from postproc._contact_edges import find_edges
from postproc._hole import hole_profile
from postproc._hoop_peaks import _cusp_limits, bearing_rows
from postproc._hoop_range import hoop_at, largest_range
from postproc._mesh_error import mesh_error
from postproc._resolution import is_narrow
from postproc._round_hole import HoleStress

LAW = HookesLaw(1e3, 0.25)


def bore(heights=(0.0,), count=72, scattered=False):
    angles, nodes = np.arange(count) * 2 * np.pi / count, np.arange(count * len(heights))
    places = np.column_stack([np.repeat(heights, count), np.tile(angles, len(heights))])
    weights = eye_array(len(nodes), format="csr") if scattered else None
    return Bore(10, angles, np.array(heights), nodes, places, weights, *np.ones((2, count)))


def read(grid, radial=0.0, along=0.0, pressure=0.0, gap=0.0):
    angle = grid.places[:, 1]
    moved = np.column_stack([radial * np.cos(angle), radial * np.sin(angle), along + 0 * angle])
    traction = np.outer(pressure + 0 * angle, [1, 0, 0])
    return hole_profile(grid, LAW, moved, traction, gap + 0 * angle, mismatch=0.0)


def with_hoop(grid, hoop, **changes):
    return replace(read(grid), hoop=np.array(hoop, dtype=float), **changes)


@pytest.mark.parametrize(("heights", "bend"), [((-1.0, 2.0), 0), ((-1.0, 0.5, 2.0), 1e-3)])
def test_a_free_bore_obeys_hookes_law_in_every_row(heights, bend):
    grid = bore(heights)
    z = grid.places[:, 0]
    hole = read(grid, radial=0.02, along=3e-3 * z + bend * z**2)
    around, along = 0.02 / 10, 3e-3 + 2 * bend * z
    assert hole.hoop.ravel() == pytest.approx(1e3 * (around + 0.25 * along) / (1 - 0.25**2))
    assert hole.axial.ravel() == pytest.approx(1e3 * (along + 0.25 * around) / (1 - 0.25**2))
    assert HoleStress._of(hole).peak_z == 2


def test_a_crest_is_found_between_the_nodes():
    grid = bore()
    hole = read(grid, radial=0.01 * np.cos(2 * (grid.angles - np.radians(42))))
    assert hole.peak == pytest.approx(1e3 * 0.01 / 10 / (1 - 0.25**2), rel=1e-4)
    assert hole.peak_angle == pytest.approx(42, abs=0.02)


@pytest.mark.parametrize("scattered", [False, True])
@pytest.mark.parametrize(("first", "last"), [(21.0, 133.0), (-62.0, 44.0)])
def test_contact_ends_where_a_gap_that_grows_as_hertzs_does_starts(scattered, first, last):
    grid = bore(scattered=scattered)
    from_middle = np.abs((np.degrees(grid.angles) - (first + last) / 2 + 180) % 360 - 180)
    beyond = np.maximum(from_middle - (last - first) / 2, 0)
    hole = read(grid, pressure=1.0 * (beyond == 0), gap=(beyond + beyond**2 / 200) ** 1.5)
    assert hole.edges == pytest.approx(np.sort([first % 360, last]), abs=1e-3)
    assert hole.contact_arc == pytest.approx(last - first, abs=1e-3)


def test_the_edges_of_a_gap_too_short_to_follow_are_in_doubt_by_half_a_spacing():
    gaps = np.zeros((1, 72))
    gaps[0, 10:15] = np.array([1, 2, 3, 2, 1]) ** 1.5
    gaps[0, 30:50] = np.minimum(np.arange(1, 21), np.arange(20, 0, -1)) ** 1.5
    edges = find_edges(bore(), gaps == 0, gaps)
    assert edges.doubt[:2].tolist() == [0.5, 0.5] and np.all(edges.doubt[2:] < 0.25)
    assert edges.columns == pytest.approx([9, 15, 29, 50], abs=0.5)


@pytest.mark.parametrize(("at_the_edge", "limit"), [(100, 135), (150, 150)])
def test_a_cusp_on_an_edge_that_bears_is_held_to_the_trend_within(at_the_edge, limit):
    """The cusps of 120 and 130, at z = 2 and 4, lead to 135 at z = 5. No node is ever cut down."""
    heights, rows = np.array([0.0, 2, 4, 5]), np.arange(4)
    hoop = np.outer([100, 100, 100, at_the_edge], [1.0, 0.5])
    pressure = np.outer([10, 10, 10, 30], [0.0, 1.0])
    found = _cusp_limits(
        heights, hoop, bearing_rows(pressure), rows, np.array([110.0, 120, 130, 400])
    )
    assert found.tolist() == [np.inf, np.inf, np.inf, limit]


def test_hoop_stress_is_read_all_round_and_through_the_cusps():
    grid = bore(count=4)
    hole = with_hoop(grid, [[10, 20, 30, 50]], cusps=np.array([[0, 120, 80.0]]))
    expected = {45: 15, 105: 50, 120: 80, 315: 30, -45: 30, 405: 15, 480: 80}
    assert hoop_at(hole, list(expected)) == pytest.approx(list(expected.values()))
    turned = replace(hole, bore=replace(grid, angles=grid.angles + np.radians(18)))
    assert hoop_at(turned, [0]) == pytest.approx([10 + 40 * 18 / 90])


def test_the_largest_range_may_be_at_a_cusp_and_of_equals_is_the_highest():
    grid = bore((-3.0, 0.0, 3.0), count=4)
    one = with_hoop(grid, [[0, 10, 40, 0]] * 3)
    cusps = np.array([[0, 120, 90.0], [1, 120, 70.0], [2, 120, 90.0]])
    other = with_hoop(grid, [[50, 50, 50, 50]] * 3, cusps=cusps)
    for pair in ((one, other), (other, one)):
        assert largest_range(*pair) == pytest.approx((90 - 20, 120, 3))
    assert largest_range(one, replace(other, cusps=cusps[:1])) == pytest.approx((70, 120, -3))


@pytest.mark.parametrize(("bearing", "narrow"), [(0, False), (1, True), (7, True), (8, False)])
def test_a_contact_is_narrow_by_the_row_of_its_peak_pressure(bearing, narrow):
    pressure = np.zeros((3, 72))
    pressure[0, : 20 * (bearing > 0)], pressure[2, :bearing] = 1, 2
    assert is_narrow(replace(read(bore((0.0, 1, 2))), pressure=pressure)) == narrow


@pytest.mark.parametrize(("other_peak", "expected"), [(200, 3 / 3), (194, 6 / 3)])
def test_the_mesh_error_is_a_third_of_the_larger_of_two_changes_with_the_doubt(
    other_peak, expected
):
    """The peak is at 0 degrees, and only the change of the smooth stress near it counts."""
    grid, finer = bore(count=36), bore(count=72)
    smooth = 100 * np.sin(grid.angles)
    other = with_hoop(grid, [smooth], smooth=smooth[None], peak=other_peak)
    between = (smooth + np.roll(smooth, -1)) / 2
    moved = np.column_stack([smooth, between]).ravel() + np.where(np.cos(finer.angles) > 0.7, 3, 50)
    hole = with_hoop(finer, [moved], smooth=moved[None], peak=200, peak_doubt=1)
    assert mesh_error(hole, other) == pytest.approx(1.25 * np.hypot(expected, 1) / 200)

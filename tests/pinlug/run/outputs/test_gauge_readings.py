"""A run's gauges against its own field of strain, and their errors against the readings."""

import numpy as np
import pytest


def test_a_gauge_reads_the_strain_along_it_that_the_load_adds_to_the_fits(plane):
    points, angles = [[0, 18]] * 3 + [[-30, 5]], np.radians([0, 45, 90, 20])
    loaded, assembled = (plane.results.strain(load, points=points) for load in ("high", "fit"))
    (xx, yy, _, xy, _, _), cos, sin = 1e6 * (loaded - assembled).T, np.cos(angles), np.sin(angles)
    expected = xx * cos**2 + yy * sin**2 + 2 * xy * sin * cos
    load = plane.results["high"]
    assert [gauge.predicted for gauge in load.gauges] == pytest.approx(expected, rel=1e-6)
    minor, major = np.linalg.eigvalsh([[xx[0], xy[0]], [xy[0], yy[0]]])
    [rosette] = load.rosettes
    assert [rosette.predicted.minor, rosette.predicted.major] == pytest.approx([minor, major])
    assert load.gauge_position_error == 0.25


def test_the_rms_error_leaves_out_gauges_without_a_reading(plane):
    load = plane.results["high"]
    readings = [900, 400, -250, None], [500, None, -100, None], [300, 350, -200, None]
    for level, measured in zip((load, *load.gauge_levels), readings, strict=True):
        assert [gauge.measured for gauge in level.gauges] == measured
        misses = [x.predicted - x.measured for x in level.gauges if x.measured is not None]
        assert level.gauge_rms == pytest.approx(np.sqrt(np.mean(np.square(misses))))

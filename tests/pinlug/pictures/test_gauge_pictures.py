"""Pictures of gauges and of a calibration.

A neat, smooth pin gives strains in proportion to the force, so a fit of the force is linear least
squares and all that is drawn has a closed form.
"""

import numpy as np
import pytest

import pinlug

CASE = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 70000, "nu": 0.3}},
    "lug": {"material": "alloy", "hole_diameter": 20, "width": 44, "thickness": 8, "length": 50},
    "model": {"cells_around": 24},
}
PLACES = ["A,0,13,0", "B,14,0,0", "C,-30,5,0", "D,16,0,90"]
COMPONENTS = [0, 0, 0, 1]  # of the strain that each reads
MEASURED = np.array([1500, -1000, 450, 1000])


def gauge_file(path, readings):
    rows = (f"{place},{reading}" for place, reading in zip(PLACES, readings, strict=True))
    path.write_text("\n".join(["name,x,y,direction,microstrain", *rows]))
    return str(path)


def strains(results, load):
    points = [place.split(",")[1:3] for place in PLACES]
    return 1e6 * results.strain(load, points=np.array(points, float))[range(4), COMPONENTS]


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.fixture(scope="module")
def gauged(draw, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gauges")
    (folder / "levels.csv").write_text("force,A,B,C,D\n4000,1,2,3,4\n9000,5,,7,8\n6000,9,10,11,12")
    pull = {"name": "pull", "force": 12000, "gauge_readings": str(folder / "levels.csv")}
    pull["gauges"] = gauge_file(folder / "pull.csv", [1500, "", 450, 1000])
    push = {"name": "push", "force": 5000, "angle": 180}
    push["gauges"] = gauge_file(folder / "push.csv", [-10, -20, -30, -40])
    results = pinlug.run(CASE | {"loads": [pull, push]})
    return results, draw(results)


def test_each_gauge_has_its_reading_beside_its_prediction(gauged):
    results, pictures = gauged
    picture, predicted = pictures["pull-gauges"], strains(results, "pull")
    axes, read = picture.panels[0], [0, 2, 3]
    error = rms((predicted - MEASURED)[read])
    assert picture.title == f"pull: 12000 N at 0 deg; RMS error {error:.0f} microstrain"
    assert axes.get_ylabel() == "microstrain"
    assert [tick.get_text() for tick in axes.get_xticklabels()] == list("ABCD")
    drawn = {container.get_label(): container for container in axes.containers}
    assert [round(bar.get_center()[0]) for bar in drawn["measured"]] == read
    assert [bar.get_height() for bar in drawn["measured"]] == MEASURED[read].tolist()
    assert [round(bar.get_center()[0]) for bar in drawn["predicted"]] == [0, 1, 2, 3]
    assert [bar.get_height() for bar in drawn["predicted"]] == pytest.approx(predicted, rel=1e-4)
    effects = np.array([gauge.position_effect for gauge in results["pull"].gauges])
    whiskers = np.array(drawn["if 0.25 mm off"].lines[2][0].get_segments())[:, :, 1]
    assert whiskers == pytest.approx(np.c_[predicted - effects, predicted + effects], rel=1e-4)


def test_levels_are_drawn_in_the_order_of_loading(gauged):
    results, pictures = gauged
    picture, slopes = pictures["pull-gauge-levels"], strains(results, "pull") / 12000
    readings = np.array([[1, 2, 3, 4], [5, np.nan, 7, 8], [9, 10, 11, 12]])
    forces = np.array([4000, 9000, 6000])
    assert [axes.get_title() for axes in picture.panels] == list("ABCD")
    assert picture.figure.get_supxlabel() == "force (N)"
    assert picture.figure.get_supylabel() == "microstrain"
    for panel, slope in enumerate(slopes):
        np.testing.assert_equal(picture.line("measured", panel), [forces, readings[:, panel]])
        line = np.outer([1, slope], forces)
        assert picture.line("predicted", panel) == pytest.approx(line, rel=1e-4)
        assert picture.line("straight line", panel) == pytest.approx(line[:, :2], rel=1e-4)


def test_a_load_from_the_opposite_side_is_drawn_as_a_negative_force(gauged):
    results, pictures = gauged
    picture = pictures["gauges-against-load"]
    predicted = np.c_[strains(results, "pull"), strains(results, "push")]
    assert picture.line("measured", panel=2).tolist() == [[12000, -5000], [450, -30]]
    for panel, expected in enumerate(predicted):
        assert picture.line("predicted", panel)[1] == pytest.approx(expected, rel=1e-4)


@pytest.fixture(scope="module")
def calibrated(draw, tmp_path_factory):
    """Return the fit, its pictures, and each gauge's strain under a unit force."""
    gauges = gauge_file(tmp_path_factory.mktemp("fit") / "gauges.csv", MEASURED)
    case = CASE | {"loads": [{"name": "pull", "force": 9000, "gauges": gauges}]}
    fit = pinlug.calibrate(case, "loads.pull.force")
    return fit, draw(fit), strains(pinlug.run(case), "pull") / 9000


def best_force(slopes, measured):
    return slopes @ measured / (slopes @ slopes)


def test_the_errors_before_and_after_a_fit_and_with_each_gauge_left_out(calibrated):
    _, pictures, slopes = calibrated
    picture = pictures["calibration-errors"]
    others = [best_force(np.delete(slopes, i), np.delete(MEASURED, i)) for i in range(4)]
    forces = {"before": 9000, "fitted": best_force(slopes, MEASURED), "left out": np.array(others)}
    assert picture.axis_labels == [
        ("measured (microstrain)", "predicted (microstrain)"),
        ("", "predicted less measured (microstrain)"),
    ]
    assert [tick.get_text() for tick in picture.panels[1].get_xticklabels()] == list("ABCD")
    for number, (name, force) in enumerate(forces.items(), 1):
        errors, (label, shown) = (
            force * slopes - MEASURED,
            picture.legend[number - 1].split(": RMS"),
        )
        assert (label, float(shown)) == (name, pytest.approx(rms(errors), abs=1))
        assert picture.line(number) == pytest.approx(np.array([MEASURED, force * slopes]), abs=1)
        places, drawn = picture.line(number, panel=1)
        assert places.round().tolist() == [0, 1, 2, 3]
        assert drawn == pytest.approx(errors, abs=1)


def test_each_trial_is_drawn_at_its_rms_error(calibrated):
    fit, pictures, slopes = calibrated
    picture = pictures["calibration-misfit"]
    assert picture.axis_labels == [("loads.pull.force (N)", "RMS error (microstrain)")]
    assert picture.line("fitted")[0] == pytest.approx(best_force(slopes, MEASURED), rel=1e-3)
    forces, errors = picture.line("trials")
    assert len(forces) > 3
    assert errors == pytest.approx([rms(force * slopes - MEASURED) for force in forces], rel=1e-3)
    band = picture.panels[0].patches[0].get_bbox()
    assert (band.x0, band.x1) == pytest.approx(fit.intervals["loads.pull.force"])


def test_the_runs_pictures_of_a_calibration_are_of_the_fitted_case(calibrated):
    _, pictures, slopes = calibrated
    heights = [bar.get_height() for bar in pictures["pull-gauges"].panels[0].containers[1]]
    assert heights == pytest.approx(best_force(slopes, MEASURED) * slopes, rel=1e-3)

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import pinlug
from benchmarks.calibration import NOISE, STORED, noisy_case
from pinlug._calibrate.parameters import Parameter
from pinlug._calibrate.response import GaugeResponse
from pinlug._calibrate.search import LeastSquaresSearch
from pinlug._calibrate.uncertainty import assess, confused, statements
from pinlug._run.analysis import Analysis
from pinlug._run.gauges import GaugeSet

EXAMPLE = Path(__file__).parents[3] / "examples" / "calibrate.toml"
COARSE = {"model.cells_around": 24, "pin.material": "rigid"}


@pytest.fixture
def measured(tmp_path):
    """Return a coarse case whose readings are those of the same model with other values."""

    def make(true, rows=None):
        rows = rows or [f"G{a}{d},21,{a},{d}" for a in (0, 60, 270) for d in ("hoop", "radial")]
        path, header = tmp_path / "g.csv", "name,radius,angle,direction"
        path.write_text("\n".join([header, *rows]))
        changes = COARSE | {"loads.test.gauges": str(path)}
        case = pinlug.load_case(EXAMPLE).replace(changes)
        real = case.replace(true)
        solved, load = Analysis([real]).solve(real), real.loads[0]
        gauges = GaugeSet(real, load, solved.parts)
        strains = gauges.predicted(solved, load)
        lines = [f"{row},{strain}" for row, strain in zip(rows, strains, strict=True)]
        path.write_text("\n".join([f"{header},microstrain", *lines]))
        return case

    return make


def fitted(model, measured, kinds=("friction",), gauge=None, bounds=(-1.0, 1.0)):
    """Fit a cheap function; return the minimum, the doubt and the statements."""
    parameters = [Parameter(f"p{i}", kind, "", 0.0, bounds) for i, kind in enumerate(kinds)]
    ends = np.array([[p.coordinate(end) for end in bounds] for p in parameters])
    search = LeastSquaresSearch(model, measured, ends, np.array([kind == "fit" for kind in kinds]))
    best = search.best(np.zeros(len(kinds)), 8 * len(kinds))
    gauge = np.arange(len(measured)) if gauge is None else gauge
    doubt = assess(parameters, search, best, gauge, lambda stage: None)
    return best, doubt, " ".join(statements(parameters, best, doubt))


def test_friction_and_fit_are_recovered_from_calculix_strains_with_noise(tmp_path):
    stored = json.loads(STORED.read_text())
    case = noisy_case(stored, tmp_path, NOISE, seed=1).replace({"model.cells_around": 48})
    found = pinlug.calibrate(case, list(stored["true"]))
    for key, true in stored["true"].items():
        assert found.parameters[key] == pytest.approx(true, rel=0.05)
        assert 0 < found.uncertainties[key] < 0.05 * true
    assert found.gauge_rms < found.leave_one_out_rms < 1.5 * NOISE
    assert not found.indistinguishable and not found.at_bound


def test_friction_brings_callinans_gauges_under_320_microstrain(cli, tmp_path):
    outcome = cli("calibrate", EXAMPLE, "--fit", "pin.friction", "--out", "out", "--no-pictures")
    assert outcome.status == 0 and "leave-one-out" in outcome.out
    data = json.loads((tmp_path / "out" / "results.json").read_text())
    found = data["calibration"]
    assert found["gauge_rms"] < 320 < found["leave_one_out_rms"] < 424  # 424 is Callinan's model
    assert data["loads"][0]["gauge_rms"] == pytest.approx(found["gauge_rms"], rel=1e-3)
    assert data["case"]["pin"]["friction"] == found["parameters"]["pin.friction"]


def test_the_fit_and_each_refit_are_those_of_a_plain_search():
    case = pinlug.load_case(EXAMPLE).replace(COARSE)
    found = pinlug.calibrate(case, "pin.friction")
    parameter = Parameter("pin.friction", "friction", "", 0.0, (0.0, 1.0))
    response = GaugeResponse(case, [parameter], lambda stage, done: None)
    values = np.linspace(0, 0.4, 17)
    table = np.array([response.predict([value]) for value in values])
    readings = np.array([reading.measured for reading in found.readings])

    def predicted(value):
        return np.array([np.interp(value, values, column) for column in table.T])

    def best(used):
        def cost(value):
            return np.sum((predicted(value) - readings)[used] ** 2)

        return minimize_scalar(cost, bounds=(0, 0.4)).x

    assert found.parameters["pin.friction"] == pytest.approx(best(slice(None)), abs=0.005)
    for i, reading in enumerate(found.readings):
        assert reading.left_out == pytest.approx(predicted(best(np.arange(9) != i))[i], abs=15)
    assert all(draw().axes for draw in found._drawings().values())


@pytest.mark.parametrize(
    "true",
    [
        {"loads.test.force": 43000, "loads.test.angle": -12.0, "pin.diametral_clearance": 0.06},
        {"pin.friction": 0.35, "pin.radial_interference": 0.01},
    ],
)
def test_readings_of_the_model_itself_give_back_its_values(measured, true):
    found = pinlug.calibrate(measured(true), true.keys())
    assert found.parameters == pytest.approx(true, rel=0.01)
    assert found.gauge_rms < 2 and not found.indistinguishable


def test_a_fitted_force_scales_every_level(tmp_path):
    case = pinlug.load_case(EXAMPLE).replace(COARSE)
    strain = pinlug.run(case)["test"].gauges[0].predicted  # a neat fit is linear in the load
    rows = [f"{50000 * share},{1.1 * strain * share}" for share in (0, 0.5, 1)]
    (tmp_path / "r.csv").write_text("\n".join(["force,G1", *rows]))
    (tmp_path / "g.csv").write_text("name,radius,angle,direction\nG1,18.14,90,hoop\n")
    files = {"gauges": str(tmp_path / "g.csv"), "gauge_readings": str(tmp_path / "r.csv")}
    case = case.replace({f"loads.test.{key}": name for key, name in files.items()})
    found = pinlug.calibrate(case, "loads.test.force")
    assert found.parameters["loads.test.force"] == pytest.approx(55000, rel=1e-3)
    assert len(found.readings) == 2  # the unloaded row says nothing
    assert found.leave_one_out_rms is None and "too few gauges" in " ".join(found.warnings)
    assert all(level.gauge_rms < 2 for level in found.results["test"].gauge_levels)


def test_gauges_at_one_place_cannot_tell_force_from_friction(measured):
    case = measured({"pin.friction": 0.2}, rows=[f"{name},21,0,hoop" for name in "ABC"])
    found = pinlug.calibrate(case, ["pin.friction", "loads.test.force"])
    assert found.indistinguishable == [["pin.friction", "loads.test.force"]]
    assert "cannot tell pin.friction and loads.test.force apart" in found.warnings[0]
    assert json.dumps(found.to_dict(), allow_nan=False)


def test_zeroed_gauges_cannot_measure_a_fit_that_never_opens(measured):
    found = pinlug.calibrate(measured({"pin.radial_interference": 0.15}), "pin.radial_interference")
    low, high = found.intervals["pin.radial_interference"]
    assert 0.03 < low < 0.15 < high
    assert found.uncertainties["pin.radial_interference"] is None
    assert "on one side only" in found.warnings[0]


def test_a_value_on_its_bound_is_named(measured):
    found = pinlug.calibrate(measured({"pin.friction": 0.4}), {"pin.friction": (0.1, 0.25)})
    assert found.parameters == {"pin.friction": 0.25} and found.at_bound == ["pin.friction"]
    assert "sits on its bound" in found.warnings[0]


def test_a_linear_model_has_the_textbook_errors():
    rng = np.random.default_rng(3)
    matrix = rng.normal(0, 1000, (12, 2))
    readings = matrix @ [0.3, -0.2] + rng.normal(0, 30, 12)
    best, doubt, said = fitted(lambda at: matrix @ at, readings, ("friction",) * 2)
    values, (cost,) = np.linalg.lstsq(matrix, readings)[:2]
    inverse = np.linalg.inv(matrix.T @ matrix)
    press = (readings - matrix @ values) / (1 - np.diag(matrix @ inverse @ matrix.T))
    jackknife = np.sqrt(11 * np.var(inverse @ matrix.T * press, axis=1))
    assert best.at == pytest.approx(values, abs=1e-4)
    assert readings - doubt.left_out == pytest.approx(press, abs=1.0)
    expected = np.maximum(np.sqrt(cost / 10 * np.diag(inverse)), jackknife)
    assert doubt.errors == pytest.approx(expected, rel=0.02)
    assert not said


def test_intervals_hold_the_truth_when_each_gauge_has_an_error_of_its_own():
    rng, held = np.random.default_rng(4), 0
    gauge, levels = np.repeat(np.arange(8), 5), np.tile(np.linspace(0.2, 1, 5), 8)
    for _ in range(60):
        slopes = rng.normal(0, 1000, 8)[gauge] * levels
        readings = 0.3 * slopes + rng.normal(0, 40, 8)[gauge] * levels
        low, high = fitted(lambda at, s=slopes: s * at, readings, gauge=gauge)[1].intervals[0]
        held += low < 0.3 < high
    assert held >= 53  # 57 are expected; errors taken as independent would hold about 35


def test_the_search_passes_over_roughness_failures_and_a_false_valley():
    def model(at):
        x = at[0]
        rough = 2 * np.sin(3000 * x)
        return None if 0.1 < x < 0.3 else 1000 * np.array([np.sin(5 * x), x, x * x]) + rough

    assert fitted(model, model([-0.8]))[0].at == pytest.approx([-0.8], abs=0.005)


def test_the_search_settles_on_a_kink():
    def model(at):
        return 1000 * np.array([abs(at[0]) + 0.3 * at[0], at[1] + abs(at[0]), at[1]])

    best = fitted(model, np.array([-200.0, 500, 500]), ("fit", "friction"))[0]
    assert best.at[0] == 0 and best.at[1] == pytest.approx(0.5, abs=0.005)


def test_two_equal_valleys_are_reported():
    _, doubt, said = fitted(lambda at: at**2 * [1000, 2000, 3000], np.array([255.0, 490, 752]))
    assert doubt.intervals[0, 0] < -0.49 and doubt.intervals[0, 1] > 0.49
    assert "quite other values of p0" in said


def test_three_parameters_that_only_confuse_together_are_one_group():
    matrix = np.random.default_rng(5).normal(0, 1000, (10, 4))
    matrix[:, 2] = matrix[:, 0] + matrix[:, 1]
    doubt = fitted(lambda at: matrix @ at, matrix @ np.full(4, 0.2), ("friction",) * 4)[1]
    assert confused(doubt) == [[0, 1, 2]]


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        ([], "as in --fit pin.friction"),
        (["pin.fricton"], "Did you mean 'pin.friction'"),
        (["lug.width"], "cannot be fitted"),
        (["bushing.friction"], "has no [bushing]"),
        (["pin.radial_clearance,pin.radial_interference"], "are one fit"),
        (["pin.friction=0.5"], "as in pin.friction=0:0.5"),
        (["pin.friction=0.5:0.1"], "above the first"),
        (["pin.friction=-1:1"], "greater than or equal to 0"),
        (["pin.friction=0:nan"], "finite"),
        (["loads.test.force=0:60000"], "sign of the force"),
    ],
)
def test_bad_requests_exit_2(cli, fit, message):
    outcome = cli("calibrate", EXAMPLE, *(word for key in fit for word in ("--fit", key)))
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "no load has gauges"),
        ("name,x,y,direction\nA,21,0,hoop\n", "no gauge has a reading"),
        ("name,x,y,direction,microstrain\nA,21,0,hoop,900\n", "cannot tell"),
    ],
)
def test_too_few_readings_are_refused(tmp_path, text, message):
    (tmp_path / "g.csv").write_text(text or "")
    changes = COARSE | {"loads.test.gauges": text and str(tmp_path / "g.csv")}
    with pytest.raises(pinlug.InputError, match=message):
        pinlug.calibrate(
            pinlug.load_case(EXAMPLE).replace(changes), ["pin.friction", "loads.test.angle"]
        )


@pytest.mark.parametrize("ripple", [0, 1e-9, 1e-3, 0.3])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_that_is_bounded_on_one_side_has_no_standard_error(ripple, sign):
    """Beyond 0.2 the readings no longer change, but for a ripple that stands for round-off."""
    gains = np.linspace(500, 1500, 6)

    def model(at):
        return gains * min(sign * at[0], 0.2) + ripple * np.sin(3000 * at[0] + gains)

    _, doubt, said = fitted(model, 0.2 * gains)
    assert doubt.errors.tolist() == [np.inf]
    assert "on one side only" in said or "one-sided" in said

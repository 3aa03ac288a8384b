"""A calibration's figures against least squares worked by hand.

With a neat, smooth pin the strains are in proportion to the force, so the fit of a force is
linear. Sources: any text on regression for s^2 (J'J)^-1, and on the jackknife.
"""

import numpy as np
import pytest
from scipy.stats import t as student

import pinlug

FORCE, ANGLE = "loads.pull.force", "loads.pull.angle"
POINTS = [[0, 13], [14, 0], [-30, 5], [-2, -15], [-25, -16], [-40, 18]]
ERRORS = np.array([30, -25, 40, -10, 20, -35])


def case(folder=None, readings=(), force=9000, angle=0):
    load = {"name": "pull", "force": force, "angle": angle}
    if folder:
        rows = (f"G{x}{y},{x},{y},0,{e}" for (x, y), e in zip(POINTS, readings, strict=True))
        (folder / "g.csv").write_text("\n".join(["name,x,y,direction,microstrain", *rows]))
        load["gauges"] = str(folder / "g.csv")
    lug = {"material": "7075-T73", "hole_diameter": 20, "width": 44, "thickness": 8, "length": 50}
    return {"units": "mm-N-MPa", "lug": lug, "model": {"cells_around": 24}, "loads": [load]}


def strains(force, angle=0):
    return 1e6 * pinlug.run(case(force=force, angle=angle)).strain("pull", points=POINTS)[:, 0]


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def test_a_fitted_force_has_the_figures_of_linear_least_squares(tmp_path):
    slopes, count = strains(1000) / 1000, len(POINTS)
    measured = 12000 * slopes + ERRORS
    fit = pinlug.calibrate(case(tmp_path, measured), FORCE)
    found = fit.to_dict()["calibration"]

    force = slopes @ measured / (slopes @ slopes)
    refits = (slopes @ measured - slopes * measured) / (slopes @ slopes - slopes**2)
    linear = np.sqrt(np.sum((force * slopes - measured) ** 2) / (count - 1) / (slopes @ slopes))
    error = max(linear, np.sqrt((count - 1) * np.var(refits)))
    reach = student.ppf(0.975, count - 1) * error
    assert (found["start"], found["parameters"]) == (
        {FORCE: 9000},
        {FORCE: pytest.approx(force, abs=2)},
    )
    assert found["uncertainties"][FORCE] == pytest.approx(error, rel=0.02)
    assert found["intervals"][FORCE] == pytest.approx(
        [force - reach, force + reach], abs=0.03 * reach
    )
    stages = {
        "before": ("gauge_rms_before", 9000 * slopes, "before"),
        "predicted": ("gauge_rms", force * slopes, "fitted"),
        "left_out": ("leave_one_out_rms", refits * slopes, "leave-one-out"),
    }
    printed = [line.split() for line in fit.summary().split("\n")]
    assert [reading["measured"] for reading in found["readings"]] == pytest.approx(measured)
    for column, (key, predicted, words) in stages.items():
        assert [x[column] for x in found["readings"]] == pytest.approx(predicted, abs=0.5)
        assert found[key] == pytest.approx(rms(predicted - measured), abs=0.5)
        assert ["RMS", "error,", words, f"{found[key]:.0f}"] in [line[:4] for line in printed]
    low, high = (f"{end:,.0f}" for end in found["intervals"][FORCE])
    fitted, doubt = found["parameters"][FORCE], float(f"{found['uncertainties'][FORCE]:.2g}")
    assert [FORCE, "9000", f"{fitted:,.0f}", f"+-{doubt:g}", low, "to", high, "N"] in printed


def test_the_correlation_is_that_of_the_slopes_at_the_fitted_values(tmp_path):
    fit = pinlug.calibrate(case(tmp_path, strains(12000, 20) + ERRORS), [FORCE, ANGLE])
    force, angle = fit.parameters[FORCE], fit.parameters[ANGLE]
    ahead, behind = strains(force, angle + 1), strains(force, angle - 1)
    slopes = np.c_[(ahead + behind) / (2 * force), (ahead - behind) / 2]
    inverse = np.linalg.inv(slopes.T @ slopes)
    expected = inverse[0, 1] / np.sqrt(inverse[0, 0] * inverse[1, 1])
    assert abs(expected) > 0.2
    assert fit.correlation[FORCE] == pytest.approx({FORCE: 1, ANGLE: expected}, abs=0.02)
    assert fit.correlation[ANGLE] == pytest.approx({FORCE: expected, ANGLE: 1}, abs=0.02)

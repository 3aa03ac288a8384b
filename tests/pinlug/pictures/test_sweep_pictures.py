"""A sweep's pictures, against its rows and against single runs."""

from itertools import pairwise

import numpy as np
import pytest

import pinlug

FIT, FORCE = "pin.radial_interference", "loads.high.force"
FITS, FORCES = [0, 0.01, 0.02, 0.035, 0.05], [12000, 15000, 20000]
CASE = {
    "title": "Swept lug",
    "units": "mm-N-MPa",
    "lug": {"material": "7075-T73", "hole_diameter": 20, "width": 44, "thickness": 8, "length": 50},
    "pin": {"radial_interference": 0.019},
    "model": {"cells_around": 24},
    "loads": [{"name": "low", "force": 2000}, {"name": "high", "force": 16000}],
    "fatigue": {"cycles": [{"between": ["low", "high"]}]},
}
PANELS = {
    "peak_hoop_stress": "peak hoop stress (MPa)",
    "stress_range": "stress range (MPa)",
    "life_cycles": "life (cycles)",
    "contact_arc": "contact arc (deg)",
}


@pytest.fixture(scope="module")
def swept(draw):
    options = {"stress_range": ["low", "high"], "hoop_at": [60], "best": ["peak", "range"]}
    result = pinlug.sweep(CASE, {FIT: FITS, FORCE: FORCES, **options}, workers=1)
    return result, draw(result)


def grid(result, column):
    """Return a column under the higher load, as (forces, fits)."""
    rows = {(row[FORCE], row[FIT]): row for row in result.rows if row["load"] == "high"}
    return np.array([[rows[force, fit][column] for fit in FITS] for force in FORCES], float)


def curves(picture, panel, member, style="-"):
    """Return the lines that a reader would find from a colour in the legend and a style."""
    legend = picture.figure.legends[0]
    names = [text.get_text().strip() for text in legend.get_texts()]
    colour = legend.legend_handles[names.index(member)].get_color()
    lines = picture.panels[panel].lines
    return [
        x.get_xydata().T for x in lines if (x.get_color(), x.get_linestyle()) == (colour, style)
    ]


def test_trends_along_the_fit_have_a_curve_for_each_force(swept):
    result, pictures = swept
    picture = pictures[f"sweep-{FIT}"]
    assert picture.title == "Swept lug, load 'high'"
    assert picture.axis_labels == [(f"{FIT} (mm)", label) for label in PANELS.values()]
    assert picture.figure.legends[0].get_title().get_text() == f"{FORCE} (N)"
    assert [axes.get_yscale() for axes in picture.panels] == ["linear", "linear", "log", "linear"]
    key = {x.get_label(): x.get_linestyle() for x in picture.figure.legends[1].legend_handles}
    for row, force in enumerate(FORCES):
        for panel, column in enumerate(PANELS):
            [drawn] = curves(picture, panel, f"{force:,}")
            assert drawn == pytest.approx(np.array([FITS, grid(result, column)[row]]))
        for panel, column in enumerate(("hoop_stress_at_60", "stress_range_at_60")):
            [drawn] = curves(picture, panel, f"{force:,}", key["at 60 deg"])
            assert drawn[1] == pytest.approx(grid(result, column)[row])


def best_fits(result, aim):
    found = {x[FORCE]: (x[FIT], x["value"]) for x in result.best if x["objective"] == aim}
    return np.array([found[force] for force in FORCES])


def test_a_star_marks_each_best_fit_at_the_foot_of_its_curve(swept):
    result, pictures = swept
    for panel, aim in enumerate(("peak", "range")):
        for force, best in zip(FORCES, best_fits(result, aim), strict=True):
            [star] = curves(pictures[f"sweep-{FIT}"], panel, f"{force:,}", "None")
            [curve] = curves(pictures[f"sweep-{FIT}"], panel, f"{force:,}")
            assert star.ravel() == pytest.approx(best)
            assert star[1] <= 1.001 * curve[1].min()


def test_trends_along_the_force_have_a_curve_for_each_fit(swept):
    result, pictures = swept
    picture = pictures[f"sweep-{FORCE}"]
    assert picture.axis_labels == [(f"{FORCE} (N)", label) for label in PANELS.values()]
    for panel, column in enumerate(PANELS):
        for fit, values in zip(FITS, grid(result, column).T, strict=True):
            [drawn] = curves(picture, panel, f"{fit:g}")
            assert drawn == pytest.approx(np.array([FORCES, values]))


@pytest.mark.parametrize(
    ("key", "member", "held", "point"),
    [
        (FIT, "0.01", f"{FORCE} = 15,000 N", {FIT: 0.01, FORCE: 15000}),
        (FORCE, "20,000", f"{FIT} = 0.02 mm", {FIT: 0.02, FORCE: 20000}),
    ],
)
def test_curves_round_the_hole_are_those_of_a_single_run(swept, key, member, held, point):
    picture = swept[1][f"sweep-{key}-hole"]
    load = pinlug.run(pinlug.load_case(CASE).replace(point | {"fatigue": None}))["high"]
    assert picture.title == f"Swept lug, load 'high', {held}"
    assert picture.axis_labels == [
        ("", "hoop stress (MPa)"),
        ("angle from the tip (deg)", "pressure (MPa)"),
    ]
    for panel, values in enumerate((load.hole.hoop_stress, load.hole.pressure)):
        [(angles, drawn)] = curves(picture, panel, member)
        assert angles[[0, -1]].tolist() == [0, 360]
        assert np.interp(load.hole.angle, angles, drawn) == pytest.approx(values, abs=1e-3)
    [(_, hoop)] = curves(picture, 0, member)
    assert hoop.max() == pytest.approx(load.peak_hoop_stress, rel=1e-3)


def test_the_map_has_each_point_in_its_cell_and_the_line_of_best_fits(swept):
    result, pictures = swept
    picture = pictures["sweep-map"]
    assert picture.axis_labels == [(f"{FIT} (mm)", f"{FORCE} (N)")] * 4
    titles = PANELS | {"life_cycles": "log10 of life (cycles)"}
    assert [axes.get_title() for axes in picture.panels] == list(titles.values())
    for bar, column in zip(picture.bars, PANELS, strict=True):
        values, corners = grid(result, column), bar.mappable.get_coordinates()
        shown = np.log10(values) if column == "life_cycles" else values
        assert bar.mappable.get_array().filled(np.nan) == pytest.approx(shown)
        assert np.searchsorted(corners[0, :, 0], FITS).tolist() == [1, 2, 3, 4, 5]
        assert np.searchsorted(corners[:, 0, 1], FORCES).tolist() == [1, 2, 3]
    for panel, aim in enumerate(("peak", "range")):
        valley = np.array([best_fits(result, aim)[:, 0], FORCES])
        assert picture.line("best fit", panel) == pytest.approx(valley)


def test_a_fine_map_has_contours_of_the_same_values(draw):
    """Without friction, the peak of a neat fit is in proportion to the force."""
    case = pinlug.load_case(CASE).replace({"fatigue": None, FIT: 0, "loads": CASE["loads"][1:]})
    per_force = pinlug.run(case)["high"].peak_hoop_stress / 16000
    over = {FORCE: np.linspace(1e4, 2e4, 6), "materials.7075-T73.yield_strength": range(401, 406)}
    case = case.replace({"materials": {"7075-T73": {"E": 70000, "nu": 0.33}}})
    picture = draw(pinlug.sweep(case, over, workers=1))["sweep-map"]
    contours = picture.bars[0].mappable
    assert picture.axis_labels[0][0] == f"{FORCE} (N)"
    assert len(contours.levels) > 10
    for (low, high), band in zip(pairwise(contours.levels), contours.get_paths(), strict=True):
        peaks = per_force * band.vertices[:, 0]
        expected = np.clip([low, high], per_force * 1e4, per_force * 2e4)
        assert [peaks.min(), peaks.max()] == pytest.approx(expected, rel=1e-4)


def test_named_designs_are_marked_with_their_worst_in_the_tolerance_band(draw):
    designs = [{"design": "loose", FIT: 0}, {"design": "tight", FIT: 0.05}]
    case = pinlug.load_case(CASE).replace({"fatigue": None})
    result = pinlug.sweep(case, {"designs": designs, "tolerances": {"hole": [-0.01, 0.01]}})
    picture = draw(result)["sweep-design"]
    axes = picture.panels[0]
    ticks = {tick.get_text(): tick.get_position()[0] for tick in axes.get_xticklabels()}
    rows = [row for row in result.rows if row["load"] == "high"]
    [key] = picture.figure.legends[0].legend_handles
    assert key.get_label() == "worst in the tolerance band"
    for line in axes.lines:
        column = "worst_" * (line.get_marker() == key.get_marker()) + "peak_hoop_stress"
        assert line.get_xydata().tolist() == [[ticks[row["design"]], row[column]] for row in rows]
    assert len({line.get_marker() for line in axes.lines}) == 2


def test_no_life_and_unlimited_life_have_marks_of_their_own(draw):
    """The hole's stress is about 3 P / ((w - D) t): nothing to speak of, moderate, and 1500 MPa."""
    forces, fits = [20, 16000, 100_000], [0, 1e-6]
    case = pinlug.load_case(CASE).replace({"loads.low.force": 0, "model.cells_around": 16})
    pictures = draw(pinlug.sweep(case, {FIT: fits, FORCE: forces}, workers=1))
    kinds = {"unlimited life": 0, "no life: static failure": 2}
    mapped, plotted = pictures["sweep-map"].panels[1], pictures[f"sweep-{FORCE}"].panels[1]
    cells = {one.get_gid(): one for one in mapped.collections}
    for label, row in kinds.items():
        assert np.nonzero(~cells[label].get_array().mask)[0].tolist() == [row, row]
        marks = [line for line in plotted.lines if line.get_gid() == label]
        assert [line.get_xdata().tolist() for line in marks] == [[forces[row]]] * 2
        assert all((line.get_ydata() > 0.5) == (row == 0) for line in marks)
        assert label in pictures["sweep-map"].legend and label in pictures[f"sweep-{FORCE}"].legend
    assert len({cells[label].cmap(0) for label in kinds}) == 2

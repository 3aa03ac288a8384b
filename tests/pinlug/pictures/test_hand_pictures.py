"""The pictures of a beam, a section and a failure line, against textbook cases."""

import numpy as np
import pytest

import pinlug


def test_the_four_diagrams_of_a_cantilever(draw):
    """A force P at the tip and a load q all along it. The slope is anticlockwise."""
    P, q, L, EI = 300, 2, 100, 2e5 * 1e3
    job = {"units": "mm-N-MPa", "left_end": "fixed", "right_end": "free"}
    job |= {"segments": [{"length": L, "E": 2e5, "I": 1e3}], "distributed": [{"load": q}]}
    picture = draw(pinlug.beam(job | {"points": [{"x": L, "force": P}]}))["beam"]
    theory = {
        "shear (N)": lambda x: P + q * (L - x),
        "moment (N mm)": lambda x: -P * (L - x) - q * (L - x) ** 2 / 2,
        "slope (rad)": lambda x: -(P * x * (L - x / 2) + q * (L**3 - (L - x) ** 3) / 6) / EI,
        "deflection (mm)": lambda x: (
            x**2 * (4 * P * (3 * L - x) + q * (6 * L**2 - 4 * L * x + x**2)) / (24 * EI)
        ),
    }
    assert [y for _, y in picture.axis_labels[1:]] == list(theory)
    assert picture.axis_labels[-1][0] == "x (mm)"
    for panel, (formula, at) in enumerate(zip(theory.values(), (0, 0, L, L), strict=True), 1):
        x, values = picture.line(0, panel)
        assert x[[0, -1]].tolist() == [0, L]
        assert values == pytest.approx(formula(x), abs=1e-9)
        assert picture.line(2, panel).ravel() == pytest.approx([at, formula(at)])
        assert picture.panels[panel].get_title("right") == f"largest {formula(at):.5g} at x = {at}"
    assert [axes.yaxis_inverted() for axes in picture.panels[1:]] == [False, False, False, True]


def test_the_sketch_of_a_beam_has_each_load_and_support_in_its_place(draw):
    points = [{"x": 20, "force": 300}, {"x": 50, "force": -70}, {"x": 60, "moment": 900}]
    points += [{"x": 70, "moment": -900}, {"x": 80, "spring": 50}]
    job = {"units": "mm-N-MPa", "left_end": "pinned", "right_end": "fixed", "points": points}
    job["segments"] = [{"length": 100, "E": 2e5, "I": 1e3}]
    job["distributed"] = [{"from": 10, "to": 40, "load": 1, "load_at_end": 3}]
    sketch = draw(pinlug.beam(job))["beam"].panels[0]
    marks = {line.get_marker(): line.get_xdata()[0] for line in sketch.lines[1:]}
    assert marks == {"^": 0, "s": 100, "None": 80}  # the spring is a bare line
    down, up, *turns = sketch.texts
    assert (down.get_text(), down.xy[0], down.arrowprops["arrowstyle"]) == ("300", 20, "->")
    assert (up.get_text(), up.xy[0], up.arrowprops["arrowstyle"]) == ("70", 50, "<-")
    assert [(turn.get_text(), turn.get_position()[0]) for turn in turns] == [("↺", 60), ("↻", 70)]
    x, height = sketch.collections[0].get_paths()[0].vertices.T
    assert set(x) == {10, 40}
    assert height[x == 40].max() == pytest.approx(3 * height[x == 10].max())


def test_a_section_has_its_centroid_and_principal_axes(draw):
    """A 4 x 10 rectangle with a central hole of diameter 2, turned by 30 degrees and moved."""
    turn = np.exp(1j * np.radians(30))
    corners = 7 - 3j + turn * np.array([-2 - 5j, 2 - 5j, 2 + 5j, -2 + 5j])
    job = {
        "units": "in-lbf-psi",
        "outline": {"points": np.c_[corners.real, corners.imag].tolist()},
        "holes": [{"centre": [7, -3], "diameter": 2}],
        "axes": [{"origin": [1, 2], "angle": 10}],
    }
    picture = draw(pinlug.section(job))["section"]
    axes = picture.panels[0]
    assert picture.title == f"Section: area {40 - np.pi:.5g} in²"
    assert picture.axis_labels == [("x (in)", "y (in)")]
    assert picture.legend == [
        f"major axis, at 30°: I = {4 * 10**3 / 12 - np.pi / 4:.5g} in⁴",
        f"minor axis, at 120°: I = {10 * 4**3 / 12 - np.pi / 4:.5g} in⁴",
        "axes[1]",
        "centroid (7, -3)",
    ]
    outline, hole = axes.patches
    assert np.sort(outline.get_xy()[:-1] @ [1, 1j]) == pytest.approx(np.sort(corners))
    assert (*hole.center, hole.radius) == (7, -3, 1)
    through = [(7, -3), (7, -3), (1, 2), (1, 2)]
    for line, point, angle in zip(axes.lines[:4], through, (30, 120, 10, 100), strict=True):
        assert line.get_xy1() == pytest.approx(point)
        step = np.subtract(line.get_xy2(), line.get_xy1()) @ [1, 1j]
        assert np.angle(step, deg=True) == pytest.approx(angle)
    assert picture.line("centroid (7, -3)").ravel() == pytest.approx([7, -3])
    assert axes.get_aspect() == 1


@pytest.mark.parametrize(
    ("line", "amplitude_at"),
    [
        ("goodman", lambda mean: np.minimum(200 * (1 - mean / 1000), 800 - mean)),
        ("soderberg", lambda mean: 200 * (1 - mean / 800)),
        ("gerber", lambda mean: 200 * (1 - (mean / 1000) ** 2)),
    ],
)
def test_the_working_point_is_on_the_failure_line(draw, line, amplitude_at):
    strength = {"ultimate_strength": 1000, "yield_strength": 800, "fatigue_strength": 200}
    job = {"units": "mm-N-MPa", "safety_factor": 1.5, "section": {"shape": "round"}}
    job |= {"strength": strength | {"line": line}, "axial": {"alternating": 1e4, "mean": 3e4}}
    result = pinlug.size(job)
    picture, area = draw(result)["failure-line"], np.pi * result["sizing"]["size"] ** 2 / 4
    mean, amplitude = 1.5 * 3e4 / area, 1.5 * 1e4 / area
    assert amplitude == pytest.approx(amplitude_at(mean))
    assert picture.axis_labels == [("mean stress (MPa)", "alternating stress (MPa)")]
    assert picture.legend == [
        f"{line} line, Se = 200 MPa",
        f"factored stresses: mean {mean:.5g}, alternating {amplitude:.5g}",
    ]
    assert picture.line(1).ravel() == pytest.approx([mean, amplitude])
    safe, edge = (contours.get_paths()[0] for contours in picture.panels[0].collections)
    means, amplitudes = edge.vertices.T
    assert means.min() == 0 and amplitudes.min() == 0
    assert amplitudes == pytest.approx(amplitude_at(means), abs=0.5)
    assert safe.contains_point((mean, 0.95 * amplitude))
    assert not safe.contains_point((mean, 1.05 * amplitude))

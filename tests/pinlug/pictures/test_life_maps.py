"""Maps of life, damage and reliability, against the safe-life formulas at every node."""

import meshio
import numpy as np
import pytest
from scipy.stats import lognorm

import pinlug

DEVIATION = np.sqrt(np.log(1 + 0.6**2))
DAMAGE_AT_FAILURE = lognorm(DEVIATION, scale=1.3 * np.exp(-(DEVIATION**2) / 2))  # mean 1.3, cov 0.6


def drawn(run, name, panel=0):
    """Return a map's scene, and its values over all the parts."""
    scene = run.pictures[name].scenes[panel]
    return scene, np.concatenate([skin.values for skin in scene.skins])


def expected(run):
    """Return log10 of the life, and the reliability factor, over all the parts."""
    return np.hstack([run.lives(part) for part in run.results.parts])


def test_the_map_of_life_is_darkest_at_the_critical_site(plane):
    picture, (scene, values), log_life = (
        plane.pictures["life"],
        drawn(plane, "life"),
        expected(plane)[0],
    )
    assert picture.bar_labels == ["log10 of life in cycles"]
    assert values == pytest.approx(log_life)
    assert scene.limits[0] == pytest.approx(log_life.min())
    assert 3 <= scene.limits[1] - scene.limits[0] <= 10
    x, y = plane.results.nodes()[log_life.argmin()]
    assert picture.panels[0].texts[0].xy == pytest.approx((x, y))
    assert picture.title.split("\n") == [
        "Plane lug",
        f"Life: {10 ** log_life.min():.4g} cycles",
        f"at radius 10, {np.degrees(np.arctan2(y, x)) % 360:.1f} degrees",
    ]


def test_retirement_life_is_that_of_the_damage_survived(plane):
    log_life, values = expected(plane)[0], drawn(plane, "retirement-life")[1]
    limited = log_life < 20
    assert plane.pictures["retirement-life"].bar_labels == ["log10 of retirement life in cycles"]
    shorter = np.log10(DAMAGE_AT_FAILURE.ppf(0.001))
    assert values[limited] == pytest.approx(log_life[limited] + shorter)


@pytest.mark.parametrize(
    ("name", "label", "of_damage"),
    [
        ("damage", "log10 of damage per cycle", lambda damage: damage),
        (
            "failure-probability",
            "log10 of the chance of failure in service",
            lambda damage: DAMAGE_AT_FAILURE.cdf(1e6 * damage),
        ),
    ],
)
def test_maps_of_damage_and_of_the_chance_of_failure(plane, name, label, of_damage):
    scene, values = drawn(plane, name)
    logs = np.log10(np.maximum(of_damage(10 ** -expected(plane)[0]), 1e-300))
    assert plane.pictures[name].bar_labels == [label]
    assert scene.limits[1] == pytest.approx(logs.max())
    assert values.clip(*scene.limits) == pytest.approx(logs.clip(*scene.limits))


def test_the_reliability_factor_is_amplitude_over_that_allowed_at_1e7_cycles(plane):
    (scene, values), factor = drawn(plane, "reliability"), expected(plane)[1]
    assert plane.pictures["reliability"].bar_labels[0].startswith("reliability factor")
    assert values == pytest.approx(factor)
    assert scene.limits == pytest.approx((0, factor.max()))


@pytest.mark.parametrize(
    ("name", "worst"),
    [
        ("life", 0),
        ("retirement-life", 0),
        ("damage", 1),
        ("reliability", 1),
        ("failure-probability", 1),
    ],
)
def test_the_worst_end_of_each_scale_is_dark(plane, name, worst):
    colours = plane.pictures[name].bars[0].cmap
    assert sum(colours(float(worst))[:3]) < 0.1 * sum(colours(1.0 - worst)[:3])


@pytest.mark.parametrize(("name", "row"), [("life", 0), ("reliability", 1)])
def test_a_solid_is_mapped_cut_open_and_exploded(solid, name, row):
    for panel in (0, 1):
        assert drawn(solid, name, panel)[1] == pytest.approx(expected(solid)[row])
    cut, exploded = (scene.skins[0] for scene in solid.pictures[name].scenes)
    assert cut.points[cut.triangles, 1].min() == pytest.approx(0, abs=1e-9)
    assert exploded.points[exploded.triangles, 1].min() == pytest.approx(-1)


@pytest.mark.parametrize(
    ("name", "row", "worst"), [("life", 0, np.min), ("reliability", 1, np.max)]
)
def test_each_part_is_seen_through_with_its_worst_surface_in_front(solid, name, row, worst):
    picture, parts = solid.pictures[f"{name}-parts"], solid.results.parts
    assert picture.bar_labels == solid.pictures[name].bar_labels[:1]
    for part, *views in zip(parts, picture.panels[:4], picture.panels[4:], strict=True):
        nodes, lives = solid.results.nodes(part), solid.lives(part)
        assert views[0].get_title() == f"{part}\n{10 ** lives[0].min():.4g} cycles"
        sites = nodes[lives[0] < lives[0].min() + 1e-5]
        for axes, up in zip(views, (1, 2), strict=True):
            assert (axes.get_xlabel(), axes.get_ylabel()) == ("x (in)", f"{'xyz'[up]} (in)")
            [faces] = axes.collections
            assert faces.get_array()[-1] == pytest.approx(worst(lives[row]))
            assert faces.get_clim() == pytest.approx(solid.pictures[name].scenes[0].limits)
            worst_nodes = nodes[np.isclose(lives[row], worst(lives[row]))][:, [0, up]]
            in_front = faces.get_paths()[-1].vertices
            assert np.abs(in_front[:, None] - worst_nodes).sum(axis=2).min() < 1e-9
            assert np.abs(sites[:, [0, up]] - axes.lines[0].get_xydata()).sum(axis=1).min() < 1e-9


def test_the_curve_of_each_part_has_its_own_worst_cycle(plane):
    for part, ultimate in (("lug", 600), ("pin", 1500)):
        picture, log_life = plane.pictures[f"{part}-stress-life"], plane.lives(part)[0]
        low, high = (plane.results.stress(load, part) for load in ("low", "high"))
        amplitude = plane.von_mises(high - low)[log_life.argmin()] / 2
        life = 10 ** log_life.min()
        assert picture.title.startswith(f"Plane lug: {part} at radius")
        assert picture.line("smooth bar, no mean stress")[1][0] == pytest.approx(ultimate)
        marked = picture.line(f"worst cycle: {life:.3g} cycles").ravel()
        assert marked == pytest.approx([life, amplitude])


def test_a_life_job_maps_the_users_own_mesh(draw, tmp_path):
    points, stress = [[0.0, 0, 0], [9, 0, 0], [9, 4, 0], [0, 4, 0]], np.array([1, 1.5, 2, 1.2])
    meshio.write(tmp_path / "m.vtu", meshio.Mesh(points, [("quad", [range(4)])], {"s": stress}))
    curve = {"ultimate_strength": 500, "yield_strength": 400, "alpha": 0.045, "beta": 1.6}
    job = {
        "units": "mm-N-MPa",
        "materials": {"alloy": {"E": 70e3, "stress_life": curve}},
        "stresses": [{"file": str(tmp_path / "m.vtu"), "field": "s"}],
        "fatigue": {"material": "alloy", "load_history": [-100, 100, -100, 100]},
    }
    picture = draw(pinlug.life(job))["life"]
    [skin] = picture.scenes[0].skins
    assert picture.bar_labels == ["log10 of life in passes"]
    assert skin.points == pytest.approx(np.array(points))
    assert skin.values == pytest.approx((np.log(5 / stress) / 0.045) ** (1 / 1.6) - np.log10(2))


@pytest.mark.parametrize(
    ("stress", "failed"), [([0, 0, 0, 0], 0), ([600, 200, 0, 0], 1), ([600] * 4, 4)]
)
def test_no_life_has_its_own_colour_and_unlimited_is_palest(draw, tmp_path, stress, failed):
    points, stress = [[0.0, 0, 0], [9, 0, 0], [9, 4, 0], [0, 4, 0]], np.array(stress, float)
    meshio.write(tmp_path / "m.vtu", meshio.Mesh(points, [("quad", [range(4)])], {"s": stress}))
    curve = {"ultimate_strength": 500, "yield_strength": 400, "alpha": 0.045, "beta": 1.6}
    job = {
        "units": "mm-N-MPa",
        "materials": {"alloy": {"E": 70e3, "stress_life": curve}},
        "stresses": [{"file": str(tmp_path / "m.vtu"), "field": "s"}],
        "fatigue": {"material": "alloy", "load_history": [-1, 1, -1, 1]},
    }
    picture = draw(pinlug.life(job))["life"]
    [scene] = picture.scenes
    values = scene.skins[0].values
    assert (values < scene.limits[0]).tolist() == (stress > 500).tolist()
    assert (values[stress == 0] >= scene.limits[1]).all()
    assert bool(scene.below) == bool(failed) == ("no life: static failure" in picture.legend)

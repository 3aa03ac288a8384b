"""`pinlug life` and `pinlug.life`, at one point and on nodal stresses."""

import json
import math

import meshio
import numpy as np
import pytest

import pinlug

SU, SY, ALPHA, BETA = 500.0, 400.0, 0.045, 1.6
ALLOY = {
    "E": 70_000,
    "stress_life": {"ultimate_strength": SU, "yield_strength": SY, "alpha": ALPHA, "beta": BETA},
    "strain_life": {
        **{"K_prime": 900, "n_prime": 0.1, "fracture_strength": 700},
        **{"sigma_f_prime": 1100, "b": -0.12, "eps_f_prime": 0.3, "c": -0.7},
    },
    "low_cycle": {
        **{"log10_A": -6.0, "B": -4.8, "C": -0.002, "ultimate_strength": 520},
        **{"monotonic_curve": [[0.006, 420], [0.03, 500]]},
        **{"hysteresis_curve": [[0.012, 840], [0.06, 1000]], "weibull_slope": 3},
    },
}
METHODS = pytest.mark.parametrize("method", ["safe-life", "strain-life", "low-cycle"])


def run(stresses=(), material=ALLOY, **fatigue):
    job = {"units": "mm-N-MPa", "materials": {"alloy": material}, "stresses": stresses}
    result = pinlug.life(job | {"fatigue": {"material": "alloy", **fatigue}})
    json.dumps(result.to_dict(), allow_nan=False)
    return result


def passes(**fatigue):
    return run(**fatigue).fatigue["life_passes"]


def cycles_at(reversed_amplitude):
    return 10 ** ((math.log(SU / reversed_amplitude) / ALPHA) ** (1 / BETA))


@pytest.mark.parametrize(
    ("rule", "knock_down"),
    [
        ("parabola", 0.6),
        ("goodman", 0.6),
        ("goodman-yield", 0.6),
        ("soderberg", 0.5),
        ("gerber", 0.84),
        ("quadratic", 0.84**0.5),
        ("kececioglu", 0.84 ** (1 / 0.9)),
        ("none", 1.0),
    ],
)
def test_mean_stress_rules(rule, knock_down):
    material = ALLOY | {"stress_life": ALLOY["stress_life"] | {"kececioglu_exponent": 0.9}}
    life = passes(material=material, stress_history=[50, 150], notch_factor=2, mean_stress=rule)
    assert life == pytest.approx(cycles_at(100 / knock_down))


@pytest.mark.parametrize("line", ["goodman", "goodman-yield", "soderberg"])
@pytest.mark.parametrize("history", [[380, 420], [-380, -420]])
def test_yield_line_allows_no_life_beyond_it(line, history):
    assert passes(stress_history=history, mean_stress=line) == 1


def test_spectrum_by_miner_and_its_retirement_life():
    states = [
        {"name": name, "value": value} for name, value in (("a", -100), ("b", 100), ("c", 300))
    ]
    cycles = [{"between": ["a", "b"], "share": 99}, {"between": ["a", "c"], "share": 1}]
    result = run(states, cycles=cycles, reliability=0.9999999)
    life = 1 / (0.99 / cycles_at(100) + 0.01 / cycles_at(200 / 0.8))
    assert result.fatigue["life_cycles"] == pytest.approx(life)
    assert result.fatigue["retirement_cycles"] == pytest.approx(
        0.038 * life, rel=0.01
    )  # Table 4.11
    assert "add up to 100" in result.warnings[0]


def test_a_rare_cycle_past_ultimate_takes_all_the_blame():
    states = [{"name": name, "value": value} for name, value in (("a", 0), ("b", 300), ("c", 510))]
    cycles = [{"between": ["a", "b"]}, {"between": ["b", "c"], "share": 1e-9}]
    found = run(states, cycles=cycles).fatigue
    assert found["life_cycles"] == 0
    assert [cycle["share"] for cycle in found["damaging_cycles"]] == [0, 1]


def test_low_cycle_life_of_an_elastic_cycle_and_the_weakest_of_many_holes():
    found = run(method="low-cycle", stress_history=[0, 350], reliability=0.5, holes=8).fatigue
    assert found["life_passes"] == pytest.approx(10 ** (-6 - 0.002 * 175) * 0.005**-4.8)
    assert found["retirement_passes"] == pytest.approx(found["life_passes"] / 2)


def test_mission_is_its_major_cycle_and_its_events():
    events = [{"peak": 350, "valley": 100, "count": 4}]
    by_mission = passes(method="low-cycle", missions=[{"events": events}])
    counted = passes(method="low-cycle", stress_history=[0, 350, *[100, 350] * 4])
    assert by_mission == pytest.approx(counted)
    halved = [{"events": [{"peak": -175, "ratio": 2 / 7, "count": 4}]}]
    assert passes(method="low-cycle", missions=halved, scale=-2) == pytest.approx(counted)


def test_cruise_between_higher_events_is_one_cycle_and_durations_give_counts():
    combat = {
        "peak": 9,
        "ratio": 0.5,
        "seconds": 100,
        "seconds_at_peak": 20,
        "seconds_at_valley": 10,
    }
    found = run(method="low-cycle", missions=[{"events": [{"peak": 10}, {"peak": 6}, combat]}])
    cycles = found.fatigue["missions"][0]["damaging_cycles"]
    listed = [[c["elastic_max"], c["elastic_min"], c["count"]] for c in cycles]
    assert np.array(sorted(listed)) == pytest.approx(np.array([[9, 4.5, 3], [9, 6, 1], [10, 0, 1]]))


@METHODS
def test_degenerate_histories(method):
    assert passes(method=method, stress_history=[7, 7, 7]) is None
    assert passes(method=method, stress_history=[7]) is None
    whole = passes(method=method, stress_history=[0, 150])
    assert passes(method=method, stress_history=[0, 150, 150, 150, 0]) == pytest.approx(whole)
    half = run(method=method, stress_history=[0, 100, 150], leftovers="half-cycles").fatigue
    assert half["life_passes"] == pytest.approx(2 * whole, rel=1e-3)  # nearly elastic
    assert "half cycle" in half["leftover_rule"]
    assert (passes(method=method, stress_history=[-20, -150]) or np.inf) > whole
    for history, message in (([], "empty"), ([1, 2, np.nan], "row 3")):
        with pytest.raises(pinlug.InputError, match=message):
            run(method=method, stress_history=history)


@METHODS
@pytest.mark.parametrize(
    "history", [[2000, 2001], [-2000, -2001], [2000], [-2000], [709, 710], [0, 1e20]]
)
def test_stress_past_ultimate_is_static_failure(method, history):
    result = run(method=method, stress_history=history)
    assert (result.fatigue["static_failure"], result.fatigue["life_passes"]) == (True, 0)
    assert any("static failure" in warning for warning in result.warnings)
    assert not any(cycle.get("life_cycles") for cycle in result.fatigue.get("damaging_cycles", []))


@METHODS
def test_life_is_the_same_rotated_and_halves_when_the_pass_doubles(method):
    history = np.random.default_rng(4).uniform(-100, 330, 60)
    found = run(
        method=method, stress_history=history, scale_factors=[1.1], hours_per_pass=3
    ).fatigue
    life = found["life_passes"]
    assert found["life_hours"] == pytest.approx(3 * life)
    assert passes(method=method, stress_history=np.roll(history, 17)) == pytest.approx(life)
    assert passes(method=method, stress_history=np.tile(history, 2)) == pytest.approx(life / 2)
    scaled = passes(method=method, stress_history=1.1 * history)
    assert found["scaled"][0]["life_passes"] == pytest.approx(scaled)


@pytest.fixture
def mesh_file(tmp_path):
    """Four nodes in uniaxial stress at 30 degrees to x, with factors 1, 2, 3 and 0."""
    along = np.array([0.75, 0.25, 0, 3**0.5 / 4, 0, 0])
    unit = np.outer([1.0, 2, 3, 0], along)
    data = {"unit": unit, "peak": 100 * unit, "rest": 0 * unit, "plane": unit[:, [0, 1, 3]]}
    data |= {"bore": np.array([0.0, 1, 0, 0]), "holed": np.where(unit > 2, np.nan, unit)}
    points = [[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    meshio.write(tmp_path / "model.vtu", meshio.Mesh(points, [("quad", [[0, 1, 2, 3]])], data))
    return str(tmp_path / "model.vtu")


@METHODS
def test_each_node_has_the_life_of_a_point_with_its_stress(method, mesh_file, tmp_path):
    history = [0, 110, -40, 70, 20, 90]
    stresses = [{"file": mesh_file, "field": "plane", "components": ["xx", "yy", "xy"]}]
    result = run(stresses, method=method, load_history=history)
    points = [passes(method=method, stress_history=history, notch_factor=k) for k in (1, 2, 3)]
    assert result.fields["log10_life"] == pytest.approx([*np.log10(points), 20], abs=1e-4)
    assert result.fatigue["parts"]["model"]["node"] == 2
    assert result.write(tmp_path / "out", pictures=method == "safe-life") == []
    written = meshio.read(tmp_path / "out/life.vtu").point_data
    assert written["log10_life"] == pytest.approx(result.fields["log10_life"])


@METHODS
def test_cycle_between_two_fields_equals_the_history_between_their_loads(method, mesh_file):
    stresses = [{"name": n, "file": mesh_file, "load": p} for n, p in (("rest", 0), ("peak", 5))]
    by_cycle = run(stresses, method=method, cycles=[{"between": ["rest", "peak"]}]).fatigue
    by_history = passes(stresses=stresses, method=method, load_history=[0, 5])
    assert by_cycle["life_cycles"] == pytest.approx(by_history)
    with pytest.raises(pinlug.InputError, match="span"):
        run(stresses, method=method, load_history=[0, 6])


def test_a_solid_is_drawn_with_its_worst_face_in_front(tmp_path):
    points = np.array(
        [[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float
    )
    mesh = meshio.Mesh(points, [("hexahedron", [range(8)])], {"stress": 2 - points[:, 2]})
    meshio.write(tmp_path / "cube.vtu", mesh)
    result = run([{"file": str(tmp_path / "cube.vtu")}], load_history=[-100, 100])
    from_above = result._drawings()["life-parts.png"]().axes[0].collections[0].get_array()
    assert from_above[[0, -1]].tolist() == pytest.approx(np.log10([cycles_at(100), cycles_at(200)]))


def test_fretting_on_a_node_set_moves_the_critical_site(mesh_file):
    stresses = [{"file": mesh_file, "field": "unit"}]
    surfaces = [{"name": "model.bore", "fretting": 0.2}]
    site = run(stresses, load_history=[0, 60], surfaces=surfaces).fatigue["parts"]["model"]
    assert (site["node"], site["surface"]) == (1, "model.bore")
    assert site["life_passes"] == pytest.approx(passes(stress_history=[0, 120], fretting=0.2))


def test_no_entry_of_surfaces_undoes_a_worse_condition_of_its_part(mesh_file):
    def at_bore(surface=None, **options):
        surfaces = [{"name": "model.bore", **surface}] if surface else []
        stresses = [{"file": mesh_file, "field": "unit"}]
        found = run(stresses, load_history=[0, 100], surfaces=surfaces, **options)
        return found.fields["log10_life"][1]

    assert at_bore({"fretting": 0.95}, finish=0.6) == at_bore(finish=0.6)
    for whole in ({"fretting": 0.3}, {"residual_stress": 50}):
        assert at_bore({"finish": 0.99}, **whole) == at_bore(finish=0.99, **whole)


def test_a_fretted_surface_retires_first_though_its_life_is_not_the_shortest(mesh_file):
    material = ALLOY | {"stress_life": ALLOY["stress_life"] | {"damage_mean": 100}}
    surfaces = [{"name": "model.bore", "fretting": 0.7}]
    stresses = [{"file": mesh_file, "field": "unit"}]
    found = run(
        stresses, material, load_history=[-60, 60], surfaces=surfaces, reliability=0.9999999
    ).fatigue
    part = found["parts"]["model"]
    assert part["node"] == 2
    expected = 0.038 * cycles_at(120 / 0.7)  # Table 4.11
    retirements = [x["retirement_passes"] for x in (found, part, part["surfaces"][0])]
    assert retirements == pytest.approx([expected] * 3, rel=0.01)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"field": "unti"}, "Did you mean 'unit'"),
        ({}, "say which field"),
        ({"field": "plane"}, "3 components"),
        ({"field": "holed"}, "node 2"),
        ({"file": "absent.vtu"}, "no such file"),
        ({"file": __file__}, "cannot read"),
    ],
)
def test_bad_nodal_stresses_are_named(mesh_file, entry, message):
    with pytest.raises(pinlug.InputError, match=message):
        run([{"file": mesh_file} | entry], load_history=[0, 1])


@pytest.mark.parametrize(
    ("fatigue", "message"),
    [
        ({"mean_stress": "godman"}, "Did you mean 'goodman'"),
        ({"method": "strain-life", "finish": 0.8}, "only with safe-life"),
        ({"notch_rule": "glinka"}, "only with strain-life"),
        ({"cycles": [{"between": ["a", "b"]}]}, "exactly one of"),
        ({"method": "low-cycle", "summation": "double-damage"}, "crack_exponent"),
        ({"method": "low-cycle", "machined_layer": True}, "machining_stress"),
        ({"material": {"E": 1}, "method": "strain-life"}, "strain_life"),
    ],
)
def test_options_that_cannot_apply_are_refused(fatigue, message):
    with pytest.raises(pinlug.InputError, match=message):
        run(stress_history=[0, 1], **fatigue)


@pytest.mark.parametrize("example", ["safe-life", "low-cycle"])
def test_examples_run_from_the_command_line(cli, example, request, tmp_path):
    outcome = cli("life", request.config.rootpath / f"examples/life/{example}.toml", "--out", "o")
    assert outcome.status == 0
    assert "not drawn" not in outcome.err
    results = json.loads((tmp_path / "o/results.json").read_text())
    assert results["fatigue"]["method"] == example
    assert results["job"]["materials"]
    assert list((tmp_path / "o").glob("*.png"))


def test_a_history_in_units_of_strain_gives_stress_by_hookes_law(tmp_path):
    file = tmp_path / "gauge.csv"
    file.write_text("Time (s),DMS (um/m)\n0,-3000\n1,3000\n2,-3000\n")
    result = run(stress_history=str(file))
    assert result.fatigue["life_passes"] == pytest.approx(cycles_at(70_000 * 3000e-6), rel=1e-4)
    assert "multiplied by E" in result.warnings[-1]
    file.write_text("a (MPa),b (MPa),DMS (um/m)\n0,0,0\n1,2,3\n")
    with pytest.raises(pinlug.InputError, match="Choose the channel"):
        run(stress_history=str(file))

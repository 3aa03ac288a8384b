"""What `pinlug.life` says beside the life, against hand sums for two kinds of cycle."""

import csv

import meshio
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import lognorm, norm

import pinlug

E = 70_000
COUNTS = np.array([1, 6])  # of the large cycle and of the small one
STRESS_LIFE = {"ultimate_strength": 500, "yield_strength": 400, "alpha": 0.045, "beta": 1.6}
STRESS_LIFE |= {"damage_mean": 1.3, "damage_cov": 0.6, "strength_cov": 0.1}
STRAIN_LIFE = {"K_prime": 900, "n_prime": 0.1}
STRAIN_LIFE |= {"sigma_f_prime": 1100, "b": -0.12, "eps_f_prime": 0.3, "c": -0.7}
LOW_CYCLE = {"log10_A": -6.0, "B": -4.8, "C": -0.002, "weibull_slope": 3}
LOW_CYCLE |= {"monotonic_curve": [[0.006, 420], [0.03, 500]], "hysteresis_curve": [[0.012, 840]]}


def life(tables, stresses=(), **fatigue):
    job = {"units": "mm-N-MPa", "materials": {"alloy": {"E": E, **tables}}, "stresses": stresses}
    return pinlug.life(job | {"fatigue": {"material": "alloy", **fatigue}})


def assert_holds(found, expected, rel=1e-4):
    """Assert that a table, or a list of rows, has some values under some keys."""
    for key, values in expected.items():
        own = [row[key] for row in found] if isinstance(found, list) else found[key]
        assert own == pytest.approx(values, rel=rel, abs=0), key


def test_safe_life_with_its_scatter():
    """Carrier (1988), eqs. 4.2, 4.42 and 4.43, with Goodman's line."""
    asked = {"notch_factor": 2, "reliability": 0.999, "service_life": 4e5, "hours_per_pass": 3}
    result = life({"stress_life": STRESS_LIFE}, stress_history=[-20, 120, *[20, 110] * 6], **asked)
    amplitudes, means = np.array([140, 90]), np.array([100, 130])
    lives = 10 ** ((np.log((500 - means) / amplitudes) / 0.045) ** (1 / 1.6))
    damage = np.sum(COUNTS / lives)
    factor = 140 / (400 * np.exp(-0.045 * 7**1.6))
    deviation = np.sqrt(np.log(1 + 0.6**2))
    at_failure = lognorm(deviation, scale=1.3 * np.exp(-(deviation**2) / 2))
    retirement = at_failure.ppf(0.001) / damage
    expected = {
        "life_passes": 1 / damage,
        "life_hours": 3 / damage,
        "damage_per_pass": damage,
        "retirement_passes": retirement,
        "retirement_hours": 3 * retirement,
        "cycles_per_pass": 7,
        "stress_amplitude": 140,
        "peak_stress": 240,
        "reliability_factor": factor,
        "allowed_reliability_factor": 1 - 0.1 * norm.ppf(0.999),
        "failure_probability_1e7": norm.cdf(factor, 1, 0.1),
        "failure_probability": at_failure.cdf(4e5 * damage),
    }
    assert_holds(result.fatigue, expected)
    cycles = {"count": COUNTS, "stress_amplitude": amplitudes, "mean_stress": means}
    cycles |= {"life_cycles": lives, "share": COUNTS / lives / damage}
    assert_holds(result.fatigue["damaging_cycles"], cycles)
    assert result.verdict.least_margin == pytest.approx(retirement / 4e5 - 1)
    assert result.summary().split("\n")[2:4] == [
        f"Life (safe-life): {1 / damage:.4g} passes, {3 / damage:.4g} hours",
        f"  retirement at reliability 0.999: {retirement:.4g} passes, {3 * retirement:.4g} hours",
    ]


def neuber(elastic):
    """Return the strain and the stress on the cyclic curve."""
    stress = brentq(lambda s: s * (s / E + (s / 900) ** 10) - elastic**2 / E, 0, elastic)
    return np.array([elastic**2 / E / stress, stress])


def morrow(amplitude, mean):
    def excess(x):
        return (1100 - mean) / E * 10 ** (-0.12 * x) + 0.3 * 10 ** (-0.7 * x) - amplitude

    return 10 ** brentq(excess, 0, 15) / 2


@pytest.fixture(scope="module")
def loops():
    """Return the columns of the two loops of 750, (0, 540) x 6, -450, by Neuber and Masing."""
    top, large, small = neuber(750), neuber(1200 / 2), neuber(540 / 2)
    means = np.array([top[1] - large[1], top[1] - 2 * neuber(750 / 2)[1] + small[1]])
    strains, stresses = np.transpose([large, small])
    damage = COUNTS / list(map(morrow, strains, means))
    found = {"strain_amplitude": strains, "stress_amplitude": stresses, "mean_stress": means}
    return found | {"count": COUNTS, "damage": damage, "share": damage / damage.sum()}


def test_strain_life_and_where_its_damage_comes_from(loops, tmp_path):
    history, flights = [250, *[0, 180] * 6, -150], [1] * 5 + [2] * 4 + [3] * 5
    rows = (f"{f},{7 + (f > 1)},{s}" for f, s in zip(flights, history, strict=True))
    (tmp_path / "h.csv").write_text("\n".join(["flight,mission,stress", *rows]))
    large, small = loops["damage"]
    channels = {"channel": "stress", "flight_channel": "flight", "mission_channel": "mission"}
    result = life(
        {"strain_life": STRAIN_LIFE},
        method="strain-life",
        stress_history=str(tmp_path / "h.csv"),
        notch_factor=3,
        mean_stress="morrow",
        truncation=large / 2,
        **channels,
    )
    found, top = result.fatigue, neuber(750)
    expected = {
        "life_passes": 1 / (large + small),
        "cycles_per_pass": 7,
        "peak_local_strain": top[0],
        "peak_local_stress": top[1],
        "final_residual_stress": top[1] - 2 * neuber(1200 / 2)[1] + 2 * neuber(450 / 2)[1],
    }
    assert_holds(found, expected)
    applied = {"applied_min": [-150, 0], "applied_max": [250, 180]}
    assert_holds(found["damaging_cycles"], loops | applied)
    worst = found["damaging_cycles"][0]
    assert {worst["from_point"], worst["to_point"]} == {1, 14}

    result.write(tmp_path / "out", pictures=False)
    with (tmp_path / "out/cycles.csv").open(encoding="utf-8") as file:
        table = [{key: float(x) for key, x in row.items()} for row in csv.DictReader(file)]
    in_stress = {*applied, "stress_amplitude", "mean_stress"}
    assert_holds(table, {k + " (MPa)" * (k in in_stress): v for k, v in (loops | applied).items()})

    bins = {"from": [160, 380], "to": [180, 400], "cycles": [6, 1], "damage": [small, large]}
    assert_holds([row for row in found["by_range"] if row["cycles"]], bins)
    # Each flight has two small cycles, and the first and the last share the large one.
    each = small / 3 + np.array([large / 2, 0, large / 2])
    assert_holds(found["by_flight"], {"damage": each, "share": each / each.sum()})
    missions = {"mission": [7, 8], "flights": [1, 2], "damage": [each[0], each[1:].sum()]}
    assert_holds(found["by_mission"], missions | {"damage_per_flight": [each[0], each[1:].mean()]})
    assert_holds(found["truncation"], {"cycles_per_pass": 1, "life_passes": 1 / large})
    for level in found["truncation"]["kept"]:
        kept = loops["damage"] / COUNTS >= level["cutoff"]
        assert_holds(level, {"cycles": COUNTS[kept].sum(), "share": loops["share"][kept].sum()})


def test_strain_life_at_the_critical_node_of_a_mesh(loops, tmp_path):
    points, field = [[0.0, 0, 0], [5, 0, 0], [-3, 4, 2]], {"stress": np.array([1.0, 2, 3])}
    meshio.write(tmp_path / "m.vtu", meshio.Mesh(points, [("triangle", [range(3)])], field))
    result = life(
        {"strain_life": STRAIN_LIFE},
        [{"file": str(tmp_path / "m.vtu")}],
        method="strain-life",
        load_history=[250, *[0, 180] * 6, -150],
        mean_stress="morrow",
    )
    site, peaks = result.fatigue["parts"]["model"], np.array([neuber(250 * k) for k in (1, 2, 3)])
    place = {"node": 2, "position": [-3, 4, 2], "radius": 5, "angle": 126.8699}
    assert_holds(site, place | {"local_strain": peaks[2, 0], "local_stress": peaks[2, 1]})
    assert_holds(site["damaging_cycles"], loops, rel=1e-3)
    assert_holds(result.fields, {"local_strain": peaks[:, 0], "local_stress": peaks[:, 1]})
    assert result.fields["damage"][2] == pytest.approx(loops["damage"].sum(), rel=1e-3)
    assert "at radius 5, 126.9 degrees, z 2" in result.summary()


def test_low_cycle_missions_after_a_first_peak_that_yields():
    """The reversals are elastic, so every mean stress is lowered by what the first peak sheds."""
    events = [{"peak": 300, "valley": 125, "count": 6}, {"peak": 350}]
    missions = [
        {"name": "hard", "count": 100, "events": events},
        {"name": "easy", "events": events[1:]},
    ]
    found = life(
        {"low_cycle": LOW_CYCLE}, method="low-cycle", missions=missions, notch_factor=2
    ).fatigue
    strain = brentq(lambda e: e * np.interp(e, [0.006, 0.03], [420, 500]) - 700**2 / E, 0.006, 0.03)
    stress, ranges = 700**2 / E / strain, np.array([700, 350])
    means = np.array([350, 425]) - (700 - stress)
    damage = COUNTS / (10 ** (-6 - 0.002 * means) * (ranges / E) ** -4.8)
    easy = (1 - 100 * damage.sum()) / damage[0]
    expected = {"life_passes": 100 + easy, "life_by_miner": 100 + easy, "peak_elastic_stress": 700}
    expected |= {key: LOW_CYCLE[key] for key in ("log10_A", "B", "C", "weibull_slope")}
    assert_holds(found, expected | {"local_strain": strain, "local_stress": stress})
    assert [mission["name"] for mission in found["missions"]] == ["hard", "easy"]
    assert_holds(found["missions"], {"flown": [100, easy]})
    cycles = {"count": COUNTS, "elastic_min": [0, 250], "elastic_max": [700, 600]}
    cycles |= {"stress_range": ranges, "strain_range": ranges / E, "mean_stress": means}
    assert_holds(found["missions"][0]["damaging_cycles"], cycles | {"share": damage / damage.sum()})

"""Each figure in report.html is the right one, in the right row and column, with its unit."""

import re
from pathlib import Path

import numpy as np
import pytest
from report_reader import Report, assert_cells, assert_reads, numbers, written

import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples"
CASE = {
    "units": "mm-N-MPa",
    "materials": {"steel": {"E": 2e5, "nu": 0.3, "yield_strength": 900}},
    "lug": {"material": "7075-T73", "hole_diameter": 20, "width": 44, "thickness": 8, "length": 50},
    "pin": {"material": "steel", "radial_interference": 0.01, "friction": 0.2},
    "model": {"cells_around": 24},
    "loads": [{"name": "low", "force": 9000, "angle": 30}, {"name": "high", "force": 17000}],
    "fatigue": {"cycles": [{"between": ["low", "high"]}]},
}


@pytest.fixture(scope="module")
def gauged(tmp_path_factory):
    """The keys that put a rosette and one more gauge on the load "high"."""
    folder = tmp_path_factory.mktemp("gauges")
    rows = ["A,3,14,0,1200,R", "B,3,14,45,500,R", "C,3,14,90,-400,R", "D,-30,-8,160,600,"]
    (folder / "g.csv").write_text("\n".join(["name,x,y,direction,microstrain,rosette", *rows]))
    (folder / "r.csv").write_text("force,A,B,C,D\n8000,610,240,-190,310\n4000,300,110,-90,160")
    return {
        "loads.high.gauges": str(folder / "g.csv"),
        "loads.high.gauge_readings": str(folder / "r.csv"),
    }


@pytest.fixture(scope="module")
def run(gauged, tmp_path_factory):
    changes = gauged | {"fatigue.reliability": 0.999, "checks.allowables.lug_bearing": 300}
    results = pinlug.run(pinlug.load_case(CASE).replace(changes | {"checks.safety_factor": 1.5}))
    return results, written(results, tmp_path_factory.mktemp("run"))


def test_the_findings_of_a_run_are_of_its_worst_load(run):
    results, report = run
    worst = max(results.loads, key=lambda load: load.peak_hoop_stress)
    peak, mises = worst.peak_hoop_stress, worst.parts[0].peak_von_mises
    limit = 59000 * 4.4482216152605 / 25.4**2
    assert worst.name == "high"
    assert_reads(
        *report.findings("Peak hoop stress"),
        "# MPa at #° in the lug, under 'high' (17000 N at 0°). Kt is # on the net section.",
        *(peak, worst.peak_angle, peak / (17000 / (24 * 8))),
    )
    regular, singular = report.findings("Yield")
    corner = results["low"].parts[0]  # the sideways load bends the shank at its clamp
    assert_reads(
        singular,
        "Margin #: yield of the lug, under 'low' (at a clamped corner, where stress is singular "
        "and depends on the mesh; a cell away the margin is #). Von Mises stress is # MPa at "
        "(-50, -22), against a yield strength of #.",
        *(limit / stress - 1 for stress in (corner.peak_von_mises, corner.von_mises_elsewhere)),
        *(corner.peak_von_mises, limit),
    )
    assert_reads(
        regular,
        "Margin #: yield of the lug, under 'high'. Von Mises stress is # MPa at (#, #), against a "
        "yield strength of #.",
        *(limit / mises - 1, mises, *worst.parts[0].peak_von_mises_at, limit),
    )
    assert_reads(
        *report.findings("Hand margins"),
        "Margin #: bearing of the lug, under 'high'. # MPa times #, against #.",
        *(300 / (1.5 * 17000 / 160) - 1, 17000 / 160, 1.5, 300),
    )
    assert_reads(
        *report.findings("Convergence"),
        "Forces balance to # of the load, and parts overlap by at most # mm. "
        "The peak's mesh error is estimated at # % at most.",
        max(load.force_balance for load in results.loads),
        max(load.penetration for load in results.loads),
        100 * max(load.mesh_error for load in results.loads),
    )


def test_each_load_has_its_row_at_the_hole_and_its_evidence(run):
    results, report = run
    tables = report.rows("At the lug's hole"), report.rows("Each load")
    for load, hole, evidence in zip(results.loads, *tables, strict=True):
        expected = {
            "load": load.name,
            "force (N)": ("# (at #°)", load.force, load.angle),
            "peak hoop stress (MPa)": load.peak_hoop_stress,
            "peak angle (deg)": load.peak_angle,
            "Kt, net": load.peak_hoop_stress * 24 * 8 / load.force,
            "Kt, bearing": load.peak_hoop_stress * 20 * 8 / load.force,
            "peak pressure (MPa)": load.peak_pressure,
            "contact arc (deg)": load.contact_arc,
            "lift-off force (N)": load.lift_off_force,
        }
        assert_cells(hole, expected)
        expected = {
            "load": load.name,
            "mesh error": ("# %", 100 * load.mesh_error),
            "force balance": load.force_balance,
            "penetration (mm)": load.penetration,
            "iterations": load.iterations,
            "load steps": load.load_steps,
        }
        assert_cells(evidence, expected)
    for part, row in zip(results.parts, report.rows("The mesh"), strict=True):
        assert_cells(row, {"part": part, "nodes": len(results.nodes(part))})


def test_each_load_has_its_interfaces_and_parts(run):
    results, report = run
    for load in results.loads:
        [face], [row] = load.interfaces, report.rows(f"Load '{load.name}': interfaces")
        turn = np.radians(load.angle)
        expected = {
            "interface": "pin-lug",
            "force (N)": [load.force * np.cos(turn), load.force * np.sin(turn)],
            "peak pressure (MPa)": face.peak_pressure,
            "peak shear (MPa)": face.peak_shear,
            "largest opening (mm)": face.largest_opening,
            "largest slip (mm)": face.largest_slip,
            "closed share": ("# %", 100 * face.closed_share),
            "sliding share": ("# %", 100 * face.sliding_share),
            "lift-off force (N)": face.lift_off_force,
        }
        assert_cells(row, expected)
        for part, row in zip(load.parts, report.rows(f"Load '{load.name}': parts"), strict=True):
            expected = {
                "name": part.name,
                "peak von Mises stress (MPa)": part.peak_von_mises,
                "at (mm)": part.peak_von_mises_at,
                "peak hoop stress (MPa)": part.peak_hoop_stress or "\N{EN DASH}",
            }
            assert_cells(row, expected)


def test_each_hand_check_has_its_value_allowable_and_margin(run):
    results, report = run
    for load in results.loads:
        rows = {row["check"]: row for row in report.rows(f"Load '{load.name}'")}
        bearing = load.force / (20 * 8)
        expected = {
            "value": ("# (MPa)", bearing),
            "finite elements": ("# (peak pressure)", load.peak_pressure),
            "allowable": "300 (factor 1.5)",
            "margin": f"{300 / (1.5 * bearing) - 1:+.3f}",
        }
        assert_cells(rows["bearing"], expected)
        assert_reads(rows["pin bending moment"]["value"], "# (N mm)", load.force * 8 / 2)


def test_gauges_rosettes_and_levels(run):
    results, report = run
    load = results["high"]
    places = [(1, 3, 14, 0), (1, 3, 14, 45), (1, 3, 14, 90), (2, -30, -8, 160)]

    def strains(gauge, measured):
        return {
            "gauge": gauge.name,
            "measured (microstrain)": measured,
            "predicted (microstrain)": round(gauge.predicted),
            "difference (microstrain)": round(gauge.predicted - measured),
            "position effect (microstrain)": round(gauge.position_effect),
        }

    rows = zip(report.rows("Load 'high'", 1), load.gauges, (1200, 500, -400, 600), strict=True)
    for (row, gauge, measured), (mark, x, y, bearing) in zip(rows, places, strict=True):
        assert_cells(row, {"mark": mark, "position (mm)": [x, y], "bearing (deg)": bearing})
        assert_cells(row, strains(gauge, measured))
    rows = report.rows("Load 'high': readings at 8000 N"), load.gauge_levels[0].gauges
    for row, gauge, measured in zip(*rows, (610, 240, -190, 310), strict=True):
        assert_cells(row, strains(gauge, measured))

    rosette = {row["strains"]: row for row in report.rows("Load 'high': principal strains")}
    for kind, row in rosette.items():  # Mohr's circle
        a, b, c = (getattr(gauge, kind) for gauge in load.gauges[:3])
        centre, arm = (a + c) / 2, complex((a - c) / 2, b - (a + c) / 2)
        expected = {
            "major (microstrain)": centre + abs(arm),
            "minor (microstrain)": centre - abs(arm),
            "angle (deg)": np.angle(arm, deg=True) / 2 % 180,
        }
        assert_cells(row, expected)
    assert set(rosette) == {"measured", "predicted"}

    errors = [
        np.sqrt(np.mean([(gauge.predicted - gauge.measured) ** 2 for gauge in level.gauges]))
        for level in (*load.gauge_levels, load)
    ]
    for row, force, error in zip(
        report.rows("Load 'high': load levels"), (8000, 4000), errors[:2], strict=True
    ):
        assert_cells(row, {"force (N)": force, "gauge RMS error (microstrain)": error})
    where = ("' at 8000 N", "' at 4000 N", "'")[np.argmax(errors)]
    said = (
        f"The RMS error is at most # microstrain, under 'high{where}; the largest reading is 1200."
    )
    assert_reads(*report.findings("Gauges"), said, max(errors))


def test_the_sketch_has_its_arrows_and_gauges_in_their_places(run):
    svg = run[1].page.partition("<svg")[2]
    shafts = re.findall(r'd="M0.0 -?0.0L(\S+) (\S+)" stroke="#b3141c"', svg)
    angles = np.degrees([np.arctan2(-float(y), float(x)) for x, y in shafts])  # y runs down a page
    assert angles == pytest.approx([30, 0], abs=0.1)
    scale = float(re.search(r"A([\d.]+)", svg)[1]) / 22  # from the radius of the lug's head
    dots = np.array(re.findall(r'<circle cx="(\S+)" cy="(\S+)" r="2.2"', svg), float)
    assert dots * [1, -1] / scale == pytest.approx(np.array([[3, 14], [-30, -8]]), abs=0.05)


def test_the_life_of_a_run_and_its_critical_site(run):
    results, report = run
    fatigue = results.fatigue
    site, [fretting] = fatigue["parts"]["lug"], fatigue["fretting"]
    life, retirement = fatigue["life_cycles"], fatigue["retirement_cycles"]
    x, y, _ = site["position"]
    assert np.linalg.norm(results.nodes() - (x, y), axis=1).argmin() == site["node"]
    angle = np.degrees(np.arctan2(y, x)) % 360
    said = (
        "# cycles (mesh error about #%) by the safe-life method, in the lug at radius 10, "
        "# degrees."
    )
    assert_reads(*report.findings("Life"), said, life, 100 * fatigue["life_mesh_error"], angle)
    assert_reads(*report.findings("Retirement"), "# cycles at reliability 0.999.", retirement)
    lives = {"life (cycles)": life, "retirement (cycles)": retirement, "static failure": "no"}
    assert_cells(report.values("Life"), lives)
    expected = {
        "position (mm)": [x, y, 0],
        "radius (mm)": 10,
        "angle (deg)": angle,
        "stress amplitude (MPa)": site["stress_amplitude"],
        "peak stress (MPa)": site["peak_stress"],
        "reliability factor": site["reliability_factor"],
        "chance of failure in 1e7 cycles": site["failure_probability_1e7"],
    }
    assert_cells(report.values("Critical site of the lug"), lives | expected)
    expected = {
        "largest slip range (mm)": fretting["largest_slip_range"],
        "Ruiz parameter (MPa² mm)": fretting["ruiz"],
        "position (mm)": fretting["position"],
        "angle (deg)": fretting["angle"],
    }
    assert_cells(*report.rows("Fretting"), expected)


def test_a_solid_in_inches_says_how_high_its_peak_is(tmp_path):
    lug = {"material": "7075-T73", "hole_diameter": 0.8, "width": 2, "thickness": 1, "length": 2}
    model = {"kind": "3d", "cells_around": 8, "cells_through": 2}
    load = {"name": "tilt", "force": 5000, "moment": [0, 300, 0]}
    results = pinlug.run({"units": "in-lbf-psi", "lug": lug, "model": model, "loads": [load]})
    report, found = written(results, tmp_path), results["tilt"]
    assert found.peak_z != 0
    assert_reads(
        report.findings("Peak hoop stress")[0].partition(" Kt")[0],
        "# psi at #°, z = # in in the lug, under 'tilt' (5000 lbf at 0°).",
        *(found.peak_hoop_stress, found.peak_angle, found.peak_z),
    )
    expected = {"peak z (in)": found.peak_z, "peak hoop stress (psi)": found.peak_hoop_stress}
    assert_cells(*report.rows("At the lug's hole"), expected)
    assert_cells(*report.rows("loads"), {"force (lbf)": 5000, "moment (lbf in)": [0, 300, 0]})


def test_a_sweep_has_its_points_extremes_and_best_fits(tmp_path):
    fit, fits = "pin.radial_interference", [0.0, 0.02, 0.046]
    options = {"stress_range": ["low", "high"], "best": ["peak", "life"], "mesh_check": True}
    result = pinlug.sweep(
        pinlug.load_case(CASE).replace({"pin.friction": 0}), {fit: fits} | options
    )
    report = written(result, tmp_path)
    for row, shown in zip(result.rows, report.rows("Points"), strict=True):
        expected = {
            "point": row["point"],
            "pin radial interference (mm)": row[fit],
            "load": row["load"],
            "peak hoop stress (MPa)": row["peak_hoop_stress"],
            "peak angle (deg)": row["peak_angle"],
            "Kt, net": row["kt_net"],
            "peak pressure (MPa)": row["peak_pressure"],
            "contact arc (deg)": row["contact_arc"],
            "stress range (MPa)": row["stress_range"],
            "life (cycles)": row["life_cycles"],
            "mesh error": ("# %", 100 * row["mesh_error"]),
        }
        assert_cells(shown, expected)
    for subject, column, unit, load in (
        ("Peak hoop stress", "peak_hoop_stress", "MPa", ", load 'high'"),
        ("Stress range", "stress_range", "MPa", ""),
        ("Life", "life_cycles", "cycles", ""),
    ):
        values, at = result[column][1::2], f"# {unit} at {fit} = # mm{load}."
        ends = (values.min(), fits[values.argmin()], values.max(), fits[values.argmax()])
        assert_reads(*report.findings(subject), f"Least: {at} Greatest: {at}", *ends)
    said = "3 of 3 points have a solution. The peak's mesh error is estimated at # % at most."
    assert_reads(*report.findings("Convergence"), said, 100 * result["mesh_error"].max())
    aims = ("least peak stress", "MPa"), ("longest life", "cycles")
    for best, finding, row, (aim, unit) in zip(
        result.best, report.findings("Best fit"), report.rows("Each search"), aims, strict=True
    ):
        said = f"For the {aim}: {fit} = # mm, which gives # {unit}."
        assert_reads(finding.partition(" That is")[0], said, best[fit], best["value"])
        expected = {
            "aim": aim,
            "pin radial interference (mm)": best[fit],
            "gives": (f"# {unit}", best["value"]),
            "peak hoop stress (MPa)": best["peak_hoop_stress"],
        }
        assert_cells(row, expected)


def test_a_calibration_has_its_values_correlation_and_readings(gauged, tmp_path):
    changes = {"pin": None, "fatigue": None, "loads.high.gauges": gauged["loads.high.gauges"]}
    keys = {"loads.high.force": ("N", 17000), "loads.high.angle": ("deg", 0)}
    fit = pinlug.calibrate(pinlug.load_case(CASE).replace(changes), list(keys))
    report = written(fit, tmp_path)
    tables = (
        report.rows("Fitted values"),
        report.rows("Correlation"),
        report.findings("Fitted value"),
    )
    for (key, (unit, start)), row, correlation, finding in zip(keys.items(), *tables, strict=True):
        expected = {
            "key": key,
            "unit": unit,
            "start": start,
            "fitted": fit.parameters[key],
            "standard error": fit.uncertainties[key] or "unknown",
            "95 % interval": fit.intervals[key],
            "bounds": fit.bounds[key],
        }
        assert_cells(row, expected)
        assert_cells(correlation, {k.replace(".", " "): v for k, v in fit.correlation[key].items()})
        said = f"{key} = # {unit}, with a 95 % interval of # to #."
        said += " Its uncertainty is unknown." * (fit.uncertainties[key] is None)
        assert_reads(finding, said, fit.parameters[key], *fit.intervals[key])
    assert_reads(
        *report.findings("Error of the fit"),
        "# microstrain RMS before the fit and # after; # for each gauge predicted from the others.",
        *(fit.gauge_rms_before, fit.gauge_rms, fit.leave_one_out_rms),
    )
    for reading, row in zip(fit.readings, report.rows("Readings"), strict=True):
        strains = {
            k: round(getattr(reading, k)) for k in ("measured", "before", "predicted", "left_out")
        }
        assert_cells(row, {f"{k.replace('_', ' ')} (microstrain)": v for k, v in strains.items()})
        assert row["name"] == reading.name


def test_a_strain_life_job_has_its_life_cycles_and_flights(tmp_path):
    result = pinlug.life(EXAMPLES / "strain-life/notch.toml")
    report, found = written(result, tmp_path), result.fatigue
    passes = found["life_passes"]
    said = "# passes, # hours by the strain-life method."
    assert_reads(*report.findings("Life"), said, passes, 15 * passes)
    expected = {
        "life (passes)": passes,
        "life (hours)": 15 * passes,
        "damage per pass": 1 / passes,
        "peak local stress (MPa)": found["peak_local_stress"],
        "peak local strain": found["peak_local_strain"],
        "final residual stress (MPa)": found["final_residual_stress"],
    }
    assert_cells(report.values("Life"), expected)
    for cycle, row in zip(
        found["damaging_cycles"], report.rows("Life: damaging cycles"), strict=True
    ):
        stresses = ("applied_min", "applied_max", "stress_amplitude", "mean_stress")
        assert_cells(row, {f"{key.replace('_', ' ')} (MPa)": cycle[key] for key in stresses})
        assert_cells(row, {key: cycle[key] for key in ("count", "damage")})
        assert_reads(row["share"], "# %", 100 * cycle["damage"] * passes)
    bins = [entry for entry in found["by_range"] if entry["cycles"]]
    for entry, row in zip(bins, report.rows("Life: by range"), strict=True):
        assert_cells(row, {"from (MPa)": entry["from"], "to (MPa)": entry["to"]})
        assert_cells(row, {key: entry[key] for key in ("cycles", "damage")})
    for entry, row in zip(found["scaled"], report.rows("Life: scaled"), strict=True):
        assert_cells(
            row, {"scale factor": entry["scale_factor"], "life (hours)": entry["life_hours"]}
        )
    for entry, row in zip(found["by_flight"], report.rows("Life: by flight"), strict=True):
        assert_cells(row, {key: entry[key] for key in ("flight", "mission", "damage")})


def test_a_low_cycle_job_has_each_missions_cycles_in_psi(tmp_path):
    result = pinlug.life(EXAMPLES / "life/low-cycle.toml")
    report, found = written(result, tmp_path), result.fatigue
    expected = {
        "life (passes)": found["life_passes"],
        "retirement (passes)": found["retirement_passes"],
        "life by Miner's rule (passes)": found["life_by_miner"],
        "peak elastic stress (psi)": 2.33 * 100000,
        "machining stress (psi)": -160000,
        "C (1/psi)": -1.3647e-5,
    }
    assert_cells(report.values("Life"), expected)
    flown = [numbers(row["flown"])[0] for row in report.rows("Life: missions")]
    assert flown == pytest.approx([100, found["life_passes"] - 100], rel=5e-4)
    for mission in found["missions"]:
        rows = report.rows(f"Life: missions '{mission['name']}': damaging cycles")
        for cycle, row in zip(mission["damaging_cycles"], rows, strict=True):
            stresses = ("elastic_min", "elastic_max", "stress_range", "mean_stress")
            assert_cells(row, {f"{key.replace('_', ' ')} (psi)": cycle[key] for key in stresses})
            assert_cells(row, {"strain range": cycle["strain_range"]})


def test_hand_fatigue_has_its_stresses_and_its_verdict():
    pin = {"ultimate_strength": 1100, "yield_strength": 950, "fatigue_strength": 300}
    changes = {"checks.fatigue.pin": pin, "loads.cruise.force": 40000}
    result = pinlug.check(pinlug.load_case(EXAMPLES / "hand/clevis.toml").replace(changes))
    report, lug = Report(result._repr_html_()), result["hand_fatigue"]["lug"]
    bending = 40000 * 5 / 2 / (np.pi * 19.96**3 / 32)  # half the range of P / 2, on a 10 mm arm
    said = "Margin #: hand fatigue of the pin. The cycle uses # of the goodman line."
    usage = bending / 300 + bending / 1100
    assert_reads(*report.findings("Hand fatigue, pin"), said, 1 / usage - 1, usage)
    said = "# cycles on the goodman line."
    assert_reads(*report.findings("Hand fatigue, lug"), said, lug["life_cycles"])
    expected = {
        "life (cycles)": lug["life_cycles"],
        "alternating stress (MPa)": 20000 / (30 * 16),
        "mean stress (MPa)": 20000 / (30 * 16),
        "fatigue strength (MPa)": lug["fatigue_strength"],
        "specimen limit (MPa)": 140,
        "endurance limit (MPa)": lug["endurance_limit"],
    }
    assert_cells(report.values("Hand fatigue of the lug"), expected)

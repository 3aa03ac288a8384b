"""Each number that `pinlug run` prints is the result of that name, rounded."""

import re
from pathlib import Path

import numpy as np
import pytest

import pinlug

NUMBER = r"(-?[\d,]*\.?\d+(?:e[-+]\d+)?)"
EXAMPLES = Path(__file__).parents[4] / "examples"


def assert_prints(text, line, *values):
    """Find a line with # for each value, and check the values to their last printed digit."""
    pattern = NUMBER.join(r"\s+".join(map(re.escape, x.split(" "))) for x in line.split("#"))
    found = re.search(rf"^\s*{pattern}$", text, re.MULTILINE)
    assert found, f"no line reads '{line}' in\n{text}"
    for printed, value in zip(found.groups(), values, strict=True):
        mantissa, _, exponent = printed.replace(",", "").partition("e")
        last = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
        assert float(printed.replace(",", "")) == pytest.approx(value, abs=0.501 * last), found[0]


def under_high_load(joint):
    """Return the last load's part of the summary, and its results."""
    summary = joint.results.summary()
    return summary[summary.index("\nhigh: ") :], joint.results["high"]


def test_the_heading(plane, solid):
    nodes = sum(len(plane.results.nodes(part)) for part in plane.results.parts)
    assert_prints(plane.results.summary(), "Bushed lug: plane-stress, # unknowns", 2 * nodes)
    heading = "case: 3d, # unknowns, symmetric in y and z"
    assert_prints(solid.results.summary(), heading, solid.results.unknowns)
    assert (plane.json["symmetry"], solid.json["symmetry"]) == ([], ["y", "z"])


def test_the_lines_of_a_load(joint):
    text, load = under_high_load(joint)
    where, place = ("# deg", []) if load.peak_z is None else ("# deg, z = #", [load.peak_z])
    peak = load.peak_hoop_stress, load.peak_angle, *place, 100 * load.mesh_error
    assert_prints(text, "high: # N at # deg", load.force, load.angle)
    assert_prints(text, f"peak hoop stress # MPa at {where} (mesh error about #%)", *peak)
    assert_prints(text, "Kt # net, # bearing", load.kt_net, load.kt_bearing)
    bearing = load.peak_pressure, load.contact_arc
    assert_prints(text, "peak pressure # MPa, contact over # deg", *bearing)
    evidence = load.force_balance, load.penetration
    assert_prints(text, "evidence force balance #, penetration # mm", *evidence)


def test_the_line_of_each_interface(joint):
    text, load = under_high_load(joint)
    for face in load.interfaces:
        line = f"{face.name} #% closed, pressure to #, slip to #"
        values = [100 * face.closed_share, face.peak_pressure, face.largest_slip]
        if face.name == "bushing-lug":
            line, values = f"{line}, lifts off at # N", [*values, face.lift_off_force]
        assert_prints(text, line, *values)


def test_the_hand_checks_and_their_finite_element_values(solid):
    text, _ = under_high_load(solid)
    for line in solid.json["checks"][-1]["lines"]:
        if "finite_element" in line:
            row = f"{line['name']} # # {line['finite_element_is']}"
            assert_prints(text, row, line["value"], line["finite_element"])
        elif line["key"] != "pin_bending_moment":
            assert_prints(text, f"{line['name']} #", line["value"])


def test_a_margin_and_a_doubtful_pressure(case):
    changes = {"checks": {"safety_factor": 1.5, "allowables": {"lug_bearing": 3}}}
    results = pinlug.run(case(changes | {"pin.radial_clearance": 0.1, "loads.pull.force": 216}))
    load, text = results.loads[0], results.summary()
    bearing = 216 / (23.8 * 9)
    assert_prints(
        text, "bearing # margin +# # peak pressure", bearing, 2 / bearing - 1, load.peak_pressure
    )
    line = "peak pressure # MPa (depends on the mesh), contact over # deg"
    assert_prints(text, line, load.peak_pressure, load.contact_arc)


def test_the_gauges(plane):
    text, load = under_high_load(plane)
    for gauge in load.gauges[:3]:
        values = gauge.measured, gauge.predicted, gauge.position_effect
        assert_prints(text, f"{gauge.name} # # +-#", *values)
    assert_prints(text, "D # +-#", load.gauges[3].predicted, load.gauges[3].position_effect)
    assert_prints(text, "RMS error #", load.gauge_rms)
    for kind in ("measured", "predicted"):
        strains = getattr(load.rosettes[0], kind)
        line = f"rosette R {kind} major #, minor #, major at # deg"
        assert_prints(text, line, strains.major, strains.minor, strains.angle)
    errors = np.array([level.gauge_rms for level in load.gauge_levels])
    overall = np.sqrt(np.average(errors**2, weights=[2, 3]))  # the numbers of readings
    worst = errors.max(), load.gauge_levels[errors.argmax()].force
    line = "2 load levels: RMS error # microstrain, at most # (at # N)"
    assert_prints(text, line, overall, *worst)


def test_the_lives(plane, solid):
    text, fatigue = plane.results.summary(), plane.results.fatigue
    life = fatigue["life_cycles"], 100 * fatigue["life_mesh_error"]
    assert_prints(text, "Life (safe-life): # cycles (mesh error about #%)", *life)
    assert_prints(text, "retirement at reliability 0.999: # cycles", fatigue["retirement_cycles"])
    for joint, height in ((plane, ""), (solid, ", z #")):
        for part, site in joint.results.fatigue["parts"].items():
            values = [site["life_cycles"], site["radius"], site["angle"]]
            values += site["position"][2:] if height else []
            line = f"{part}: # cycles, at radius #, # degrees{height}"
            assert_prints(joint.results.summary(), line, *values)


def test_the_command_prints_the_summary_and_its_warnings_apart(cli, tmp_path):
    file = tmp_path / "lug.toml"
    file.write_text((EXAMPLES / "fatigue.toml").read_text() + "\n[model]\ncells_around = 16\n")
    done, results = cli("run", file, "--no-pictures"), pinlug.run(file)
    # The evidence is round-off, which need not repeat.
    lines = [line for line in results.summary().splitlines() if "evidence" not in line]
    assert done.status == 0 and set(lines) <= set(done.out.splitlines())
    assert results.warnings and all(x in done.err and x not in done.out for x in results.warnings)

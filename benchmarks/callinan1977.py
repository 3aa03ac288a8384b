"""Callinan's lug on the default mesh, beside a second solver of our own and his printed values.

python -m benchmarks.callinan1977
"""

import json
from functools import cache
from pathlib import Path

import numpy as np

import pinlug
from pinlug._run.analysis import Analysis
from pinlug._verify.joints import CALLINAN

DATA = json.loads((Path(__file__).parent / "data" / "callinan1977.json").read_text())
EXAMPLE = Path(__file__).parents[1] / "examples" / "callinan.toml"
STRESSES = ("hoop_0", "hoop_45", "hoop_90", "pressure_0", "pressure_45")


@cache
def _solver() -> Analysis:
    return Analysis([pinlug.load_case(CALLINAN)])


def solve(row: dict, routine: str = "influence") -> dict[str, float]:
    """Return our values under the names of a row of the reference."""
    changes = {"pin.radial_clearance": row["radial_clearance"], "loads.load.force": row["force"]}
    case = pinlug.load_case(CALLINAN).replace(changes | {"model.contact": routine})
    hole = _solver().solve(case).at("load")._profile("lug")
    values = {"peak_hoop": hole.peak, "peak_angle": hole.peak_angle}
    for name in STRESSES:
        field, angle = name.split("_")
        values[name] = np.interp(np.radians(int(angle)), hole.bore.angles, getattr(hole, field)[0])
    return values | {"contact_half_angle": hole.contact_arc / 2}


def misses(row: dict, ours: dict[str, float]) -> tuple[float, float, float]:
    """Return the errors of the peak and of other stresses, as shares of it, and of the edge."""
    others = max(abs(ours[name] - row[name]) for name in STRESSES if row[name] is not None)
    return (
        abs(ours["peak_hoop"] / row["peak_hoop"] - 1),
        others / row["peak_hoop"],
        abs(ours["contact_half_angle"] - row["contact_half_angle"]),
    )


def main() -> None:
    for routine in ("influence", "gap"):
        peak, others, edge = np.max([misses(r, solve(r, routine)) for r in DATA["converged"]], 0)
        print(f"{routine}: worst peak {peak:.2%}, other stresses {others:.2%}, edge {edge:.2f} deg")
    print("\nclearance, kN, peak: ours, reference; at; contact edge: ours, reference")
    for row in DATA["converged"]:
        ours = solve(row)
        print(
            f"| {row['radial_clearance']:g} | {row['force'] / 1e3:g} | {ours['peak_hoop']:.1f} | "
            f"{row['peak_hoop']} | {ours['peak_angle']:.1f} | {ours['contact_half_angle']:.1f} | "
            f"{row['contact_half_angle']} |"
        )
    print(f"\nclearance, then ours / printed at 50 kN: {', '.join(STRESSES)}")
    for row in (row for row in DATA["printed"] if "hoop_0" in row):
        ours = solve(row)
        pairs = " | ".join(f"{ours[name]:.1f} / {row[name]:.1f}" for name in STRESSES)
        print(f"| {row['radial_clearance']:g} | {pairs} |")
    print("\ngauge, measured, ours, reference")
    load = pinlug.run(EXAMPLE).loads[0]
    for gauge, row in zip(load.gauges, DATA["gauges"], strict=True):
        print(
            f"| {gauge.name} | {gauge.measured:.0f} | {gauge.predicted:.0f} | {row['converged']} |"
        )
    print(f"RMS {load.gauge_rms:.0f}")


if __name__ == "__main__":
    main()

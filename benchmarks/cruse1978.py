"""Cruse and Meyer's (1978) measured lives against ours: python -m benchmarks.cruse1978 [PICTURE].

Holes and two-block tests run from the nominal stress through `pinlug.life` and the library's
materials. Smooth bars were strain-controlled, and start from the printed strain and mean stress.
"""

import json
import sys
from pathlib import Path

import numpy as np

import pinlug
from pinlug._materials.library import find_data
from postproc.fatigue._low_cycle.method import regression_of

TABLES = json.loads(Path(__file__).with_name("data").joinpath("cruse1978.json").read_text())
NOTCH_FACTOR = {"PWA1216": 2.55, "PWA1057": 2.34}
KSI = 1000.0


def mission(nominal, seconds=(0, 0), count=None):
    """Return a mission of one cycle, from a nominal [mean, amplitude] in ksi."""
    mean, amplitude = nominal
    event = {"peak": KSI * (mean + amplitude), "valley": KSI * (mean - amplitude)}
    event |= {"seconds_at_peak": seconds[0], "seconds_at_valley": seconds[1]}
    return {"events": [event], "landing": False, "count": count}


def hole(material, missions, **options):
    """Return the `fatigue` results of a bolt-hole specimen."""
    fatigue = {"method": "low-cycle", "material": material, "machined_layer": True}
    fatigue |= {"notch_factor": NOTCH_FACTOR[material], "missions": missions, **options}
    return pinlug.life({"units": "in-lbf-psi", "fatigue": fatigue}).fatigue


def simple_life(material, row):
    """Return our life for a row of Table 5 or 7."""
    seconds = row.get("seconds_at_peak", 0), row.get("seconds_at_valley", 0)
    return hole(material, [mission(row["nominal"], seconds)])["life_passes"]


def second_block(material, row, summation):
    """Return our cycles of the second block, for a row of Table 8 or 10."""
    first, second = ((105, 2) if row.get("dwell") == k else (2, 2) for k in ("first", "second"))
    missions = [
        mission(row["first_nominal"], first, row["first_count"]),
        mission(row["second_nominal"], second),
    ]
    return hole(material, missions, summation=summation)["missions"][1]["flown"]


def comparisons():
    """Yield a group's name, its rows, and our life for each."""
    for material, name, smooth, holes, blocks in (
        ("PWA1216", "Titanium", "table4", "table5", "table8"),
        ("PWA1057", "Waspaloy", "table6", "table7", "table10"),
    ):
        law = regression_of(find_data(material, {}, "in-lbf-psi").low_cycle).law
        rows = TABLES[smooth]
        ours = [float(law.cycles(r["strain_range"], KSI * r["mean_stress"])) for r in rows]
        yield f"{name}, smooth bars", rows, ours
        yield f"{name}, holes", TABLES[holes], [simple_life(material, r) for r in TABLES[holes]]
        rows = [row for row in TABLES[blocks] if "first_nominal" in row]
        ours = [second_block(material, row, "double-damage") for row in rows]
        yield f"{name}, second of two blocks", rows, ours


def main():
    from postproc.pictures._canvas import figure

    picture = figure(7, 6.5)
    axes, ends = picture.subplots(), np.array([300, 4e5])
    axes.loglog(ends, ends, "k", lw=0.8)
    axes.fill_between(ends, ends / 2, ends * 2, color="0.92", label="within a factor of 2")
    for k, (name, rows, lives) in enumerate(comparisons()):
        tests = [
            (ours, life, stopped)
            for row, ours in zip(rows, lives, strict=True)
            for life, stopped in zip(row["measured"], row.get("runout", [0] * 9), strict=False)
        ]
        ours, measured, stopped = np.array(tests).T
        axes.plot(ours, measured, "os^"[k % 3], color=f"C{k // 3}", mfc="none", label=name)
        axes.plot(ours[stopped > 0], 1.15 * measured[stopped > 0], "k", ls="", marker=r"$\uparrow$")
        ratio = measured / ours
        print(
            f"{name}: {ratio.size} tests, {np.sum(abs(np.log2(ratio)) <= 1)} within a factor of 2, "
            f"measured / ours from {ratio.min():.2f} to {ratio.max():.2f}"
        )
        for row, life in zip(rows, lives, strict=True):
            if "smooth" not in name:
                printed = row.get("printed", row.get("double_damage"))
                print(
                    f"  {row['id']}: ours {life:.0f}, printed {printed} ({life / printed - 1:+.1%})"
                )
    axes.set(xlabel="pinlug (cycles)", ylabel="Measured (cycles)", xlim=ends, ylim=ends)
    axes.set_title("Cruse and Meyer's tests; an arrow marks a test stopped uncracked")
    axes.legend(loc="lower right")
    if len(sys.argv) > 1:
        picture.savefig(sys.argv[1], dpi=90)


if __name__ == "__main__":
    main()

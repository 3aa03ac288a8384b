"""Cruse and Meyer's (1978) measured lives against ours: python -m benchmarks.cruse1978 [PICTURE].

Everything runs through `pinlug.life` and the library's materials. Holes, two-block tests and disks
start from the nominal stress.
Smooth bars were strain-controlled, and start from the printed strain and mean stress.
"""

import json
import sys
from pathlib import Path

import numpy as np

import pinlug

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


def smooth_lives(material, rows):
    """Return our lives for rows of Table 4 or 6.

    The library's life equation is put in a material that never yields, so that an elastic stress
    can impose each bar's printed strain range and mean stress.
    """
    found = hole(material, [mission([50, 50])])
    line, modulus = [[0.1, 1e6]], 1e7
    curve = {key: found[key] for key in ("log10_A", "B", "C")}
    bar = {"E": modulus, "low_cycle": curve | {"monotonic_curve": line, "hysteresis_curve": line}}
    lives = []
    for row in rows:
        history = KSI * row["mean_stress"] + modulus * row["strain_range"] * np.array([-0.5, 0.5])
        fatigue = {"method": "low-cycle", "material": "bar", "stress_history": history}
        job = {"units": "in-lbf-psi", "materials": {"bar": bar}, "fatigue": fatigue}
        lives.append(pinlug.life(job).fatigue["life_passes"])
    return lives


def event(peak, valley, count=1, seconds=(0, 0)):
    """Return cycles between two nominal stresses in ksi."""
    times = {"seconds_at_peak": seconds[0], "seconds_at_valley": seconds[1]}
    return {"peak": KSI * peak, "valley": KSI * valley, "count": count, **times}


def turbine(dwell, subcycle, seconds, count=None):
    """Return a mission of Table 11: a dwell of (ksi, seconds), then four subcycles (Table 2)."""
    hold = {"peak": KSI * dwell[0], "seconds": dwell[1]}
    return {"events": [hold, event(*subcycle, 4, seconds)], "count": count}


def sequenced_lives():
    """Return our missions of the last kind in test BH73S (Table 10) and in Tables 9 and 11."""

    def last(material, missions, notch_factor):
        return hole(material, missions, notch_factor=notch_factor)["missions"][-1]["flown"]

    found = {}
    for peak in (110, 100):  # the table and the text disagree on the rapid cycle
        events = [event(100, 0, 1, (105, 2)), event(peak, 0, 4, (2, 2))]
        found[f"BH73S, {peak} ksi"] = last("PWA1057", [{"events": events}], 2.34)
    c = (90.1, 105), (100, 46.9)
    for name, missions in {
        "F/W1": [turbine((115.9, 106), (115.9, 47.5), (4, 12))],
        "F/W2": [turbine((90.1, 105), (90.1, 36.9), (5, 5), 850), turbine(*c, (6, 5))],
        "F/W3": [
            turbine(*c, (5, 5), 1300),
            turbine((90.1, 114), (77.5, 36.9), (4, 3), 2500),
            turbine(*c, (5, 5)),
        ],
    }.items():
        found[f"Waspaloy {name}"] = last("PWA1057", missions, 2.33)
    missions = [{"events": [event(80.3, 0)], "count": 37_000}, {"events": [event(88.9, 0)]}]
    weakest = hole("PWA1216", missions, notch_factor=2.427, reliability=0.5, holes=20)
    return found | {"Titanium F/W4": weakest["retirement_passes"] - 37_000}


def comparisons():
    """Yield a group's name, its rows, and our life for each."""
    for material, name, smooth, holes, blocks in (
        ("PWA1216", "Titanium", "table4", "table5", "table8"),
        ("PWA1057", "Waspaloy", "table6", "table7", "table10"),
    ):
        yield f"{name}, smooth bars", TABLES[smooth], smooth_lives(material, TABLES[smooth])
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
    for name, life in sequenced_lives().items():
        print(f"{name}: ours {life:.0f}")
    axes.set(xlabel="pinlug (cycles)", ylabel="Measured (cycles)", xlim=ends, ylim=ends)
    axes.set_title("Cruse and Meyer's tests; an arrow marks a test stopped uncracked")
    axes.legend(loc="lower right")
    if len(sys.argv) > 1:
        picture.savefig(sys.argv[1], dpi=90)


if __name__ == "__main__":
    main()

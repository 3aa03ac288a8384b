"""Peaks and lives on the default mesh against a finer one, with their estimated errors.

python -m benchmarks.mesh_error [--plane 28] [--solid 12] [--first SEED]
"""

import argparse
import time
from typing import NamedTuple

import numpy as np

import pinlug
from pinlug._case.to_joint import cells_around
from pinlug._run.analysis import Analysis
from pinlug._run.life import assess_joint

LONGEST_LIFE = 1e9  # cycles; longer ones are not compared


def random_joint(seed: int, solid: bool) -> pinlug.Case:
    """Return a joint under a cycle from a tenth of its load to all of it; odd seeds have friction.

    Lugs are 1.5 to 4 diameters wide, with clearance, a neat fit or interference. A plane one may be
    bushed or loaded at an angle. A solid one may be in a clevis, and is pulled along its axis, so
    that a quarter of its finer mesh can be solved.
    """
    rng = np.random.default_rng([seed, solid])
    width, friction = 20 * 1.5 * (4 / 1.5) ** rng.random(), rng.uniform(0.1, 0.5) * (seed % 2)
    fits = [
        rng.uniform(0.01, 0.1),
        rng.uniform(0, 0.01) * (seed % 4 > 1),
        -rng.uniform(0.004, 0.02),
    ]
    thickness, pin = rng.uniform(6, 14), str(rng.choice(["rigid", "steel"]))
    force = min(width - 20, 24) * thickness * rng.uniform(70, 105)
    tables, angle, extra = {}, 0.0, rng.random()
    if solid and extra < 0.35:
        tables["clevis"], pin = (
            {"material": "steel", "thickness": 0.7 * thickness, "gap": 1},
            "steel",
        )
    elif not solid and extra < 0.25:
        pressed = {"radial_interference": rng.uniform(0.005, 0.02), "friction": friction}
        tables["bushing"] = {"material": "steel", "inner_diameter": 16, **pressed}
    elif not solid and extra < 0.6:
        angle, force = rng.uniform(5, 40), 0.7 * force
    return pinlug.load_case(
        {
            "units": "mm-N-MPa",
            "materials": {"steel": {"E": 2e5, "nu": 0.3}},
            "lug": {
                "material": "7075-T73", "hole_diameter": 20, "width": width,
                "thickness": thickness, "length": 1.2 * width,
            },
            "pin": {"material": pin, "radial_clearance": fits[seed % 3], "friction": friction},
            **tables,
            "model": {"kind": "3d" if solid else "plane-stress"},
            "loads": [
                {"name": "high", "force": force, "angle": angle},
                {"name": "low", "force": force / 10, "angle": angle},
            ],
            "fatigue": {
                "cycles": [{"between": ["high", "low"]}],
                "surfaces": [
                    {"name": "lug.hole", "fretting": 0.5},
                    {"name": "lug.end", "exclude": True, "depth": 0.3 * width},
                ],
            },
        }
    )  # fmt: skip


class Errors(NamedTuple):
    """The true errors and their estimates, as shares. Those of a life that is too long are NaN."""

    peak: float
    peak_estimate: float
    life: float
    life_estimate: float


def errors_of(case: pinlug.Case, finer: float) -> Errors:
    results = pinlug.run(case)
    fine_case = case.replace({"model.cells_around": int(finer * cells_around(case))})
    fine = Analysis([fine_case]).solve(fine_case)
    high, life = results["high"], results.fatigue["life_cycles"]
    peak = high.peak_hoop_stress / fine.at("high").hole().peak_hoop_stress - 1, high.mesh_error
    fine_life = assess_joint(fine_case, fine).results["life_cycles"]
    if not (life and fine_life and fine_life < LONGEST_LIFE):
        return Errors(*peak, np.nan, np.nan)
    return Errors(*peak, life / fine_life - 1, results.fatigue["life_mesh_error"])


def summary(name: str, errors: np.ndarray, estimates: np.ndarray) -> str:
    errors, estimates = np.abs(errors[~np.isnan(errors)]), estimates[~np.isnan(errors)]
    return (
        f"{name}: {len(errors)} compared; error median {np.median(errors):.2%}, worst "
        f"{errors.max():.2%}; estimate median {np.median(estimates):.2%}, median estimate over "
        f"error {np.median(estimates / errors):.1f}; exceeded in {np.sum(errors > estimates)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("plane", 28), ("solid", 12), ("first", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    groups: dict[str, list[Errors]] = {}
    for solid, count in ((False, options.plane), (True, options.solid)):
        for seed in range(options.first, options.first + count):
            case, start = random_joint(seed, solid), time.perf_counter()
            found = errors_of(case, 2 if solid or case.pin.friction else 4)
            group = ("3D" if solid else "2D") + (" with friction" if case.pin.friction else "")
            for name in (group, "all"):
                groups.setdefault(name, []).append(found)
            print(
                f"{group}, seed {seed}: peak {found.peak:+.2%} ({found.peak_estimate:.2%}), "
                f"life {found.life:+.1%} ({found.life_estimate:.1%}), "
                f"{time.perf_counter() - start:.0f} s",
                flush=True,
            )
    for name, rows in sorted(groups.items()):
        columns = np.array(rows).T
        print(summary(f"{name}, peaks", *columns[:2]), summary("  lives", *columns[2:]), sep="\n")


if __name__ == "__main__":
    main()

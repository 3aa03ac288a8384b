"""The peak on the default mesh against a much finer one, and whether `mesh_error` covers the gap.

python -m benchmarks.mesh_error [--plane 120] [--solid 10]
"""

import argparse

import numpy as np

import pinlug
from pinlug._case.to_joint import cells_around
from pinlug._verify.joints import hole_of

FINER = {False: 3.0, True: 2.0}


def random_lug(seed: int, solid: bool) -> pinlug.Case:
    """Return a lug 1.2 to 6 diameters wide at any load angle; a third have narrow contact arcs."""
    rng = np.random.default_rng([seed, solid])
    width = 20 * np.exp(rng.uniform(np.log(1.4 if solid else 1.2), np.log(6)))
    fit = [rng.uniform(0.05, 0.2), rng.uniform(0, 0.02) * (seed % 2), -rng.uniform(0.002, 0.03)]
    friction = float(rng.uniform(0.1, 0.5)) if seed % 4 == 3 and not solid else 0.0
    return pinlug.load_case(
        {
            "units": "mm-N-MPa",
            "materials": {"alloy": {"E": 71e3, "nu": 0.33}, "steel": {"E": 2e5, "nu": 0.3}},
            "lug": {
                "material": "alloy", "hole_diameter": 20, "width": width, "thickness": 10,
                "length": 1.5 * width,
            },
            "pin": {
                "material": str(rng.choice(["rigid", "steel"])),
                "radial_clearance": fit[seed % 3],
                "friction": friction,
            },
            "model": {"kind": "3d" if solid else "plane-stress"},
            "loads": [
                {
                    "name": "load",
                    "force": min(width - 20, 20) * 10 * 10 * 15 ** rng.random(),
                    "angle": rng.uniform(0, 360) if seed % 5 > 1 else 0.0,
                }
            ],
        }
    )  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plane", type=int, default=120)
    parser.add_argument("--solid", type=int, default=10)
    options = parser.parse_args()
    for solid, count in ((False, options.plane), (True, options.solid)):
        groups: dict[str, list[tuple[float, float, float]]] = {}
        for seed in range(count):
            case = random_lug(seed, solid)
            load = pinlug.run(case).loads[0]
            finer = int(FINER[solid] * cells_around(case))
            fine = hole_of(case.replace({"model.cells_around": finer})).peak
            row = abs(load.peak_hoop_stress / fine - 1), load.mesh_error, load.contact_arc
            group = "3D" if solid else "2D with friction" if case.pin.friction else "2D"
            groups.setdefault(group, []).append(row)
            if row[0] > min(row[1], 0.01):
                print(
                    f"{group}, seed {seed}: error {row[0]:.2%}, estimate {row[1]:.2%}", flush=True
                )
        for group, rows in groups.items():
            error, estimate, arc = np.array(rows).T
            print(
                f"{group}: {len(rows)} lugs, arcs from {arc.min():.0f} deg; error RMS "
                f"{np.sqrt(np.mean(error**2)):.2%}, worst {error.max():.2%}; estimate median "
                f"{np.median(estimate):.2%}, covers the error in {np.sum(estimate >= error)}",
                flush=True,
            )


if __name__ == "__main__":
    main()

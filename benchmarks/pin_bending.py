"""The pin's bending by hand against the 3D clevis, over a range of pin slenderness.

python -m benchmarks.pin_bending [--cells-around N] [--cheek RATIO] [--clearance RATIO]
"""

import argparse

import numpy as np

import pinlug
from pinlug._run.analysis import Analysis, SolvedCase

DIAMETER, BEARING_STRESS = 20.0, 150.0
THICKNESSES = (0.2, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)  # of the lug, in pin diameters


def clevis(thickness: float, options: argparse.Namespace) -> pinlug.Case:
    """Return a steel pin in an aluminium lug and clevis, twice as wide as the pin."""
    t = thickness * DIAMETER
    lug = {"hole_diameter": DIAMETER, "width": 2 * DIAMETER, "thickness": t, "length": 3 * DIAMETER}
    return pinlug.load_case(
        {
            "units": "mm-N-MPa",
            "materials": {"alloy": {"E": 71000, "nu": 0.33}, "steel": {"E": 200000, "nu": 0.3}},
            "lug": {"material": "alloy", **lug},
            "pin": {"material": "steel", "diametral_clearance": options.clearance * DIAMETER},
            "clevis": {"thickness": options.cheek * t, "gap": 0.05 * t},
            "model": {"cells_around": options.cells_around},
            "loads": [{"name": "pull", "force": BEARING_STRESS * DIAMETER * t}],
        }
    )


def beam_moment(case: pinlug.Case) -> float:
    """Return the largest moment in a beam that the lug and the cheeks load evenly."""
    force, t, cheek, gap = (
        case.loads[0].force,
        case.lug.thickness,
        case.clevis.thickness,
        case.clevis.gap,
    )
    length = t + 2 * (cheek + gap)
    job = {"units": case.units, "left_end": "pinned", "right_end": "pinned"}
    job["segments"] = [{"length": length, "E": 200000, "G": 77000, "diameter": DIAMETER}]
    job["distributed"] = [
        {"to": cheek, "load": -force / (2 * cheek)},
        {"from": cheek + gap, "to": cheek + gap + t, "load": force / t},
        {"from": length - cheek, "load": -force / (2 * cheek)},
    ]
    return pinlug.beam(job)["beam"]["peaks"]["moment"]["value"]


def contact_moment(solved: SolvedCase) -> float:
    """Return the moment at the middle of the pin, from the contact forces on it."""
    arms = {}
    for state in solved.at("pull")._interfaces:
        face = state._interface
        if face.kind == "fit":
            forces = face.areas * state.pressure * face.normals[:, 0]
            heights = np.abs(solved.parts[face.first].mesh.points[face.nodes, 2])
            arms[face.first == "lug"] = forces @ heights / forces.sum()
    return solved.case.loads[0].force / 2 * (arms[False] - arms[True])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells-around", type=int, default=24)
    parser.add_argument("--cheek", type=float, default=0.5, help="in lug thicknesses")
    parser.add_argument("--clearance", type=float, default=0.001, help="in pin diameters")
    options = parser.parse_args()
    print("Each figure is the 3D result over that of the hand method, or of the plane model.")
    print("lug t/d  pin L/d  moment  pin stress  lug hoop stress")
    for thickness in THICKNESSES:
        case = clevis(thickness, options)
        solved = Analysis([case]).solve(case)
        flat = case.replace({"clevis": None, "model": None})
        plane = Analysis([flat]).solve(flat).at("pull")._profile("lug").peak
        moment = contact_moment(solved) / beam_moment(case)
        middle = np.abs(solved.parts["pin"].mesh.points[:, 2]) < 1e-9 * DIAMETER
        stress = solved.stress("pull")["pin"][middle, 2].max()  # clear of the singular edges
        stress /= pinlug.check(case)["checks"][0]["pin_bending_stress"]
        hoop = solved.at("pull")._profile("lug").peak / plane
        length = thickness * (1.1 + 2 * options.cheek)
        print(
            f"{thickness:7.2f}  {length:7.2f}  {moment:6.3f}  {stress:10.3f}  {hoop:15.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main()

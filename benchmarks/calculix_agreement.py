"""Solve exported decks with CalculiX, and compare the hoop stress round the lug's hole.

    python -m benchmarks.calculix_agreement [NAME...] [--threads N] [--coarse] [--whole]

Differences are the largest at any node of the hole, as a share of pinlug's peak there. "Away"
leaves out nodes within two cells, round the hole, of where pinlug's contact ends: hoop stress has a
cusp there, which no element follows. 3D decks are exported with `--symmetry`, unless `--whole`.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

import pinlug
from benchmarks.calculix import Solution, solve
from fe._elastic import polar
from pinlug._case.to_joint import cells_around

TARGET = 0.02
REQUIRED = "elastic-pin", "bushing-lifts-off", "friction", "clevis"  # these set the exit status
EDGE_CELLS = 2
EXAMPLES = Path(__file__).parents[1] / "examples"
PLANE = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 71000, "nu": 0.33}, "steel": {"E": 200000, "nu": 0.3}},
    "lug": {"material": "alloy", "hole_diameter": 24, "width": 48, "thickness": 12, "length": 70},
    "model": {"cells_around": 64},
    "loads": [{"name": "pull", "force": 30000}],
}
STEEL = {"pin.material": "steel"}
BUSHING = {"material": "steel", "inner_diameter": 20, "radial_interference": 0.02}
TURNING = [{"name": "pull", "force": 30000}, {"name": "push", "force": 20000, "angle": 120}]
AND_BACK = [{"name": "pull", "force": 30000}, {"name": "unloaded", "force": 0}]
CASES: dict[str, tuple[Any, dict[str, Any]]] = {
    "elastic-pin": (PLANE, STEEL),
    "bushing-lifts-off": (PLANE, STEEL | {"pin.radial_clearance": 0.02, "bushing": BUSHING}),
    "friction": (PLANE, STEEL | {"pin.friction": 0.3}),
    "clevis": (EXAMPLES / "clevis.toml", {}),
    "rigid-pin-roller": (EXAMPLES / "callinan.toml", {"model.cells_around": 64}),
    "rigid-pin-clearance": (PLANE, {"pin.radial_clearance": 0.1, "loads.pull.angle": 45}),
    "solid-lug": (PLANE, {"pin.radial_clearance": 0.02, "model": {"kind": "3d"}}),
    "clearance-turning": (PLANE, STEEL | {"pin.radial_clearance": 0.05, "loads": TURNING}),
    "hollow-plane-strain": (
        PLANE,
        STEEL | {"pin.inner_diameter": 14, "model.kind": "plane-strain"},
    ),
    "friction-oblique": (
        PLANE,
        {"pin.friction": 0.2, "pin.radial_clearance": 0.05, "loads.pull.angle": 45},
    ),
    "friction-after-fit": (
        PLANE,
        STEEL | {"pin.friction": 0.3, "pin.radial_interference": 0.02, "loads": AND_BACK},
    ),
}


def differences(results: pinlug.Results, theirs: Solution, load: str) -> dict[str, float]:
    """Return both programs' nodal peaks, and the differences as shares."""
    part = results[load].peak_part
    mesh = theirs.meshes[part]
    state = next(
        state
        for state in results._solved.at(load)._interfaces
        if state.parts[0] == part and state._interface.kind == "fit"
    )
    nodes = state.nodes[0]
    places = mesh.points[nodes]
    ours = results.stress(load, part, axes="polar")[nodes, 1]
    hoop = polar(theirs.stress[load][part][nodes], places)[:, 1]
    peak = np.abs(ours).max()
    apart = np.abs(hoop - ours) / peak

    turn = np.exp(1j * np.arctan2(places[:, 1], places[:, 0]))
    reach = (EDGE_CELLS + 0.01) * 2 * np.pi / cells_around(results.case)
    near = np.abs(np.angle(turn[:, None] / turn)) < reach
    if mesh.dimension == 3:
        near &= np.isclose(places[:, 2, None], places[:, 2])
    closed = state.pressure > 0
    away = ~(near & (closed[:, None] != closed)).any(axis=1)
    moved = results.displacement(load, part)
    largest = max(np.hypot(x.force, x.axial_force) for x in results.case.loads)
    return {
        "ours": ours[np.isfinite(hoop)].max(),
        "theirs": np.nanmax(hoop),
        "closed": state.closed_share,
        "away": np.nanmax(apart[away]),
        "anywhere": np.nanmax(apart),
        "moved": np.nanmax(np.abs(theirs.displacement[load][part] - moved)) / np.abs(moved).max(),
        "spring": theirs.spring_force[load] / largest,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CASES))
    parser.add_argument("--threads", type=int, default=1, help="for CalculiX")
    parser.add_argument("--coarse", action="store_true", help="half the cells round the hole")
    parser.add_argument("--whole", action="store_true", help="3D decks without symmetry: slow")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(CASES):
        parser.error(f"no case is called {', '.join(unknown)}")
    print(
        "| Case | Load | Cells | Closed | Peak, pinlug | Peak, CalculiX | Away | Anywhere "
        "| Displacement | Spring force |"
    )
    print("|---" * 10 + "|")
    missed = []
    for name in arguments.names or CASES:
        source, changes = CASES[name]
        case = pinlug.load_case(source).replace(changes)
        if arguments.coarse:
            case = case.replace({"model.cells_around": cells_around(case) // 2})
        results = pinlug.run(case)
        theirs = solve(case, arguments.threads, symmetry=not arguments.whole)
        for load in case.loads:
            found = differences(results, theirs, load.name)
            if not found["away"] <= TARGET:
                missed.append(name)
            row = (
                "{closed:.0%} | {ours:.1f} | {theirs:.1f} | {away:.2%} | {anywhere:.2%} "
                "| {moved:.2%} | {spring:.0e}"
            ).format(**found)
            print(f"| {name} | {load.name} | {cells_around(case)} | {row} |", flush=True)
    print(f"More than {TARGET:.0%} apart away from contact edges: {', '.join(missed) or 'none'}")
    sys.exit(int(any(name in REQUIRED for name in missed) and not arguments.coarse))


if __name__ == "__main__":
    main()

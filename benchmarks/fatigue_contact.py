"""Load histories through the contact, against fine ramps and against scaling one load case.

python -m benchmarks.fatigue_contact
"""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from pinlug._case import Load, load_case
from pinlug._run.analysis import Analysis
from pinlug._run.life import assess_joint, joint_problems
from postproc.fatigue._assess import assess
from postproc.fatigue._method import StressBlock

EXAMPLE = Path(__file__).parents[1] / "examples/reversing.toml"
VARIANTS = {
    "The example": {"model.cells_around": 48},
    "Interference 0.02": {"model.cells_around": 48, "pin.radial_interference": 0.02},
    "3D": {"model.cells_around": 16, "model.kind": "3d"},
    "Friction 0.3": {"model.cells_around": 24, "pin.friction": 0.3},
}


class Prescribed:
    """A source whose stresses along the history are already known, in order."""

    def __init__(self, states):
        self.states = np.asarray(states)

    def respond(self, history, *, repeat):
        levels = np.arange(len(self.states), dtype=float)
        return StressBlock(states={"lug": self.states}, levels=levels, history=None)


def solve(solved, forces):
    """Return the lug's stresses as forces are applied in order from assembly."""
    loads = (Load(name="ramp", force=float(force)) for force in forces)
    return np.array([state.stress("lug") for state in solved.along(loads)])


def life_of(case, solved, states):
    history = np.array(case.fatigue.load_history)
    found = assess(
        case.fatigue, joint_problems(case, solved.parts), Prescribed(states), history, ""
    )
    return found.results["parts"]["lug"]


def life_at_nodes(case, solved, block):
    """Return the life of pinlug's own states at the nodes alone, as the others are read."""
    nodal = block.states["lug"][:, : len(solved.meshes["lug"].points)]
    source = SimpleNamespace(
        respond=lambda history, repeat: replace(block, states={"lug": nodal}, further={})
    )
    history = np.array(case.fatigue.load_history)
    return assess(case.fatigue, joint_problems(case, solved.parts), source, history, "").results[
        "parts"
    ]["lug"]


def fine_ramps(case, solved, steps):
    """Return loads and stresses along every ramp; with friction, those of the third pass."""
    history = list(case.fatigue.load_history)
    closed = [*history, history[0]]
    ramps = np.r_[closed[0], *(np.linspace(a, b, steps + 1)[1:] for a, b in pairwise(closed))]
    run_in = history * 2 if case.pin.friction else []
    return ramps, solve(solved, [*run_in, *ramps])[len(run_in) :]


def stress_error(block, ramps, fine):
    """Return the largest error in any node's stress, over that node's peak."""
    known, worst = block.states["lug"][:, : fine.shape[1]], 0.0
    for force, exact in zip(ramps, fine, strict=True):
        place = np.interp(force, block.levels, np.arange(len(known)))
        k = min(int(place), len(known) - 2)
        error = known[k] + (place - k) * (known[k + 1] - known[k]) - exact
        worst = np.maximum(worst, np.abs(error).max(axis=1))
    return (worst / np.abs(fine).max(axis=(0, 2))).max()


def shortcuts(case, solved):
    """Return, by name, the stresses that other ways of working would give."""
    closed = np.array([*case.fatigue.load_history, case.fatigue.load_history[0]])
    fit, limit = solve(solved, [0.0, case.loads[0].force])
    shares = (closed / case.loads[0].force)[:, None, None]
    return {
        "the load's turning points only": solve(solved, closed),
        "the limit load case, scaled": shares * limit,
        "the fit, plus the rest of that case scaled": fit + shares * (limit - fit),
    }


def main():
    for name, changes in VARIANTS.items():
        case = load_case(EXAMPLE).replace(changes)
        solved = Analysis([case]).solve(case)
        ramps, fine = fine_ramps(case, solved, 100)
        ours = assess_joint(case, solved)
        lives = {
            "every ramp in 100 steps": life_of(case, solved, fine),
            f"pinlug's {ours.results['stress_states']} states": life_at_nodes(
                case, solved, ours.blocks[0]
            ),
            "those, read between nodes too": ours.results["parts"]["lug"],
        }
        print(name)
        if not case.pin.friction:
            print(f"  largest stress error {stress_error(ours.blocks[0], ramps, fine):.2%}")
            lives |= {k: life_of(case, solved, v) for k, v in shortcuts(case, solved).items()}
        true = next(iter(lives.values()))["life_passes"]
        for way, site in lives.items():
            life = site["life_passes"]
            print(f"  {way:44}{life:10.4g} passes{life / true:9.4f} x at {site['angle']:.1f} deg")


if __name__ == "__main__":
    main()

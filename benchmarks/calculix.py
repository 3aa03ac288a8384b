"""Export a case, run CalculiX on it in a temporary folder, and read the nodal results.

    solution = solve(case)               # a Case, a file name or a dictionary
    solution.stress["test"]["lug"]       # (nodes, 6), in the order of Results.nodes("lug")
    solution.seconds

Nodes that the deck leaves out, at the centres of faces and cells or beyond a plane of symmetry,
hold NaN.
"""

import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fe._arrays import Floats
from fe._elastic import polar
from fe._mesh import Mesh
from pinlug._case.case import CaseLike, as_case
from pinlug._export.decks import export, export_job
from postproc.decks._calculix import calculix_deck

Fields = dict[str | None, dict[str, Floats]]


@dataclass(frozen=True)
class Solution:
    """Fields by load and part; the load None is the assembled joint, if it has an interference.

    `seconds` is the wall time of ccx alone, and `unknowns` counts the parts' displacements.
    `spring_force` is the largest force in a spring that holds a free part, by load.
    """

    meshes: dict[str, Mesh]
    displacement: Fields
    stress: Fields
    spring_force: dict[str | None, float]
    unknowns: int
    iterations: int
    seconds: float

    def hoop(self, load: str | None, part: str = "lug") -> tuple[Floats, Floats]:
        """Return the places and the hoop stresses of the deck's nodes on a part's hole."""
        mesh, stress = self.meshes[part], self.stress[load][part]
        nodes = mesh.surface_nodes("hole")
        nodes = nodes[np.isfinite(stress[nodes, 0])]
        return mesh.points[nodes], polar(stress[nodes], mesh.points[nodes])[:, 1]


def environment(threads: int) -> dict[str, str]:
    """Return the environment that gives either program this many threads."""
    names = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"
    return os.environ | dict.fromkeys(names, str(threads))


def solve(
    case: CaseLike, threads: int = 1, timeout: float | None = None, symmetry: bool = False
) -> Solution:
    """Run the deck that `pinlug export` writes."""
    if not shutil.which("ccx"):
        raise SystemExit("This benchmark needs CalculiX: install Debian's calculix-ccx.")
    job = export_job(as_case(case), symmetry)
    deck = calculix_deck(job)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export(case, folder, format="calculix", symmetry=symmetry)
        start = time.perf_counter()
        done = subprocess.run(
            ["ccx", "model"],
            cwd=folder,
            env=environment(threads),
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        seconds = time.perf_counter() - start
        if "*ERROR" in done.stdout or "Job finished" not in done.stdout:
            raise RuntimeError(f"CalculiX failed:\n{done.stdout[-2000:]}{done.stderr[-500:]}")
        blocks = read_frd(folder / "model.frd", len(deck.points))
        printed = (folder / "model.dat").read_text().split("displacements")[1:]
    motions = [[float(row.split()[1]) for row in text.strip().split("\n")[2:]] for text in printed]
    parts = [part for part in job.ideal.laws if part in deck.numbers]
    loads = [step.load for step in deck.steps]

    def by_part(steps: list[Floats], columns: int) -> Fields:
        return {
            step.load: {part: values[deck.numbers[part], :columns] for part in parts}
            for step, values in zip(deck.steps, steps, strict=True)
            if not step.seating
        }

    dimension = job.joint.dimension
    return Solution(
        meshes=dict(job.joint.parts),
        displacement=by_part(blocks["DISP"], dimension),
        stress=by_part(blocks["STRESS"], 6),
        spring_force={
            load: 2 ** len(job.ideal.planes) * deck.spring * max(map(abs, moved), default=0.0)
            for load, moved in zip(loads, motions or [[]] * len(loads), strict=True)
        },
        unknowns=dimension * (len({n for p in parts for n in deck.numbers[p]} - {-1})),
        iterations=done.stdout.count("\n iteration "),
        seconds=seconds,
    )


def read_frd(path: Path, nodes: int) -> dict[str, list[Floats]]:
    """Return each result block of a .frd file by name. Row -1, like any missing node, is NaN."""
    blocks: dict[str, list[Floats]] = {}
    values = None
    for line in path.read_text().splitlines():
        if line.startswith(" -4"):
            values = np.full((nodes + 1, 6), np.nan)
            blocks.setdefault(line.split()[1], []).append(values)
        elif line.startswith(" -1") and values is not None and int(line[3:13]) <= nodes:
            row = [float(line[at : at + 12]) for at in range(13, len(line), 12)]
            values[int(line[3:13]) - 1, : len(row)] = row
    return blocks

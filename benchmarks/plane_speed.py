"""Assembly beside scikit-fem on the same mesh, and a whole 2D run by stage, cold and warm.

python -m benchmarks.plane_speed
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import skfem
from skfem.models.elasticity import linear_elasticity

import pinlug
from fe._assembly import Block, assemble
from fe._elastic import HookesLaw
from pinlug._case.to_joint import mesh_case

EXAMPLE = Path(__file__).parents[1] / "examples" / "callinan.toml"
# The real command, with the stages' times and the process's peak memory printed last.
COMMAND = """
import json, time
from pinlug._commands import main, run
conclude = run.conclude
def timed(results, *arguments):
    start = time.perf_counter()
    conclude(results, *arguments)
    stages.update(results._seconds, **{"write files": time.perf_counter() - start})
run.conclude, stages = timed, {}
try:
    main()
finally:
    peak = next(line for line in open("/proc/self/status") if "VmHWM" in line)
    print(json.dumps([stages, int(peak.split()[1]) / 1e3]))
"""


def assembly() -> None:
    mesh, elastic = mesh_case(pinlug.load_case(EXAMPLE)).parts["lug"], HookesLaw(71020, 0.32, True)
    cells = mesh.cells["quad9"]
    theirs = skfem.MeshQuad2(mesh.points.T.copy(), cells.T.copy())

    def ours():
        return assemble(mesh.points, [Block("quad9", cells, elastic)])

    def peer():
        basis = skfem.Basis(theirs, skfem.ElementVector(skfem.ElementQuad2()), intorder=4)
        return linear_elasticity(elastic.lame, elastic.shear).assemble(basis)

    assert np.allclose(np.sort(ours().diagonal()), np.sort(peer().diagonal()))
    own, other = (min(timeit.repeat(f, number=1, repeat=7)) for f in (ours, peer))
    print(
        f"assembly of {mesh.points.size:,} unknowns: {own * 1e3:.1f} ms; scikit-fem "
        f"{other * 1e3:.0f} ms; {other / own:.0f} times"
    )


def whole_run(folder: str) -> tuple[float, dict[str, float], float]:
    arguments = ["run", str(EXAMPLE), "--no-pictures", "--out", f"{folder}/out"]
    start = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", COMMAND, *arguments], env=os.environ | {"NUMBA_CACHE_DIR": folder}
    )
    return time.perf_counter() - start, *json.loads(printed.splitlines()[-1])


def main() -> None:
    assembly()
    with tempfile.TemporaryDirectory() as folder:
        cold = whole_run(folder)
        warm = sorted((whole_run(folder) for _ in range(5)), key=lambda run: run[0])[2]
    print(f"{'seconds':<32}{'cold':>7}{'warm':>7}")
    rows = {"start, import and exit": [run[0] - sum(run[1].values()) for run in (cold, warm)]}
    rows |= {stage: [cold[1][stage], warm[1][stage]] for stage in warm[1]}
    rows |= {"whole run": [cold[0], warm[0]], "peak memory, MB": [cold[2], warm[2]]}
    for name, (first, later) in rows.items():
        print(f"{name:<32}{first:7.2f}{later:7.2f}")


if __name__ == "__main__":
    main()

"""Check that a change of the code has changed no result.

    python benchmarks/same_results.py write ../before     # in a clone of the earlier commit
    python benchmarks/same_results.py write ../after      # in this one
    python benchmarks/same_results.py compare ../before ../after

`write` runs every example with the package in the current folder. `compare` holds each number of
the JSON, CSV and VTU files to 1e-9, and the summaries, warnings and reports to the letter.
"""

import argparse
import contextlib
import csv
import io
import json
import re
import sys
from pathlib import Path

import numpy as np

TOLERANCE = 1e-9
# These are round-off themselves, so they are compared absolutely.
ROUND_OFF = ("force_balance", "penetration")
JOBS = {
    "callinan": "run callinan.toml",
    "clevis": "run clevis.toml",
    "fatigue": "run fatigue.toml",
    "reversing": "run reversing.toml",
    "outline": "run drawn/outline.toml",
    "step": "run drawn/step.toml",
    "gauges": "run gauges/test.toml",
    "meshed-pin": "run own-mesh/meshed-pin.toml",
    "rigid-pin": "run own-mesh/rigid-pin.toml",
    "rotor": "run rotor/rotor.toml",
    "best-interference": "sweep best-interference.toml --workers 1",
    "designs": "sweep designs.toml --workers 1",
    "fit-and-load": "sweep fit-and-load.toml --workers 1",
    "tolerances": "sweep tolerances.toml --workers 1",
    "calibrate": "calibrate calibrate.toml --fit pin.friction",
    "calibrate-two": "calibrate gauges/test.toml --fit pin.friction --fit pin.radial_interference",
    "section": "section hand/angle.toml",
    "check": "check hand/clevis.toml",
    "size-pin": "size hand/clevis.toml --find pin-diameter --margin 0.15",
    "size-life": "size hand/clevis.toml --find lug-thickness --life 200000",
    "size-shaft": "size hand/shaft.toml",
    "size-spring": "size hand/spring.toml",
    "beam": "beam hand/pin.toml",
    "whirl": "beam hand/whirl.toml",
    "low-cycle": "life life/low-cycle.toml",
    "safe-life": "life life/safe-life.toml",
    "notch": "life strain-life/notch.toml",
    "famsh": "life strain-life/famsh/lug.input",
    "export": "export clevis.toml",
    "mesh": "mesh clevis.toml",
}


def write(folder, names, pictures):
    """Run some jobs, each into a folder of its name, and keep what they print."""
    sys.path.insert(0, str(Path.cwd()))
    from pinlug._commands import main

    with contextlib.chdir("examples"):
        for name in names:
            out, printed = folder / name, io.StringIO()
            options = [] if pictures or name == "export" else ["--no-pictures"]
            with (
                contextlib.redirect_stdout(printed),
                contextlib.redirect_stderr(printed),
                contextlib.suppress(SystemExit),
            ):
                main([*JOBS[name].split(), "--out", str(out), *options])
            lines = printed.getvalue().replace(str(out), "OUT").splitlines()
            if not out.exists():
                sys.exit(f"{name} failed: {lines}")
            kept = (line for line in lines if not re.match(r"\[ *\d+ s\]|\s*$", line))
            (out / "printed.txt").write_text("\n".join(kept))


def read(path):
    """Return a file as nested numbers and text, without dates and timings."""
    if path.suffix == ".json":
        return json.loads(path.read_text())
    if path.suffix == ".vtu":
        import meshio

        grid = meshio.read(path)
        return {"points": grid.points, **grid.point_data}
    if path.suffix == ".png":
        return path.read_bytes()
    text = path.read_text()
    if path.suffix == ".csv":
        rows = list(csv.DictReader(io.StringIO(text)))
        return {key: [number(row[key]) for row in rows] for key in rows[0]} if rows else text
    lines = re.sub(r"\d{4}-\d\d-\d\d \d\d:\d\d|[\d.e+-]+ s\b", "", text).splitlines()
    return sorted(lines) if path.suffix == ".html" else lines  # inputs may be listed in any order


def number(text):
    try:
        return float(text)
    except (TypeError, ValueError):
        return text


def differences(old, new, key=""):
    """Yield a line for each value that differs. A list's numbers are held against its largest."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in sorted(old.keys() | new.keys()):
            yield from differences(old.get(name, "absent"), new.get(name, "absent"), name)
    elif is_numeric(old) and is_numeric(new) and np.shape(old) == np.shape(new):
        scale = 1.0 if key.startswith(ROUND_OFF) else np.abs(old).max(initial=0.0)
        if (error := np.abs(np.subtract(old, new)).max(initial=0.0)) > TOLERANCE * scale:
            yield f"{key}: differs by {error:.3g} in {scale:.3g}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for one, other in zip(old, new, strict=True):
            yield from differences(one, other, key)
    elif is_numeric(old) or is_numeric(new) or old != new:
        yield f"{key}: {str(old)[:300]} became {str(new)[:300]}"


def is_numeric(value):
    values = value if isinstance(value, list) else [value]
    return all(type(item) in (int, float, np.ndarray) for item in values)


def compare(before, after):
    """Print the differences of the jobs in `after`, and return whether there are any."""
    faults = files = 0
    for job in sorted(after.iterdir()):
        names = {path.name for side in (before / job.name, job) for path in side.iterdir()}
        # A sweep's journal is its rows again, with timings.
        for name in sorted(name for name in names if not name.endswith(".journal")):
            old, new = before / job.name / name, job / name
            both = old.exists() and new.exists()
            found = list(differences(read(old), read(new))) if both else ["only one side has it"]
            for line in found[:5]:
                print(f"{job.name}/{name}: {line}")
            faults, files = faults + bool(found), files + 1
    print(f"{faults} of {files} files differ")
    return bool(faults)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=["write", "compare"])
    parser.add_argument("folders", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--only", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--skip", nargs="+", choices=JOBS, default=[])
    parser.add_argument("--pictures", action="store_true")
    given = parser.parse_args()
    if given.action == "compare":
        sys.exit(compare(*given.folders))
    write(*given.folders, [name for name in given.only if name not in given.skip], given.pictures)

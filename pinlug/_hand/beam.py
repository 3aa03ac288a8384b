"""`pinlug beam`: the job file and the result of a beam."""

from dataclasses import asdict
from functools import partial
from itertools import chain
from typing import Any

from fe._errors import naming
from fe._tables import validate
from fe._units import UNITS, UnitSystem
from pinlug._files.schema import InputFile
from pinlug._hand.result import HandResult, Source, hand_data, read_job
from pinlug._materials.slips import modulus_slips
from pinlug._report.text import aligned
from postproc._output import as_csv
from postproc.hand._beam import Beam
from postproc.hand._transfer_matrices import BeamResponse, solve_beam

QUANTITIES = ("deflection", "slope", "moment", "shear")
# A kilogram in N s^2/mm, and a pound in lbf s^2/in.
_MASS: dict[UnitSystem, float] = {"mm-N-MPa": 1e-3, "in-lbf-psi": 25.4 / 9806.65}


class BeamJob(Beam, InputFile):
    """A beam's file."""


def beam(job: Source) -> HandResult:
    """Return a straight beam's deflection, slope, moment and shear (Luk 1978).

    job : a file name or a dictionary of its tables: `units`, the two ends, `segments`, and any
        `points` and `distributed` loads; see docs/hand-checks.md.

    The beam is linear elastic, with small deflections and no mass of its own. The result's "beam"
    is in the job's units, with slopes in radians. Loads and deflection are positive downward, and
    a sagging moment is positive. Raises InputError for a job that cannot be used, for a mechanism,
    and for a vibration at resonance.

    The tip of a cantilever deflects by P L^3 / (3 E I):

    >>> import pinlug
    >>> job = dict(
    ...     units="mm-N-MPa",
    ...     left_end="fixed",
    ...     right_end="free",
    ...     segments=[{"length": 100, "E": 200_000, "I": 1_000}],
    ...     points=[{"x": 100, "force": 300}],
    ... )
    >>> round(pinlug.beam(job)["beam"]["peaks"]["deflection"]["value"], 6)
    0.5
    """
    tables, source = read_job(job)
    given = validate(BeamJob, tables, source)
    with naming(source):
        response = solve_beam(given, _MASS[given.units])
    first_with = {x.E: k for k, x in reversed(list(enumerate(given.segments, 1)))}
    slips = (modulus_slips(f"segments[{k}].E", E, None, given.units) for E, k in first_with.items())
    warnings = [*chain(*slips), *response.warnings]
    if not given.angular_frequency and any(point.mass for point in given.points):
        warnings.append("a mass has no weight here: if it should load the beam, add a force")

    table = response.table(given.steps)
    peaks = {name: response.extreme(i) for i, name in enumerate(QUANTITIES)}
    results = {
        **dict(zip(("x", *QUANTITIES), table.T.tolist(), strict=True)),
        "peaks": {name: {"value": value, "x": x} for name, (x, value) in peaks.items()},
        "reactions": [asdict(reaction) for reaction in response.reactions],
        "natural_frequencies": list(response.natural_frequencies),
    }
    system = UNITS[given.units]
    units = (system.length, "rad", f"{system.force} {system.length}", system.force)
    labels = [f"{name} ({unit})" for name, unit in zip(QUANTITIES, units, strict=True)]
    header = [f"x ({system.length})", *labels]

    draw = partial(_draw, given, response, given.title, header)
    return HandResult(
        hand_data(given, warnings, beam=results),
        _summary(given, response, header),
        {"beam.csv": as_csv(header, table)},
        {"beam.png": draw},
    )


def _summary(job: BeamJob, response: BeamResponse, header: list[str]) -> list[str]:
    lines = [job.title or "Beam"]
    if job.angular_frequency:
        lines.append(f"Amplitudes of the steady response at {job.angular_frequency:g} rad/s.")
    peaks: list[list[Any]] = [["", "value", header[0]]]
    peaks += [[label, *response.extreme(i)[::-1]] for i, label in enumerate(header[1:])]
    lines += ["Largest values (deflection is downward, and a sagging moment is positive):"]
    lines += aligned(peaks)
    if response.reactions:
        rows: list[list[Any]] = [[header[0], header[4].replace("shear", "force"), header[3]]]
        rows += [[r.x, r.force, r.moment] for r in response.reactions]
        lines += ["Reactions (upward, anticlockwise):", *aligned(rows)]
    if natural := response.natural_frequencies:
        lines.append(f"Natural frequencies (rad/s): {', '.join(f'{w:.5g}' for w in natural[:6])}")
    return lines


def _draw(*values: Any) -> Any:
    """Load matplotlib only if the picture is wanted. A result that holds this can be pickled."""
    from postproc.pictures._beam import beam_diagrams

    return beam_diagrams(*values)

"""`pinlug section`: the job file and the result of section properties."""

from dataclasses import asdict
from functools import partial
from typing import Any

from fe._errors import naming
from fe._tables import validate
from fe._units import UNITS
from pinlug._files.schema import InputFile
from pinlug._hand.result import HandResult, Source, hand_data, read_job
from pinlug._report.text import aligned
from postproc.hand._section import CrossSection, section_properties


class SectionJob(CrossSection, InputFile):
    """A section's file."""


def section(job: Source) -> HandResult:
    """Return the area, centroid and second moments of a cross-section (Luk 1978).

    job : a file name or a dictionary of its tables: `units`, an `outline`, and any `holes` and
        `axes`. A shape is a polygon of `points`, (n, 2), or a circle; see docs/hand-checks.md.

    The result's "section" is in powers of the job's unit of length, and its angles in degrees.
    Raises InputError for a job that cannot be used, such as a polygon that crosses itself.

    A rectangle has the area b h and the second moment b h^3 / 12:

    >>> import pinlug
    >>> outline = {"points": [[0, 0], [10, 0], [10, 30], [0, 30]]}
    >>> found = pinlug.section({"units": "mm-N-MPa", "outline": outline})["section"]
    >>> round(found["area"]), round(found["centroidal"]["ix"])
    (300, 22500)
    """
    tables, source = read_job(job)
    given = validate(SectionJob, tables, source)
    with naming(source):
        found = section_properties(given)
    named = {
        "centroidal": found.about(*found.centroid),
        "principal": found.principal,
        "origin": found.about(0.0, 0.0),
    }
    chosen = [found.about(*axes.origin, axes.angle) for axes in given.axes]
    results = {
        "area": found.area,
        "centroid": list(found.centroid),
        **{name: asdict(moments) for name, moments in named.items()},
        "section_moduli": list(found.moduli),
        "axes": [asdict(moments) for moments in chosen],
    }

    unit, size = UNITS[given.units].length, found.outline.size
    rows: list[list[Any]] = [["axes", "x", "y", "angle", "Ix", "Iy", "Ixy", "polar", "rx", "ry"]]
    for name, m in (named | {f"axes[{i}]": m for i, m in enumerate(chosen, 1)}).items():
        x, y = (0.0 if abs(v) < 1e-12 * size else v for v in (m.x, m.y))
        product = 0.0 if abs(m.ixy) < 1e-12 * m.polar else m.ixy
        rows.append([name, x, y, m.angle, m.ix, m.iy, product, m.polar, m.rx, m.ry])
    lines = [
        given.title or "Section",
        f"Area {found.area:.5g} {unit}^2. Section moduli about the principal axes "
        f"{found.moduli[0]:.5g} and {found.moduli[1]:.5g} {unit}^3.",
        f"Second moments in {unit}^4, radii of gyration in {unit}, angles in degrees:",
        *aligned(rows),
    ]

    draw = partial(_draw, found, chosen, given.title, unit)
    data = hand_data(given, found.warnings, section=results)
    return HandResult(data, lines, _pictures={"section.png": draw})


def _draw(*values: Any) -> Any:
    """Load matplotlib only if the picture is wanted. A result that holds this can be pickled."""
    from postproc.pictures._section import section_drawing

    return section_drawing(*values)

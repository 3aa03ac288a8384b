"""What an analyst must know before trusting a result: every limit of the model, and its warning.

A run has each part's whole field, and a sweep often only the hole's. So they do not always ask
the same question, and each one's stands here beside the other's:

| Limit | A run | A sweep |
|---|---|---|
| Yield | every node of every part | the same in 3D; in 2D only the bore of the lug |
| Small displacement | the slip of any interface | the gap at a hole |
| Mesh error | only that estimated on a second mesh | without one, the doubt about a cusp |
| Peak pressure | of every interface | of the lug's bore |
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fe._elastic import von_mises
from fe._units import UNITS
from pinlug._case import Case
from pinlug._case.to_joint import cheek_angle
from pinlug._report.document import Finding
from pinlug._report.wording import number
from pinlug._run.analysis import SolvedCase
from pinlug._run.load_result import LoadResult
from postproc._fields import Fields

PASSES_YIELD = "passes its yield strength"
_MESH_ERROR_2D, _MESH_ERROR_3D = 0.02, 0.05  # of the peak
_MISMATCH = 0.05  # of the forces between a submodel and the whole joint
_SMALL = 0.05  # of the pin's diameter: the most slip or gap that is taken as small


def is_coarse(case: Case, mesh_error: float | None) -> bool:
    """Return whether the estimated error of a peak, as a share of it, calls for a warning."""
    return (mesh_error or 0.0) > (_MESH_ERROR_3D if case._kind == "3d" else _MESH_ERROR_2D)


def model_warnings(solved: SolvedCase) -> Iterator[str]:
    """Yield what holds for the whole case."""
    case, carriage = solved.case, solved.joint.carriage
    if case.mesh:
        from pinlug._case.own_mesh import mesh_warnings

        yield from mesh_warnings(case)
    if case.model.contact == "cosine":
        ignored = " It takes no account of the fit." if case.pin.clearance else ""
        yield f"the cosine pressure is an assumption for comparison, not a solution.{ignored}"
    if carriage is not None and len(carriage) > 1:
        yield (
            "a load does not act along the cheeks, so their ends are also free to move together "
            "in its direction; otherwise it would not reach the lug."
        )
    if case.clevis and case.clevis.angle is None and abs(cheek_angle(case) - 180) < 90:
        yield (
            "the first load pushes, so the cheeks point back along the lug and it pulls on them. "
            "For a straight joint in compression, set clevis.angle = 0."
        )
    for role in ("pin", "bushing", "clevis"):
        if getattr(case, role) and abs(case._clearance(role)) > 0.01 * case._pin_diameter:
            yield f"the fit in [{role}] is over 2 % of the diameter; the model takes it as small."


def load_warnings(solved: SolvedCase, result: LoadResult) -> list[str]:
    """Return what holds for one load of a run."""
    found = [
        *_yield_in_a_run(solved, result),
        *_mesh_in_a_run(solved.case, result),
        *_slip_in_a_run(solved.case, result),
    ]
    return [f"load '{result.name}': {text}" for text in found]


def state_warnings(solved: SolvedCase, fields: Fields) -> list[str]:
    """Return where a state of a sweep leaves the elastic model of small displacements."""
    return [*_yield_in_a_sweep(solved, fields), *_gap_in_a_sweep(solved.case, fields)]


def _yield_strengths(solved: SolvedCase) -> Mapping[str, float]:
    """Return the yield strength of each part that has one."""
    limits = {name: part.material.yield_limit for name, part in solved.parts.items()}
    return {name: limit for name, limit in limits.items() if limit is not None}


def _yield_in_a_run(solved: SolvedCase, result: LoadResult) -> Iterator[str]:
    unit = UNITS[solved.case.units].stress
    for name, limit in _yield_strengths(solved).items():
        part = result.parts[name]
        if part.peak_von_mises > limit:
            place = ", ".join(f"{round(x, 6) + 0.0:.4g}" for x in part.peak_von_mises_at)
            yield (
                f"the {name} {PASSES_YIELD} ({limit:.6g} {unit}): von Mises stress is "
                f"{part.peak_von_mises:.6g} at ({place}). The model is elastic."
            )


def _yield_in_a_sweep(solved: SolvedCase, fields: Fields) -> Iterator[str]:
    for name, limit in _yield_strengths(solved).items():
        if solved.joint.dimension == 3:
            stress = fields._stress(name)
        elif name in fields._holed_parts:
            hole = fields._profile(name)
            stress = np.zeros((hole.hoop.size, 6))  # rr, tt, zz, rt, tz, rz
            for column, values in enumerate((-hole.pressure, hole.hoop, hole.axial, hole.shear)):
                stress[:, column] = values.ravel()
        else:
            continue
        if (top := von_mises(stress).max()) > limit:
            yield f"the {name} {PASSES_YIELD} (von Mises stress {top:.5g})"


def yield_finding(solved: SolvedCase, loads: Sequence[LoadResult]) -> Finding:
    """Return, for the report of a run, how near to yield its worst part comes."""
    limits = _yield_strengths(solved)
    used = [
        (load.parts[name].peak_von_mises / limit, limit, name, load.name)
        for load in loads
        for name, limit in limits.items()
    ]
    if not used:
        return Finding("Yield", "Not checked: no material has a yield_strength.")
    share, limit, part, load = max(used)
    stress = UNITS[solved.case.units].stress
    text = (
        f"Von Mises stress reaches {number(share * limit)} {stress} in the {part} under '{load}', "
        f"{share:.1%} of its yield strength ({limit:.6g} {stress})."
    )
    if share > 1:
        text += " The elastic stresses there are too high, and the strains too low."
    if unknown := [name for name in solved.parts if name not in limits]:
        text += f" No yield strength, so not checked: {', '.join(unknown)}."
    return Finding("Yield", text, "caution" if share > 1 else "meets")


def _slip_in_a_run(case: Case, result: LoadResult) -> Iterator[str]:
    slip = max(face.largest_slip for face in result.interfaces)
    if slip > _SMALL * case._pin_diameter:
        yield (
            f"parts slide by {slip:.3g} {UNITS[case.units].length}, over 5 % of the pin's "
            "diameter; the model takes displacements as small. Check the load and the units."
        )


def _gap_in_a_sweep(case: Case, fields: Fields) -> Iterator[str]:
    gap = max(fields._profile(part).gap.max() for part in fields._holed_parts)
    if gap > _SMALL * case._pin_diameter:
        yield "a gap is over 5 % of the pin's diameter, and the model takes it as small"


def _mesh_in_a_run(case: Case, result: LoadResult) -> Iterator[str]:
    if is_coarse(case, result.mesh_error):
        yield f"the peak's mesh error may be {result.mesh_error:.1%}; {case._refinement}."
    if unsure := [face.name for face in result.interfaces if face.pressure_mesh_dependent]:
        cause = ", or peaks at a sharp edge" if case._kind == "3d" else ""
        yield (
            f"peak pressure depends on the mesh at {', '.join(unsure)}: the contact spans fewer "
            f"than four cells{cause}."
        )
    if (result.submodel_mismatch or 0.0) > _MISMATCH:
        yield (
            "the submodel's forces differ from the whole joint's by "
            f"{result.submodel_mismatch:.0%}; raise model.cells_around."
        )


def mesh_in_a_sweep(
    case: Case, fields: Fields, mesh_error: float | None, pressure_mesh_dependent: bool
) -> Iterator[str]:
    """Yield the warnings about the mesh of a sweep's row, given those two cells of it."""
    if (fields._submodel_mismatch or 0.0) > _MISMATCH:
        yield "the submodel's forces differ from the whole joint's"
    if pressure_mesh_dependent:
        cause = " or peaks at a sharp edge" if case._kind == "3d" else ""
        yield f"peak pressure depends on the mesh: contact spans under 4 cells{cause}"
    if mesh_error is None:
        hole = fields._critical_hole()[1]
        mesh_error = hole.peak_doubt / (float(np.abs(hole.hoop).max()) or 1.0)
    if is_coarse(case, mesh_error):
        yield f"the peak's mesh error may be {mesh_error:.1%}: {case._refinement}"

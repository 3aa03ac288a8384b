"""What an analyst must know before trusting the result of a load."""

from collections.abc import Iterator

from fe._units import UNITS
from pinlug._case.to_joint import cheek_angle
from pinlug._run.analysis import SolvedCase
from pinlug._run.load_result import LoadResult

MESH_ERROR = {2: 0.02, 3: 0.05}
MISMATCH = 0.05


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


def load_warnings(solved: SolvedCase, result: LoadResult) -> Iterator[str]:
    """Yield what holds for one load."""
    case, joint = solved.case, solved.joint
    where, units = f"load '{result.name}'", UNITS[case.units]
    for part in result.parts:
        limit = solved.parts[part.name].material.yield_limit
        if limit is not None and part.peak_von_mises > limit:
            place = ", ".join(f"{round(x, 6) + 0.0:.4g}" for x in part.peak_von_mises_at)
            yield (
                f"{where}: the {part.name} passes its yield strength ({limit:.6g} {units.stress}): "
                f"von Mises stress is {part.peak_von_mises:.6g} at ({place}). The model is elastic."
            )
    if (result.mesh_error or 0.0) > MESH_ERROR[joint.dimension]:
        yield (
            f"{where}: the peak's mesh error may be {result.mesh_error:.1%}; {case._refinement}."
        )
    if unsure := [face.name for face in result.interfaces if face.pressure_mesh_dependent]:
        cause = ", or peaks at a sharp edge" * (joint.dimension == 3)
        yield (
            f"{where}: peak pressure depends on the mesh at {', '.join(unsure)}: the contact "
            f"spans fewer than four cells{cause}."
        )
    if (result.submodel_mismatch or 0.0) > MISMATCH:
        yield (
            f"{where}: the submodel's forces differ from the whole joint's by "
            f"{result.submodel_mismatch:.0%}; raise model.cells_around."
        )
    slip = max(face.largest_slip for face in result.interfaces)
    if slip > 0.05 * case._pin_diameter:
        yield (
            f"{where}: parts slide by {slip:.3g} {units.length}, over 5 % of the pin's diameter; "
            "the model takes displacements as small. Check the load and the units."
        )

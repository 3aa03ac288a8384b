"""The dimensioned sketch of a case: a plan, and beneath it a view cut through the pin."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from fe._errors import InputError
from fe._units import UNITS
from meshing._assembly import Assembly
from meshing._outlines._edges import Edge, Outline
from meshing._outlines._of_parts import blade_outline
from pinlug._case import Case
from pinlug._case.to_joint import assembly_of
from pinlug._files.inputs import Inputs, named_digests
from pinlug._report.document import ReportBlock, Sketch
from pinlug._run.drafting import View, sheet
from pinlug._run.stack import FILLS, across, extremes, rotor_stack, size, stack

_WIDE, _HIGH = 460, 250  # pixels, for the parts in each view
_MOST_ARROWS, _MOST_RADII, _MOST_MARKS = 6, 8, 24


def sketch_blocks(case: Case, inputs: Inputs, gauges: Sequence[complex] = ()) -> list[ReportBlock]:
    """Return the sketch, with gauges numbered from 1, or else say why there is none."""
    shape = {name: inputs.tables.get(name) for name in ("lug", "mesh")}
    try:
        if not named_digests(shape, case.folder).items() <= inputs.files.items():
            raise InputError("the file of its shape has changed since the case was solved.")
        parts = assembly_of(case)
    except InputError as error:  # a sweep need not hold the case as written
        return [f"There is no sketch of the case as written: {error}"]
    rotor, other = parts.rotor, _other_plate(parts)
    points = extremes([*parts.lug_outline.edges, *(other.edges if other else ())])
    high = max(float(np.ptp(points.imag)), across(parts) / 1.2)
    scale = min(_WIDE / float(np.ptp(points.real)), _HIGH / high)
    plan, cut = (
        View("Plan (x to the right, y up)", scale),
        View("Cut through the pin (z up)", scale),
    )
    _draw_plan(plan, case, parts, other)
    _draw_loads(plan, case, parts)
    plan.spots(gauges, numbered=len(gauges) <= _MOST_MARKS)
    _label_edges(plan, case, parts.lug_outline.edges)
    _dimension_plan(plan, case, parts)
    if rotor:
        rotor_stack(cut, parts, rotor)
    elif not case.mesh:
        stack(cut, parts)
    notes = {
        f"Nominal dimensions ({UNITS[case.units].length}), to scale; fits are not drawn.": True,
        "The outline is that of the imported lug at its mid-plane, through its nodes; of other "
        "parts, only what fills the hole is drawn.": bool(case.mesh),
        "The hatched edge is clamped.": case.lug.support == "clamped",
        "The edge with circles is on rollers.": case.lug.support == "roller",
        "Arrows give the directions of the loads.": any(load.force for load in case.loads),
        "The cheeks are dashed, and turned into line in the lower view.": bool(case.clevis),
        "The blade is dashed.": bool(rotor),
        "Chamfers and fillets are not drawn.": bool(case.lug.chamfer or rotor),
        "Dots are gauges.": bool(gauges),
    }
    views = [plan] if case.mesh else [plan, cut]
    return [Sketch(sheet(views), " ".join(note for note, holds in notes.items() if holds))]


def _other_plate(parts: Assembly) -> Outline | None:
    """Return the outline of the cheeks or the blade, as it lies."""
    if parts.rotor:
        return blade_outline(parts.rotor, parts.rotor.blade_length)
    return parts.cheek_outline.turned(parts.cheek_angle + 180) if parts.clevis else None


def _draw_plan(view: View, case: Case, parts: Assembly, other: Outline | None) -> None:
    edges = _in_order(parts.lug_outline)
    view.shape(edges, FILLS["lug"])
    if other:
        view.shape(other.edges, "none", hidden=True)
    if parts.bushing:
        view.circle(parts.hole_radius, FILLS["bushing"])
    view.circle(parts.pin_radius, FILLS["pin"])
    if parts.pin.inner_diameter:
        view.circle(parts.pin.inner_diameter / 2, "#fff")
    for way in (1, 1j):
        view.centre_line(-1.2 * way * parts.hole_radius, 1.2 * way * parts.hole_radius)
    view.held((x for x in edges if x.name == "end"), rollers=case.lug.support == "roller")


def _in_order(outline: Outline) -> list[Edge]:
    """Return edges so that each begins where the last ended; those of a mesh come in any order."""
    starts = np.array([edge.start for edge in outline.edges], complex)
    edges, end = [], starts[0]
    for _ in outline.edges:
        nearest = int(np.argmin(np.abs(starts - end)))
        edges.append(outline.edges[nearest])
        starts[nearest], end = np.inf, edges[-1].end
    return edges


def _label_edges(view: View, case: Case, edges: Sequence[Edge]) -> None:
    arcs = {size(abs(edge.length / edge.sweep)): edge for edge in edges[::-1] if edge.sweep}
    for radius, edge in arcs.items() if len(arcs) <= _MOST_RADII else ():
        view.leader(edge, f"R{radius}")
    if case.lug.taper_angle:
        for side in [edge for edge in edges if not edge.sweep and edge.name != "end"][:1]:
            view.leader(side, f"taper {size(case.lug.taper_angle)}°")


def _draw_loads(view: View, case: Case, parts: Assembly) -> None:
    given = (x.angle if x.force > 0 else (x.angle + 180) % 360 for x in case.loads if x.force)
    angles = {angle % 360: angle for angle in given}
    for angle in list(angles)[:: max(1, math.ceil(len(angles) / _MOST_ARROWS))]:
        start, length = 0j, max(32.0, case.lug.width / 2 * view.scale + 16)
        if rotor := parts.rotor:
            start, length = complex(rotor.blade_length), 32
        elif parts.clevis:
            reach = -extremes(parts.cheek_outline.edges).real.min()
            start, length = cmath.rect(reach, math.radians(parts.cheek_angle)), 32
        view.arrow(start, angle, length, f"{size(angles[angle])}°")


def _dimension_plan(view: View, case: Case, parts: Assembly) -> None:
    lug, points = case.lug, extremes(parts.lug_outline.edges).round(12)
    end, tip = (min(points, key=lambda p: (way * p.real, p.imag)) for way in (1, -1))
    low, high = (min(points, key=lambda p: (way * p.imag, -p.real)) for way in (1, -1))
    view.dimension(end, 0j, f"length {size(-end.real)}", "bottom")
    view.dimension(0j, tip, f"tip {size(tip.real)}", "bottom")
    if rotor := parts.rotor:
        far = complex(rotor.blade_length, rotor.blade_width / 2)
        view.dimension(0j, far, f"blade {size(far.real)}", "top")
        view.dimension(far, far.conjugate(), f"blade {size(rotor.blade_width)}", "right")
    if case.mesh:
        radius = lug.hole_diameter / 2
        view.dimension(-radius, radius, f"hole Ø{size(2 * radius)}", "top")
    if lug.drawn or case.mesh:
        view.dimension(low, 0j, size(-low.imag), "right")
        view.dimension(0j, high, size(high.imag), "right")
    else:
        head = complex(lug.tip - (0 if lug.shape == "plate" else lug.width / 2), lug.width / 2)
        view.dimension(
            head,
            head.conjugate(),
            f"width {size(lug.width)}",
            "left" if rotor or parts.clevis else "right",
        )
    held = [edge for edge in parts.lug_outline.edges if edge.name == "end"]
    for edge in held if len(held) == 1 else ():
        square = math.isclose(edge.length, abs((edge.end - edge.start).imag))
        if square and (lug.drawn or not math.isclose(edge.length, lug.width)):
            view.dimension(edge.start, edge.end, f"end {size(edge.length)}", "left")

"""The figures that are reported for one load."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fe._arrays import Floats
from fe._elastic import von_mises
from fe._mesh import Mesh, nodes_of
from pinlug._case import Load
from pinlug._run.analysis import Snapshot, SolvedJoint
from pinlug._run.gauges import GaugeLevel, GaugeReading, GaugeSet, RosetteReading, gauge_results
from postproc._hole import HoleProfile
from postproc._interfaces import InterfaceState
from postproc._lines import RadialLine, radial_lines

_RESOLVED_CELLS = 4  # a narrower contact has a pressure that depends on the mesh


@dataclass(frozen=True, eq=False)
class Hole:
    """Values all round the lug's hole; in 3D, at its mid-plane."""

    angle: Floats
    hoop_stress: Floats
    pressure: Floats
    shear: Floats
    gap: Floats


@dataclass(frozen=True)
class InterfaceResult:
    """One interface. Shares are of its area, and `force` acts on the part with the hole."""

    name: str
    force: tuple[float, ...]
    peak_pressure: float
    pressure_mesh_dependent: bool
    peak_shear: float
    largest_opening: float
    largest_slip: float
    closed_share: float
    sliding_share: float
    lift_off_factor: float | None
    lift_off_force: float | None


@dataclass(frozen=True)
class PartResult:
    """One part. A part with no lug's hole has no `peak_hoop_stress`."""

    name: str
    peak_von_mises: float
    peak_von_mises_at: tuple[float, ...]
    peak_hoop_stress: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadResult:
    """One entry of `loads` in results.json; docs/results.md explains each name."""

    name: str
    force: float
    angle: float
    peak_hoop_stress: float
    peak_angle: float
    peak_z: float | None
    peak_part: str
    kt_net: float | None
    kt_bearing: float | None
    peak_pressure: float
    pressure_mesh_dependent: bool
    contact_arc: float
    contact_edges: tuple[float, ...]
    lift_off_force: float | None
    mesh_error: float | None
    force_balance: float
    penetration: float
    submodel_mismatch: float | None
    iterations: int
    load_steps: int
    gauge_rms: float | None
    gauges: tuple[GaugeReading, ...]
    gauge_position_error: float | None
    rosettes: tuple[RosetteReading, ...]
    gauge_levels: tuple[GaugeLevel, ...]
    interfaces: tuple[InterfaceResult, ...]
    parts: tuple[PartResult, ...]
    hole: Hole
    radial_lines: tuple[RadialLine, ...]


def headline(solved: SolvedJoint, load: Load) -> dict[str, Any]:
    """Return the figures of a load that need the hole alone, and no field."""
    part, hole = solved.at(load.name).critical_hole()
    lug, joint = solved.case.lug, solved.solver.model.joint
    per_thickness = abs(load.force) / len(joint.lugs) / lug.thickness
    fit = next(f.name for f in joint.interfaces if f.kind == "fit" and f.first == part)
    factor = solved.lift_off_factor(load, fit)
    return {
        "peak_hoop_stress": hole.peak,
        "peak_angle": hole.peak_angle,
        "peak_z": hole.peak_z if joint.dimension == 3 else None,
        "kt_net": hole.peak * (lug.width - lug.hole_diameter) / per_thickness
        if load.force
        else None,
        "kt_bearing": hole.peak * lug.hole_diameter / per_thickness if load.force else None,
        "peak_pressure": float(hole.pressure.max()),
        "contact_arc": hole.contact_arc,
        "lift_off_force": _times(factor, load),
    }


def _times(factor: float | None, load: Load) -> float | None:
    return factor * abs(load.force) if factor is not None and load.force else None


def load_result(
    solved: SolvedJoint, coarse: SolvedJoint | None, load: Load, gauges: GaugeSet | None
) -> LoadResult:
    """Gather everything about a load; `coarse` is the same case on a mesh of another density."""
    snapshot = solved.at(load.name)
    part, hole = snapshot.critical_hole()
    stress, middle = snapshot.stress, hole.bore.middle
    interfaces = tuple(_interface(solved, load, state) for state in snapshot.interfaces)
    fit = next(
        result
        for result, state in zip(interfaces, snapshot.interfaces, strict=True)
        if state.interface.kind == "fit" and state.parts[0] == part
    )
    angles = solved.case.output.radial_lines
    if angles is None:
        angles = tuple((load.angle + turn) % 360 for turn in (0, 45, 90))
    return LoadResult(
        name=load.name,
        force=load.force,
        angle=load.angle,
        **headline(solved, load),
        peak_part=part,
        pressure_mesh_dependent=fit.pressure_mesh_dependent or is_narrow(hole),
        contact_edges=tuple(hole.edges.tolist()),
        mesh_error=mesh_error(hole, coarse.at(load.name).holes[part]) if coarse else None,
        force_balance=max(instant.force_balance for instant in snapshot.instants),
        penetration=max(instant.penetration for instant in snapshot.instants),
        submodel_mismatch=submodel_mismatch(snapshot),
        iterations=snapshot.whole.state.iterations,
        load_steps=snapshot.whole.state.steps,
        **gauge_results(gauges, solved, load),
        interfaces=interfaces,
        parts=tuple(_part(solved, snapshot, name, stress[name]) for name in solved.parts),
        hole=Hole(
            np.degrees(hole.bore.angles).round(9),
            *(values[middle] for values in (hole.hoop, hole.pressure, hole.shear, hole.gap)),
        ),
        radial_lines=radial_lines(
            solved.parts[part].mesh, stress[part], hole.bore.radius,
            float(hole.bore.heights[middle]), np.array(angles),
        ),
    )  # fmt: skip


def mesh_error(hole: HoleProfile, other: HoleProfile) -> float:
    """Estimate the error of the peak, as a share of it, from a mesh with half as many cells.

    Two peaks can agree by chance, so the smooth part of the hoop stress near the peak is compared
    too; the doubt about the place of a cusp is added.
    """
    row, other_row = (int(np.argmin(np.abs(h.bore.heights - hole.peak_z))) for h in (hole, other))
    angles = other.bore.angles
    smooth = np.interp(angles, hole.bore.angles, hole.smooth[row], period=2 * np.pi)
    near = np.cos(angles - np.radians(hole.peak_angle)) > np.cos(4.1 * (angles[1] - angles[0]))
    drift = np.sqrt(np.mean((smooth - other.smooth[other_row])[near] ** 2))
    scale = max(abs(hole.peak), 1e-3 * float(np.abs(hole.hoop).max()))
    return (
        float((max(abs(hole.peak - other.peak), drift) + hole.peak_doubt) / scale) if scale else 0.0
    )


def is_narrow(hole: HoleProfile) -> bool:
    """Return whether the contact at the peak pressure spans too few cells."""
    row = np.unravel_index(np.argmax(hole.pressure), hole.pressure.shape)[0]
    return bool(0 < np.count_nonzero(hole.pressure[row]) < 2 * _RESOLVED_CELLS)


def _interface(solved: SolvedJoint, load: Load, state: InterfaceState) -> InterfaceResult:
    factor = solved.lift_off_factor(load, state.name)
    return InterfaceResult(
        name=state.name,
        force=tuple(state.force.tolist()),
        peak_pressure=float(state.pressure.max()),
        pressure_mesh_dependent=depends_on_mesh(solved, state),
        peak_shear=float(np.linalg.norm(state.shear, axis=1).max()),
        largest_opening=float(state.opening.max()),
        largest_slip=float(np.linalg.norm(state.slip, axis=1).max()),
        closed_share=state.closed_share,
        sliding_share=state.sliding_share,
        lift_off_factor=factor,
        lift_off_force=_times(factor, load),
    )


def depends_on_mesh(solved: SolvedJoint, state: InterfaceState) -> bool:
    """Return whether the peak pressure is in a narrow contact, or at a sharp edge that bears."""
    face, peak = state.interface, int(np.argmax(state.pressure))
    if state.pressure[peak] <= 0:
        return False
    points = solved.parts[face.first].mesh.points
    heights = points[face.nodes, 2:]
    beside = [f[np.any(f == face.nodes[peak], axis=1)] for f in face.faces.values()]
    # One row of nodes or, where they lie in no rows, a band about as deep.
    tall = min(np.ptp(points[f, 2:], axis=1).min(initial=np.inf) for f in beside)
    band = tall / 4 + 1e-9 * np.abs(points).max()
    level = np.all(np.abs(heights - heights[peak]) <= band, axis=1)
    if np.count_nonzero(state.pressure[level]) < 2 * _RESOLVED_CELLS:
        return True
    if not heights.size:
        return False
    # Without friction there is no singularity where two bodies end flush, or where a square edge
    # bears on a rigid pin. A chamfer's edge is blunter, and has one.
    meshed = (solved.parts[name] for name in (face.first, face.second) if name in solved.parts)
    overhangs = max(np.ptp(p.mesh.points[:, 2]) for p in meshed) > np.ptp(heights) * (1 + 1e-9)
    rim = nodes_of(Mesh(points, face.faces).boundary())
    return (overhangs or bool(state.shear.any())) and any(np.isin(f, rim).any() for f in beside)


def _part(solved: SolvedJoint, snapshot: Snapshot, name: str, stress: Floats) -> PartResult:
    equivalent = von_mises(stress)
    place = solved.parts[name].mesh.points[np.argmax(equivalent)]
    hole = snapshot.holes.get(name)
    return PartResult(
        name, float(equivalent.max()), tuple(place.tolist()), hole.peak if hole else None
    )


def submodel_mismatch(snapshot: Snapshot) -> float | None:
    """Return how far the submodels' interface forces are from the whole joint's, as a share."""
    if len(snapshot.instants) == 1:
        return None
    coarse = {state.name: state for state in snapshot.whole.interfaces}
    fits = [s for i in snapshot.instants[1:] for s in i.interfaces if s.interface.kind == "fit"]
    worst = max(np.linalg.norm(state.force - coarse[state.name].force) for state in fits)
    carried = max(np.linalg.norm(state.force) for state in coarse.values())
    return float(worst / carried) if snapshot.whole.wrench.any() and carried else 0.0

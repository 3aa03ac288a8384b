"""Plane meshes of single parts: a regular ring, and whatever lies outside or inside it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from fe._mesh import Mesh
from meshing._cells._blocks import (
    bounded,
    circle,
    merged,
    mirrored,
    on_cylinder,
    radius,
    ring,
    with_surface,
)
from meshing._cells._fill import fill
from meshing._cells._sizes import Resolution, check_size
from meshing._cells._spacing import Spacing
from meshing._cells._untangle import untangled
from meshing._outlines._edges import Edge, Outline, Points

# If the cells beyond the ring come out distorted, they are tried again at these sizes.
_SHRINKS = (1.0, 0.83, 0.67, 0.5, 0.35, 0.2)
# The strip beyond the ring is meshed at least this wide, in radii, times the cells round it.
_LEAST_STRIP = 8.0
_PIN_RING_DEPTH = 0.28  # in pin radii


def ring_radius(outline: Outline, hole: float, resolution: Resolution) -> float:
    """Return how far the regular ring reaches when nothing bears on the part's faces."""
    grading = resolution.grading
    return hole + min(grading.ring_depth * hole, grading.ring_share * (outline.inner_radius - hole))


def core_radius(pin: float) -> float:
    """Return the radius at which the ring of a solid pin gives way to its core."""
    return pin * (1 - _PIN_RING_DEPTH)


def tube_plan(radii: Floats, resolution: Resolution) -> Mesh:
    """Return a ring with the surfaces "hole" and "outer"."""
    check_size(resolution.around * (len(radii) - 1), 2)
    return with_surface(bounded(ring(radii, resolution.around)), "hole", on_cylinder(radii[0]))


def disc_plan(radii: Floats, resolution: Resolution) -> Mesh:
    """Return a ring and its core, with the surface "outer"."""
    tube = tube_plan(radii, resolution)
    rim = radii[0] * circle(resolution.around)[: resolution.around + 1]
    core = _region(rim, [Edge(rim[-1], rim[0], name="")], None, resolution)
    return merged([_only(tube, "outer"), core, mirrored(core)])


def plate_plan(outline: Outline, radii: Floats, resolution: Resolution) -> Mesh:
    """Return a part with a hole; its surfaces are "hole" and those that its edges name."""
    tube = _only(tube_plan(radii, resolution), "hole")
    reach, nodes = radii[-1], radii[-1] * circle(resolution.around)
    half = outline.upper_half()
    if half is None:
        rim = np.r_[nodes, nodes[0]][::-1]
        return merged([tube, _region(rim, outline.edges, outline, resolution)])
    on_axis = [p.real for edge in half for p in (edge.start, edge.end) if not p.imag]
    cuts = np.sort([*on_axis, -reach, reach]).reshape(-1, 2)
    axis = [Edge(complex(low), complex(high), name="") for low, high in cuts]
    upper = _region(nodes[resolution.around :: -1], [*half, *axis], outline, resolution)
    return merged([tube, upper, mirrored(upper)])


def _only(mesh: Mesh, surface: str) -> Mesh:
    return Mesh(mesh.points, mesh.cells, {surface: mesh.surfaces[surface]})


def _region(
    rim: Points, edges: Sequence[Edge], outline: Outline | None, resolution: Resolution
) -> Mesh:
    """Mesh what lies between the nodes on the `rim` of a ring and some edges.

    A strip between the ring and the outline that is narrow beside a cell cannot be meshed well.
    So the region is meshed round a smaller ring, which is then blown up to its true size.
    """
    reach = float(abs(rim[0]))
    room = outline.inner_radius / (1 + _LEAST_STRIP / resolution.around) if outline else reach
    start = min(reach, room)
    for shrink in _SHRINKS:
        spacing = Spacing(start, resolution, outline.edges if outline else (), shrink)
        nodes = spacing.nodes(_lengthened(edges, reach, start), len(rim) // 4)
        chains = zip((edge.name for edge in edges), nodes, strict=True)
        mesh = fill([("", rim * (start / reach)), *chains], spacing)
        mesh = mesh and untangled(mesh)
        if mesh and outline and start < reach:
            mesh = untangled(_blown_up(mesh, start, reach, outline))
        if mesh:
            return mesh
    raise InputError(
        f"{resolution.around} cells round the hole are too few for this outline, or it has a "
        "needle-sharp corner; raise `cells_around`, or blunt the corner"
    )


def _lengthened(edges: Sequence[Edge], reach: float, start: float) -> list[Edge]:
    """Carry the edges that end on the ring, along the x axis, on to a smaller ring."""
    moved = {complex(reach): complex(start), complex(-reach): complex(-start)}
    return [
        replace(e, start=moved.get(e.start, e.start), end=moved.get(e.end, e.end)) for e in edges
    ]


def _blown_up(mesh: Mesh, start: float, reach: float, outline: Outline) -> Mesh:
    """Move nodes outwards: from `start` to `reach` on the ring, not at all on the outline."""
    points, out = mesh.points @ [1, 1j], radius(mesh.points)
    clear = np.min([edge.distance(points) for edge in outline.edges], axis=0)
    shift = (reach - start) * clear / (clear + out - start)
    return replace(mesh, points=mesh.points * (1 + shift / out)[:, None])

"""Stress round a hole, its true peak, and where contact ends.

Hoop stress comes from the stretch of the bore and the tractions on it, which are both more
accurate than stress in the cells behind. It has a cusp where contact ends, which nodes miss.
But its short waves are those of a hole in an infinite plate, fixed by the tractions alone
(Muskhelishvili, 1953): harmonic n of hoop stress is -p_n - 2i tau_n. Taking these
out leaves a smooth remainder that can be read between nodes, at the very edge of contact.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Bools, Floats, Ints, in_space
from fe._elastic import HookesLaw, turned
from fe._mesh import Mesh
from fe._recovery import locate

_EQUAL = 1e-6  # peaks that differ by less are the same
_CUBIC = np.linalg.pinv(np.vander(np.arange(2.0, 7.0), 4, increasing=True))
_USUAL_OFFSET = 0.3  # contact ends between -0.3 and 0.9 spacings past the last closed node
_LINE_LOAD = 1.2  # an end row with this many times the next row's pressure is a bearing edge
_Walk = tuple[Ints, Any, Any]  # for each edge of contact: a row, a start, and a step outwards


@dataclass(frozen=True, eq=False)
class Bore:
    """A grid of `heights` by equally spaced `angles` (radians) on a hole.

    `places` has the height and the angle of each of the `nodes`. `weights` interpolates from them
    to the grid, and is None if they are the grid itself.
    `shares` weighs the angles as the cells do, which makes harmonics far more accurate than nodes.
    `strides` is how many steps of the grid part the nodes at each angle, and at least one.
    """

    radius: float
    angles: Floats
    heights: Floats
    nodes: Ints
    places: Floats
    weights: csr_array | None
    shares: Floats
    strides: Floats

    @cached_property
    def middle(self) -> int:
        """The row nearest to the mid-plane."""
        return int(np.argmin(np.abs(self.heights - (self.heights[0] + self.heights[-1]) / 2)))

    @cached_property
    def turn(self) -> tuple[Floats, Floats]:
        """The cosine and the sine of `angles`."""
        return np.cos(self.angles), np.sin(self.angles)

    @cached_property
    def kept(self) -> Floats:
        """The share of each wave round the hole that the mesh resolves.

        Waves longer than four cells are kept whole, and those of two cells or less replaced whole.
        """
        waves = np.arange(len(self.angles) // 2 + 1)
        kept = np.sin(np.pi / 2 * np.clip(2 - 8 * waves / len(self.angles), 0, 1)) ** 2
        kept[:3] = 1.0
        return kept

    def on_grid(self, values: Floats) -> Floats:
        """Return values at `nodes` as (heights, angles, ...)."""
        gridded = values if self.weights is None else self.weights @ values
        return gridded.reshape(len(self.heights), len(self.angles), *values.shape[1:])

    def at_nodes(self, gridded: Floats) -> Floats:
        """Return values on the grid, (heights, angles, k), at `nodes`."""
        if self.weights is None:
            return gridded.reshape(len(self.nodes), -1)
        from scipy.ndimage import map_coordinates

        rows = np.interp(self.places[:, 0], self.heights, np.arange(len(self.heights)))
        at = rows, self.places[:, 1] / self.angles[1]
        layers = np.moveaxis(gridded, 2, 0)
        return np.column_stack([map_coordinates(x, at, order=1, mode="grid-wrap") for x in layers])


def find_bore(mesh: Mesh) -> Bore:
    """Return the grid on the surface "hole" of a mesh."""
    nodes = mesh.surface_nodes("hole")
    points = in_space(mesh.points[nodes])
    radius = float(np.hypot(points[:, 0], points[:, 1]).max())
    angles = (np.arctan2(points[:, 1], points[:, 0]) + 1e-9) % (2 * np.pi) - 1e-9
    places = np.column_stack([points[:, 2], angles])
    by_height = np.argsort(points[:, 2])
    row = np.empty(len(nodes), np.int64)
    row[by_height] = np.cumsum(np.r_[0, np.diff(points[by_height, 2]) > 1e-7 * radius])
    order, count = np.lexsort((angles, row)), len(nodes) // (row.max() + 1)
    if np.all(np.bincount(row) == count):
        even = max(angles.min(), 0.0) + np.arange(count) * 2 * np.pi / count
        if np.abs(angles[order].reshape(-1, count) - even).max() < 1e-6:
            areas = mesh.nodal_measures(mesh.surfaces["hole"])[nodes[order]]
            shares = areas.reshape(-1, count).sum(axis=0) * count / areas.sum()
            heights = points[order[::count], 2]
            return Bore(
                radius, even, heights, nodes[order], places[order], None, shares, np.ones(count)
            )

    # Nodes that form no grid are sampled about as finely as they lie.
    depth = np.ptp(points[:, 2])
    spacing = np.sqrt(2 * np.pi * radius * depth / len(nodes)) or 2 * np.pi * radius / len(nodes)
    even = np.linspace(0, 2 * np.pi, 4 * int(np.ceil(np.pi * radius / spacing / 2)), endpoint=False)
    rows = 2 * int(np.ceil(depth / spacing / 2)) + 1
    heights = np.linspace(points[:, 2].min(), points[:, 2].max(), rows)
    z, turn = (grid.ravel() for grid in np.meshgrid(heights, even, indexing="ij"))
    grid = np.column_stack([radius * np.cos(turn), radius * np.sin(turn), z])
    lining = {kind: c[np.isin(c, nodes).sum(axis=1) > 1] for kind, c in mesh.cells.items()}
    behind = Mesh(mesh.points, {kind: cells for kind, cells in lining.items() if len(cells)})
    weights = locate(behind, grid[:, : mesh.dimension]).weights[:, nodes]
    weights = csr_array(weights / weights.sum(axis=1)[:, None])
    strides = (weights @ _spacings(mesh)[nodes]).reshape(rows, -1).mean(axis=0) / even[1]
    return Bore(
        radius, even, heights, nodes, places, weights, np.ones(len(even)), strides.clip(min=1)
    )


def _spacings(mesh: Mesh) -> Floats:
    """Return the angle between nodes round the hole, at each node of the mesh that is on it."""
    total, count = np.zeros((2, len(mesh.points)))
    for kind, faces in mesh.surfaces["hole"].items():
        places = mesh.points[faces, :2] @ np.array([1, 1j])
        span = np.ptp(np.angle(places / places[:, :1]), axis=1, keepdims=True)
        np.add.at(total, faces, span / (2 if kind[-1].isdigit() else 1))
        np.add.at(count, faces, 1)
    return total / np.maximum(count, 1)


@dataclass(frozen=True, eq=False)
class HoleProfile:
    """Values on a bore's grid, and the most tensile hoop stress between its points.

    `shear` is sigma_r-theta and `axial_shear` sigma_r-z. `smooth` is the hoop stress without its
    short waves. `edges` (degrees) and `contact_arc` are those of the mid-plane. `peak_doubt` is
    what the uncertain position of a cusp could add to the peak. `cusps` has the row, the degrees
    and the hoop stress of every edge of contact.
    """

    bore: Bore
    hoop: Floats
    axial: Floats
    pressure: Floats
    shear: Floats
    axial_shear: Floats
    gap: Floats
    smooth: Floats
    peak: float
    peak_angle: float
    peak_z: float
    peak_doubt: float
    edges: Floats
    contact_arc: float
    cusps: Floats

    def correct(self, stress: Floats) -> None:
        """Put the profile's stresses in place of those at the bore's nodes."""
        bore = self.bore
        known = -self.pressure, self.hoop, self.axial, self.shear, self.axial_shear
        polar = turned(stress[bore.nodes], bore.places[:, 1])
        polar[:, [0, 1, 2, 3, 5]] = bore.at_nodes(np.stack(known, axis=2))
        stress[bore.nodes] = turned(polar, -bore.places[:, 1])


def hole_profile(
    bore: Bore, elastic: HookesLaw, displacement: Floats, traction: Floats, gap: Floats
) -> HoleProfile:
    """Return the profile from values at the bore's nodes.

    `traction` is (n, 3): pressure, then friction on the part in the hoop and z directions.
    """
    moved, gaps = bore.on_grid(displacement), bore.on_grid(gap)
    tractions = bore.on_grid(traction)
    pressure, shear = np.maximum(tractions[..., 0], 0.0), -tractions[..., 1]
    (cos, sin), kept, count = bore.turn, bore.kept, len(bore.angles)
    radial, around = (
        moved[..., 0] * cos + moved[..., 1] * sin,
        moved[..., 1] * cos - moved[..., 0] * sin,
    )
    waves = np.arange(count // 2 + 1)
    radial_n, around_n, pressure_n = np.fft.rfft(bore.shares * [radial, around, pressure])
    stretch_n = (radial_n + 1j * waves * around_n) / bore.radius

    modulus, poisson = elastic.modulus, elastic.poisson
    lengthening = np.zeros(pressure.shape)
    if len(bore.heights) > 1:
        order = 2 if len(bore.heights) > 2 else 1
        lengthening = np.gradient(moved[..., 2], bore.heights, axis=0, edge_order=order)  # type: ignore[call-overload]
        stretch_n += poisson * np.fft.rfft(bore.shares * lengthening)
    if not elastic.plane_stress:
        modulus, poisson = modulus / (1 - poisson**2), poisson / (1 - poisson)
    smooth_n = kept * (modulus * stretch_n + (1 - poisson) * pressure_n)
    rubbing = np.zeros(pressure.shape)
    if shear.any():
        conjugate = -2j * ((waves > 2) & (waves < count // 2))
        smooth_n -= kept * conjugate * np.fft.rfft(bore.shares * shear)
        rubbing = np.fft.irfft(conjugate * np.fft.rfft(shear), count)
    smooth = np.fft.irfft(smooth_n, count)
    hoop = smooth + rubbing - pressure
    axial = elastic.modulus * lengthening + elastic.poisson * (hoop - pressure)

    closed = pressure > 0
    if bore.weights is not None:  # interpolation spreads a little pressure past the edge
        closed &= bore.on_grid((traction[:, 0] > 0).astype(float)) > 0.5
    rows, last, way = _last_closed(closed)
    # Edges are found in steps of the nodes, from the likeliest place of the last closed one.
    stride, exact = bore.strides[last], bore.weights is None
    walk = (rows, last, way) if exact else (rows, last - way * (stride - 1) / 2, way * stride)
    offsets, unsure = _edge_offsets(gaps, closed, walk, 0.0 if exact else 0.5)
    reach, unsure = stride * offsets - (stride - 1) / 2, stride * unsure
    places = last + way * reach
    phases = np.exp(2j * np.pi / count * np.outer(places, waves)) * smooth_n[rows] * 2 / count
    at_edges = phases.real.sum(axis=1) - smooth_n[rows, 0].real / count
    doubts = np.abs(phases.imag @ waves) * 2 * np.pi / count * unsure
    if shear.any():
        cusps, spread = _from_inside(rubbing, closed, walk, offsets)
        at_edges, doubts = at_edges + cusps, doubts + spread
    if not exact:
        at_edges = _steadying(rows, places, way, count) @ at_edges
    at_edges = np.minimum(
        at_edges, _cusp_limits(bore.heights, hoop, pressure, rows, at_edges)[rows]
    )

    crest_rows, crest_places, crests = _crests(hoop, closed)
    values = np.concatenate([at_edges, crests])
    places = np.concatenate([places, crest_places])
    degrees = np.degrees(bore.angles[0] + places * 2 * np.pi / count).round(4) % 360 + 0.0
    heights = bore.heights[np.concatenate([rows, crest_rows])]
    top = np.flatnonzero(values >= values.max() - _EQUAL * np.abs(hoop).max())
    best = top[np.lexsort((-heights[top], degrees[top]))[0]]
    middle = rows == bore.middle
    nodes_closed = closed[bore.middle].sum() + (reach[middle] - 0.5).sum()
    return HoleProfile(
        bore=bore,
        hoop=hoop,
        axial=axial * (not elastic.plane_stress),
        pressure=pressure,
        shear=shear,
        axial_shear=-tractions[..., 2],
        gap=gaps,
        smooth=smooth,
        peak=float(values[best]),
        peak_angle=float(degrees[best]),
        peak_z=float(heights[best]),
        peak_doubt=float(np.max(at_edges + doubts - values[best], initial=0.0)),
        edges=np.sort(degrees[: len(rows)][middle]),
        contact_arc=min(max(float(nodes_closed) / count, 0.0), 1.0) * 360,
        cusps=np.array([rows, degrees[: len(rows)], at_edges]).T,
    )


def _cusp_limits(
    heights: Floats, hoop: Floats, pressure: Floats, rows: Ints, cusps: Floats
) -> Floats:
    """Return the most that a cusp can be in each row.

    A sharp edge that bears takes a line load, whose waves are not those of a plate: they would
    make a cusp that grows with the mesh. Hoop strain is continuous along the bore and the singular
    stress is compressive, so there the trend of the two rows within is the limit.
    """
    limits = np.full(len(heights), np.inf)
    if len(heights) > 2:
        tops = hoop.max(axis=1)
        np.maximum.at(tops, rows, cusps)
        for end, near, far in ((0, 1, 2), (-1, -2, -3)):
            if pressure[end].max() > _LINE_LOAD * pressure[near].max() > 0:
                onward = (heights[end] - heights[near]) / (heights[near] - heights[far])
                trend = tops[near] + onward * max(tops[near] - tops[far], 0.0)
                limits[end] = max(trend, hoop[end].max())
    return limits


def _last_closed(closed: Bools) -> tuple[Ints, Ints, Ints]:
    """Return the row and column of each closed point before an open one, and the way to it."""
    rows, columns = np.nonzero(closed != np.concatenate([closed[:, 1:], closed[:, :1]], axis=1))
    opens = closed[rows, columns]
    return rows, (columns + ~opens) % closed.shape[1], np.where(opens, 1, -1)


def _along(values: Floats | Bools, walk: _Walk, steps: Ints) -> Any:
    """Return the values, (edges, steps), at some steps outwards from the start of each walk."""
    rows, start, step = (column[:, None] for column in walk)
    places = start + step * steps
    if places.dtype.kind == "i":
        return values[rows, places % values.shape[1]]
    below = np.floor(places).astype(np.int64)
    low, high = (values[rows, (below + i) % values.shape[1]] for i in (0, 1))
    return low * (1 + below - places) + high * (places - below)


def _edge_offsets(gaps: Floats, closed: Bools, walk: _Walk, slack: float) -> tuple[Floats, Floats]:
    """Return how many spacings beyond each last closed point the contact ends, and the doubt.

    Beyond the edge the gap grows as the distance to the power 3/2, so a cubic through its 2/3
    power is followed to zero. The first open point is left out: it feels the mesh most.
    The walk may start as much as `slack` from the last closed node.
    """
    if not walk[0].size:
        return np.empty(0), np.empty(0)
    beyond = np.arange(1, 7)
    roots = np.maximum(_along(gaps, walk, beyond), 0.0) ** (2 / 3)
    a, b, c, d = _CUBIC @ roots[:, 1:].T
    usable = (_along(closed, walk, beyond).max(axis=1) < 0.6) & (b > 0)
    offsets = np.full(len(roots), _USUAL_OFFSET)
    for _ in range(2):
        slope = np.where(usable, np.maximum(b + offsets * (2 * c + 3 * offsets * d), b / 4), np.inf)
        offsets -= (a + offsets * (b + offsets * (c + offsets * d))) / slope
        offsets = offsets.clip(-0.35 - slack, 0.95 + slack)
    return offsets, np.where(usable, 0.125, 0.5)


def _steadying(rows: Ints, places: Floats, way: Ints, count: int) -> Floats:
    """Return weights that average each edge of contact with the same edge in the rows about it.

    Among scattered nodes an edge is ragged, and the highest cusp would be that of its worst notch.
    """
    apart = (places - places[:, None] + count / 2) % count - count / 2
    same = (way == way[:, None]) & (np.abs(apart) < 3)
    weights = same * np.maximum(3 - np.abs(rows - rows[:, None]), 0)
    return weights / weights.sum(axis=1, keepdims=True)


def _from_inside(
    values: Floats, closed: Bools, walk: _Walk, reach: Floats
) -> tuple[Floats, Floats]:
    """Extrapolate values that are smooth within the contact to its edges; also give the doubt."""
    inside, bearing = (_along(grid, walk, -np.arange(5)) for grid in (values, closed))
    # Means over a cell, centred one and three points inside the last.
    near, far = (inside[:, i : i + 3] @ np.array([0.25, 0.5, 0.25]) for i in (0, 2))
    line = near + (near - far) / 2 * (1 + reach)
    edge = np.where(bearing.min(axis=1) > 0.5, line, inside[:, 0])
    return edge, np.abs(edge - inside[:, 0]) / 2


def _crests(hoop: Floats, closed: Bools) -> tuple[Ints, Floats, Floats]:
    """Return the row, fractional column and value of each local maximum."""
    wrapped = np.hstack([hoop[:, -1:], hoop, hoop[:, :1]])
    level = _EQUAL * np.abs(hoop).max()
    rows, columns = np.nonzero(hoop >= np.maximum(wrapped[:, :-2], wrapped[:, 2:]) - level)
    before, here, after = (wrapped[rows, columns + i] for i in range(3))
    around = closed[rows[:, None], (columns[:, None] + np.arange(-1, 2)) % hoop.shape[1]]
    bend = 2 * here - before - after
    curved = (around.all(axis=1) | ~around.any(axis=1)) & (bend > 4 * level)
    shift = curved * (after - before) / (2 * np.where(curved, bend, 1.0))
    return rows, columns + shift, here + shift * (after - before) / 4

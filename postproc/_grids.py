"""Laying the grids of strain gauges on the faces of a part."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.polynomial import Legendre

from fe._arrays import Floats, in_space
from fe._elements import element
from fe._mesh import Mesh
from fe._recovery import locate

FLAT, SIDES, INSIDE = ("top", "bottom"), ("hole", "edge"), "inside"
# Lobatto's rule, whose points include the ends of the grid. NumPy 2.5 gives real roots as complex.
_ALONG = np.r_[-1.0, Legendre.basis(6).deriv().roots().real.round(15), 1.0]
SHARES = 1 / (42 * Legendre.basis(6)(_ALONG) ** 2)
_ASKEW = 3.0  # degrees by which a direction may leave its face
_CANDIDATES = 16
_NOWHERE = 1e100  # the coordinates of a face that the part lacks
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """A gauge as it is described. An empty `face`, or no `z`, is found from the rest.

    `bearing` is in degrees from +x, or None for along the hole or the edge.
    `tilt` turns the gauge from there towards +z.
    """

    name: str
    part: str
    face: str
    x: float
    y: float
    z: float | None
    bearing: float | None
    tilt: float
    length: float
    rosette: str
    measured: float | None


@dataclass(frozen=True, eq=False)
class Grid:
    """A gauge on its face: `points` and `directions` for `SHARES`, and the face's two `axes`.

    The axes are x and y on a flat face, and on a side anticlockwise and upwards.
    """

    face: str
    points: Floats
    directions: Floats
    axes: Floats

    @property
    def centre(self) -> Floats:
        return self.points[len(SHARES) // 2]

    @property
    def angle(self) -> float:
        """The direction in radians from the first axis towards the second."""
        first, second = self.axes @ self.directions[len(SHARES) // 2]
        return float(np.arctan2(second, first))

    @cached_property
    def slides(self) -> Floats:
        """Two directions in the face: its axes on a side, and otherwise radial and hoop."""
        if self.face in SIDES:
            return self.axes
        turn = np.arctan2(self.centre[1], self.centre[0])
        return np.array([[np.cos(turn), np.sin(turn), 0.0], [-np.sin(turn), np.cos(turn), 0.0]])


class Skin:
    """The outside of a part. A point within `tolerance` of a face is on it."""

    def __init__(self, mesh: Mesh, tolerance: float) -> None:
        self.mesh, self.tolerance = mesh, tolerance

    def lay(self, gauges: Sequence[Gauge]) -> list[Grid | str]:
        """Return each gauge's grid, on the first face that takes it, or else what is wrong."""
        found: dict[int, Grid | str] = {}
        choices = [self._faces_for(gauge) for gauge in gauges]
        for rank, face in product(range(4), (*FLAT, *SIDES, INSIDE)):
            tried = [
                i
                for i, faces in enumerate(choices)
                if face in faces[rank : rank + 1] and not isinstance(found.get(i), Grid)
            ]
            if tried:
                for i, grid in zip(tried, self._on(face, [gauges[i] for i in tried]), strict=True):
                    if isinstance(grid, Grid) or (grid and i not in found):
                        found[i] = grid
        # Callers stop at the first fault, and each of these searches every face.
        lost = next((i for i in range(len(gauges)) if i not in found), None)
        if lost is not None:
            found[lost] = self._where_is(gauges[lost])
        return [found.get(i, "is on no face") for i in range(len(gauges))]

    def shifted(self, grids: Sequence[Grid], distance: float) -> list[Grid]:
        """Return the grids four times over: moved to and fro along each of their `slides`."""
        moved = [
            replace(grid, points=grid.points + sign * distance * grid.slides[axis])
            for axis in (0, 1)
            for sign in (1, -1)
            for grid in grids
        ]
        for face in SIDES:
            if own := [i for i, grid in enumerate(moved) if grid.face == face]:
                points, normals = self._nearest(face, np.array([moved[i].points for i in own]))
                for i, places, outward in zip(own, points, normals, strict=True):
                    directions = _tangent(moved[i].directions, outward)
                    moved[i] = replace(moved[i], points=places, directions=directions)
        return moved

    def _faces_for(self, gauge: Gauge) -> tuple[str, ...]:
        if gauge.face:
            return (gauge.face,)
        if self.mesh.dimension == 2:
            return ("top", *SIDES) if gauge.z is None else (*SIDES, "top")
        return ("top",) if gauge.z is None else (*FLAT, *SIDES)

    def _centres(self, face: str, gauges: Sequence[Gauge]) -> Floats:
        """Return where the gauges are said to be; without z, on a flat face or half way up."""
        centres = np.array([(g.x, g.y, np.nan if g.z is None else g.z) for g in gauges])
        if self.mesh.dimension == 2:
            centres[:, 2] = 0.0
        elif (blank := np.isnan(centres[:, 2])).any():
            low, high = self.mesh.points[:, 2].min(), self.mesh.points[:, 2].max()
            centres[blank, 2] = {"top": high, "bottom": low}.get(face, (low + high) / 2)
            if face in FLAT:  # the outermost face above or below the point
                centres[blank, 2] = self._nearest(face, centres[blank], 1e-4)[0][:, 2]
        return centres

    def _on(self, face: str, gauges: Sequence[Gauge]) -> Iterator[Grid | str]:
        """Yield each gauge's grid, or its fault, which is empty if it is not on this face."""
        given = self._centres(face, gauges)
        centres, normals = self._nearest(face, given)
        axes = _axes(face, normals)
        turns = np.radians([g.bearing or 0.0 for g in gauges])
        level = np.column_stack([np.cos(turns), np.sin(turns), np.zeros(len(turns))])
        along = np.array([g.bearing is None for g in gauges])
        level[along] = axes[along, 0]
        tilts = np.radians([[g.tilt] for g in gauges])
        ways = np.cos(tilts) * level + np.sin(tilts) * (axes[:, 1] if face in SIDES else _UP)
        askew = np.degrees(np.arcsin(np.minimum(np.abs(np.sum(ways * normals, axis=1)), 1.0)))
        ways = _tangent(ways, normals)

        reach = np.array([g.length for g in gauges])[:, None, None] * _ALONG[:, None] / 2
        straight = centres[:, None] + reach * ways[:, None]
        if not reach.any():
            points, outward = straight, np.broadcast_to(normals[:, None], straight.shape)
        else:
            points, outward = self._nearest(face, straight)
        misses = straight - points
        if face in SIDES and reach.any():
            misses -= np.sum(misses * outward, axis=2, keepdims=True) * outward
            # Wrapping a tangent onto a curve shortens it, by atan(s) / s on a circle.
            bend = np.linalg.norm(np.cross(outward, normals[:, None]), axis=2, keepdims=True)
            turn = np.tan(np.arcsin(np.clip(bend, 1e-6, 0.7)))
            wrapped = centres[:, None] + reach * np.tan(turn) / turn * ways[:, None]
            points, outward = self._nearest(face, wrapped)
        overhangs = np.linalg.norm(misses, axis=2).max(axis=1)

        for i, gauge in enumerate(gauges):
            where = f"the {face}{' face' * (face in FLAT)} of the {gauge.part}"
            if not np.linalg.norm(given[i] - centres[i]) <= self.tolerance:
                yield ""
            elif along[i] and face not in SIDES:
                yield "runs 'along', which needs the hole or the edge. Give hoop, radial or degrees"
            elif askew[i] > _ASKEW:
                remedy = "'along' follows it" if face in SIDES else "it takes no tilt"
                yield (
                    f"points out of {where} by {askew[i]:.0f} degrees. Give a direction that lies "
                    f"in the face: {remedy}"
                )
            elif overhangs[i] > self.tolerance:
                yield (
                    f"has a grid that runs off {where} by {overhangs[i]:.3g}. Check its length, "
                    "its direction and its position, which is that of the grid's centre"
                )
            else:
                yield Grid(face, points[i], _tangent(ways[i], outward[i]), axes[i])

    def _where_is(self, gauge: Gauge) -> str:
        """Describe a gauge whose centre is on none of the faces open to it."""
        faces = self._faces_for(gauge)
        pairs = [(c := self._centres(f, [gauge])[0], self._nearest(f, c)[0], f) for f in faces]
        given, nearest, face = min(pairs, key=lambda pair: np.linalg.norm(pair[0] - pair[1]))
        miss, (x, y, z) = np.linalg.norm(given - nearest), nearest.round(9) + 0.0
        if miss > _NOWHERE / 2:
            return f"cannot be placed: the {gauge.part} has no {face}. Check its face and its part"
        hint = (
            f"The nearest point is at radius {np.hypot(x, y):.5g}, angle "
            f"{round(np.degrees(np.arctan2(y, x)), 2) % 360:.5g}"
        ) + (f", z {z:.5g}" if self.mesh.dimension == 3 else "")
        if np.linalg.norm(self._nearest(INSIDE, given)[0] - given) > self.tolerance:
            return (
                f"is off the {gauge.part} by {miss:.3g}. {hint}; radii are from the hole's centre"
            )
        if gauge.face:
            return f"is {miss:.3g} away from the {face} of the {gauge.part}. {hint}"
        return (
            f"is buried in the {gauge.part}, {miss:.3g} under its nearest face. {hint}. "
            "If it is embedded, set its face to 'inside'"
        )

    @cached_property
    def _faces(self) -> dict[str, dict[str, Floats]]:
        """The nodes' coordinates of the boundary cells, by face and kind of cell."""
        faces: dict[str, dict[str, Floats]] = {face: {} for face in (*FLAT, *SIDES)}
        for kind, nodes in self.mesh._boundary().items():
            places = in_space(self.mesh.points)[nodes]
            middle = np.tile(element(kind).nodes.mean(axis=0), (len(nodes), 1))
            normals = _normals(element(kind).gradients(middle) @ places)
            inward = np.sum(normals[:, :2] * places.mean(axis=1)[:, :2], axis=1) < 0
            tests = [normals[:, 2] > 0.999, normals[:, 2] < -0.999, inward]
            names = np.select(tests, [*FLAT, "hole"], "edge")
            for face in set(names.tolist()):
                faces[face][kind] = places[names == face]
        return faces

    def _nearest(self, face: str, points: Floats, z_weight: float = 1.0) -> tuple[Floats, Floats]:
        """Return the nearest points of a face, (..., 3), and its outward normals there."""
        listed, dimension = points.reshape(-1, 3), self.mesh.dimension
        found, normals = np.full_like(listed, _NOWHERE), np.zeros_like(listed)
        if face == INSIDE or (face in FLAT and dimension == 2):
            found = listed.copy()
            found[:, :dimension] = (
                locate(self.mesh, listed[:, :dimension]).weights @ self.mesh.points
            )
            normals[:, 2] = face != INSIDE
            return found.reshape(points.shape), normals.reshape(points.shape)
        scale = np.array([1.0, 1.0, z_weight * (dimension == 3)])
        for kind, places in self._faces[face].items():
            for start in range(0, len(listed), 256):
                some = slice(start, start + 256)
                feet, outward = _project(kind, places, listed[some], scale)
                old, new = (
                    np.linalg.norm((p - listed[some]) * scale, axis=1) for p in (found[some], feet)
                )
                found[some][new < old], normals[some][new < old] = (
                    feet[new < old],
                    outward[new < old],
                )
        if dimension == 2:  # a side of a plane model reaches any height
            found[:, 2] = listed[:, 2]
        return found.reshape(points.shape), normals.reshape(points.shape)


def _project(kind: str, places: Floats, points: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """Return the nearest point of some boundary cells to each point, and the normal there."""
    cell, scaled, targets = element(kind), places * scale, (points * scale)[:, None]
    outside = np.maximum(scaled.min(axis=1) - targets, targets - scaled.max(axis=1)).clip(0)
    far = np.linalg.norm(outside, axis=2)
    far += 1e-6 * np.linalg.norm(scaled.mean(axis=1) - targets, axis=2)
    count = min(_CANDIDATES, len(places))
    near = np.argpartition(far, count - 1, axis=1)[:, :count].ravel()
    scaled, targets = scaled[near], np.repeat(targets, count, axis=0)
    at = np.tile(cell.nodes.mean(axis=0), (len(near), 1))
    for _ in range(5):  # Gauss-Newton
        misses = targets - cell.shapes(at)[:, None] @ scaled
        slopes = cell.gradients(at) @ scaled
        metric = slopes @ slopes.mT
        metric += 1e-12 * np.abs(metric).max() * np.eye(at.shape[1])
        at = cell.clip(at + np.linalg.solve(metric, slopes @ misses.mT)[..., 0])
    left = np.linalg.norm(targets - cell.shapes(at)[:, None] @ scaled, axis=2).reshape(-1, count)
    best = count * np.arange(len(points)) + left.argmin(axis=1)
    at, chosen = at[best], places[near[best]]
    return (cell.shapes(at)[:, None] @ chosen)[:, 0], _normals(cell.gradients(at) @ chosen)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _normals(tangents: Floats) -> Floats:
    return _unit(np.cross(tangents[:, 0], tangents[:, 1] if tangents.shape[1] == 2 else _UP))


def _tangent(directions: Floats, normals: Floats) -> Floats:
    return _unit(directions - np.sum(directions * normals, axis=-1, keepdims=True) * normals)


def _axes(face: str, normals: Floats) -> Floats:
    if face not in SIDES:
        return np.tile(np.eye(3)[:2], (len(normals), 1, 1))
    around = _unit(np.cross(_UP, normals))
    return np.stack([-around if face == "hole" else around, np.cross(normals, around)], axis=1)

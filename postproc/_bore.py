"""The regular grid on which stress round a hole is read."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Floats, Ints, in_space
from fe._mesh import Mesh
from fe._recovery import locate

_FINER = 4  # than the grid, on which its waves are summed before they are interpolated


@dataclass(frozen=True, eq=False)
class Bore:
    """A grid on a hole: rows at some heights, each of equally spaced points.

    angles, heights : (columns,) in radians, and (rows,) along z.
    nodes, places : the mesh's nodes on the hole, and the height and the angle, (n, 2), of each.
    weights : interpolates from the nodes to the grid; None if they are the grid itself.
    shares : (columns,), weighs the angles as the cells do, for harmonics more accurate than nodes.
    strides : (columns,), how many steps of the grid part the nodes there, and at least one.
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
        return self.row_at((self.heights[0] + self.heights[-1]) / 2)

    @cached_property
    def turn(self) -> tuple[Floats, Floats]:
        """The cosine and the sine of `angles`."""
        return np.cos(self.angles), np.sin(self.angles)

    @cached_property
    def resolved_waves(self) -> Floats:
        """The share of each wave round the hole that the mesh resolves."""
        return resolved_waves(len(self.angles))

    def row_at(self, z: float) -> int:
        """Return the row that is nearest to a height."""
        return int(np.argmin(np.abs(self.heights - z)))

    def columns_at(self, degrees: Floats) -> Floats:
        """Return the fractional columns of the grid at some angles."""
        return (np.radians(degrees) - self.angles[0]) * len(self.angles) / (2 * np.pi)

    def degrees_at(self, columns: Floats) -> Floats:
        """Return the angles, rounded and in [0, 360), of fractional columns of the grid."""
        radians = self.angles[0] + columns * 2 * np.pi / len(self.angles)
        return np.degrees(radians).round(4) % 360 + 0.0

    def on_grid(self, values: Floats) -> Floats:
        """Return values at `nodes` as (heights, angles, ...)."""
        gridded = values if self.weights is None else self.weights @ values
        return gridded.reshape(len(self.heights), len(self.angles), *values.shape[1:])

    def between(self, gridded: Floats, rows: Ints, columns: Floats) -> Floats:
        """Return values on the grid at fractional columns of some rows, by straight lines."""
        below = np.floor(columns).astype(np.int64)
        low, high = (gridded[rows, (below + step) % len(self.angles)] for step in (0, 1))
        return low + (high - low) * (columns - below)

    def sum_waves(self, waves: np.ndarray, rows: Ints, columns: Floats) -> Floats:
        """Return there the values whose real FFT, by row, is `waves`. Its last must be nothing."""
        count = len(self.angles)
        fine = np.fft.irfft(waves, _FINER * count) * _FINER
        below = np.floor(places := columns * _FINER).astype(np.int64)
        before, low, high, after = (fine[rows, (below + i) % fine.shape[1]] for i in range(-1, 3))
        share = places - below
        bend = (before - low - high + after) / 2
        return low + (high - low) * share + bend * share * (share - 1) / 2

    def nearest_nodes(self, rows: Ints, radians: Floats) -> Ints:
        """Return the place in `nodes` of the node that is nearest to each of some points."""
        if self.weights is None:
            columns = np.rint(self.columns_at(np.degrees(radians)))
            return rows * len(self.angles) + columns.astype(np.int64) % len(self.angles)
        from scipy.spatial import KDTree

        def on_cylinder(heights: Floats, turn: Floats) -> Floats:
            return np.column_stack([heights / self.radius, np.cos(turn), np.sin(turn)])

        return KDTree(on_cylinder(*self.places.T)).query(on_cylinder(self.heights[rows], radians))[
            1
        ]

    def at_nodes(self, gridded: Floats) -> Floats:
        """Return values on the grid, (heights, angles, k), at `nodes`."""
        if self.weights is None:
            return gridded.reshape(len(self.nodes), -1)
        from scipy.ndimage import map_coordinates

        rows = np.interp(self.places[:, 0], self.heights, np.arange(len(self.heights)))
        at = rows, self.places[:, 1] / self.angles[1]
        layers = np.moveaxis(gridded, 2, 0)
        return np.column_stack([map_coordinates(x, at, order=1, mode="grid-wrap") for x in layers])


def resolved_waves(count: int, coarser: float = 1.0) -> Floats:
    """Return the share of each wave that `count` points resolve, or a mesh so many times coarser.

    Waves longer than four cells are kept whole, and those of two cells or less replaced whole.
    """
    waves = np.arange(count // 2 + 1)
    kept = np.sin(np.pi / 2 * np.clip(2 - 8 * coarser * waves / count, 0, 1)) ** 2
    kept[:3] = 1.0
    return kept


_bores = WeakKeyDictionary[Mesh, Bore]()


def bore_of(mesh: Mesh) -> Bore:
    """Return the grid on the surface "hole" of a mesh. It is found once."""
    if mesh not in _bores:
        _bores[mesh] = _find_bore(mesh)
    return _bores[mesh]


def _find_bore(mesh: Mesh) -> Bore:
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
            areas = mesh._nodal_measures(mesh.surfaces["hole"])[nodes[order]]
            shares = areas.reshape(-1, count).sum(axis=0) * count / areas.sum()
            heights = points[order[::count], 2]
            return Bore(
                radius, even, heights, nodes[order], places[order], None, shares, np.ones(count)
            )
    return _sampled_bore(mesh, nodes, places, radius)


def _sampled_bore(mesh: Mesh, nodes: Ints, places: Floats, radius: float) -> Bore:
    """Return a grid that is about as fine as some nodes that form none themselves."""
    depth = np.ptp(places[:, 0])
    spacing = np.sqrt(2 * np.pi * radius * depth / len(nodes)) or 2 * np.pi * radius / len(nodes)
    even = np.linspace(0, 2 * np.pi, 4 * int(np.ceil(np.pi * radius / spacing / 2)), endpoint=False)
    rows = 2 * int(np.ceil(depth / spacing / 2)) + 1
    heights = np.linspace(places[:, 0].min(), places[:, 0].max(), rows)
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

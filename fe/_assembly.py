"""The stiffness matrix, summed straight into compressed rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Bools, Floats, Ints
from fe._elastic import HookesLaw
from fe._elements import element
from fe._kernels import in_parallel, kernel


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of one kind and one material."""

    kind: str
    cells: Ints
    elastic: HookesLaw


def assemble(
    points: Floats, blocks: Sequence[Block], held: Bools | None = None, scale: float = 1.0
) -> csr_array:
    """Return the stiffness times `scale`, which in 2D is the thickness.

    Unknowns are numbered node by node. A `held` one, (nodes, dim), keeps only its diagonal.
    Each thread owns a range of rows, so none waits and the sums do not depend on their number.
    """
    count, dimension = points.shape
    starts, neighbours = _neighbours(count, blocks)
    indptr = np.r_[0, np.cumsum(np.repeat(np.diff(starts) * dimension, dimension))]
    index_type = np.int32 if indptr[-1] < 2**31 else np.int64
    indices, values = np.empty(indptr[-1], index_type), np.zeros(indptr[-1])
    free = np.ones(points.shape) if held is None else 1.0 - held
    for block in blocks:
        cell = element(block.kind)
        in_parallel(
            _add_cells, count, np.ascontiguousarray(points),
            np.ascontiguousarray(block.cells, np.int64), cell.gradients(cell.points),
            cell.weights * scale, block.elastic.lame, block.elastic.shear,
            free, starts, neighbours, indices, values,
        )  # fmt: skip
    return csr_array((values, indices, indptr.astype(index_type)), shape=(points.size,) * 2)


def _neighbours(count: int, blocks: Sequence[Block]) -> tuple[Ints, Ints]:
    """Return, in compressed rows, the nodes that share a cell with each node."""
    nodes = np.concatenate([block.cells.ravel() for block in blocks])
    sizes = np.concatenate([np.full(len(block.cells), block.cells.shape[1]) for block in blocks])
    members = csr_array(
        (np.ones(len(nodes), bool), nodes, np.r_[0, np.cumsum(sizes)]), shape=(len(sizes), count)
    )
    # The graph is symmetric, and changing its storage order sorts it in linear time.
    graph = (members.T.tocsr() @ members).tocsc()
    return graph.indptr.astype(np.int64), graph.indices.astype(np.int64)


@kernel
def physical_gradients(reference: Floats, places: Floats, jacobian: Floats, out: Floats) -> float:
    """Turn `reference` gradients (dim, nodes) into physical ones in `out`; return the Jacobian.

    `places` is (dim, nodes) and `jacobian` is (3, 3) scratch space.
    """
    dimension, size = reference.shape
    for i in range(3):
        for j in range(3):
            total = 1.0 if i == j == dimension else 0.0
            if i < dimension and j < dimension:
                for a in range(size):
                    total += reference[i, a] * places[j, a]
            jacobian[i, j] = total
    m = jacobian
    volume = (
        m[0, 0] * (m[1, 1] * m[2, 2] - m[1, 2] * m[2, 1])
        - m[0, 1] * (m[1, 0] * m[2, 2] - m[1, 2] * m[2, 0])
        + m[0, 2] * (m[1, 0] * m[2, 1] - m[1, 1] * m[2, 0])
    )
    for j in range(dimension):
        j1, j2 = (j + 1) % 3, (j + 2) % 3
        for a in range(size):
            out[j, a] = 0.0
        for i in range(dimension):
            i1, i2 = (i + 1) % 3, (i + 2) % 3
            inverse = (m[i1, j1] * m[i2, j2] - m[i1, j2] * m[i2, j1]) / volume
            for a in range(size):
                out[j, a] += inverse * reference[i, a]
    return volume


@kernel
def _add_cells(
    start: int, stop: int, points: Floats, cells: Ints, reference: Floats, weights: Floats,
    lame: float, shear: float, free: Floats, starts: Ints, neighbours: Ints,
    indices: Ints, values: Floats,
) -> None:  # fmt: skip
    """Add the rows of nodes `start` to `stop`.

    With H[i, j, b] the integral of dN_a/dx_i dN_b/dx_j, the stiffness between node a in direction
    i and node b in direction j is lame H[i, j] + shear (H[j, i] + trace(H) delta_ij).
    """
    rule, dimension, size = reference.shape
    places, jacobian = np.empty((dimension, size)), np.empty((3, 3))
    slopes, volumes = np.empty((rule, dimension, size)), np.empty(rule)
    flat = slopes.reshape(rule, dimension * size)
    products = np.empty((dimension, dimension * size))
    for cell in range(len(cells)):
        mine = False
        for a in range(size):
            mine |= start <= cells[cell, a] < stop
            for i in range(dimension):
                places[i, a] = points[cells[cell, a], i]
        if not mine:
            continue
        for q in range(rule):
            volumes[q] = weights[q] * physical_gradients(reference[q], places, jacobian, slopes[q])
        for a in range(size):
            row = cells[cell, a]
            if not start <= row < stop:
                continue
            for i in range(dimension):
                for k in range(dimension * size):
                    products[i, k] = 0.0
                for q in range(rule):
                    factor = volumes[q] * slopes[q, i, a]
                    for k in range(dimension * size):
                        products[i, k] += factor * flat[q, k]
            first, width = starts[row], starts[row + 1] - starts[row]
            for b in range(size):
                column, low, span = cells[cell, b], first, width
                while span > 1:
                    half = span >> 1
                    low += half * (neighbours[low + half] <= column)
                    span -= half
                trace = 0.0
                for i in range(dimension):
                    trace += products[i, i * size + b]
                for i in range(dimension):
                    at = dimension * (dimension * first + i * width + low - first)
                    for j in range(dimension):
                        value = lame * products[i, j * size + b] + shear * products[j, i * size + b]
                        if i == j:
                            value += shear * trace
                        if i != j or row != column:
                            value *= free[row, i] * free[column, j]
                        values[at + j] += value
                        indices[at + j] = dimension * column + j

"""The linear problem that is left once it is known which pairs are closed, and which slide."""

import numpy as np
from scipy.linalg import lapack

from contact._problem import ContactProblem, Status
from fe._arrays import Floats, Ints
from fe._kernels import in_parallel, kernel
from fe._rigid import split_space

# Keeps the matrix regular where three parts meet and one row repeats two others.
_REGULAR = 1e-11
_PARALLEL_FROM = 800  # unknowns
_CACHE_BYTES = 48e6


def linearised(problem: ContactProblem, status: Status, springs: Floats) -> "Linearised":
    """Return the equations of a status. Without friction, those of the latest few are reused."""
    cache = problem.factor_cache
    if cache is None or problem.has_friction:
        return Linearised(problem, status, springs)
    key = status.closed.tobytes()
    if key not in cache:
        while cache and sum(equations.size for equations in cache.values()) > _CACHE_BYTES:
            del cache[next(iter(cache))]  # the one that was used longest ago
    cache[key] = equations = cache.pop(key, None) or Linearised(problem, status, springs)
    return equations


class Linearised:
    """The factorised equations of one status.

    Each unknown is a force on a mix of up to three rows (a sliding pair's normal force drags its
    tangents along), and has an equation that closes the gap of a mix of rows. `free` holds the
    rigid motions that no equation resists.
    """

    def __init__(self, problem: ContactProblem, status: Status, springs: Floats) -> None:
        self._rows, self._pushes, self._reads, compliance = _unknowns(problem, status)
        count = len(self._rows)
        matrix = np.empty((count, count))
        self.size = matrix.nbytes
        arguments = problem.flexibility, springs, self._rows, self._reads, self._pushes, matrix
        if count < _PARALLEL_FROM:
            _gather(0, count, *arguments)
        else:
            in_parallel(_gather, count, *arguments)
        matrix.flat[:: count + 1] += (
            compliance + _REGULAR * problem.node_compliance[self._rows[:, 0]]
        )
        self._pivots = None
        if count and not status.sliding.any():
            self._factor, failed = lapack.dpotrf(matrix.T, clean=False)
        if count and (status.sliding.any() or failed):
            self._factor, self._pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)

        modes = problem.rigid_modes[self._rows]
        read = np.einsum("ur,urk->uk", self._reads, modes)
        self._held, self.free = split_space(read)
        self._pushed = np.einsum("ur,urk->uk", self._pushes, modes) @ self._held
        self._forces_per_motion = self._solve(read @ self._held)
        self._compliance = np.linalg.pinv(self._pushed.T @ self._forces_per_motion, 1e-15)

    def solve(self, gaps: Floats, forces: Floats) -> tuple[Floats, Floats]:
        """Return the row forces and the rigid motion that close `gaps` and balance `forces`."""
        unknowns = -self._solve(np.einsum("ur,ur->u", self._reads, gaps[self._rows]))
        motion = np.zeros(len(self._compliance))
        for _ in range(2):  # the second pass removes the round-off of the first
            more = self._compliance @ (self._pushed.T @ unknowns + self._held.T @ forces)
            unknowns, motion = unknowns - self._forces_per_motion @ more, motion + more
        pushes = self._pushes * unknowns[:, None]
        on_rows = np.bincount(self._rows.ravel(), pushes.ravel(), len(gaps)).astype(float)
        return on_rows, self._held @ motion

    def _solve(self, right: Floats) -> Floats:
        if not right.size:
            return right
        if self._pivots is None:
            return lapack.dpotrs(self._factor, right)[0]
        return lapack.dgetrs(self._factor, self._pivots, right, trans=1)[0]


def _unknowns(problem: ContactProblem, status: Status) -> tuple[Ints, Floats, Floats, Floats]:
    """Return each unknown's rows, its weights as a force and as an equation, and its compliance."""
    rows = problem.normals[status.closed]
    if problem.has_friction:
        stuck = problem.tangents[status.closed & ~status.sliding & (problem.friction > 0)]
        rows = np.r_[problem.normals[status.closed & ~status.sliding], stuck[stuck >= 0]]
    if not status.sliding.any():
        ones = np.ones((len(rows), 1))
        return rows[:, None].copy(), ones, ones, np.zeros(len(rows))

    sliding = np.flatnonzero(status.sliding)
    turning = sliding[problem.tangents[sliding].min(axis=1) >= 0]
    both = np.r_[sliding, turning]
    mixed = np.column_stack([problem.normals[both], np.maximum(problem.tangents[both], 0)])
    all_rows = np.vstack([np.repeat(rows[:, None], 3, axis=1), mixed])
    reads, compliance = np.zeros(all_rows.shape), np.zeros(len(all_rows))
    last = len(rows) + len(sliding)
    reads[:last, 0] = 1.0
    reads[last:, 1:] = status.direction[turning, ::-1] * [-1.0, 1.0]
    compliance[last:] = status.cross_compliance[turning]
    pushes = reads.copy()
    pushes[len(rows) : last, 1:] = problem.friction[sliding, None] * status.direction[sliding]
    return all_rows, pushes, reads, compliance


@kernel
def _gather(
    start: int, stop: int, flexibility: Floats, springs: Floats,
    rows: Ints, reads: Floats, pushes: Floats, matrix: Floats,
) -> None:  # fmt: skip
    line = np.empty(len(flexibility))
    for i in range(start, stop):
        for k in range(len(line)):
            line[k] = 0.0
        for r in range(rows.shape[1]):
            row, weight = rows[i, r], reads[i, r]
            if weight != 0.0:
                for k in range(len(line)):
                    line[k] += weight * flexibility[row, k]
                line[row] += weight * springs[row]
        for j in range(len(rows)):
            total = 0.0
            for r in range(rows.shape[1]):
                total += pushes[j, r] * line[rows[j, r]]
            matrix[i, j] = total

"""Beams by transfer matrices, static or in undamped steady vibration (Luk, 1978, section 3.3).

The state is (W, S, M, V): deflection and loads positive downward, rotation S = -dW/dx, moment
positive sagging, shear V = dM/dx; an applied moment is positive anticlockwise. With shear
deformation (Timoshenko) S is the rotation of the cross-section, and dW/dx = -S + V / (k G A).

Luk multiplies the matrices from end to end, which loses every digit across a few stiff supports.
Here the state at each station stays an unknown and all the transfer equations are solved together.
A rigid support replaces the equation of its reaction by W = 0, so it needs no large number.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from fe._arrays import Bools, Floats
from fe._errors import InputError
from postproc.hand._beam import Beam

W, S, M, V = range(4)
_HOLDS = {"free": (), "pinned": (W,), "guided": (S,), "fixed": (W, S)}
_GYROSCOPIC = {"none": -1.0, "forward": 1.0, "backward": -3.0}  # H, for a thin disc
_SAME_PLACE = 1e-9  # of the length
_RESONANT, _NEARLY_RESONANT = 1e-3, 0.1


@dataclass(frozen=True, slots=True)
class Reaction:
    """What a support or a spring exerts on the beam: an upward force, an anticlockwise moment."""

    x: float
    force: float
    moment: float


@dataclass(frozen=True, slots=True, eq=False)
class BeamResponse:
    """The exact solution of a beam, as a polynomial in each span.

    stations : (spans + 1,), the x at which spans meet.
    spans : (spans, 4, 6), coefficients of W, S, M and V by rising power of x from the span's start.
    natural_frequencies : rising, in rad/s.
    """

    stations: Floats
    spans: Floats
    reactions: tuple[Reaction, ...]
    natural_frequencies: tuple[float, ...]
    warnings: tuple[str, ...]

    def table(self, steps: int) -> Floats:
        """Return rows of x, W, S, M, V; an inner station has a row for each of its sides."""
        rows = []
        for (start, end), span in zip(pairwise(self.stations), self.spans, strict=True):
            x = np.linspace(start, end, steps + 1)
            rows.append(np.vstack([x, polynomial.polyval(x - start, span.T)]).T)
        table = np.concatenate(rows)
        table[:, 1:][abs(table[:, 1:]) < 1e-12 * abs(table[:, 1:]).max(axis=0)] = 0.0
        return table

    def extreme(self, quantity: int) -> tuple[float, float]:
        """Return the place and the value of the largest magnitude; of equal ones, the first."""
        found = []
        for (start, end), span in zip(pairwise(self.stations), self.spans, strict=True):
            scaled = span[quantity] * (end - start) ** np.arange(6)
            rate = polynomial.polytrim(polynomial.polyder(scaled), 1e-13 * abs(scaled).max())
            for t in np.unique([0.0, 1.0, *np.clip(polynomial.polyroots(rate).real, 0, 1)]):
                found.append(
                    (float(start + t * (end - start)), float(polynomial.polyval(t, scaled)))
                )
        largest = max(abs(value) for _, value in found)
        return next(pair for pair in found if abs(pair[1]) >= largest * (1 - 1e-10))


def solve_beam(beam: Beam, mass_unit: float = 1.0) -> BeamResponse:
    """Return the response, or raise an InputError that names a mechanism or a resonance.

    `mass_unit` is one unit of the beam's masses in force x s^2 / length. The beam is linear, which
    holds for slopes up to about 0.2.
    """
    x = _stations(beam)
    fields = np.array([_field(beam, start, end) for start, end in pairwise(x)])
    # Per station, for W and for S: whether it is held, the spring, the inertia and the load.
    held = np.zeros((len(x), 2), dtype=bool)
    spring, inertia, load = np.zeros((3, len(x), 2))
    for point in beam.ends_and_points:
        i = np.abs(x - point.x).argmin()
        held[i, list(_HOLDS[point.support])] = True
        spring[i] += point.spring, point.rotational_spring
        rotary = point.inertia * mass_unit
        inertia[i] += point.mass * mass_unit, -_GYROSCOPIC[point.whirl] * rotary
        load[i] += point.force, point.moment
    impedance = spring - beam.angular_frequency**2 * inertia
    _refuse_mechanism(held | (spring != 0) | (impedance != 0))

    transfer = np.einsum("nijp,np->nij", fields, np.diff(x)[:, None] ** np.arange(6))
    matrix, right = _equations(transfer, held, impedance, load)
    moving = np.argwhere((inertia != 0) & ~held)
    probes = np.zeros((len(right), len(moving)))  # a unit load on each inertia
    probes[4 * moving[:, 0] + moving[:, 1], np.arange(len(moving))] = 1.0
    solved = _solve(beam, matrix, np.column_stack([right, probes]))
    receptance = solved[4 * moving[:, 0] + moving[:, 1], 1:]
    natural = _natural_frequencies(receptance * inertia[tuple(moving.T)], beam.angular_frequency)
    warnings = _nearness_to_resonance(beam.angular_frequency, natural)

    after = np.column_stack([solved[:, 0].reshape(-1, 4), np.ones(len(x))])
    after[:, :2][held] = 0.0
    before = np.vstack([np.zeros(4), np.einsum("nij,nj->ni", transfer, after[:-1])])
    jumps = (after[:, :4] - before)[:, [V, M]] + load
    forces = np.where(held, jumps, spring * after[:, :2]) * [1, -1] + 0.0
    supported = np.flatnonzero((held | (spring != 0)).any(axis=1))
    reactions = tuple(Reaction(float(x[i]), *forces[i].tolist()) for i in supported)
    spans = np.einsum("nijp,nj->nip", fields, after[:-1])
    if max(abs(after[:, S]).max(), np.ptp(after[:, W]) / x[-1]) > 0.2:
        warnings.append("slopes exceed 0.2, which is beyond a linear beam: check the units")
    return BeamResponse(x, spans, reactions, natural, tuple(warnings))


def _stations(beam: Beam) -> Floats:
    """Return, in order, each x at which a section or a load changes, or something acts."""
    ends = np.cumsum([0.0, *(segment.length for segment in beam.segments)])
    places = [point.x for point in beam.ends_and_points]
    places += [x for load in beam.distributed for x in load.extent(beam.length)]
    near = _SAME_PLACE * ends[-1]
    for x in places:
        if not -near <= x <= ends[-1] + near:
            raise InputError(f"x = {x:.10g} is off the beam, which runs from 0 to {ends[-1]:.10g}.")
    stations = np.unique(np.clip([*ends, *places], 0, ends[-1]))
    return stations[np.diff(stations, prepend=-np.inf) > near]


def _field(beam: Beam, start: float, end: float) -> Floats:
    """Return the field matrix (Eq. 79-81) on (W, S, M, V, 1), by powers of the distance."""
    middle = (start + end) / 2
    ends = np.cumsum([segment.length for segment in beam.segments])
    segment = beam.segments[int(np.searchsorted(ends, middle))]
    field = np.zeros((4, 5, 6))
    field[range(4), range(4), 0] = 1.0
    for load in beam.distributed:
        (left, right), (at_left, at_right) = load.extent(beam.length), load.intensities
        if left < middle < right:
            rate = (at_right - at_left) / (right - left)
            field[V, 4, 1:3] -= at_left + rate * (start - left), rate / 2
    powers = np.arange(1, 6)
    field[M, :, 1:] = field[V, :, :-1] / powers
    field[S, :, 1:] = field[M, :, :-1] / powers / segment.bending_stiffness
    field[W, :, 1:] = (field[V] / segment.shear_stiffness - field[S])[:, :-1] / powers
    return field


def _refuse_mechanism(restrained: Bools) -> None:
    sideways, turning = restrained.sum(axis=0)
    if sideways == 0 or (sideways == 1 and turning == 0):
        motion = "turn about its only support" if sideways else "move sideways as a whole"
        raise InputError(
            f"the beam is a mechanism: it can {motion}. Add a support or a spring, or fix an end."
        )


def _equations(
    transfer: Floats, held: Bools, impedance: Floats, load: Floats
) -> tuple[Floats, Floats]:
    """Return four equations per station for the state just to the right of it.

    Two are its point matrix (Eq. 82-87), or its constraints. Two carry W and S on to the next
    station, or at the last say that nothing lies beyond.
    """
    count = len(held)
    matrix, right = np.zeros((count, 4, count, 4)), np.zeros((count, 4))
    for i in range(count):
        for motion, force in ((W, V), (S, M)):
            if held[i, motion]:
                matrix[i, motion, i, motion] = 1.0
            else:
                matrix[i, motion, i, [motion, force]] = impedance[i, motion], -1.0
                right[i, motion] = load[i, motion]
                if i:
                    matrix[i, motion, i - 1] = transfer[i - 1, force, :4]
                    right[i, motion] -= transfer[i - 1, force, 4]
            if i + 1 < count:
                matrix[i, 2 + motion, i + 1, motion] = 1.0
                matrix[i, 2 + motion, i] = -transfer[i, motion, :4]
                right[i, 2 + motion] = transfer[i, motion, 4]
            else:
                matrix[i, 2 + motion, i, force] = 1.0
    return matrix.reshape(4 * count, -1), right.ravel()


def _solve(beam: Beam, matrix: Floats, right: Floats) -> Floats:
    """Solve in units of the beam's own length and stiffness, with rows of one size."""
    length = beam.length
    stiffness = length / sum(s.length / s.bending_stiffness for s in beam.segments)
    units = np.tile([length, 1, stiffness / length, stiffness / length**2], len(matrix) // 4)
    scaled = matrix * units
    rows = np.abs(scaled).max(axis=1, keepdims=True)
    scaled, right = scaled / rows, right / rows
    try:
        solved = np.linalg.solve(scaled, right)
        solved += np.linalg.solve(scaled, right - scaled @ solved)
        if np.all(np.abs(solved) < 1e100):
            return solved * units[:, None]
    except np.linalg.LinAlgError:
        pass
    if beam.angular_frequency:
        raise _resonance(beam.angular_frequency, beam.angular_frequency)
    raise InputError("the beam is all but a mechanism: its springs are too soft to hold it.")


def _natural_frequencies(dynamic: Floats, frequency: float) -> tuple[float, ...]:
    """The receptance times the inertia has the eigenvalues 1 / (natural^2 - frequency^2)."""
    values = np.linalg.eigvals(dynamic)
    values = values[abs(values) > 1e-13 * abs(values).max(initial=0.0)].real
    squares = frequency**2 + 1 / values[values != 0]
    return tuple(np.sqrt(np.sort(squares[squares > 1e-8 * frequency**2])).tolist())


def _nearness_to_resonance(frequency: float, natural: tuple[float, ...]) -> list[str]:
    nearest = min(natural, key=lambda w: abs(frequency / w - 1), default=math.inf)
    if abs(frequency / nearest - 1) < _RESONANT:
        raise _resonance(frequency, nearest)
    if abs(frequency / nearest - 1) < _NEARLY_RESONANT:
        return [
            f"{frequency:g} rad/s is within {_NEARLY_RESONANT:.0%} of the resonance at "
            f"{nearest:.5g} rad/s, where damping, which is left out, limits the response"
        ]
    return []


def _resonance(frequency: float, natural: float) -> InputError:
    return InputError(
        f"resonance: {frequency:g} rad/s is the beam's natural frequency of {natural:.6g} rad/s, "
        "where the undamped response has no bound. Change the frequency, a mass or a stiffness."
    )

"""Pressure and friction near the edges of contact, where nodes cannot follow them.

At a distance d inside an edge that slides, both grow as d^a. Without friction a is 1/2; with it,
tan(pi (1/2 - a)) = mu beta, where beta is Dundurs's measure of how unlike the materials are. The
last node or two are the least accurate, so a traction is fitted further in and then continued.

Friction makes a hoop stress of twice its harmonic conjugate. That of d^a is known exactly, since
both are parts of the analytic function (1 - z)^a, and what is left is smooth enough for the nodes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe._arrays import Floats, Ints
from postproc._bore import Bore
from postproc._contact_edges import ContactEdges

_FIT_REACH = 6.0, 8.0  # nodes; a sixteenth of the hole, within these limits
_SHORTEST_CONTACT = 4.0  # nodes; a shorter one is left as its nodes have it


@dataclass(frozen=True, eq=False)
class EdgeTractions:
    """The tractions on a bore, each (rows, columns), and their shape at each edge of contact.

    mismatch : Dundurs's beta of the part with the hole and the part within it.
    """

    bore: Bore
    edges: ContactEdges
    pressure: Floats
    shear: Floats
    mismatch: float

    def tractions_at(self, rows: Ints, columns: Floats) -> tuple[Floats, Floats]:
        """Return the pressure and the shear at some fractional columns of some rows."""
        found = [self.bore.between(values, rows, columns) for values in (self.pressure, self.shear)]
        if not self.edges.rows.size:
            return found[0], found[1]
        inside = self.edges.inside(columns)
        apart = np.where(self.edges.rows[:, None] == rows, np.abs(inside), np.inf)
        edge, points = np.argmin(apart, axis=0), np.arange(len(rows))
        depth = np.where(np.isfinite(apart[edge, points]), inside[edge, points], np.inf)
        fitted = _fade(depth - 1.5, 1.5) * self._is_long[edge]
        near = np.clip(depth, 0.0, 3.0)
        for values, (first, second) in zip(found, self._terms, strict=True):
            model = near ** self._power[edge] * (first[edge] + second[edge] * near)
            values += fitted * (model - values)
            values *= depth > 1e-6
        return np.maximum(found[0], 0.0), found[1]

    def rubbing_at(self, rows: Ints, columns: Floats) -> Floats:
        """Return the hoop stress that the friction's short waves make there."""
        if not self.shear.any():
            return np.zeros(len(rows))
        rubbing = self.bore.sum_waves(self._smooth_rubbing, rows, columns)
        edge, point = np.nonzero(self.edges.rows[:, None] == rows)
        whole, long_waves = self._analytic(edge, columns[point])
        singular = -2 * self.edges.outwards[edge] * self._terms[1][0][edge] * (whole - long_waves)
        return rubbing + np.bincount(point, singular.imag, len(rows))

    @cached_property
    def doubt(self) -> Floats:
        """What the friction's share of each cusp may be out by, (edges,)."""
        misfit = (self.shear[self.edges.rows] - self._model(self._terms[1])) ** 2
        scatter = np.sqrt(np.sum(self._weights * misfit, axis=1) / self._weights.sum(axis=1))
        nearby = np.abs(self.shear[self.edges.rows]) * (np.abs(self._depths) < 3)
        unfitted = nearby.max(axis=1, initial=0.0) / 2
        return np.where(self._is_long, scatter + 0.04 * np.abs(self._terms[1][0]), unfitted)

    @cached_property
    def _depths(self) -> Floats:
        """How many nodes inside each edge every point of its row is, (edges, columns)."""
        return self.edges.inside(np.arange(len(self.bore.angles), dtype=float))

    @cached_property
    def _is_long(self) -> Floats:
        return (self.edges.contact_lengths() >= _SHORTEST_CONTACT).astype(float)

    @cached_property
    def _replaced(self) -> Floats:
        """The share of each point's own traction, (edges, columns), that gives way to the fit."""
        return _fade(self._depths - 0.75, 1.5) * (self._depths > -1) * self._is_long[:, None]

    @cached_property
    def _weights(self) -> Floats:
        """The weight of each point in an edge's fit, (edges, columns)."""
        nodes = len(self.bore.angles) / self.edges.strides
        reach = np.minimum(np.clip(nodes / 16, *_FIT_REACH), 0.75 * self.edges.contact_lengths())
        window = _fade(self._depths, np.maximum(reach, 3.5)[:, None]) * (self._depths > 0)
        return window * (1 - self._replaced) * self.bore.shares

    @cached_property
    def _power(self) -> Floats:
        pressure, shear = (
            np.sum(self._weights * values[self.edges.rows], axis=1)
            for values in (self.pressure, self.shear)
        )
        friction = self.edges.outwards * shear / np.maximum(pressure, 1e-300)
        return 0.5 - np.arctan(self.mismatch * np.clip(friction, -2, 2)) / np.pi

    @cached_property
    def _terms(self) -> tuple[Floats, Floats]:
        """k and l, (2, edges), of (k + l d) d^a for the pressure and then for the shear."""
        depths = np.maximum(self._depths, 0.0)
        tests = self._weights[:, None] * np.stack([np.ones_like(depths), depths], axis=1)
        shapes = depths ** self._power[:, None]
        inverse = np.linalg.pinv(tests @ np.stack([shapes, shapes * depths], axis=2))
        pressure, shear = (
            (inverse @ tests @ values[self.edges.rows, :, None])[..., 0].T * self._is_long
            for values in (self.pressure, self.shear)
        )
        # Where the shear turns near the edge, its fit must still keep within Coulomb's limit.
        bears = self.pressure > 0.05 * self.pressure.max()
        limit = np.max(np.abs(self.shear[bears]) / self.pressure[bears], initial=0.0)
        most = 1.05 * limit * np.maximum(pressure[0], 0.0)
        shear[0] = np.clip(shear[0], -most, most)
        return pressure, shear

    def _model(self, terms: Floats) -> Floats:
        depths = np.maximum(self._depths, 0.0)
        return depths ** self._power[:, None] * (terms[0, :, None] + terms[1, :, None] * depths)

    def _analytic(self, edge: Ints, columns: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Return a function whose real part is d^a inside an edge, and its first three waves."""
        edges, power, spacing = self.edges, self._power[edge], 2 * np.pi / len(self.bore.angles)
        z = np.exp(-1j * spacing * edges.outwards[edge] * (columns - edges.columns[edge]))
        scale = 1j ** (1 - power) / np.sin(np.pi * power) / (spacing * edges.strides[edge]) ** power
        long_waves = 1 - power * z + power * (power - 1) / 2 * z**2
        return scale * (1 - z) ** power, scale * long_waves

    @cached_property
    def _smooth_rubbing(self) -> np.ndarray:
        """The waves, (rows, harmonics), of the rubbing that is left without each edge's d^a."""
        count, rows = len(self.bore.angles), self.edges.rows
        every = np.arange(len(rows))[:, None]
        singular = (
            self._terms[1][0][:, None] * self._analytic(every, np.arange(count * 1.0))[0].real
        )
        left = self.shear.copy()
        np.add.at(
            left, rows, self._replaced * (self._model(self._terms[1]) - left[rows]) - singular
        )
        order = np.arange(count // 2 + 1, dtype=np.float64)
        passed = _fade(order - count / 4, count / 4) * (order > 2)
        return -2j * passed * np.fft.rfft(left)


def _fade(place: Floats, length: Floats | float) -> Floats:
    """Return 1 up to the place 0, falling smoothly to 0 at the place `length`."""
    return np.cos(np.pi / 2 * np.clip(place / length, 0, 1)) ** 2 * (place < length)

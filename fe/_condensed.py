"""A joint reduced to its interfaces.

With forces f on the rows (see `Pairs`), a load w and rigid motions a, the rows move by

    C f + L w + G a,    and the free bodies balance when    G' f + E w = 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from fe._arrays import Floats, Ints
from fe._bodies import Placement
from fe._cholesky import Factor
from fe._pairs import Pairs


@dataclass(frozen=True, eq=False)
class FactorisedBody:
    """A body whose displacement is K^-1 B' f[rows] + sag w + motions a[modes].

    factor, border : of its stiffness K, and B, (rows, unknowns), which measures its rows.
    rows, modes : which of the joint's rows touch it, and which rigid motions are its own.
    motions : (unknowns, modes), its displacement under each of those.
    sag : (unknowns, 6), its displacement per unit load, if the load is spread over it.
    reactions : (6, unknowns), the wrench of its supports per unit displacement.
    """

    factor: Factor
    border: csr_array
    rows: Ints
    modes: Ints
    motions: Floats
    sag: Floats | None
    reactions: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Condensed:
    """A joint's matrices. Methods take the `causes` of displacement as one vector: f, w and a.

    flexibility : C, (rows, rows), gap per unit force.
    load_gaps : L, (rows, 6), gap per unit load.
    rigid_modes : G, (rows, modes), gap per unit motion of the free parts.
    twists : (modes, 6), the twist of each mode.
    loaded_twists : E, those of the modes that the load acts on, and else zero.
    pin_twists : (modes, 6), likewise for the modes of a rigid pin.
    node_compliance : (rows,), gap per unit force with all other nodes held.
    anchors : the last rows, always closed, which hold a roller's surface on average.
    anchor_wrenches : (anchors, 6), the support's wrench per unit force on each of those.
    lug_wrenches : (rows, 6), what the lugs receive from other parts per unit force on each row.
    """

    pairs: Pairs
    flexibility: Floats
    load_gaps: Floats
    rigid_modes: Floats
    twists: Floats
    loaded_twists: Floats
    pin_twists: Floats
    node_compliance: Floats
    anchors: Ints
    anchor_wrenches: Floats
    lug_wrenches: Floats
    unknowns: int
    placements: Mapping[str, Placement]
    bodies: tuple[FactorisedBody, ...]

    def displacements(self, causes: Floats) -> tuple[dict[str, Floats], Floats]:
        """Return each part's displacement, and the wrench that the supports apply."""
        moved = [self._move(body, causes) for body in self.bodies]
        reaction = causes[self.anchors] @ self.anchor_wrenches
        reaction += sum(body.reactions @ u for body, u in zip(self.bodies, moved, strict=True))
        return {
            name: moved[place.body].reshape(-1, place.signs.shape[1])[place.nodes] * place.signs
            for name, place in self.placements.items()
        }, reaction

    def response(self, part: str, nodes: Ints) -> Floats:
        """Return the matrix, (nodes, dim, causes), that gives the displacement of some nodes."""
        place, count = self.placements[part], len(self.flexibility)
        body, dimension = self.bodies[place.body], place.signs.shape[1]
        wanted = (place.nodes[nodes, None] * dimension + np.arange(dimension)).ravel()
        matrix = np.zeros((len(wanted), count + 6 + len(self.loaded_twists)))
        for start in range(0, len(body.rows), 64):
            some = slice(start, start + 64)
            matrix[:, body.rows[some]] = body.factor.solve(body.border[some].T.toarray())[wanted]
        if body.sag is not None:
            matrix[:, count : count + 6] = body.sag[wanted]
        matrix[:, count + 6 + body.modes] = body.motions[wanted]
        return matrix.reshape(len(nodes), dimension, -1) * place.signs[nodes, :, None]

    def _move(self, body: FactorisedBody, causes: Floats) -> Floats:
        count = len(self.flexibility)
        moved = body.factor.solve(body.border.T @ causes[body.rows])
        if body.sag is not None:
            moved += body.sag @ causes[count : count + 6]
        return moved + body.motions @ causes[count + 6 + body.modes]

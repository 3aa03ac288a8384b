"""How an elastic body is held and loaded, and what its supports carry."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array

from fe._arrays import Bools, Floats
from fe._assembly import Block, assemble
from fe._bodies import Body, Placement
from fe._joint import Joint
from fe._rigid import rigid_motions, split_space


@dataclass(frozen=True, eq=False)
class Holding:
    """How a body is held.

    held : (nodes, dim), the unknowns that a support or a plane of symmetry fixes.
    free_twists : (k, 6), the rigid motions that those leave it.
    guided : whether its support is the carriage.
    roller : (nodes,), each node's share of a roller's surface, if it has one.
    """

    held: Bools
    free_twists: Floats
    guided: bool
    roller: Floats | None


def holding_of(
    joint: Joint, placements: Mapping[str, Placement], index: int, body: Body, basis: Floats
) -> Holding:
    """Return how the body of an index is held; `basis`, (k, 6), has the possible twists."""
    held, guided, roller = np.zeros(body.points.shape, bool), False, np.zeros(len(body.points))
    for support in joint.supports:
        place, mesh = placements[support.part], joint.parts[support.part]
        if place.body == index:
            nodes = place.nodes[mesh.surface_nodes(support.surface)]
            held[nodes, : 1 if support.kind == "roller" else None] = True
            guided |= support.kind == "guided"
            if support.kind == "roller":
                np.add.at(roller, place.nodes, mesh._nodal_measures(mesh.surfaces[support.surface]))
    touched = held.any(axis=1)
    _, free = split_space(rigid_motions(body.points[touched], basis)[held[touched]])
    return Holding(held | body.mirrored, free.T @ basis, guided, roller if roller.any() else None)


def add_springs(stiffness: csr_array, motions: Floats) -> None:
    """Stiffen as many unknowns as there are rigid motions, choosing those that hold them best."""
    for unknown in qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]]:
        row = slice(stiffness.indptr[unknown], stiffness.indptr[unknown + 1])
        stiffness.data[row][stiffness.indices[row] == unknown] *= 2


def resultant(body: Body, basis: Floats) -> Floats:
    """Return the matrix, (unknowns, 6), that sums nodal forces to the wrench of the whole joint."""
    return rigid_motions(body.points, np.diag(basis.any(axis=0) * 1.0)).reshape(-1, 6)


def spread_load(
    joint: Joint, placements: Mapping[str, Placement], body: Body, basis: Floats
) -> Floats:
    """Return nodal forces, (unknowns, 6), per unit load: uniform, or linear for moments."""
    part, surface = joint.loaded
    mesh = joint.parts[part]
    own = mesh._nodal_measures(mesh.cells if surface is None else mesh.surfaces[surface])
    shares = np.bincount(placements[part].nodes, own, len(body.points))
    motions = rigid_motions(body.points, basis).reshape(-1, len(basis))
    weighted = motions * np.repeat(shares, joint.dimension)[:, None]
    return weighted @ np.linalg.solve(motions.T @ weighted, basis)


def reactions(body: Body, holding: Holding, basis: Floats, scale: float) -> Floats:
    """Return the matrix, (6, unknowns), that gives the wrench of a body's fixed supports."""
    held = holding.held & ~body.mirrored
    if holding.guided or not held.any():
        return np.zeros((6, body.points.size))
    near = np.asarray(held.any(axis=1))
    blocks = [Block(b.kind, b.cells[near[b.cells].any(axis=1)], b.elastic) for b in body.blocks]
    stiffness = assemble(body.points, blocks, None, scale)
    return (stiffness @ (resultant(body, basis) * held.reshape(-1, 1))).T

"""What happens on an interface: pressure, friction, opening and slip at its nodes."""

from dataclasses import dataclass

import numpy as np

from contact._problem import State
from fe._arrays import Floats, Ints
from fe._joint import Interface, Joint
from fe._pairs import Pairs

_ROUND_OFF = 1e-11  # of the largest force: a pair that carries less does not bear


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InterfaceState:
    """Values at each of the n nodes of an interface. Vectors belong to the first of its `parts`.

    points : (n, dim), where the nodes are.
    pressure : (n,), positive where the parts bear.
    shear : (n, dim), the friction on the first part, a stress.
    opening : (n,), the gap where they do not bear.
    slip : (n, dim), how far the first part has slid along the second since assembly.
    force : (dim,), the resultant on the first part.
    sliding_share : the share of the area that bears in which the parts are sliding.
    """

    _interface: Interface
    points: Floats
    pressure: Floats
    shear: Floats
    opening: Floats
    slip: Floats
    force: Floats
    sliding_share: float

    def __post_init__(self) -> None:
        for values in (self.pressure, self.shear, self.opening, self.slip, self.force):
            values.flags.writeable = False  # a solution never changes

    @property
    def name(self) -> str:
        """Such as "pin-lug"."""
        return self._interface.name

    @property
    def parts(self) -> tuple[str, str]:
        """The two parts. In a fit the first has the hole."""
        return self._interface.first, self._interface.second

    @property
    def nodes(self) -> tuple[Ints, Ints | None]:
        """The numbers of the nodes on each of `parts`; None for a part with no mesh."""
        return self._interface.nodes, self._interface.partners

    @property
    def closed_share(self) -> float:
        """The share of the area that carries pressure."""
        return float(self._interface.areas @ (self.pressure != 0) / self._interface.areas.sum())

    def __repr__(self) -> str:
        closed = f"{self.closed_share:.0%} closed, pressure to {self.pressure.max():.4g}"
        return f"<InterfaceState {self.name}: {closed}>"


def interface_state(
    joint: Joint, pairs: Pairs, number: int, state: State, slip: Floats
) -> InterfaceState:
    """Return the state of the joint's interface of a number."""
    face = joint.interfaces[number]
    pressure, shear = _forces_per_area(pairs, number, state.forces)
    force = joint.thickness * face.areas @ (pressure[:, None] * face.normals + shear)
    bearing = face.areas * (pressure > 0)
    gripped = ~state.status.sliding[pairs.members[number]] & bool(shear.any())
    pressure, shear, opening = nodal_contact(face, pairs, number, state)
    return InterfaceState(
        _interface=face,
        points=joint.parts[face.first].points[face.nodes],
        pressure=pressure,
        shear=shear,
        opening=opening,
        slip=slip,
        force=force,
        sliding_share=float(bearing @ ~gripped / bearing.sum()) if bearing.any() else 0.0,
    )


def nodal_contact(
    face: Interface, pairs: Pairs, number: int, state: State
) -> tuple[Floats, Floats, Floats]:
    """Return the pressure (n,), the friction (n, dim) and the opening (n,) of an interface."""
    members = pairs.members[number]
    pressure, friction = _forces_per_area(pairs, number, state.forces)
    opening = np.maximum(state.gaps[members], 0.0) * (pressure == 0)
    if "triangle6" in face.faces:
        pressure, friction = _tractions_to_corners(face, pressure, friction)
        opening = _opening_to_corners(face, opening) * (pressure == 0)
    return pressure, friction, opening


def _forces_per_area(pairs: Pairs, number: int, forces: Floats) -> tuple[Floats, Floats]:
    """Return each node's normal force (n,) and friction (n, dim), over its share of the area."""
    members = pairs.members[number]
    areas = pairs.areas[members]
    bears = pairs.tied[members] | (forces[members] > _ROUND_OFF * np.abs(forces).max())
    friction = np.where(bears[:, None], pairs.tangential(number, forces), 0.0)
    return np.where(bears, forces[members], 0.0) / areas, friction / areas[:, None]


def _tractions_to_corners(
    face: Interface, pressure: Floats, friction: Floats
) -> tuple[Floats, Floats]:
    """Return pressure and friction, spread to the corners of 6-node faces, which bear none.

    Each corner takes the mean over the sides that bear around it, with the weights of a linear
    cell, and each mid-side node that bears takes the mean of its corners.
    """
    middles, ends = face.triangle_sides()
    corners, bears = np.unique(ends), pressure > 0
    # Columns: the forces, the area that bears, and all the area.
    nodal = np.column_stack([pressure, friction, bears, np.ones(len(bears))]) * face.areas[:, None]
    gathered = nodal.copy()
    np.add.at(gathered, ends, nodal[middles, None] / 2)
    closed = gathered[:, -2] / gathered[:, -1]
    values = gathered[:, :-2] / (np.maximum(closed, 1 / 3) * gathered[:, -1])[:, None]
    values[middles] = values[ends].mean(axis=1) * bears[middles, None]
    values[corners] *= closed[corners, None] > 0.5
    return values[:, 0], values[:, 1:]


def _opening_to_corners(face: Interface, opening: Floats) -> Floats:
    """Return the opening, which at the corner of a 6-node face is the mean of the sides there."""
    middles, ends = face.triangle_sides()
    sides = np.bincount(ends.ravel(), minlength=len(opening))
    total = np.bincount(ends.ravel(), np.repeat(opening[middles], 2), len(opening))
    return np.where(sides > 0, total / np.maximum(sides, 1), opening)

"""What the user says about a mesh file. Coordinates are in the file's own axes and unit."""

from dataclasses import dataclass
from typing import Literal

Window = tuple[tuple[str, tuple[float, float]], ...]
"""The range of any of "x", "y", "z" and "radius", the distance from the hole's axis."""

Selection = str | Window
Vector = tuple[float, ...]


@dataclass(frozen=True)
class GapOptions:
    """Two surfaces that bear on each other. `role` names the table with its fit and friction."""

    between: tuple[Selection, ...]
    role: str
    has_fit: bool
    has_friction: bool


@dataclass(frozen=True, kw_only=True)
class MeshOptions:
    """`scale` turns the file's lengths into the case's, in which the radii and thickness are.

    `parts` gives the cell set of each part; without one, the lug is every other cell.
    """

    dimension: int
    scale: float
    hole_radius: float
    pin_radius: float
    thickness: float
    hole: str | None
    hole_centre: Vector | None
    hole_axis: Vector | None
    tip_direction: Vector | None
    support: tuple[Selection, ...]
    support_kind: Literal["clamped", "roller"]
    load: Selection | None
    parts: tuple[tuple[str, str], ...]
    gaps: tuple[GapOptions, ...]

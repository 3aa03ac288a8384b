"""The dimensions of the parts of a joint. They are nominal: a fit is never meshed."""

from dataclasses import dataclass
from typing import Literal

from meshing._outlines._edges import Outline


@dataclass(frozen=True)
class Collar:
    """A flange, a head or a washer, by its outer radius."""

    radius: float
    thickness: float


@dataclass(frozen=True, kw_only=True)
class Lug:
    outline: Outline
    hole_radius: float
    thickness: float
    chamfer: float = 0.0
    support: Literal["clamped", "roller"] = "clamped"


@dataclass(frozen=True, kw_only=True)
class Bushing:
    """`sides` are those of the lug, +1 or -1 in z, on which there is a flange."""

    inner_radius: float
    flange: Collar | None = None
    sides: tuple[int, ...] = (1,)
    fillet: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Pin:
    elastic: bool = False
    inner_radius: float = 0.0
    head: Collar | None = None


@dataclass(frozen=True, kw_only=True)
class Clevis:
    """Two cheeks, drawn like a lug, then turned so that their far ends lie towards `angle`.

    `gap` is the clear distance to the lug, or to its flange or washer. The faces on either side of
    it are an interface only if they `may_touch`.
    """

    outline: Outline
    thickness: float
    gap: float
    angle: float
    may_touch: bool


@dataclass(frozen=True, kw_only=True)
class Rotor:
    """What Carrier's (1988) joint has beyond an assembly: a forked blade and two lug shanks.

    The blade's nose is a half circle about the pin. `slot_length` runs from the nose to the start
    of the slot's fillets, and `blade_length` from the pin's axis to the loaded end.
    """

    sleeve_radius: float
    liner_radius: float
    shank_thickness: float
    shank_spacing: float
    inner_face_radius: float
    outer_face_radius: float
    blade_thickness: float
    blade_width: float
    tine_thickness: float
    slot_length: float
    slot_fillet: float
    blade_length: float


@dataclass(frozen=True, kw_only=True)
class Assembly:
    """A lug and what goes with it."""

    lug: Lug
    pin: Pin = Pin()
    bushing: Bushing | None = None
    washer: Collar | None = None
    clevis: Clevis | None = None

    @property
    def pin_radius(self) -> float:
        return self.bushing.inner_radius if self.bushing else self.lug.hole_radius

    @property
    def slenderness(self) -> float:
        """The largest ratio of a hole's radius to the thinnest wall round it."""
        plates = [(self.lug.outline, self.lug.hole_radius)]
        plates += [(self.clevis.outline, self.pin_radius)] if self.clevis else []
        return max(hole / (outline.inner_radius - hole) for outline, hole in plates)

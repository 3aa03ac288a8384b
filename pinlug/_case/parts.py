"""The tables of a case that describe the parts: each is a shape, with its material and fit.

Keys are listed from the last base to the first: the material, the dimensions, and then the fit.
"""

from contact._fits import Fit, Friction
from fe._tables import Name, Table
from meshing import BushingShape, ClevisShape, LugShape, PinShape
from meshing._part_shapes import RotorShape, WasherShape


class _OfMaterial(Table):
    material: Name


class _OfOptionalMaterial(Table):
    material: Name | None = None


class _OfRotorMaterials(Table):
    blade_material: Name
    sleeve_material: Name
    liner_material: Name


class Lug(LugShape, _OfMaterial):
    """The [lug] table: the keys of `meshing.LugShape`, and a `material`."""


class Pin(Fit, PinShape, _OfMaterial):
    """The [pin] table: the keys of `meshing.PinShape` and `contact.Fit`, and a `material`."""

    material: Name = "rigid"
    friction: Friction = 0.0

    @property
    def rigid(self) -> bool:
        """Whether the pin is taken as rigid, and so has no mesh."""
        return self.material.lower() == "rigid"


class Bushing(Fit, BushingShape, _OfMaterial):
    """The [bushing] table: the keys of `meshing.BushingShape` and `contact.Fit`, a `material`."""

    friction: Friction = 0.0


class Clevis(Fit, ClevisShape, _OfOptionalMaterial):
    """The [clevis] table: the keys of `meshing.ClevisShape` and `contact.Fit`, and a `material`.

    What is left out is taken from the lug, the fit and friction from the pin, and the `angle`
    from the first load.
    """


class Washers(WasherShape, _OfMaterial):
    """The [washers] table."""

    friction: Friction = 0.0


class Rotor(RotorShape, _OfRotorMaterials):
    """The [rotor] table."""

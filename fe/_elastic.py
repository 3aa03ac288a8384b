"""Isotropic linear elasticity, and tensors stored as (xx, yy, zz, xy, yz, xz)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError

_SQUARE = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, slots=True)
class HookesLaw:
    """Hooke's law. Without `plane_stress`, a 2D mesh is in plane strain.

    Shear strains are tensor components: half the engineering shear.
    """

    modulus: float
    poisson: float
    plane_stress: bool = False

    @property
    def shear(self) -> float:
        return self.modulus / (2 * (1 + self.poisson))

    @property
    def lame(self) -> float:
        """Lamé's first constant, reduced in plane stress."""
        return 2 * self.shear * self.poisson / (1 - self.poisson * (1 if self.plane_stress else 2))

    def mismatch(self, other: "HookesLaw | None") -> float:
        """Return Dundurs's beta of this material and another, or a rigid one; 0 if they are alike.

        It measures how much a pressure between the two makes their surfaces slide.
        """
        difference = total = 0.0
        for sign, law in ((1, self), (-1, other)):
            if law is not None:
                kappa = (law.lame + 3 * law.shear) / (law.lame + law.shear)
                difference += sign * (kappa - 1) / law.shear
                total += (kappa + 1) / law.shear
        return difference / total

    def stress(self, strain: Floats) -> Floats:
        """Return the stress of a strain, (..., 6)."""
        stress = 2 * self.shear * strain
        normal = 2 if self.plane_stress else 3
        stress[..., :normal] += self.lame * strain[..., :normal].sum(axis=-1, keepdims=True)
        stress[..., normal:3] = 0.0
        return stress

    def strain(self, stress: Floats) -> Floats:
        """Return the strain of a stress, (..., 6)."""
        strain = stress / (2 * self.shear)
        strain[..., :3] -= self.poisson / self.modulus * stress[..., :3].sum(axis=-1, keepdims=True)
        return strain


def as_matrices(tensors: Floats) -> Floats:
    """Return (..., 6) tensors as (..., 3, 3)."""
    return tensors[..., _SQUARE]


def turned(tensors: Floats, angles: Floats) -> Floats:
    """Return tensors in axes turned anticlockwise about z, by radians.

    Turning by a point's own angle gives polar components: (rr, tt, zz, rt, tz, rz).
    """
    xx, yy, zz, xy, yz, xz = np.moveaxis(tensors, -1, 0)
    c, s = np.cos(angles), np.sin(angles)
    rr = xx * c * c + yy * s * s + 2 * xy * s * c
    rt = (yy - xx) * s * c + xy * (c * c - s * s)
    return np.stack([rr, xx + yy - rr, zz, rt, yz * c - xz * s, xz * c + yz * s], axis=-1)


def polar(tensors: Floats, points: Floats) -> Floats:
    """Return the polar components, about the z axis, of tensors at points."""
    return turned(tensors, np.arctan2(points[:, 1], points[:, 0]))


def von_mises(stress: ArrayLike) -> Floats:
    """Return the von Mises stress, (...), of tensors (..., 6) stored as xx, yy, zz, xy, yz, xz.

    It is the square root of 3/2 s:s, where s is the deviator, in the tensors' own unit.

    >>> import fe
    >>> fe.von_mises([[100, 0, 0, 0, 0, 0], [0, 0, 0, 100, 0, 0]]).round(1)
    array([100. , 173.2])
    """
    stress = np.asarray(stress)
    if stress.dtype.kind not in "fiu" or stress.shape[-1:] != (6,) or not np.isfinite(stress).all():
        raise InputError("each stress needs six finite components: xx, yy, zz, xy, yz, xz.")
    deviator = stress[..., :3] - stress[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (deviator**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))

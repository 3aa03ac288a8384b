"""Stress along radial lines from the hole."""

from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats
from fe._elastic import polar
from fe._mesh import Mesh
from fe._recovery import locate
from postproc._columns import Columns

_POINTS = 41
_FURTHEST = 7.0  # hole radii


@dataclass(frozen=True, eq=False, repr=False)
class RadialLine(Columns):
    """Polar stresses from the hole to the edge, or to seven hole radii, at an angle in degrees."""

    angle: float
    z: float
    radius: Floats
    hoop_stress: Floats
    radial_stress: Floats
    shear_stress: Floats


def radial_lines(
    mesh: Mesh, stress: Floats, hole_radius: float, z: float, angles: Floats
) -> tuple[RadialLine, ...]:
    """Return the lines at some angles and one height."""
    if not len(angles):
        return ()
    ways = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])

    def points(radii: Floats) -> Floats:
        flat = (radii[..., None] * ways[:, None]).reshape(-1, 2)
        return np.column_stack([flat, np.full(len(flat), z)])[:, : mesh.dimension]

    # A point just outside tells its distance from the edge, so two passes find the edge closely.
    inside = np.full(len(angles), hole_radius)
    outside = _FURTHEST * inside
    for _ in range(2):
        radii = np.linspace(inside, outside, 25, axis=1)
        distances = locate(mesh, points(radii[:, 1:])).distances.reshape(len(angles), -1)
        first = np.cumprod(distances < 1e-5 * hole_radius, axis=1).sum(axis=1)
        inside = radii[np.arange(len(angles)), first]
        outside = radii[np.arange(len(angles)), np.minimum(first + 1, 24)]
        beyond = distances[np.arange(len(angles)), np.minimum(first, 23)]
    ends = np.maximum(inside, outside - beyond)
    radii = hole_radius + np.outer(ends - hole_radius, np.linspace(0, 1, _POINTS) ** 1.5)
    places = points(radii)
    values = polar(locate(mesh, places).weights @ stress, places).reshape(len(angles), _POINTS, 6)
    return tuple(
        RadialLine(float(angle), z, radius, line[:, 1], line[:, 0], line[:, 3])
        for angle, radius, line in zip(angles, radii, values, strict=True)
    )

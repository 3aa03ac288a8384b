"""What a user is given of the stress round a hole."""

from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats
from postproc._columns import Columns
from postproc._hole import HoleProfile


@dataclass(frozen=True, eq=False, repr=False)
class Hole(Columns):
    """Values at n points all round a hole; in 3D, at its mid-plane.

    angle : degrees from +x, anticlockwise.
    hoop_stress, pressure : tension is positive in the first, and bearing in the second.
    shear : sigma_r-theta, which friction makes.
    gap : the opening to the part within, a length.
    """

    angle: Floats
    hoop_stress: Floats
    pressure: Floats
    shear: Floats
    gap: Floats


@dataclass(frozen=True, eq=False, repr=False)
class HoleStress(Hole):
    """The values of a `Hole`, and the peaks over the whole bore.

    peak_hoop_stress : the most tensile hoop stress, between nodes too. It is often a cusp where
        contact ends, and then exceeds every value of `hoop_stress`.
    peak_angle, peak_z : where that is. `peak_z` is None in a plane joint.
    contact_arc, contact_edges : the degrees in contact and where it ends, at the mid-plane.
    """

    peak_hoop_stress: float
    peak_angle: float
    peak_z: float | None
    peak_pressure: float
    contact_arc: float
    contact_edges: tuple[float, ...]

    @staticmethod
    def _of(profile: HoleProfile) -> "HoleStress":
        return HoleStress(
            **mid_plane(profile),
            peak_hoop_stress=profile.peak,
            peak_angle=profile.peak_angle,
            peak_z=profile.peak_z if len(profile.bore.heights) > 1 else None,
            peak_pressure=float(profile.pressure.max()),
            contact_arc=profile.contact_arc,
            contact_edges=tuple(profile.edges.tolist()),
        )

    def _singles(self) -> dict[str, float]:
        return {}  # the peaks belong to no row

    def __repr__(self) -> str:
        peak = f"peak hoop stress {self.peak_hoop_stress:.4g} at {self.peak_angle:.1f} deg"
        return f"<HoleStress: {peak}, contact over {self.contact_arc:.1f} deg>"


def mid_plane(profile: HoleProfile) -> dict[str, Floats]:
    """Return the arrays of a `Hole`."""
    row = profile.bore.middle
    return {
        "angle": np.degrees(profile.bore.angles).round(9),
        "hoop_stress": profile.hoop[row].copy(),
        "pressure": profile.pressure[row].copy(),
        "shear": profile.shear[row].copy(),
        "gap": profile.gap[row].copy(),
    }

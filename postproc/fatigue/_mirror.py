"""Results of a mirrored load case from the solved one, as in Carrier's YMIR (1988, App. M)."""

from collections.abc import Mapping

import numpy as np

from fe._arrays import Floats, Ints
from fe._errors import InputError
from fe._near import coincident

# A reflection reverses both shear stresses that involve its axis; YMIR reverses only one.
_SIGNS = {"y": np.array([1, 1, 1, -1, -1, 1]), "z": np.array([1, 1, 1, 1, -1, -1])}
_TOLERANCE = 1e-5  # of a part's size


def reflection(plane: str) -> Floats:
    """Return the factors on x, y and z that reflect a vector in the plane y = 0 or z = 0."""
    return np.where(np.array(list("xyz")) == plane, -1.0, 1.0)


def mirror_images(points: Mapping[str, Floats], plane: str) -> dict[str, tuple[str, Ints]]:
    """Return, for each set of points, the set that is its image (maybe itself) and where in it."""
    images = {}
    for name, own in points.items():
        reach = _TOLERANCE * np.ptp(own, axis=0).max()
        for other in dict.fromkeys([name, *points]):
            if len(points[other]) == len(own):
                image = coincident(own * reflection(plane), points[other], reach)
                if np.all(image >= 0):
                    images[name] = other, image
                    break
        else:
            raise InputError(
                f"`mirrors`: the mesh of '{name}' has no mirror image in {plane} = 0. "
                "Solve the mirrored load as a load of its own."
            )
    return images


def mirrored(
    points: Mapping[str, Floats], stresses: Mapping[str, Floats], plane: str
) -> dict[str, Floats]:
    """Return each part's (n, 6) stresses in the mirrored load case."""
    images = mirror_images(points, plane)
    return {name: stresses[other][rows] * _SIGNS[plane] for name, (other, rows) in images.items()}

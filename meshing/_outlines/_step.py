"""The edges of one flat face in a STEP file."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from meshing._gmsh import gmsh_model
from meshing._outlines._drawing import MOST_EDGES, ROUNDING, Loop, arc_through
from meshing._outlines._edges import Edge, Points

_OPTIONS: dict[str, float | str] = {"Geometry.OCCTargetUnit": "MM", "Geometry.OCCScaling": 1}
# Splines and ellipses are followed by arcs, to this share of the face's size.
_CLOSENESS = 2e-5
_EXPORT = "export one flat face, which is then extruded to the thickness"


def read_step(name: str) -> str:
    """Return the text of a STEP file. The format is ASCII, so other bytes are only in names."""
    try:
        if Path(name).is_file():
            return Path(name).read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror or error}.") from None
    raise InputError(f"{name}: no such file. Check its name and folder.")


@lru_cache(maxsize=4)
def step_loops(text: str, millimetres: float) -> tuple[Loop, ...]:
    """Return the loops of the face, in a unit of so many `millimetres`.

    The drawing's axes are x and y for a face parallel to that plane; otherwise x and z, or y and z.
    """
    text = text.strip()
    if not text.startswith("ISO-10303-21"):
        raise InputError("this is not a STEP file, which begins with ISO-10303-21")
    if "END-ISO-10303-21" not in text:
        raise InputError("the file is cut short; export it again")
    with tempfile.TemporaryDirectory() as folder, gmsh_model(_OPTIONS) as gmsh:
        path = Path(folder, "face.step")
        path.write_text(text + "\n", encoding="ascii", errors="replace")
        try:
            gmsh.model.occ.importShapes(str(path), highestDimOnly=True)
            gmsh.model.occ.synchronize()
            return _loops(gmsh.model, millimetres)
        except InputError:
            raise
        except Exception:  # gmsh raises nothing narrower
            raise InputError("the file is damaged or holds no geometry; export it again") from None


def _loops(model: Any, millimetres: float) -> tuple[Loop, ...]:
    faces = model.getEntities(2)
    if len(faces) != 1:
        raise InputError(f"the file holds {len(faces)} faces; {_EXPORT}")
    wires = [np.abs(tags).tolist() for tags in model.occ.getCurveLoops(faces[0][1])[1]]

    def place(curve: int, shares: Floats) -> Floats:
        (low,), (high,) = model.getParametrizationBounds(1, curve)
        return model.getValue(1, curve, low + (high - low) * shares).reshape(-1, 3) / millimetres

    samples = np.vstack([place(curve, np.linspace(0, 1, 9)) for wire in wires for curve in wire])
    size = float(np.ptp(samples, axis=0).max())
    axes = _plane_axes(samples, size)

    def flat(curve: int, shares: Floats) -> Points:
        return place(curve, shares) @ axes

    loops, room = [], MOST_EDGES
    for wire in wires:
        curves = []
        for curve in wire:
            arcs = _arcs(partial(flat, curve), 0.0, 1.0, _CLOSENESS * size, f"curve {curve}")
            curves.append(list(islice(arcs, room + 1)))
            if (room := room - len(curves[-1])) < 0:
                raise InputError(f"the face needs more than {MOST_EDGES} lines and arcs")
        loops.append(_chained([curve for curve in curves if curve], ROUNDING * size))
    return tuple(loops)


def _plane_axes(samples: Floats, size: float) -> Points:
    """Return the vector whose product with a point gives its place in the plane."""
    centred = samples - samples.mean(axis=0)
    normal = np.linalg.svd(centred, full_matrices=False)[2][2]
    if np.ptp(centred @ normal) > ROUNDING * size:
        raise InputError(f"the face is not flat; {_EXPORT}")
    normal = np.where(np.abs(normal) < 1e-9, 0.0, normal)
    first, second = np.delete(np.eye(3), np.abs(normal).argmax(), axis=0)
    first -= normal * (first @ normal)
    first /= np.linalg.norm(first)
    square = np.cross(normal, first)
    return first + 1j * square * np.sign(square @ second)


def _arcs(
    curve: Callable[[Floats], Points], low: float, high: float, tolerance: float, name: str
) -> Iterator[Edge]:
    points = curve(np.linspace(low, high, 9))
    start, via, end = points[::4].tolist()
    if np.abs(points - start).max() < tolerance:
        return
    if min(abs(end - start), abs(via - start), abs(end - via)) > tolerance / 10:
        arc = arc_through(start, via, end, name)
        if abs(arc.sweep) < 5 and arc.distance(points).max() < tolerance:
            yield arc
            return
    yield from _arcs(curve, low, (low + high) / 2, tolerance, name)
    yield from _arcs(curve, (low + high) / 2, high, tolerance, name)


def _chained(curves: list[list[Edge]], tolerance: float) -> Loop:
    """Join curves end to end, whichever way each runs."""
    loop = curves.pop(0)
    while curves:
        gaps = np.abs(np.array([(c[0].start, c[-1].end) for c in curves]) - loop[-1].end)
        number, backwards = divmod(int(gaps.argmin()), 2)
        curve = curves.pop(number)
        loop += [edge.reversed() for edge in reversed(curve)] if backwards else curve
    joined = list(zip([loop[-1], *loop], loop, strict=False))
    if any(abs(before.end - edge.start) > tolerance for before, edge in joined):
        raise InputError("the face's edges do not close; mend it and export it again")
    return tuple(replace(edge, start=before.end) for before, edge in joined)

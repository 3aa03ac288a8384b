"""The interfaces of an imported mesh: a rigid pin in its holes, and gaps between its parts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Literal

import numpy as np

from fe._arrays import Bools, Floats
from fe._elements import corners_of
from fe._errors import InputError
from fe._joint import PIN, Interface
from fe._mesh import Cells, Mesh, nodes_of
from meshing._interfaces import pair_surfaces
from meshing.imported._options import GapSurfaces, NominalJoint, gap_role
from meshing.imported._placing import ROUND

COINCIDENT = 2e-4
"""Nodes are at one place if they are within this share of the hole's radius."""

Kind = Literal["fit", "face"]


def on_cylinder(points: Floats, faces: Cells, radius: float, inward: bool) -> dict[str, Bools]:
    """Mark the faces that lie on a cylinder about z, and face its axis or away from it."""
    found = {}
    for kind, nodes in faces.items():
        corners = points[corners_of(kind, nodes)]
        on = np.abs(np.hypot(corners[..., 0], corners[..., 1]) / radius - 1).max(axis=1) < 2 * ROUND
        if points.shape[1] == 2:
            normals = (corners[:, 1] - corners[:, 0])[:, ::-1] * [1, -1]
        else:
            normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        out = np.sum(normals[:, :2] * corners.mean(axis=1)[:, :2], axis=1)
        found[kind] = on & (out * (1 - 2 * inward) > 0.5 * radius * np.linalg.norm(normals, axis=1))
    return found


def picked(faces: Cells, marks: Mapping[str, Bools]) -> Cells:
    return {kind: nodes[marks[kind]] for kind, nodes in faces.items() if marks[kind].any()}


def count(faces: Cells) -> int:
    return sum(map(len, faces.values()))


def rigid_fits(parts: Mapping[str, Mesh], nominal: NominalJoint) -> Iterator[Interface]:
    """Yield the fit of a rigid pin in every hole of its size."""
    for name, mesh in parts.items():
        hole = mesh.surfaces.get("hole", {})
        if hole and picked(hole, on_cylinder(mesh.points, hole, nominal.pin_radius, True)):
            fit = pair_surfaces(parts, (name, "hole"), (PIN, ""), kind="fit", role=PIN)
            assert fit is not None
            yield fit


def gap_interfaces(
    parts: Mapping[str, Mesh],
    sides: list[dict[str, Cells]],
    gap: GapSurfaces,
    number: int,
    nominal: NominalJoint,
    notes: list[str],
) -> list[Interface]:
    """Return the interfaces between two surfaces, each given by its faces on each part.

    Faces on the cylinder of the hole or of the pin make a fit; any others bear along their normal.
    """
    key, role = f"`gaps[{number}]`", gap_role(number)
    found: dict[tuple[frozenset[str], Kind], Interface] = {}
    tolerance = COINCIDENT * nominal.hole_radius
    tried = []
    for ends in product(sides[0].items(), sides[1].items()):
        (one, own), (other, opposite) = ends
        if one == other:
            continue
        tried.append([parts[name].points[nodes_of(faces)] for name, faces in ends])
        paired = 0
        for kind, (first, faces), (second, facing) in _meetings(parts, ends, nominal):
            two = {
                first: replace(parts[first], surfaces={"": faces}),
                second: replace(parts[second], surfaces={"": facing}),
            }
            face = pair_surfaces(
                two, (first, ""), (second, ""), kind=kind, role=role, tolerance=tolerance
            )
            if face is not None:
                found.setdefault((frozenset(two), kind), _with_role(face, gap, key))
                paired += count(face.faces)
        if 0 < paired < (least := min(count(own), count(opposite))):
            notes.append(
                f"{key} joins only {paired:,} of the {least:,} faces that it selects between the "
                f"{one} and the {other}; the others have no coincident nodes and carry nothing."
            )
    if not tried:
        raise InputError(
            f"{key}: both surfaces are on the {next(iter(sides[0]))}; a gap joins two parts, "
            "each named under `parts`"
        )
    if not found:
        from scipy.spatial import KDTree

        apart = min(np.median(KDTree(other).query(own)[0]) for own, other in tried)
        raise InputError(
            f"{key}: the two surfaces have no faces with coincident nodes; a typical node is "
            f"{apart:.3g} from the nearest on the other. Mesh both alike and at one size: a fit is "
            "given as a number, never drawn"
        )
    if gap._has_fit and all(kind == "face" for _, kind in found):
        raise InputError(f"{key}: only a cylinder of the hole's or the pin's size takes a fit")
    return list(found.values())


End = tuple[str, Cells]


def _meetings(
    parts: Mapping[str, Mesh], ends: tuple[End, ...], nominal: NominalJoint
) -> Iterator[tuple[Kind, End, End]]:
    """Yield the faces of each fit, outer part first, and then those that are in no fit."""
    left = {}
    for (name, faces), other in (ends, ends[::-1]):
        points, radii = parts[name].points, {nominal.hole_radius, nominal.pin_radius}
        inward, outward = (
            {
                kind: np.any([on_cylinder(points, faces, r, way)[kind] for r in radii], axis=0)
                for kind in faces
            }
            for way in (True, False)
        )
        if bore := picked(faces, inward):
            yield "fit", (name, bore), other
        left[name] = picked(faces, {kind: ~inward[kind] & ~outward[kind] for kind in faces})
    if all(left.values()):
        first, second = sorted(left, key=list(parts).index)
        yield "face", (first, left[first]), (second, left[second])


def _with_role(face: Interface, gap: GapSurfaces, key: str) -> Interface:
    """Give the fit and the friction of the pin or the bushing in its hole to that part's role."""
    if face.first not in ("lug", "bushing") or face.second not in (PIN, "bushing"):
        return face
    if face.kind == "fit" and (gap._has_fit or gap._has_friction):
        raise InputError(
            f"{key}: the fit and the friction of the {face.second} belong in `{face.second}`; "
            "move them there"
        )
    return face if gap._has_friction else replace(face, role=face.second)

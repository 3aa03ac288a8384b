"""Maps of slip and of the Ruiz parameter on a joint's interfaces."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from contact._tractions import InterfaceState
from fe._arrays import Floats, Ints, in_space
from fe._mesh import Mesh
from postproc.fatigue._assess import Life
from postproc.fatigue._charts import Chart
from postproc.fatigue._fretting import slip_and_ruiz
from postproc.fatigue._method import StressBlock, polar_angles


class Rubbing(NamedTuple):
    """One interface in one state: the (n, 3) slip, and the sizes of the two tractions."""

    slip: Floats
    shear: Floats
    pressure: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class FrettingChart(Chart):
    """The angles in degrees, slip ranges and Ruiz parameters of each fit's nodes."""

    length_unit: str
    curves: Mapping[str, tuple[Floats, Floats, Floats]]


@dataclass(frozen=True, kw_only=True, eq=False)
class FrettingMap(Chart):
    """Solid parts, whose nodal `fields` include "slip_range" and "ruiz"."""

    length_unit: str
    meshes: Mapping[str, Mesh]
    fields: Mapping[str, Mapping[str, Floats]]
    hole_radius: float


def rubbing_of(interfaces: Iterable[InterfaceState]) -> dict[str, Rubbing]:
    """Return what fretting needs of each interface."""
    return {
        face.name: Rubbing(
            in_space(face.slip), np.linalg.norm(face.shear, axis=1), np.maximum(face.pressure, 0.0)
        )
        for face in interfaces
    }


def add_fretting(
    life: Life,
    faces: Iterable[InterfaceState],
    points: Mapping[str, Floats],
    rubbing: Sequence[Sequence[Mapping[str, Rubbing]]],
    labels: tuple[str, str, str],
) -> None:
    """Add the greatest slip range and Ruiz parameter of any block to the fields and the results.

    `rubbing` holds every state of every block, and `labels` the title and the units of length and
    stress. Without friction the pressure stands in for the shear, as if friction were 1.
    """
    rows, curves = [], {}
    for part, fields in life.fields.items():
        fields["slip_range"], fields["ruiz"] = np.zeros((2, len(points[part])))
    for face in faces:
        states = [[state[face.name] for state in block] for block in rubbing]
        rough = any(state.shear.any() for block in states for state in block)
        for part, nodes in zip(face.parts, face.nodes, strict=True):
            if nodes is None or part not in life.fields:
                continue
            each = map(partial(_on_side, part, nodes, rough), life.blocks, states)
            slip, ruiz = np.max(list(each), axis=0)
            np.maximum.at(life.fields[part]["slip_range"], nodes, slip)
            np.maximum.at(life.fields[part]["ruiz"], nodes, ruiz)
            angles = polar_angles(points[part][nodes])
            worst = np.argmin(np.where(ruiz >= ruiz.max() * (1 - 1e-6), angles, np.inf))
            rows.append(
                {
                    "interface": face.name,
                    "part": part,
                    "traction": "friction" if rough else "pressure",
                    "largest_slip_range": float(slip.max()),
                    "ruiz": float(ruiz[worst]),
                    "position": points[part][nodes[worst]].tolist(),
                    "angle": float(angles[worst]),
                }
            )
            if face._interface.kind == "fit" and part == face.parts[0]:
                curves[face.name] = angles, slip, ruiz
    life.results["fretting"] = rows
    if curves:
        title, length, stress = labels
        life.charts["fretting.png"] = FrettingChart(
            title=title, unit=stress, length_unit=length, curves=curves
        )


def _on_side(
    part: str, nodes: Ints, rough: bool, block: StressBlock, states: Sequence[Rubbing]
) -> tuple[Floats, Floats]:
    slip = np.array([state.slip for state in states])
    traction = np.array([state.shear if rough else state.pressure for state in states])
    return slip_and_ruiz(slip, traction, block.states[part][:, nodes])

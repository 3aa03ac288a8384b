"""A joint's mesh and its sets, without materials or loads, in CalculiX's and Nastran's cards."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from fe._arrays import Floats, Ints, in_space
from fe._elements import NASTRAN_ORDERS
from fe._joint import Joint
from fe._mesh import nodes_of
from postproc.decks._calculix import element_lines, node_lines, node_set
from postproc.decks._deck import number_nodes
from postproc.decks._job import ExportJob
from postproc.decks._nastran import CARDS, card
from postproc.decks._remesh import without_centres
from postproc.decks._text import labels


@dataclass(frozen=True, eq=False)
class NumberedMesh:
    """All parts on one list of `points`, (n, 3). A surface is named as in "lug_hole"."""

    points: Floats
    parts: dict[str, dict[str, Ints]]
    surfaces: dict[str, dict[str, Ints]]


def numbered_mesh(job: ExportJob, joint: Joint) -> NumberedMesh:
    """Number the nodes of a `joint`, which is the job's as it is or after remeshing."""
    points, numbers = number_nodes(job, joint)
    parts, surfaces = {}, {}
    for name, mesh in joint.parts.items():
        parts[name] = {kind: numbers[name][cells] for kind, cells in mesh.cells.items()}
        for surface, faces in mesh.surfaces.items():
            surfaces[f"{name}_{surface}"] = {k: numbers[name][f] for k, f in faces.items()}
    surfaces = {label.lower(): surfaces[name] for name, label in labels(surfaces).items()}
    return NumberedMesh(in_space(points), parts, surfaces)


def calculix_mesh_lines(job: ExportJob) -> Iterator[str]:
    """Yield the nodes, a set of elements for each part and a set of nodes for each surface."""
    mesh = numbered_mesh(job, without_centres(job.joint))
    yield "*NODE"
    yield from node_lines(mesh.points)
    first = 1
    for name, blocks in mesh.parts.items():
        for cells in blocks.values():
            yield from element_lines(job, cells, name.upper(), first)
            first += len(cells)
    for name, faces in mesh.surfaces.items():
        yield from node_set(name.upper(), nodes_of(faces))


def nastran_mesh_lines(job: ExportJob) -> Iterator[str]:
    """Yield bulk data, with a property number for each part and a SET1 for each surface."""
    mesh = numbered_mesh(job, without_centres(job.joint))
    yield "BEGIN BULK"
    for node, place in enumerate(mesh.points.tolist(), 1):
        yield card("GRID", node, None, *place)
    numbers = count(1)
    for pid, (name, blocks) in enumerate(mesh.parts.items(), 1):
        yield f"$ PID {pid} is {name}"
        for kind, cells in blocks.items():
            for nodes in cells[:, NASTRAN_ORDERS.get(kind, slice(None))] + 1:
                yield _integers(CARDS[kind], np.r_[next(numbers), pid, nodes])
    for sid, (name, faces) in enumerate(mesh.surfaces.items(), 1):
        yield f"$ SET {sid} is {name}"
        yield _integers("SET1", np.r_[sid, nodes_of(faces) + 1])
    yield "ENDDATA"


def _integers(name: str, values: Ints) -> str:
    """Return a card in small fields, which every reader takes."""
    fields = [f"{value:>8}" for value in values.tolist()]
    rows = ("".join(fields[start : start + 8]) for start in range(0, len(fields), 8))
    return f"{name:8}" + "+\n+       ".join(rows)

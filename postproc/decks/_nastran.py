"""The Nastran deck: SOL 106 with a gap element at each pair of nodes, in large fields."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from fe._arrays import Floats
from fe._elements import NASTRAN_ORDERS
from postproc.decks._deck import Deck, Equation, make_deck
from postproc.decks._job import ExportJob
from postproc.decks._remesh import for_gap_elements, with_rigid_pin
from postproc.decks._text import comments

Field = int | float | str | None

CARDS = {
    "triangle": "CTRIA3",
    "triangle6": "CTRIA6",
    "quad": "CQUAD4",
    "quad8": "CQUAD8",
    "tetra": "CTETRA",
    "tetra10": "CTETRA",
    "wedge": "CPENTA",
    "wedge15": "CPENTA",
    "hexahedron": "CHEXA",
    "hexahedron20": "CHEXA",
}
_INCREMENTS = 10


def nastran_deck(job: ExportJob) -> Deck:
    """Return the model that `nastran_lines` writes."""
    joint = for_gap_elements(job.joint)
    joint = replace(joint, interfaces=()) if job.cosine else with_rigid_pin(joint, solid=False)
    return make_deck(job, joint)


def nastran_warnings(job: ExportJob, deck: Deck) -> Iterator[str]:
    """Yield the ways in which gap elements fall short of this job."""
    faces = deck.joint.interfaces
    if job.pressed and any(job.friction(face) for face in faces):
        yield (
            "in the Nastran deck friction acts while the fits are assembled too, because a gap "
            "element's friction cannot change between subcases."
        )
    if any({"quad8", "triangle6"} & set(face.faces) for face in faces):
        yield (
            "the Nastran deck has gap elements on 6- or 8-node faces, whose corners cannot carry "
            "their share of a pressure; expect rough stresses on those faces."
        )


def nastran_lines(job: ExportJob, deck: Deck) -> Iterator[str]:
    """Yield the lines of the input file."""
    yield "SOL 106"  # first, because pyNastran takes leading comments for directives
    yield from _note(*job.notes, *(f"Note: {text}" for text in nastran_warnings(job, deck)))
    yield from ("CEND", "TITLE = PIN-LOADED LUG, EXPORTED BY PINLUG", "ECHO = NONE")
    yield from (f"{output}(PLOT) = ALL" for output in ("DISPLACEMENT", "SPCFORCES"))
    yield from ("STRESS(PLOT,CORNER) = ALL", "NLSTRESS(PLOT) = ALL", "NLPARM = 1", "SPC = 1")
    if deck.equations:
        yield "MPC = 1"
    for number, step in enumerate(deck.steps, 1):
        yield from _note(step.title)
        yield from (f"SUBCASE {number}", f"  LOAD = {number}")
    yield "BEGIN BULK"
    yield card("PARAM", "POST", -1)
    yield card("NLPARM", 1, _INCREMENTS, None, "ITER", 1, 50, "PW", "NO")
    yield from _grids(deck)
    numbers = count(1)
    yield from _parts(job, deck, numbers)
    yield from _gaps(job, deck, numbers)
    yield from _constraints(deck, numbers)
    for number, step in enumerate(deck.steps, 1):
        yield from _note(f"Forces of subcase {number}")
        for node in np.flatnonzero(step.forces.any(axis=1)).tolist():
            yield card("FORCE", number, node + 1, 0, 1.0, *_xyz(step.forces[node]))
        if not step.forces.any():
            yield card("FORCE", number, 1, 0, 0.0, 1.0, 0.0, 0.0)
    yield "ENDDATA"


def _note(*paragraphs: str) -> list[str]:
    return comments("$", *paragraphs)


def _field(value: Field) -> str:
    """Return a value in 16 columns, the first of them blank."""
    if isinstance(value, float):
        text = f"{value + 0.0:.9E}".replace("E", "")
        value = text if len(text) < 16 else f"{value:.8E}".replace("E", "")
    return f"{'' if value is None else value:>16}"


def card(name: str, *values: Field) -> str:
    """Return a card in large fields; None leaves a field blank."""
    fields = [_field(value) for value in values]
    fields += [""] * (-len(fields) % 8)  # lines of large fields come in pairs
    lines = ["".join(fields[start : start + 4]).rstrip() for start in range(0, len(fields), 4)]
    return f"{name + '*':8}" + "\n*       ".join(lines).rstrip()


def _xyz(vector: Floats) -> list[float]:
    return [*vector.tolist(), 0.0][:3]


def _grids(deck: Deck) -> Iterator[str]:
    idle = 3456 if deck.joint.dimension == 2 else 456
    for node, place in enumerate(deck.points):
        if node in deck.freedoms:
            yield from _note(f"T1 of this grid: {deck.freedoms[node]}")
        fixed = 23456 if node in deck.freedoms else idle
        yield card("GRID", node + 1, None, *_xyz(place), None, fixed)


def _parts(job: ExportJob, deck: Deck, numbers: Iterator[int]) -> Iterator[str]:
    for label, (part, material) in enumerate(job.ideal.laws.items(), 1):
        if part not in deck.joint.parts:
            continue
        yield from _note(f"Part: {part}")
        yield card("MAT1", label, float(material.modulus), None, float(material.poisson))
        if deck.joint.dimension == 3:
            yield card("PSOLID", label, label)
        else:
            bending = None if material.plane_stress else -1  # -1 asks for plane strain
            yield card("PSHELL", label, label, float(job.joint.thickness), bending)
        for kind, cells in deck.joint.parts[part].cells.items():
            for nodes in (
                deck.numbers[part][cells[:, NASTRAN_ORDERS.get(kind, slice(None))]] + 1
            ).tolist():
                yield card(CARDS[kind], next(numbers), label, *nodes)


def _gaps(job: ExportJob, deck: Deck, numbers: Iterator[int]) -> Iterator[str]:
    """Yield gaps whose x axis runs from the inner part's grid to the outer's."""
    frames: dict[tuple[float, ...], int] = {}
    for face in deck.joint.interfaces:
        if face.kind == "slide":
            continue
        yield from _note(f"Gaps: {face.name}")
        ends = deck.numbers[face.second][face.partners], deck.numbers[face.first][face.nodes]
        stiffnesses = job.penalty(face) * job.joint.thickness * face.areas
        friction = float(job.friction(face))
        for inner, outer, normal, gap, stiffness in zip(
            *ends, face.normals, job.gaps(face), stiffnesses, strict=True
        ):
            along = tuple(_xyz(normal.round(12)))
            if along not in frames:
                frames[along] = len(frames) + 1
                aside = np.eye(3)[2 if abs(along[2]) < 0.9 else 0]
                z_axis = _xyz(aside - (aside @ along) * np.array(along))
                yield card("CORD2R", frames[along], None, 0.0, 0.0, 0.0, *z_axis, *along)
            number = next(numbers)
            rubbing = (job.stick * stiffness, friction, friction) if friction else ()
            yield card("PGAP", number, gap, None, stiffness, None, *rubbing)
            yield card("CGAP", number, number, inner + 1, outer + 1, *[None] * 3, frames[along])


def _constraints(deck: Deck, numbers: Iterator[int]) -> Iterator[str]:
    yield from _note("Supports, and the rigid motions that no contact resists")
    for axis, column in enumerate(deck.held.T, 1):
        if column.any():
            yield card("SPC1", 1, axis, *(np.flatnonzero(column) + 1))
    if len(fixed := deck.steps[-1].fixed):
        yield card("SPC1", 1, 1, *(fixed + 1))
    yield from _note("Weak springs that hold the other rigid motions until contact does")
    for node in deck.freedoms:
        yield card("CELAS2", next(numbers), deck.spring, node + 1, 1)
    yield from _note("Sliding faces, a roller's mean position, and the rigid motions")
    yield from map(_constraint, deck.equations)


def _constraint(terms: Equation) -> str:
    fields: list[Field] = [1]
    for index, (node, axis, factor) in enumerate(terms):
        if index > 0 and index % 2 == 0:  # two terms fill a line, but for a blank at each end
            fields += [None, None]
        fields += [node + 1, axis + 1, float(factor)]
    return card("MPC", *fields)

"""Remeshing, on one sheared cell of every kind."""

import numpy as np
import pytest

from fe._elements import KINDS, element
from fe._joint import PIN, Interface, Joint
from fe._mesh import Mesh, nodes_of
from postproc.decks._remesh import for_gap_elements, with_rigid_pin, without_centres
from postproc.decks._text import labels

CELLS = [kind for kind in KINDS if not kind.startswith("line")]


def one_cell(kind, side=0):
    """Return a joint of one cell, with a rigid pin against one of its faces."""
    nodes = element(kind).nodes
    skew = np.eye(nodes.shape[1]) + np.random.default_rng(3).uniform(
        -0.2, 0.2, [nodes.shape[1]] * 2
    )
    mesh = Mesh(nodes @ skew + 10, {kind: np.arange(len(nodes))[None]})
    name, face = [(k, face) for k, faces in mesh._boundary().items() for face in faces][side]
    mesh = Mesh(mesh.points, mesh.cells, {"hole": {name: face[None]}})
    touching = Interface(
        name="touching",
        kind="face",
        role="pin",
        first="lug",
        second=PIN,
        faces=mesh.surfaces["hole"],
        nodes=np.sort(face),
        partners=None,
        normals=-mesh.surface_normals("hole")[:, : mesh.dimension],
        areas=np.ones(len(face)),
        gaps=np.zeros(len(face)),
    )
    return Joint(parts={"lug": mesh}, roles={"lug": "lug"}, interfaces=(touching,), supports=())


@pytest.mark.parametrize("kind", CELLS)
@pytest.mark.parametrize("remesh", [without_centres, for_gap_elements])
def test_volume_and_surface_are_kept(kind, remesh):
    joint = one_cell(kind)
    changed = remesh(joint)
    old, new = joint.parts["lug"], changed.parts["lug"]
    assert all(new._jacobians(*block).min() > 0 for block in new.cells.items())
    for before, after in ((old.cells, new.cells), (old.surfaces["hole"], new.surfaces["hole"])):
        was, now = old._nodal_measures(before), new._nodal_measures(after)
        assert now.sum() == pytest.approx(was.sum())
        assert now @ new.points == pytest.approx(was @ old.points)
    assert changed.interfaces[0].nodes.tolist() == nodes_of(new.surfaces["hole"]).tolist()


@pytest.mark.parametrize("kind", CELLS)
@pytest.mark.parametrize("side", [0, -1])
def test_a_rigid_pins_skin_lies_against_the_face_and_is_not_inside_out(kind, side):
    joint = with_rigid_pin(without_centres(one_cell(kind, side)), solid=True)
    lug, skin, face = joint.parts["lug"], joint.parts[PIN], joint.interfaces[0]
    assert skin.points[face.partners] == pytest.approx(lug.points[face.nodes])
    assert all(skin._jacobians(*block).min() > 0 for block in skin.cells.items())
    assert ((skin.points - lug.points[face.nodes[0]]) @ face.normals[0]).max() < 1e-12


def test_labels_are_plain_and_distinct():
    found = labels(["a b", "A_B", "a,b", "*" * 99])
    assert len(set(found.values())) == 4
    assert all(label.replace("_", "A").isalnum() and len(label) < 60 for label in found.values())

import numpy as np
import pytest
from scipy.spatial import KDTree

from fe._elements import element
from pinlug._case import load_case

LUG = {"material": "alloy", "hole_diameter": 20.0, "width": 40.0, "thickness": 10.0, "length": 60.0}


@pytest.fixture
def make_case():
    """Return a maker of cases from changes to a plain lug; a key set to None is dropped."""

    def make(lug=(), **tables):
        return load_case(
            {
                "units": "mm-N-MPa",
                "materials": {"alloy": {"E": 70000, "nu": 0.3}},
                "lug": {k: v for k, v in {**LUG, **dict(lug)}.items() if v is not None},
                "loads": [{"name": "pull", "force": 1000}],
                **tables,
            }
        )

    return make


@pytest.fixture
def check():
    return Checks


class Checks:
    @staticmethod
    def volume(mesh):
        return mesh._nodal_measures(mesh.cells).sum()

    @staticmethod
    def area(mesh, surface):
        return mesh._nodal_measures(mesh.surfaces[surface]).sum()

    @staticmethod
    def mirrors(mesh, image, axis):
        """Assert that one mesh is exactly another's image, with no cell across the plane."""
        ((_, cells),), ((_, others),) = mesh.cells.items(), image.cells.items()
        flipped = mesh.points * np.where(np.arange(mesh.dimension) == axis, -1, 1)
        distances, twin = KDTree(image.points).query(flipped)
        assert distances.max() <= 1e-12 * np.abs(flipped).max()
        assert set(map(frozenset, twin[cells].tolist())) == set(map(frozenset, others.tolist()))
        side = mesh.points[cells, axis]
        assert (side.min(axis=1) * side.max(axis=1) >= 0).all()

    @classmethod
    def sound(cls, joint):
        assert set(joint.roles) == set(joint.parts)
        assert len({face.name for face in joint.interfaces}) == len(joint.interfaces)
        for mesh in joint.parts.values():
            cls._sound_part(mesh)
        for face in joint.interfaces:
            cls._sound_interface(joint, face)

    @staticmethod
    def _sound_part(mesh):
        ((kind, cells),) = mesh.cells.items()
        assert mesh._jacobians(kind, cells).min() > 0
        slopes = element(kind).gradients(element(kind).nodes)
        assert np.linalg.det(slopes @ mesh.points[cells][:, None]).min() > 0
        assert len(np.unique(cells)) == len(mesh.points)
        assert not KDTree(mesh.points).query_pairs(1e-9 * np.abs(mesh.points).max())
        ((face, boundary),) = mesh._boundary().items()
        named = np.vstack([faces[face] for faces in mesh.surfaces.values()])
        assert _directed_sides(named) == _directed_sides(boundary)
        if "hole" in mesh.surfaces:
            hole = mesh.points[mesh.surface_nodes("hole")]
            place = hole[:, 0] + 1j * hole[:, 1]
            assert np.ptp(np.abs(place)) < 1e-12 * np.abs(place[0])
            around = len(hole) // (len(np.unique(hole[:, 2])) if mesh.dimension == 3 else 1)
            steps = np.angle(place) * around / (2 * np.pi)
            assert np.abs(steps - steps.round()).max() < 1e-9
            assert np.ptp(np.bincount(steps.round().astype(int) % around, minlength=around)) == 0

    @staticmethod
    def _sound_interface(joint, face):
        first = joint.parts[face.first]
        assert face.areas.min() > 0
        assert np.abs(np.linalg.norm(face.normals, axis=1) - 1).max() < 1e-12
        if face.second not in joint.parts:
            assert face.partners is None
            return
        second = joint.parts[face.second]
        apart = first.points[face.nodes] - second.points[face.partners]
        error = apart - face.gaps[:, None] * face.normals
        assert np.abs(error).max() < 1e-10 * np.abs(second.points).max()
        assert len(np.unique(face.partners)) == len(face.nodes)


def _directed_sides(faces):
    corners = faces[:, : 4 if faces.shape[1] == 9 else 2]
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)[:, : len(faces[0]) // 2]
    return sorted(map(tuple, ends.reshape(-1, 2).tolist()))

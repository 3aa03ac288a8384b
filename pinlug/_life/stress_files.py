"""Stresses that the user already has: fields in a file that meshio reads, or a point's."""

import contextlib
import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, get_args

import numpy as np

from fe._arrays import Floats, Ints, in_space
from fe._elements import KINDS
from fe._errors import InputError
from fe._mesh import Mesh
from fe._tables import suggest
from pinlug._life.job import Component, Stresses
from postproc.fatigue._method import SurfaceNodes

MOST_BYTES = 2 * 10**9
_ORDER = get_args(Component)


def read_mesh(path: Path) -> Any:
    """Return the meshio mesh in a file."""
    import meshio

    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the name in [[stresses]].")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path}: larger than {MOST_BYTES / 1e9:g} GB. Export the critical part.")
    chatter = io.StringIO()
    try:  # meshio prints its complaints, and then exits
        with contextlib.redirect_stdout(chatter), contextlib.redirect_stderr(chatter):
            mesh = meshio.read(path)
            mesh.points = np.asarray(mesh.points, dtype=float)
    except ImportError as error:
        raise InputError(f"{path}: this format needs a package; pip install {error.name}") from None
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, Exception) else ""
        raise InputError(
            f"{path}: meshio cannot read it ({cause[:200] or 'the content does not fit its name'})"
            ". Export it again, for example as .vtu."
        ) from None
    points = mesh.points
    if points.ndim != 2 or points.shape[1] > 3 or not (points.size and abs(points).max() <= 1e30):
        raise InputError(f"{path}: its nodes are missing, or not finite. Export it again.")
    mesh.points = in_space(points)
    return mesh


def read_stresses(entries: Sequence[Stresses], folder: Path) -> tuple[Any, Floats]:
    """Return the mesh, which is None for a single point, and the (states, nodes, 6) stresses."""
    first, states, last = None, [], None
    for number, entry in enumerate(entries, 1):
        where = f"stresses[{number}]"
        if entry.file is None:
            values = np.array([entry.value])
        else:
            if entry.file != last:
                mesh, last = read_mesh(folder / entry.file), entry.file
            where, first = f"{where}: {entry.file}", first or mesh
            reach = 1e-4 * np.ptp(first.points, axis=0).max()
            if mesh.points.shape != first.points.shape or (
                np.abs(mesh.points - first.points).max() > reach
            ):
                raise InputError(
                    f"{where}: its nodes are not those of {entries[0].file}. Export every state on "
                    "the same undeformed mesh."
                )
            values = _field(mesh, entry, where)
        states.append(entry.scale * _tensors(values, entry.components, where))
    return first, np.array(states)


def _field(mesh: Any, entry: Stresses, where: str) -> Floats:
    data, names = mesh.point_data, entry.field
    if not names:
        tensors = [name for name, values in data.items() if np.size(values[:1]) in (6, 9)]
        named = [name for name in data if name == entry.name]
        named = named or [name for name in data if name.lower() == "stress"]
        if not named and (len(tensors) != 1 or "strain" in tensors[0].lower()):
            have = ", ".join(map(str, data)) or "none; average cell values to the nodes first"
            raise InputError(f"{where}: say which field is the stress. Its nodal fields: {have}.")
        names = tuple(named[:1] or tensors)
    for name in names:
        if name in mesh.cell_data and name not in data:
            raise InputError(f"{where}: '{name}' is on cells. Export it at the nodes.")
        if name not in data:
            raise InputError(f"{where}: there is no nodal field '{name}'. {suggest(name, data)}")
    values = np.hstack([np.reshape(data[name], (len(mesh.points), -1)) for name in names])
    if (bad := ~(np.abs(values) <= 1e30).all(axis=1)).any():
        raise InputError(
            f"{where}: the stress at node {bad.argmax()} (counted from 0) is not a finite number. "
            "Export only nodes that have results."
        )
    return values.astype(float)


def _tensors(values: Floats, components: Sequence[str], where: str) -> Floats:
    width = values.shape[1]
    if width == 9 and not components:
        full = values.reshape(-1, 3, 3)
        return ((full + full.swapaxes(1, 2)) / 2)[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    if len(names := components or {1: _ORDER[:1], 6: _ORDER}.get(width, ())) != width:
        raise InputError(
            f"{where}: the stress has {width} components. Name each of them in order, as in "
            'components = ["xx", "yy", "xy"].'
        )
    tensors = np.zeros((len(values), 6))
    tensors[:, [_ORDER.index(name) for name in names]] = values
    return tensors


def _without_normals(nodes: Ints) -> tuple[Ints, Floats]:
    return nodes, np.zeros((len(nodes), 3))


def node_sets(mesh: Any) -> dict[str, SurfaceNodes]:
    """Return the mesh's node sets, and its nodal fields of zeros and ones, as surfaces."""
    sets = {name: np.unique(nodes).astype(np.int64) for name, nodes in mesh.point_sets.items()}
    for name, values in mesh.point_data.items():
        if np.size(values) == len(mesh.points) and np.isin(values, (0, 1)).all():
            sets[name] = np.flatnonzero(values)
    return {name: partial(_without_normals, nodes) for name, nodes in sets.items() if nodes.size}


def part_count(mesh: Any) -> int:
    """Return how many parts the cell array `part` of a run's VTU file names."""
    return len({part for block in mesh.cell_data.get("part", ()) for part in np.unique(block)})


def drawable(mesh: Any) -> Mesh | None:
    """Return the solid cells of a meshio mesh, or those of a mesh that is flat in z, if any."""
    dimension = 3 if np.ptp(mesh.points[:, 2]) else 2
    kinds = {block.type for block in mesh.cells if block.dim == dimension and block.type in KINDS}
    cells = {kind: mesh.get_cells_type(kind).astype(np.int64) for kind in sorted(kinds)}
    return Mesh(mesh.points[:, :dimension], cells) if cells else None

"""gmsh's .msh files, through meshio. Physical groups are the sets."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

import numpy as np

from fe._arrays import Floats, Ints
from fe._errors import InputError
from fe._mesh import Cells
from meshing.imported._file import FileCells, MeshFile

# meshio leaves these cells in gmsh's order.
_WEDGE18 = [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16]
_LOCK = threading.Lock()


def read_msh(data: bytes) -> MeshFile:
    """Read version 2.2 or 4.1, as text or binary."""
    with _meshio() as meshio, TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        (path := Path(folder) / "mesh.msh").write_bytes(data)  # meshio needs a real file
        try:
            mesh = meshio.gmsh.read(path)
            return _converted(mesh)
        except Exception as error:  # meshio raises whatever a damaged file leads to
            raise InputError(
                f"this gmsh file is damaged or cut short ({str(error)[:100] or 'no header'}); "
                "save it again as version 4.1 or 2.2"
            ) from None


def write_msh(path: Path, points: Floats, groups: Mapping[str, Cells]) -> None:
    """Write version 2.2 as text, with a physical group for each name."""
    import meshio

    blocks, tags, names = [], [], {}
    for tag, (name, group) in enumerate(groups.items(), 1):
        for kind, cells in group.items():
            order = np.argsort(_WEDGE18) if kind == "wedge18" else slice(None)
            blocks.append(meshio.CellBlock(kind, cells[:, order]))
            tags.append(np.full(len(cells), tag))
            names[name] = tag, blocks[-1].dim
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    mesh = meshio.Mesh(points, blocks, cell_data=data, field_data=names)
    meshio.gmsh.write(path, mesh, "2.2", binary=False, float_fmt=".15g")


@contextmanager
def _meshio() -> Iterator[Any]:
    """Yield meshio, mended for the moment.

    Version 5.3.5 forgets that a 15-node wedge is a solid, and its Mesh refuses a file in which only
    some entities are in physical groups, as gmsh writes with Mesh.SaveAll.
    """
    import meshio
    from meshio._mesh import topological_dimension
    from meshio.gmsh import _gmsh41

    topological_dimension.setdefault("wedge15", 3)
    with _LOCK, ExitStack() as undo:
        undo.callback(setattr, _gmsh41, "Mesh", _gmsh41.Mesh)
        _gmsh41.Mesh = lambda points, cells, **rest: SimpleNamespace(
            points=points, cells=cells, **rest
        )
        yield meshio


def _converted(mesh: Any) -> MeshFile:
    blocks = []
    for block in mesh.cells:
        cells = block.data[:, _WEDGE18 if block.type == "wedge18" else slice(None)]
        blocks.append(FileCells(block.type, cells.astype(np.int64), np.zeros(len(cells), np.int64)))
    if any(block.cells.min(initial=0) < 0 for block in blocks):
        raise ValueError("an element uses a node that is not defined")
    starts = MeshFile(mesh.points, blocks).starts
    groups: dict[str, list[Ints]] = {}
    names = {(int(tag), int(dim)): name for name, (tag, dim) in mesh.field_data.items()}
    for name in names.values() & mesh.cell_sets.keys():  # only these tell of overlapping groups
        groups[name] = [
            start + some.astype(np.int64)
            for start, some in zip(starts, mesh.cell_sets[name], strict=False)
        ]
    if len(tags := mesh.cell_data.get("gmsh:physical", ())) == len(blocks):
        for start, block, own in zip(starts, mesh.cells, tags, strict=False):
            for tag in np.unique(own[own != 0]).tolist():
                unnamed = f"{('point', 'curve', 'surface', 'volume')[block.dim]} {abs(tag)}"
                name = names.get((abs(tag), block.dim), unnamed)
                groups.setdefault(name, []).append(start + np.flatnonzero(own == tag))
    sets = {name: np.unique(np.concatenate(some)) for name, some in groups.items()}
    return MeshFile(np.asarray(mesh.points, float), blocks, cell_sets=sets)

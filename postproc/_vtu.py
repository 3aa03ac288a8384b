"""Meshes and their nodal fields as one VTU file, for ParaView."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fe._arrays import Floats
from fe._mesh import Mesh
from postproc._output import atomic

NodalArrays = Mapping[str, Mapping[str, Floats]]
"""Nodal arrays by part and by name."""


def write_vtu(
    path: Path, meshes: Mapping[str, Mesh], fields: NodalArrays, fill: Mapping[str, float]
) -> None:
    """Write all parts. The cell array "part" counts them in the order given.

    A part that lacks a field gets that field's value in `fill`, or else zero.
    """
    import meshio

    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes.values())])
    points = np.zeros((starts[-1], 3))
    cells, numbers = [], []
    arrays: dict[str, Floats] = {}
    for number, (part, mesh) in enumerate(meshes.items()):
        own = slice(starts[number], starts[number + 1])
        points[own, : mesh.dimension] = mesh.points
        for kind, nodes in mesh.cells.items():
            cells.append((kind, (nodes + own.start).astype(np.int32)))
            numbers.append(np.full(len(nodes), number, np.int32))
        for name, values in fields.get(part, {}).items():
            if name not in arrays:
                arrays[name] = np.full((len(points), *values.shape[1:]), fill.get(name, 0.0))
            arrays[name][own] = values
    with atomic(path) as scratch:
        grid = meshio.Mesh(points, cells, arrays, {"part": numbers})
        meshio.vtu.write(scratch, grid, compression=None)

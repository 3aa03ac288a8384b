"""A case's mesh and its sets, without materials or loads, as files for other programs."""

from pathlib import Path

from fe._errors import InputError
from fe._tables import suggest
from meshing.imported._msh import write_msh
from postproc._output import atomic, write_text
from postproc.decks._job import ExportJob
from postproc.decks._mesh_files import calculix_mesh_lines, nastran_mesh_lines, numbered_mesh

FILES = {"gmsh": "mesh.msh", "calculix": "mesh.inp", "nastran": "mesh.bdf"}


def mesh_file(folder: Path, format: str) -> Path:
    """Return the file that a format is written to."""
    if format not in FILES:
        raise InputError(f"no format is called '{format}'. {suggest(format, FILES)}")
    return folder / FILES[format]


def write_mesh(job: ExportJob, path: Path) -> None:
    """Write the format of a `mesh_file`. Only gmsh has nodes at the centres of cells and faces."""
    if path.suffix == ".msh":
        mesh = numbered_mesh(job, job.joint)
        with atomic(path) as scratch:
            write_msh(scratch, mesh.points, mesh.parts | mesh.surfaces)
        return
    lines = calculix_mesh_lines(job) if path.suffix == ".inp" else nastran_mesh_lines(job)
    write_text(path, "\n".join(lines) + "\n")

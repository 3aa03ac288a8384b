"""`pinlug export`."""

from typing import Annotated

import typer

from pinlug._commands._shared import CaseFile, Out, output_folder, show_warnings

Format = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help="calculix or nastran [default: both]."),
]
Symmetry = Annotated[
    bool, typer.Option("--symmetry", help="In 3D, write only the half or quarter that run solves.")
]


def export(
    case: CaseFile, out: Out = None, format: Format = None, symmetry: Symmetry = False
) -> None:
    """Write a case as CalculiX/Abaqus and Nastran decks, without solving."""
    from pinlug._export.decks import FILES
    from pinlug._export.decks import export as write

    folder = output_folder(case, out)
    show_warnings(write(case, folder, format=format, symmetry=symmetry))
    for name, file in FILES.items():
        if format in (None, name):
            print(f"Wrote {folder / file}")


def register(app: typer.Typer) -> None:
    app.command()(export)

"""`pinlug sweep`."""

import sys
from typing import Annotated

import typer

from pinlug._commands._shared import (
    CaseFile,
    NoPictures,
    Out,
    conclude,
    output_folder,
)

_Workers = Annotated[
    int | None,
    typer.Option(
        "--workers", metavar="N", help="Processes for a sweep that rebuilds [default: the cores]."
    ),
]
_Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler."),
]
_Restart = Annotated[
    bool, typer.Option("--restart", help="Discard the folder's rows instead of resuming.")
]


def sweep(
    case: CaseFile,
    out: Out = None,
    no_pictures: NoPictures = False,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
    restart: _Restart = False,
) -> None:
    """Solve a case over the values in its [sweep] table; run it again to resume."""
    from pinlug._sweep.run import sweep as solve

    folder = output_folder(case, out)
    try:
        result = solve(
            case, out=folder, workers=workers, scheduler=scheduler, restart=restart, progress=True
        )
    except KeyboardInterrupt:
        again = "again, without --restart," if restart else "again"
        print(f"Stopped. The rows so far are in {folder}; run {again} to resume.", file=sys.stderr)
        raise typer.Exit(130) from None
    conclude(
        result, folder, lambda: result._publish(folder, {} if no_pictures else result._drawings())
    )


def register(app: typer.Typer) -> None:
    app.command()(sweep)

"""Options and behaviour that the commands have in common."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pinlug._report.folder import own_folder

if TYPE_CHECKING:
    from pinlug._report.result import Result

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Output folder [default: ./<file name>-results]."),
]
NoPictures = Annotated[bool, typer.Option("--no-pictures", help="Draw no pictures.")]


def output_folder(source: Path, out: Path | None) -> Path:
    """Return the folder to write to."""
    return out if out is not None else Path(f"{source.stem}-results")


def show_warnings(warnings: Iterable[str]) -> None:
    """Print warnings where a redirected summary does not hide them."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def conclude(result: "Result", folder: Path, write: Callable[[], list[str]]) -> None:
    """Print a result, then write it, so that the figures do not wait for the pictures."""
    print(result.summary(), flush=True)
    show_warnings(result.warnings)
    show_warnings(write())
    print(f"Wrote {own_folder(folder, result._command)[0]}")

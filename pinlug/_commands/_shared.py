"""Options and behaviour that the commands have in common."""

import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Protocol

import typer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Output folder [default: ./<file name>-results]."),
]
NoPictures = Annotated[bool, typer.Option("--no-pictures", help="Draw no pictures.")]


class _Summarised(Protocol):
    @property
    def warnings(self) -> Sequence[str]: ...

    def summary(self) -> str: ...


def output_folder(source: Path, out: Path | None) -> Path:
    """Return the folder to write to."""
    return out if out is not None else Path(f"{source.stem}-results")


def show_warnings(warnings: Iterable[str]) -> None:
    """Print warnings where a redirected summary does not hide them."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def conclude(result: _Summarised, folder: Path, write: Callable[[], list[str]]) -> None:
    """Print a result, then write it, so that the figures do not wait for the pictures."""
    print(result.summary(), flush=True)
    show_warnings(result.warnings)
    show_warnings(write())
    print(f"Wrote {folder}")

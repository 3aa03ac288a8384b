"""The command line. Each module here adds its commands in `register`, and imports lazily."""

import atexit
import gc
import importlib
import pkgutil
import sys
from typing import Annotated

import typer

from fe._errors import ConvergenceError, InputError, WriteError
from pinlug._version import __version__


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pinlug {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Contact, stresses, gauge strains and fatigue life of pin-loaded lugs."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit with 0 (done), 2 (bad input) or 3 (not converged)."""
    if arguments is None:
        # The process is ours. Collecting among freshly imported modules, and again on the way
        # out, finds nothing and takes a quarter of a 2D run.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    app = typer.Typer(
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{__name__}.{module.name}").register(app)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a title need not fit the console's code page
    try:
        app(arguments, prog_name="pinlug")
    except InputError as error:
        remedy = " Choose another place with --out." if isinstance(error, WriteError) else ""
        print(f"error: {error}{remedy}", file=sys.stderr)
        sys.exit(2)
    except ConvergenceError as error:
        print(f"not converged: {error}", file=sys.stderr)
        sys.exit(3)

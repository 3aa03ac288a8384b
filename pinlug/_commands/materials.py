"""`pinlug materials`: list, show, plot and extend the material library."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fe._errors import InputError
from pinlug._commands._shared import Out, show_warnings


class System(StrEnum):
    metric = "mm-N-MPa"
    inch = "in-lbf-psi"


MaterialName = Annotated[str, typer.Argument(metavar="NAME", help="A name from the list.")]
InUnits = Annotated[System | None, typer.Option("--units", help="[default: the material's own]")]


def list_materials() -> None:
    """List the library: each material, the fatigue methods it serves, and where it is from."""
    from pinlug._commands._material_listing import listing

    print(listing())


def show(name: MaterialName, units: InUnits = None) -> None:
    """Print a material and its sources as TOML, ready to paste into a case."""
    from pinlug._commands._material_listing import as_toml
    from pinlug._materials.library import find_entry

    entry = find_entry(name)
    print(as_toml(entry, units.value if units else entry.units), end="")


def plot(name: MaterialName, units: InUnits = None, out: Out = None) -> None:
    """Draw a material's stress-strain and fatigue curves."""
    from pinlug._materials.library import find_entry
    from pinlug._materials.plots import drawings
    from postproc._output import file_stem
    from postproc.pictures._canvas import save_pictures

    entry = find_entry(name)
    folder = out or Path(f"{file_stem(entry.name)}-results")
    wanted = drawings(entry, units.value if units else entry.units)
    if not wanted:
        raise InputError(f"'{entry.name}' has no curves to draw; see `pinlug materials list`.")
    show_warnings(save_pictures(folder, wanted))
    print("\n".join(str(folder / file) for file in wanted if (folder / file).exists()))


def add(
    file: Annotated[Path, typer.Argument(help="A TOML file of units and [materials].")],
) -> None:
    """Check a file of your own materials and copy it into your library."""
    from pinlug._materials.library import add_file

    target, names = add_file(file)
    print(f"Added {', '.join(names)}. To remove them, delete {target}")


def _default(context: typer.Context) -> None:
    """List, show, plot and extend the material library."""
    if context.invoked_subcommand is None:
        list_materials()


def register(app: typer.Typer) -> None:
    group = typer.Typer(callback=_default, invoke_without_command=True, rich_markup_mode=None)
    group.command("list")(list_materials)
    for command in (show, plot, add):
        group.command()(command)
    app.add_typer(group, name="materials")

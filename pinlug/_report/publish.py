"""From a result to report.html, or to the HTML of a notebook's cell."""

import base64
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from pinlug._report.document import Plots, Report
from pinlug._version import __version__
from postproc._output import Drawings, discard, write_text

_TEMPLATES = Path(__file__).with_name("templates")


def publish(file: Path, describe: Callable[[Plots], Report], drawings: Drawings) -> list[str]:
    """Write a report, and its pictures beside it; return a warning for each that failed."""
    discard(file)  # or it could be taken for the report of these numbers
    drawn, warnings = _draw(file.parent, drawings)
    try:
        page = _render(describe(Plots(drawn)), page=True, undrawn=warnings)
        write_text(file, page)
    except Exception as error:  # whatever went wrong, the numbers are already written
        return [*warnings, f"{file.name} was not written: {error}"]
    return warnings


def notebook(describe: Callable[[Plots], Report], drawings: Drawings) -> str:
    """Return the findings, the warnings, the main table and some drawings."""
    with tempfile.TemporaryDirectory() as folder:
        drawn = _draw(Path(folder), drawings)[0]
    return _render(describe(Plots({})), page=False, plots=Plots(drawn).rest())


def _draw(folder: Path, drawings: Drawings) -> tuple[dict[str, bytes], list[str]]:
    """Save pictures, and return those that are surely new, with the warnings."""
    if not drawings:
        return {}, []
    from postproc.pictures._canvas import save_pictures

    cleared = [folder / name for name in drawings if discard(folder / name)]
    warnings = save_pictures(folder, drawings)
    return {path.name: path.read_bytes() for path in cleared if path.is_file()}, warnings


@cache
def _template() -> Any:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.from_string(_read("report.html.j2"))


def _read(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


def _render(report: Report, **options: Any) -> str:
    written = f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    return _template().render(
        report=report, style=_read("report.css"), version=__version__, written=written, **options
    )

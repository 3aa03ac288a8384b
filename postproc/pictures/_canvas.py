"""What every picture shares: a figure without a display, and saving that cannot cost a result."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path

from matplotlib.figure import Figure

from postproc._output import atomic

DPI = 120


class _NotebookFigure(Figure):
    """A figure that a notebook can show although pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def figure(width: float = 9.0, height: float = 5.5) -> Figure:
    """Return an empty figure, sized in inches, that is not tied to pyplot or to a thread."""
    return _NotebookFigure(figsize=(width, height), dpi=DPI, layout="constrained")


def plain(text: str) -> str:
    """Return a user's text so that matplotlib does not read it as mathematics."""
    return text.replace("$", r"\$")


def with_unit(name: str, unit: str) -> str:
    """Return the label of an axis. The engine does not know its units, so there may be none."""
    return f"{name} ({unit})" if unit else name


def save_pictures(folder: Path, drawings: Mapping[str, Callable[[], Figure]]) -> list[str]:
    """Draw and save each picture under its file name; return a warning for each that failed."""
    warnings = []
    for name, draw in drawings.items():
        try:
            with atomic(folder / name) as scratch:
                draw().savefig(scratch)
        except Exception as error:  # whatever went wrong, the numbers are already written
            warnings.append(f"the picture {name} was not drawn: {error}")
    return warnings

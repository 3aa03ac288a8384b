"""What a report is made of. All text is plain: only the template makes HTML of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from pinlug._files.inputs import Inputs

State = Literal["fails", "caution", "meets", "result"]


@dataclass(frozen=True)
class Cell:
    """`style` holds any of the style sheet's "number", "formula", "fails" and "aside"."""

    text: str
    style: str = ""
    below: str = ""


@dataclass(frozen=True)
class ReportTable:
    """A heading's unit is `below` it. A `narrow` table may stand beside another."""

    caption: str
    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    narrow: bool = False


@dataclass(frozen=True)
class Points:
    """A numbered list, so that a checker can refer to an item."""

    items: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """Text whose lines and columns are kept."""

    text: str


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str


@dataclass(frozen=True)
class Sketch:
    """`svg` is markup, and holds none of the user's text."""

    svg: str
    caption: str


ReportBlock = str | ReportTable | Points | Listing | Picture | Sketch


@dataclass(frozen=True)
class ReportSection:
    """A section with no blocks is left out."""

    title: str
    blocks: Sequence[ReportBlock]


@dataclass(frozen=True)
class Finding:
    """One line of the summary."""

    subject: str
    text: str
    state: State = "result"


@dataclass(frozen=True, kw_only=True)
class Report:
    """`glance` is what a notebook shows beneath the findings."""

    title: str
    kind: str
    units: str
    findings: Sequence[Finding]
    warnings: Sequence[str]
    glance: Sequence[ReportBlock]
    sections: Sequence[ReportSection] = ()
    inputs: Inputs | None = None

    @property
    def verdict(self) -> tuple[State, str]:
        """The worst of the findings. Nothing is said to be met unless a limit was given."""

        def subjects(state: State) -> str:
            return ", ".join(x.subject.lower() for x in self.findings if x.state == state)

        count = len(self.warnings)
        warned = (
            f"{count} {'warnings' if count > 1 else 'warning'} to read."
            if count
            else "No warnings."
        )
        if failed := subjects("fails"):
            return "fails", f"Not met: {failed}. {warned}"
        if doubted := subjects("caution"):
            return "caution", f"Needs attention: {doubted}. {warned}"
        if met := subjects("meets"):
            return "caution" if count else "meets", f"Within the limits given: {met}. {warned}"
        return "caution" if count else "result", f"Results only: no limit was checked. {warned}"


_CAPTIONS = {
    "mesh": "The mesh",
    "hole": "Hoop stress and contact pressure round the hole",
    "stress": "Hoop and von Mises stress",
    "radial": "Stresses along radial lines",
    "unrolled": "The bore, unrolled",
    "exploded": "The parts, drawn apart",
    "gauges": "Measured and predicted strains",
    "gauge-levels": "Strain against load",
    "gauges-against-load": "Strain against load",
    "calibration-errors": "The error of each gauge",
    "calibration-misfit": "The RMS error of each trial",
    "life": "Life",
    "retirement-life": "Retirement life",
    "stress-life": "The cycles on the S-N curve",
    "reliability": "Reliability factor",
    "failure-probability": "The chance of failure in service",
    "life-parts": "Life of each part, seen through",
    "reliability-parts": "Reliability factor of each part, seen through",
    "rainflow": "Rainflow matrix",
    "hysteresis": "Hysteresis loops",
    "fretting": "Slip and the Ruiz parameter",
    "damage": "Damage",
    "damaging-cycles": "The most damaging cycles",
    "sweep-map": "Results over two of the keys",
}


class Plots:
    """The pictures that were just drawn, by file name. Each is handed out once."""

    def __init__(self, drawn: Mapping[str, bytes]) -> None:
        self._left = dict(drawn)

    def take(self, *names: str) -> list[ReportBlock]:
        """Return those of the pictures that there are."""
        return [Picture(self._left.pop(x), _caption(x)) for x in names if x in self._left]

    def rest(self) -> list[ReportBlock]:
        return self.take(*self._left)


def _caption(name: str) -> str:
    kinds = [kind for kind in _CAPTIONS if f"-{name}".endswith(f"-{kind}.png")]
    return f"{_CAPTIONS[max(kinds, key=len)]} ({name})" if kinds else name

"""What a picture of a life is to show. `postproc.pictures` draws it, if and when it is wanted."""

from dataclasses import dataclass

from fe._arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Chart:
    """The values of one picture. `unit` names the unit of stress."""

    title: str
    unit: str


Charts = dict[str, Chart]
"""Charts by the name of their file."""


@dataclass(frozen=True, kw_only=True, eq=False)
class RainflowChart(Chart):
    """Counted cycles: the (cycles,) stresses at their two ends, their number and their damage.

    stress : which stress that is, in words.
    """

    low: Floats
    high: Floats
    count: Floats
    damage: Floats
    stress: str = "local elastic stress"

"""What a run found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fe._mesh import Mesh
from pinlug._case import Case
from pinlug._files.inputs import Inputs
from pinlug._report.verdict import Verdict
from pinlug._run.analysis import SolvedCase
from pinlug._run.gauges import GaugeSet
from pinlug._run.load_result import LoadResult
from postproc._output import as_plain, file_stems

if TYPE_CHECKING:
    from postproc.fatigue._assess import Life


@dataclass(frozen=True, eq=False, repr=False)
class RunData:
    """A solved case with all that was worked out from it: what its files and pictures show."""

    case: Case
    loads: Sequence[LoadResult]
    warnings: Sequence[str]
    verdict: Verdict
    _solved: SolvedCase
    _hand: dict[str, Any]
    _life: "Life | None"
    _inputs: Inputs
    _gauges: dict[str, GaugeSet]
    _seconds: dict[str, float] = field(default_factory=dict)

    @property
    def unknowns(self) -> int:
        """The number of displacements that were solved for."""
        return self._solved.analysis.unknowns

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of the meshed parts."""
        return tuple(self._meshes)

    @property
    def checks(self) -> list[dict[str, Any]]:
        """The hand checks of results.json: for each load, its `lines` and its `least_margin`."""
        return as_plain(self._hand["checks"])

    @property
    def fatigue(self) -> dict[str, Any] | None:
        """The `fatigue` table of results.json, if the case asks for a life."""
        return None if self._life is None else as_plain(self._life.to_dict())

    @property
    def _meshes(self) -> dict[str, Mesh]:
        return self._solved.meshes

    @property
    def _stems(self) -> dict[LoadResult, str]:
        """What the names of each load's files begin with."""
        return dict(zip(self.loads, file_stems(x.name for x in self.loads), strict=True))

    @property
    def _by_peak(self) -> list[LoadResult]:
        """The loads, from the highest peak hoop stress down."""
        return sorted(self.loads, key=lambda load: -load.peak_hoop_stress)

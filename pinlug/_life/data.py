"""What a `life` job found."""

from dataclasses import dataclass
from typing import Any

from fe._arrays import Floats
from fe._units import UnitSystem
from pinlug._files.inputs import Inputs
from pinlug._life.evidence import life_evidence
from pinlug._report.verdict import Verdict
from postproc.fatigue._assess import Life
from postproc.fatigue._given import PART


@dataclass(frozen=True, eq=False, repr=False)
class LifeData:
    """A life, with the job that it is for and the user's mesh, if there is one."""

    title: str
    units: UnitSystem
    job: dict[str, Any]
    _life: Life
    _inputs: Inputs
    _mesh: Any = None

    @property
    def fatigue(self) -> dict[str, Any]:
        """The `fatigue` of results.json; a life of None is unlimited."""
        return self._life.results

    @property
    def verdict(self) -> Verdict:
        """Whether the life reaches any `service_life`, with no static failure."""
        return Verdict(life_evidence(self.fatigue, self.job.get("fatigue", {}).get("service_life")))

    @property
    def warnings(self) -> list[str]:
        return self._life.warnings

    @property
    def fields(self) -> dict[str, Floats]:
        """Values at each node of the user's mesh, such as "log10_life"; empty for one point."""
        return self._life.fields.get(PART, {})

"""The results of a run, and the files that they are written to."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._mesh import Mesh
from fe._units import UNITS
from pinlug._case import Case
from pinlug._case.case import find_load
from pinlug._files.inputs import Inputs
from pinlug._report.header import envelope
from pinlug._report.publish import notebook, publish
from pinlug._report.text import with_warnings
from pinlug._run.analysis import SolvedCase
from pinlug._run.gauges import GaugeSet
from pinlug._run.hand_comparison import check_lines
from pinlug._run.load_result import LoadResult
from pinlug._run.summary import load_lines
from pinlug._run.tables import write_tables
from postproc._fields import Axes
from postproc._output import Drawings, as_plain, file_stems, write_json, write_text
from postproc._vtu import write_vtu

if TYPE_CHECKING:
    from postproc.fatigue._assess import Life

_UNASSESSED = {"log10_life": 20.0, "log10_retirement_life": 20.0}


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """What `run` returns. `results["name"]` is the entry of `loads` with that name.

    Fields are given for one part, at its nodes or at any `points`, (n, 2) or (n, 3).
    Tensors are (n, 6): xx, yy, zz, xy, yz, xz, or in polar axes rr, tt, zz, rt, tz, rz.
    """

    case: Case
    loads: Sequence[LoadResult]
    warnings: Sequence[str]
    _solved: SolvedCase
    _hand: dict[str, Any]
    _life: "Life | None"
    _inputs: Inputs
    _gauges: dict[str, GaugeSet]
    _seconds: dict[str, float] = field(default_factory=dict)

    def __getitem__(self, name: str) -> LoadResult:
        return self.loads[self.case.loads.index(find_load(self.case, name))]

    @property
    def unknowns(self) -> int:
        """The number of displacements that were solved for."""
        return self._solved.analysis.unknowns

    @property
    def parts(self) -> tuple[str, ...]:
        """The names of the meshed parts."""
        return tuple(self._meshes)

    @property
    def fatigue(self) -> dict[str, Any] | None:
        """The `fatigue` table of results.json, if the case asks for a life."""
        return None if self._life is None else as_plain(self._life.to_dict())

    @property
    def _meshes(self) -> dict[str, Mesh]:
        return self._solved.meshes

    def nodes(self, part: str = "lug") -> Floats:
        """Return the coordinates of a part's nodes."""
        return self._solved.assembled.nodes(part)

    def displacement(self, load: str, part: str = "lug", points: ArrayLike | None = None) -> Floats:
        """Return the displacement from the shape as drawn."""
        return self._solved.at(load).displacement(part, points)

    def stress(
        self,
        load: str,
        part: str = "lug",
        points: ArrayLike | None = None,
        axes: Axes = "cartesian",
    ) -> Floats:
        """Return the stress, that of the fits included."""
        return self._solved.at(load).stress(part, points, axes)

    def strain(
        self,
        load: str,
        part: str = "lug",
        points: ArrayLike | None = None,
        axes: Axes = "cartesian",
    ) -> Floats:
        """Return the strain of that stress. Its shears are half the engineering shears."""
        return self._solved.at(load).strain(part, points, axes)

    def to_dict(self) -> dict[str, Any]:
        """Return the contents of results.json."""
        data = {
            **envelope(self.case.title, self.case.units, self.warnings),
            "unknowns": self.unknowns,
            "parts": self.parts,
            "symmetry": self._solved.analysis.model.symmetry,
            "case": self.case._resolved(),
            "loads": [asdict(load) for load in self.loads],
            **self._hand,
        }
        if self._life is not None:
            data["fatigue"] = self.fatigue
        return as_plain(data)

    def summary(self) -> str:
        """Return the text that `pinlug run` prints."""
        case, planes = self.case, self._solved.analysis.model.symmetry
        folded = f", symmetric in {' and '.join(planes)}" if planes else ""
        lines = [f"{case.title or case.source}: {case._kind}, {self.unknowns:,} unknowns{folded}"]
        for load, checks in zip(self.loads, self._hand["checks"], strict=True):
            lines += [*load_lines(load, UNITS[case.units]), *check_lines(checks)]
        if self._life is not None:
            lines.append(self._life.summary())
        return "\n".join(lines)

    def __repr__(self) -> str:
        return with_warnings(self.summary(), self.warnings)

    def write(self, folder: str | os.PathLike[str], pictures: bool = True) -> list[str]:
        """Write results.json, a VTU file for each load, CSV tables, pictures and report.html.

        Return a warning for each picture, or the report, that could not be made, and for older
        fields and pictures that remain in the folder.
        """
        from pinlug._run.report import run_report

        write_json(Path(folder) / "results.json", self.to_dict())
        self._write_fields(Path(folder))
        drawings = self._drawings() if pictures else {}
        failed = publish(Path(folder), lambda plots: run_report(self, plots), drawings)
        return failed + self._left_over(Path(folder), drawings)

    def _left_over(self, out: Path, drawn: Iterable[str]) -> list[str]:
        """Warn of older fields and pictures, which could be taken for those of these results."""
        ours = {*drawn, *(f"{stem}.vtu" for stem in file_stems(x.name for x in self.loads))}
        found = {file.name for file in out.iterdir() if file.suffix in (".vtu", ".png")}
        older = sorted(name for name in found - ours if not name.startswith(("mesh.", "sweep-")))
        if not older:
            return []
        names = ", ".join(older[:5]) + ", ..." * (len(older) > 5)
        return [f"{out} also holds files that this run did not write: {names}"]

    def _repr_html_(self) -> str:
        from pinlug._run.pictures import run_drawings
        from pinlug._run.report import run_report

        top = max(self.loads, key=lambda load: load.peak_hoop_stress)
        name = f"{file_stems(x.name for x in self.loads)[self.loads.index(top)]}-hole.png"
        return notebook(lambda plots: run_report(self, plots), {name: run_drawings(self)[name]})

    def _write_fields(self, out: Path) -> None:
        for load, stem in zip(self.loads, file_stems(x.name for x in self.loads), strict=True):
            write_vtu(out / f"{stem}.vtu", self._meshes, self._fields(load.name), _UNASSESSED)
        for name, text in self._life.tables.items() if self._life else ():
            write_text(out / name, text)
        write_tables(out, self)

    def _drawings(self) -> Drawings:
        from postproc.pictures._scene import render

        render.start()  # it loads while matplotlib does
        from pinlug._run.pictures import run_drawings

        return run_drawings(self)

    def _fields(self, load: str) -> dict[str, dict[str, Floats]]:
        """Return the nodal arrays of a load's VTU file, by part."""
        fields, lives = self._solved.at(load), self._life.fields if self._life else {}
        return {part: fields._arrays(part) | lives.get(part, {}) for part in self.parts}

"""The results of a run, and the files that they are written to."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats, in_space
from fe._elastic import polar, von_mises
from fe._errors import InputError
from fe._mesh import Mesh
from fe._recovery import locate
from fe._tables import suggest
from fe._units import UNITS
from pinlug._case import Case
from pinlug._case.case import find_load
from pinlug._files.inputs import Inputs
from pinlug._report.header import envelope
from pinlug._report.publish import notebook, publish
from pinlug._report.text import with_warnings
from pinlug._run.analysis import SolvedJoint
from pinlug._run.gauges import GaugeSet
from pinlug._run.hand_comparison import check_lines
from pinlug._run.load_result import LoadResult
from pinlug._run.summary import load_lines
from pinlug._run.tables import write_tables
from postproc._output import Drawings, as_plain, file_stems, write_json, write_text
from postproc._vtu import write_vtu

if TYPE_CHECKING:
    from postproc.fatigue._assess import Life

Axes = Literal["cartesian", "polar"]
_UNASSESSED = {"log10_life": 20.0, "log10_retirement_life": 20.0}
_CONTACT = ("pressure", "opening", "slip")


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """What `run` returns. `results["name"]` is the entry of `loads` with that name.

    Fields are given for one part, at its nodes or at any `points`, (n, 2) or (n, 3).
    Tensors are (n, 6): xx, yy, zz, xy, yz, xz, or in polar axes rr, tt, zz, rt, tz, rz.
    """

    case: Case
    loads: Sequence[LoadResult]
    warnings: Sequence[str]
    _solved: SolvedJoint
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
        return sum(model.condensed.unknowns for model in self._solved.solver.models)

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
        return {name: part.mesh for name, part in self._solved.parts.items()}

    def nodes(self, part: str = "lug") -> Floats:
        """Return the coordinates of a part's nodes."""
        if part not in self._meshes:
            raise InputError(f"no part is called '{part}'. {suggest(part, self._meshes)}")
        return self._meshes[part].points.copy()

    def displacement(self, load: str, part: str = "lug", points: ArrayLike | None = None) -> Floats:
        """Return the displacement from the shape as drawn."""
        return self._at(self._solved.at(load).displacement, part, points)[1]

    def stress(
        self,
        load: str,
        part: str = "lug",
        points: ArrayLike | None = None,
        axes: Axes = "cartesian",
    ) -> Floats:
        """Return the stress, that of the fits included."""
        if axes not in ("cartesian", "polar"):
            raise InputError(f"axes is 'cartesian' or 'polar', not {axes!r}.")
        places, stress = self._at(self._solved.stress(load), part, points)
        return polar(stress, places) if axes == "polar" else stress

    def strain(
        self,
        load: str,
        part: str = "lug",
        points: ArrayLike | None = None,
        axes: Axes = "cartesian",
    ) -> Floats:
        """Return the strain of that stress. Its shears are half the engineering shears."""
        stress = self.stress(load, part, points, axes)
        return self._solved.parts[part].elastic.strain(stress)

    def _at(
        self, values: dict[str, Floats], part: str, points: ArrayLike | None
    ) -> tuple[Floats, Floats]:
        nodes = self.nodes(part)
        if points is None:
            return nodes, values[part].copy()
        places = np.atleast_2d(np.asarray(points, float))
        if places.shape[1:] != nodes.shape[1:] or not np.isfinite(places).all():
            raise InputError(f"each point needs {nodes.shape[1]} finite coordinates.")
        probe = locate(self._meshes[part], places)
        if np.any(off := probe.distances > 1e-3 * self.case.lug.hole_diameter):
            raise InputError(f"the point {places[off][0].tolist()} is not in the {part}.")
        return places, probe.weights @ values[part]

    def to_dict(self) -> dict[str, Any]:
        """Return the contents of results.json."""
        model = self._solved.solver.model
        data = {
            **envelope(self.case.title, self.case.units, self.warnings),
            "unknowns": self.unknowns,
            "parts": self.parts,
            "symmetry": ["xyz"[axis] for axis in model.planes],
            "case": self.case._resolved(),
            "loads": [asdict(load) for load in self.loads],
            **self._hand,
        }
        if self._life is not None:
            data["fatigue"] = self.fatigue
        return as_plain(data)

    def summary(self) -> str:
        """Return the text that `pinlug run` prints."""
        case, planes = self.case, self._solved.solver.model.planes
        folded = f", symmetric in {' and '.join('xyz'[axis] for axis in planes)}" * bool(planes)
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
        snapshot, fields = self._solved.at(load), {}
        for name, part in self._solved.parts.items():
            stress, moved = snapshot.stress[name], snapshot.displacement[name]
            around = polar(stress, part.mesh.points)
            fields[name] = {
                "displacement": in_space(moved),
                "stress": stress,
                "strain": part.elastic.strain(stress),
                "radial_stress": around[:, 0],
                "hoop_stress": around[:, 1],
                "von_mises": von_mises(stress),
                **{key: np.zeros(len(stress)) for key in _CONTACT},
                **(self._life.fields.get(name, {}) if self._life else {}),
            }
            for state, nodes in snapshot.interfaces_on(name):
                slip = np.linalg.norm(state.slip, axis=1)
                for key, values in zip(
                    _CONTACT, (state.pressure, state.opening, slip), strict=True
                ):
                    np.maximum.at(fields[name][key], nodes, values)
        return fields

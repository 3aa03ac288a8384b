"""The rows of a sweep, and their CSV files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pinlug._sweep.journal import Journal
from pinlug._sweep.plan import SweepPlan
from pinlug._sweep.point import Cells
from pinlug._sweep.work import Record
from postproc._output import put_csv, write_csv

ROWS_FILE = "sweep.csv"
_USUAL = (
    "load", "peak_hoop_stress", "peak_angle", "kt_net", "kt_bearing", "peak_pressure",
    "contact_arc", "lift_off_force", "pressure_mesh_dependent",
)  # fmt: skip
_LAST = ("verdict", "least_margin", "critical", "not_checked", "warnings", "error")


def rows_of(plan: SweepPlan, records: Iterable[tuple[int, Record]]) -> Iterator[Cells]:
    """Yield a row for each load of each point. Empty cells may be left out."""
    for unit, record in records:
        if unit >= 0:
            head = {"point": unit + 1, **plan.identity(unit)}
            failed = ({"load": load.name, "error": record["error"]} for load in plan.base.loads)
            yield from (head | row for row in record.get("rows", failed))


def columns_of(plan: SweepPlan, rows: Iterable[Iterable[str]]) -> list[str]:
    """Return the names of the cells of some rows, in the order of the file."""
    names = dict.fromkeys(("point", *plan.identity(0), *_USUAL))
    for row in rows:
        names.update(dict.fromkeys(row))
    return [*(name for name in names if name not in _LAST), *_LAST]


class GrowingTable:
    """sweep.csv while the sweep runs: the journal's rows, and then each as it is finished."""

    def __init__(self, folder: Path, plan: SweepPlan, journal: Journal) -> None:
        self._path, self._plan, self._journal = folder / ROWS_FILE, plan, journal
        self._rewrite()

    def _rewrite(self) -> None:
        self._columns = columns_of(self._plan, rows_of(self._plan, self._journal))
        write_csv(self._path, self._columns, rows_of(self._plan, self._journal))

    def add(self, records: Sequence[tuple[int, Record]]) -> None:
        """Add the rows of records that have just entered the journal."""
        rows, known = list(rows_of(self._plan, records)), set(self._columns)
        if not all(row.keys() <= known for row in rows):
            self._rewrite()  # only a solved point shows which gauges and lives there are
            return
        with self._path.open("a", encoding="utf-8", newline="") as file:
            put_csv(file, (map(row.get, self._columns) for row in rows))

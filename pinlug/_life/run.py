"""Running a `life` job."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fe._arrays import Floats
from fe._errors import naming
from fe._tables import validate
from fe._units import UNITS
from pinlug._files.headings import OtherQuantityError
from pinlug._files.inputs import Inputs
from pinlug._files.text import file_digest, read_toml
from pinlug._life.history_files import read_flights, read_history
from pinlug._life.job import LifeJob, Stresses
from pinlug._life.result import LifeResult
from pinlug._life.stress_files import (
    PART,
    GivenStresses,
    node_sets,
    part_count,
    read_stresses,
)
from pinlug._materials.library import example_warnings, find_data
from pinlug._materials.schema import MaterialData, fatigue_materials
from postproc.fatigue._assess import Life, assess, problems_of
from postproc.fatigue._method import FatiguePart
from postproc.fatigue._nodes import PartProblem
from postproc.fatigue._options import Surface


def life(job: str | os.PathLike[str] | Mapping[str, Any]) -> LifeResult:
    """Find the fatigue life that a job asks for.

    `job` is a TOML file, the same tables as a dictionary, or a FAMSH .input file.
    """
    if isinstance(job, Mapping):
        source, folder, data = "job", Path.cwd(), job
    elif Path(job).suffix.lower() == ".input":
        return _famsh(Path(job))
    else:
        source, folder, data = str(job), Path(job).parent, read_toml(job)
    checked = validate(LifeJob, data, source)
    with naming(source):
        return _run(checked, folder)


def _famsh(path: Path) -> LifeResult:
    from pinlug._life.famsh import run_famsh

    run = run_famsh(path)
    inputs = Inputs(run.resolved, {file.name: file_digest(file) for file in run.files})
    return LifeResult(run.title, run.units, run.resolved, _from_report(run.report), inputs)


def _from_report(report: Any) -> Life:
    return Life(
        results={"method": "strain-life", **report.fatigue},
        warnings=list(report.warnings),
        tables=report.tables,
        pictures=report.drawings,
    )


def _run(job: LifeJob, folder: Path) -> LifeResult:
    fatigue = job.fatigue
    with naming("fatigue.material"):
        material = find_data(fatigue.material, job.materials, job.units)
    history = None
    doubts: list[str] = []
    if fatigue.stress_history is not None:
        history, doubts = _nominal_history(job, material, folder)
    elif fatigue.load_history is not None:
        forces = any(entry.load is not None for entry in job.stresses)
        history = read_history(fatigue, folder, "force" if forces else None, job.units)
    mesh = None
    nominal = not job.stresses
    if nominal and history is not None and fatigue.method == "strain-life" and material.strain_life:
        found = _strain_point(job, material, history, folder)
    else:
        entries = job.stresses or (Stresses(value=(1.0,)),)
        mesh, states = read_stresses(entries, folder)
        if mesh is not None and (parts := part_count(mesh)) > 1:
            doubts.append(
                f"{entries[0].file} holds {parts} parts, and all are taken to be of "
                f"'{fatigue.material}'. For a life by part, put [fatigue] in the case"
            )
        source = GivenStresses(entries, fatigue.notch_factor * states)
        problems = _problems(job, material, mesh)
        found = assess(fatigue, problems, source, history, job.title)
    found.warnings.extend([*doubts, *example_warnings(fatigue.material, job.materials)])
    resolved = job.model_copy(update={"materials": {fatigue.material: material}})
    dump = resolved.model_dump(mode="json", exclude_none=True)
    return LifeResult(job.title, job.units, dump, found, Inputs.of(dump, folder), mesh)


def _nominal_history(
    job: LifeJob, material: MaterialData, folder: Path
) -> tuple[Floats, list[str]]:
    """Return the nominal stresses, which a column of strain gives by Hooke's law, and warnings."""
    try:
        return read_history(job.fatigue, folder, "stress", job.units), []
    except OtherQuantityError as error:
        if error.measure != "strain":
            raise
    return read_history(job.fatigue, folder, "strain", job.units) * (1e-6 * material.E), [
        f"the history is of strain, and was multiplied by E = {material.E:g} to give nominal "
        "stress. That needs a gauge in elastic, uniaxial stress, zeroed at no load"
    ]


def _problems(job: LifeJob, material: MaterialData, mesh: Any) -> dict[str, PartProblem]:
    fatigue = job.fatigue
    if fatigue.residual_stress or fatigue.fretting != 1:
        whole = Surface(
            name=PART, residual_stress=fatigue.residual_stress, fretting=fatigue.fretting
        )
        fatigue = fatigue.model_copy(update={"surfaces": (*fatigue.surfaces, whole)})
    data = fatigue_materials(fatigue.method, {PART: material})[PART]
    if mesh is None:
        factor = fatigue.notch_factor
        part = FatiguePart(
            points=np.zeros((1, 3)), material=data, located=False, notch_factor=factor
        )
    else:
        part = FatiguePart(points=mesh.points, material=data, surfaces=node_sets(mesh))
    return problems_of(fatigue, {PART: part}, UNITS[job.units].stress)


def _strain_point(job: LifeJob, material: MaterialData, history: Floats, folder: Path) -> Life:
    from postproc.fatigue._strain_life.method import StrainLifeMethod
    from postproc.fatigue._strain_life.point import point_report

    fatigue, file = job.fatigue, job.fatigue.stress_history
    assert material.strain_life is not None
    data = fatigue_materials(fatigue.method, {PART: material})[PART]
    method = StrainLifeMethod(material.strain_life, data, fatigue, UNITS[job.units].stress)
    point = replace(
        method.point(fatigue.scale * history, job.title),
        nominal=True,
        notch_factor=fatigue.fatigue_notch_factor(fatigue.notch_factor),
        residual_stress=fatigue.residual_stress,
        hours_per_pass=fatigue.hours_per_pass,
        scale_factors=fatigue.scale_factors,
        flights=read_flights(folder / file, fatigue) if isinstance(file, str) else None,
        truncation=fatigue.truncation,
        largest_range=fatigue.largest_range,
    )
    found = _from_report(point_report(point))
    found.results["mean_stress_rule"] = fatigue.mean_stress or "swt"
    found.warnings.extend(method.warnings)
    return found

"""The report of a calibration: that of the run with the fitted values, and the fit."""

from dataclasses import replace

from fe._units import UNITS
from pinlug._calibrate.data import CalibrationData
from pinlug._report.document import Cell, Finding, Plots, Report, ReportBlock, ReportSection
from pinlug._report.wording import Wording, given, number
from pinlug._run.report import run_report


def calibration_report(fit: CalibrationData, plots: Plots) -> Report:
    wording = Wording(UNITS[fit.case.units])
    parameters = _parameters(fit, wording)
    readings = [
        {k: round(v) if isinstance(v, float) and k != "force" else v for k, v in vars(x).items()}
        for x in fit.readings
    ]
    note = "Predictions are before the fit, after it, and from a fit with that gauge left out."
    blocks: list[ReportBlock] = [
        f"A least-squares fit to {len(readings)} readings, in {fit.solves} solves. Whatever else "
        "is wrong with the model or the gauges is absorbed by the fitted values. Every other "
        "section is for the fitted values; the hash is that of the case as given, with the keys "
        "and bounds of the fit.",
        *parameters,
    ]
    if len(fit.parameters) > 1:
        rows = [{"key": key, **row} for key, row in fit.correlation.items()]
        blocks += replace(wording, special=_no_units(fit)).tables("Correlation", rows)
    blocks += wording.tables("Readings", readings, note)
    blocks += plots.take("calibration-errors.png", "calibration-misfit.png")
    given_tables = fit._given.replace({"sweep": None})._resolved() | {"fit": dict(fit.bounds)}
    run = run_report(fit.results, plots)
    return replace(
        run,
        kind=f"Calibration to gauges, {fit.case._kind}",
        findings=[*(_fitted(fit, key) for key in fit.parameters), _errors(fit), *run.findings],
        warnings=fit.warnings,
        glance=[*parameters, *run.glance],
        sections=[run.sections[0], ReportSection("Calibration", blocks), *run.sections[1:]],
        inputs=replace(fit.results._inputs, tables=given_tables),
    )


def _no_units(fit: CalibrationData) -> dict[str, str]:
    return {key.rpartition(".")[2]: "" for key in fit.parameters}


def _parameters(fit: CalibrationData, wording: Wording) -> list[ReportBlock]:
    rows = [
        {
            "key": key,
            "unit": fit._units[key],
            "start": Cell(given(fit.start[key]), "number"),
            "fitted": value,
            "standard_error": fit.uncertainties[key] or "unknown",
            "95 % interval": " to ".join(map(number, fit.intervals[key])),
            "bounds": " to ".join(map(number, fit.bounds[key])),
        }
        for key, value in fit.parameters.items()
    ]
    return [*wording.tables("Fitted values", rows)]


def _fitted(fit: CalibrationData, key: str) -> Finding:
    low, high = map(number, fit.intervals[key])
    value = f"{number(fit.parameters[key])} {fit._units[key]}".strip()
    doubts = {
        " It is at a bound.": key in fit.at_bound,
        " The readings cannot tell it from another.": any(key in x for x in fit.indistinguishable),
        " Its uncertainty is unknown.": fit.uncertainties[key] is None,
    }
    doubt = "".join(text for text, holds in doubts.items() if holds)
    text = f"{key} = {value}, with a 95 % interval of {low} to {high}.{doubt}"
    return Finding("Fitted value", text, "caution" if doubt else "result")


def _errors(fit: CalibrationData) -> Finding:
    text = (
        f"{fit.gauge_rms_before:.0f} microstrain RMS before the fit and {fit.gauge_rms:.0f} after"
    )
    if fit.leave_one_out_rms is not None:
        text += f"; {fit.leave_one_out_rms:.0f} for each gauge predicted from the others"
    return Finding("Error of the fit", f"{text}.")

"""The hand checks of a run, each beside the finite-element value that it approximates."""

from collections.abc import Iterator, Sequence
from typing import Any

from pinlug._case.grip import GRIPS
from pinlug._hand.checks import check_case
from pinlug._report.text import aligned
from pinlug._run.analysis import SolvedCase
from pinlug._run.load_result import LoadResult


def hand_checks(
    solved: SolvedCase, loads: Sequence[LoadResult]
) -> tuple[dict[str, Any], list[str]]:
    """Return the hand checks' part of results.json, and their warnings.

    A line that has a counterpart gains `finite_element` and `finite_element_is`.
    """
    data = check_case(solved.case, solved.analysis.assembly).to_dict()
    for entry, load in zip(data["checks"], loads, strict=True):
        counterparts = _counterparts(solved, load)
        for line in entry["lines"]:
            if line["key"] in counterparts:
                line["finite_element"], line["finite_element_is"] = counterparts[line["key"]]
    # Without allowables there is no margin to doubt, and each line carries its own note.
    warnings = data["warnings"] if solved.case.checks else []
    warnings = [text for text in warnings if not text.startswith(GRIPS)]  # the model knows better
    return {key: data[key] for key in ("checks", "hand_fatigue") if key in data}, warnings


def _counterparts(solved: SolvedCase, load: LoadResult) -> dict[str, tuple[float, str]]:
    fitted = solved.assembled._profile(load.peak_part)
    middle = fitted.bore.middle
    found = {
        "net_section_stress": (load.peak_hoop_stress, "peak hoop stress"),
        "bearing_stress": (load.peak_pressure, "peak pressure"),
        "fit_pressure": (float(fitted.pressure[middle].mean()), "mean after assembly"),
        "fit_hoop_stress": (float(fitted.hoop[middle].mean()), "mean after assembly"),
    }
    for face in load.interfaces:
        if face.name == "pin-bushing":
            found["bushing_bearing_stress"] = face.peak_pressure, "peak pressure"
    if load.cheek_peak_hoop_stress:
        found["clevis_net_section_stress"] = load.cheek_peak_hoop_stress, "peak hoop stress"
    if solved.case.clevis and "pin" in solved.parts:
        heights = abs(solved.parts["pin"].mesh.points[:, 2])
        stress = solved.stress(load.name)["pin"][heights <= 1e-6 * heights.max()]
        found["pin_bending_stress"] = float(stress[:, 2].max()), "axial tension at mid-span"
    return found


def check_lines(entry: dict[str, Any]) -> Iterator[str]:
    """Yield one load's hand checks as a table."""
    rows: list[list[str | float]] = []
    for line in entry["lines"]:
        if line["value"] and (line["allowable"] or line["key"].endswith(("stress", "pressure"))):
            beside = (
                f"{line['finite_element']:.5g} {line['finite_element_is']}"
                if "finite_element" in line
                else ""
            )
            margin = "" if line["margin"] is None else f"margin {line['margin']:+.2f}"
            rows.append(
                [
                    line["name"],
                    line["value"],
                    margin,
                    beside,
                    "" if line["valid"] else "outside its validity",
                ]
            )
    if rows:
        yield from aligned([["hand check       ", "nominal", "", "finite elements"], *rows])

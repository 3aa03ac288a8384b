"""What a life gives to a verdict."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from pinlug._report.text import listed
from pinlug._report.verdict import Evidence, Margin, Unchecked
from postproc.fatigue._summary import because

SERVICE_LIFE = "Service life"


def life_evidence(fatigue: Mapping[str, Any], service_life: float | None) -> Iterator[Evidence]:
    """Yield the evidence in the `fatigue` of results.json. The margin is on life, not on stress."""
    part = fatigue.get("critical_part", "")
    if fatigue["static_failure"]:
        working = "a stress in the fatigue loading passes the static strength, so the life is 0"
        yield Margin(
            value=-1.0, subject="Static strength", mode="static failure", part=part, working=working
        )
    if service_life:
        yield from _against(fatigue, service_life)
    else:
        yield Unchecked("whether the life is enough", "no fatigue.service_life is given")
    if skipped := fatigue.get("parts_not_assessed"):
        yield Unchecked(f"the life of the {listed(skipped)}", "the material has no fatigue data")
    if excluded := sum(x.get("excluded_nodes", 0) for x in fatigue.get("parts", {}).values()):
        yield Unchecked(f"the life at {excluded:,} nodes", "fatigue.surfaces excludes them")


def _against(fatigue: Mapping[str, Any], needed: float) -> Iterator[Evidence]:
    kind = "retirement" if "reliability" in fatigue else "life"
    unit = "cycles" if "life_cycles" in fatigue else "passes"
    key = f"{kind}_{unit}"
    lives = {
        name: math.inf if site[key] is None else site[key] * (not site["static_failure"])
        for name, site in [("", fatigue), *fatigue.get("parts", {}).items()]
    }
    # The part with the shortest mean life need not be the first to retire.
    part = min(lives, key=lambda name: lives[name] * (1 + 1e-9 * bool(name)))
    life, name = lives[part], "retirement life" if kind == "retirement" else "life"
    found = "unlimited" if math.isinf(life) else f"{life:.4g} {unit}"
    why = because(fatigue) if math.isinf(life) else ""
    yield Margin(
        value=life / needed - 1,
        subject=SERVICE_LIFE,
        mode=name,
        part=part or fatigue.get("critical_part", ""),
        working=f"the {name} is {found}, against the {needed:.12g} {unit} asked for{why}",
        caveat="" if kind == "retirement" else "with no allowance for scatter",
    )
    if kind == "life":
        yield Unchecked(
            "the scatter of the life", "it is a mean life, not one at a stated reliability"
        )

"""The verdict on a joint or a life. Every command, file and report takes it from here."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pinlug._report.text import listed, named_loads

Status = Literal["met", "not met", "no limits given"]
_MOST_FAILURES = 5  # that are printed after the worst


@dataclass(frozen=True, slots=True, kw_only=True)
class Margin:
    """One limit over the demand on it, less one. It is infinite where there is no demand.

    subject : the kind of check, which has one line in a report's summary.
    load : its name; None for a fit or a life.
    working : the demand and the limit, in words.
    caveat : why the value may not be the true one.
    asked_for : whether the user gave the limit. A shank buckles whether or not they did.
    """

    value: float
    subject: str
    mode: str
    part: str
    load: str | None = None
    working: str = ""
    caveat: str = ""
    asked_for: bool = True

    @property
    def place(self) -> str:
        """The failure mode, the part and the load, with any caveat."""
        plain = not self.part or self.mode.startswith(self.part)
        text = self.mode if plain else f"{self.mode} of the {self.part}"
        text += "" if self.load is None else f", under '{self.load}'"
        return f"{text} ({self.caveat})" if self.caveat else text


@dataclass(frozen=True, slots=True)
class Unchecked:
    """Something of which a verdict says nothing, and why. `load` is None if that holds for all."""

    what: str
    why: str
    load: str | None = None


Evidence = Margin | Unchecked


class Verdict(Mapping[str, Any]):
    """The `verdict` of results.json. Each key is an attribute too.

    status : "not met" if any margin is negative, else "met", or "no limits given".
    least_margin, critical : the governing margin, and its failure mode, part and load in words.
    not_checked : what the status does not cover, each with the reason.
    margins : the least of each part in each mode, from the governing one up.
    """

    _KEYS = ("status", "least_margin", "critical", "not_checked", "margins")

    def __init__(self, evidence: Iterable[Evidence]) -> None:
        found = list(evidence)
        # Mirror images differ by round-off, which must not decide which of them is named.
        ranked = sorted(
            (x for x in found if isinstance(x, Margin)),
            key=lambda x: (x.value >= 0, round(x.value, 7)),
        )
        least: dict[tuple[str, str, bool], Margin] = {}
        for margin in ranked:  # a doubtful margin must not hide a sure one
            least.setdefault((margin.part, margin.mode, bool(margin.caveat)), margin)
        judged = any(x.asked_for or x.value < 0 for x in ranked)
        self._ranked = list(least.values()) if judged else []
        self._unchecked = [x for x in found if isinstance(x, Unchecked)]
        self._several_loads = len({x.load for x in found} - {None}) > 1

    @property
    def status(self) -> Status:
        if not self._ranked:
            return "no limits given"
        return "not met" if self._ranked[0].value < 0 else "met"

    @property
    def least_margin(self) -> float | None:
        return self._finite[0].value if self._finite else None

    @property
    def critical(self) -> str | None:
        return self._finite[0].place if self._finite else None

    @property
    def not_checked(self) -> list[str]:
        by_reason: dict[str, list[Unchecked]] = {}
        for item in self._unchecked:
            by_reason.setdefault(item.why, []).append(item)
        texts = []
        for why, items in by_reason.items():
            loads = [x.load for x in items if x.load is not None]
            named = self._several_loads and len(loads) == len(items)
            under = f", under {named_loads(loads)}" if named else ""
            texts.append(f"{listed([x.what for x in items])}{under}: {why}")
        return texts

    @property
    def margins(self) -> list[dict[str, Any]]:
        keys = ("part", "mode", "load", "working", "caveat")
        return [{"margin": x.value} | {key: getattr(x, key) for key in keys} for x in self._finite]

    def __getitem__(self, key: str) -> Any:
        if key not in self._KEYS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._KEYS)

    def __len__(self) -> int:
        return len(self._KEYS)

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    @property
    def _finite(self) -> list[Margin]:
        return [x for x in self._ranked if math.isfinite(x.value)]

    @property
    def _headline(self) -> str:
        """The status, and then the governing margin with its place."""
        reserved = ", as far as checked" * (self.status == "met")
        return f"Verdict: {self.status}{reserved}. {self._governing}".strip()

    @property
    def _governing(self) -> str:
        if self.least_margin is None:
            return ""
        return f"Least margin {self.least_margin:+.3f}: {self.critical}."

    def _lines(self) -> Iterator[str]:
        """Yield what a command prints before all else."""
        yield self._headline
        if self._finite and self._finite[0].working:
            yield f"  {self._finite[0].working}"
        failed = [x for x in self._ranked[1:] if x.value < 0]
        yield from (f"  also not met: {x.value:+.3f}, {x.place}" for x in failed[:_MOST_FAILURES])
        if len(failed) > _MOST_FAILURES:
            yield f"  and {len(failed) - _MOST_FAILURES} more, which results.json lists"
        if texts := self.not_checked:
            yield "  not checked:"
            yield from (f"    {text}" for text in texts)

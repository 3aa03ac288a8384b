"""Giving each kind of warning once, however many loads or parts it holds for."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from pinlug._report.text import listed, named_loads

_NUMBER = re.compile(r"[-+]?\d[\d.,]*(e[-+]?\d+)?")


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning about one load. Of those of one `kind`, the text of the most `severe` is given."""

    load: str
    kind: Hashable
    text: str
    severe: float = 0.0


def once_each(notices: Iterable[Notice]) -> list[str]:
    """Return one warning of each kind, for its worst load, which names the others."""
    kinds: dict[Hashable, list[Notice]] = {}
    for notice in notices:
        kinds.setdefault(notice.kind, []).append(notice)
    warnings = []
    for group in kinds.values():
        worst = max(group, key=lambda x: x.severe)
        text = f"load '{worst.load}': {worst.text}"
        if others := [x.load for x in group if x.load != worst.load]:
            text = f"{text.removesuffix('.')}. Likewise under {named_loads(others)}."
        warnings.append(text)
    return warnings


def kind_of(warning: str) -> str:
    """Return a warning without its figures."""
    return _NUMBER.sub("", warning)


def once_for_parts(warnings: Iterable[str], parts: Sequence[str]) -> list[str]:
    """Join warnings that differ only in their part and figures; `parts` has the worst first."""
    any_part = re.compile(rf"\b(?:{'|'.join(map(re.escape, parts))})\b")
    kinds: dict[str, dict[str, str]] = {}
    for warning in dict.fromkeys(warnings):
        named = any_part.search(warning)
        kind = kind_of(any_part.sub("", warning)) if named else warning
        kinds.setdefault(kind, {}).setdefault(named[0] if named else "", warning)
    joined = []
    for by_part in kinds.values():
        first, *others = [part for part in (*parts, "") if part in by_part]
        joined.append(by_part[first] + (f". Likewise in the {listed(others)}" if others else ""))
    return joined

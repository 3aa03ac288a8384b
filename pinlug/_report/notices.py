"""Warnings about loads, of which each kind is given once however many loads it holds for."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from pinlug._report.text import named_loads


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

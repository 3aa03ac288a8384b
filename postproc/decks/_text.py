"""How users' text goes into a deck."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable


def comments(mark: str, *paragraphs: str) -> list[str]:
    """Return text as comment lines of printable ASCII, at most 72 columns wide.

    The bar keeps a line from being read as a directive, as some tools read "$HMNAME".
    """
    lines = []
    for text in paragraphs:
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        lines += textwrap.wrap(re.sub(r"[^ -~]", "?", " ".join("".join(letters).split())), 66)
    return [f"{mark} | {line}" for line in lines]


def labels(names: Iterable[str]) -> dict[str, str]:
    """Return a distinct name of capitals, digits and underscores for each name."""
    found: dict[str, str] = {}
    for name in names:
        label = re.sub(r"[^A-Za-z0-9]", "_", name).upper()[:40]
        while label in found.values():
            label += f"_{len(found)}"
        found[name] = label
    return found

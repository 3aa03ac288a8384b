"""Numbers and tables as the commands print them."""

from collections.abc import Sequence


def figure(value: float) -> str:
    """Return a number to four significant digits, without an exponent where it is ordinary."""
    return f"{value:,.0f}" if 1e4 <= abs(value) + 0.5 < 1e12 else f"{value:.4g}"


def aligned(rows: Sequence[Sequence[str | float]]) -> list[str]:
    """Return rows as indented lines of aligned columns, with numbers to five digits."""
    cells = [[c if isinstance(c, str) else f"{c + 0.0:.5g}" for c in row] for row in rows]
    widths = [
        max(len(row[i]) for row in cells if i < len(row)) for i in range(max(map(len, cells)))
    ]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells]


def first_lines(lines: Sequence[str], most: int) -> list[str]:
    """Return at most so many lines, of which the last counts any that were left out."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"  ... and {len(lines) - most + 1:,} more lines"]


def counted(count: int, noun: str) -> str:
    """Return a number of things, as in "1 point" or "1,200 points"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Sequence[str], most: int = 20) -> str:
    """Return different words as in "a, b and c", with a count of any past the `most`."""
    *first, last = dict.fromkeys(words)
    if len(first) >= most:
        first, last = first[:most], f"{len(first) + 1 - most:,} more"
    return f"{', '.join(first)} and {last}" if first else last


def named_loads(names: Sequence[str]) -> str:
    """Return the names of some loads, as in "'low' and 'high'"."""
    return listed([f"'{name}'" for name in names])

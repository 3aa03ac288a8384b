"""Reading the tables of report.html, and comparing their cells with numbers."""

import html
import re

import numpy as np
import pytest

NUMBER = r"[-+]?\d(?:\d|,\d{3})*\.?\d*(?:e[-+]?\d+)?"


class Report:
    """The tables of a report by caption, with a cell's small print in brackets."""

    def __init__(self, page):
        self.page, self._tables = page, {}
        for table in re.findall(r"<table.*?</table>", page, re.DOTALL):
            caption = re.search(r"<caption>(.*?)</caption>|$", table)[1] or ""
            rows = [
                [_plain(cell) for cell in re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row)]
                for row in re.findall(r"<tr>(.*?)</tr>", table)
            ]
            self._tables.setdefault(html.unescape(caption), []).append(rows)

    def rows(self, caption, which=0):
        """Return the rows of a table as dictionaries by heading."""
        pieces = [self._tables[caption][which], *self._tables.get(f"{caption} (continued)", ())]
        return [
            {k: v for piece in pieces for k, v in zip(piece[0], piece[i], strict=True)}
            for i in range(1, len(pieces[0]))
        ]

    def values(self, caption):
        """Return a table of names, values and units as one dictionary."""
        rows = self._tables[caption][0]
        return {f"{name} ({unit})".removesuffix(" ()"): value for name, value, unit in rows}

    def findings(self, subject):
        return [row[1] for row in self._tables[""][0] if row[0] == subject]


def _plain(cell):
    return html.unescape(cell.replace("<small>", " (").replace("</small>", ")"))


def written(result, folder):
    assert result.write(folder, pictures=False) == []
    return Report((folder / "report.html").read_text(encoding="utf-8"))


def numbers(text):
    return [float(found.replace(",", "")) for found in re.findall(NUMBER, text)]


def assert_reads(text, template, *values):
    """Assert that text is a template whose each # is a value, rounded to the digits shown."""
    found = re.fullmatch(re.escape(template).replace(r"\#", f"({NUMBER})"), text)
    assert found, f"{text!r} is not of the form {template!r}"
    for shown, value in zip(found.groups(), values, strict=True):
        digits, _, power = shown.replace(",", "").partition("e")
        last_place = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
        room = np.clip(0.501 * last_place, 5e-4 * abs(value), abs(value) / 3 + 1e-20)
        assert numbers(shown) == pytest.approx([value], abs=room), (text, values)


def assert_cells(row, expected):
    """Assert that cells hold text, a number or a list to four digits, or a template's values."""
    for heading, value in expected.items():
        if isinstance(value, str):
            assert row[heading] == value, (heading, row[heading], value)
        elif isinstance(value, tuple) and isinstance(value[0], str):
            assert_reads(row[heading], *value)
        else:
            noise = 1e-9 * np.abs(value).max()
            close = pytest.approx(np.ravel(value), rel=5.01e-4, abs=noise)
            assert numbers(row[heading]) == close, (heading, row[heading], value)

import copy
from html.parser import HTMLParser

import pytest

import pinlug

CASE = {
    "title": "Test lug",
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 70000, "nu": 0.3}},
    "lug": {"material": "alloy", "hole_diameter": 20, "width": 50, "thickness": 10, "length": 70},
    "model": {"cells_around": 32},
    "loads": [{"name": "pull", "force": 30000}],
}


class Page(HTMLParser):
    """A report as a browser would take it apart: `rows` of tables, `labels` of the sketch."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self.labels, self._words, self._open = [], [], [], [], []
        self.feed(html)
        self.text = " ".join(self._words)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag not in ("meta", "link", "img"):
            self._open.append(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        if data.strip() and self._open[-1] != "style":
            self._words.append(data)
            if self._open[-1] == "text":
                self.labels.append(data)
            elif {"td", "th"} & set(self._open):
                self.rows[-1][-1] = f"{self.rows[-1][-1]} {data}".strip()

    def row(self, first):
        """Return the other cells of the first row that begins with some text."""
        return next(row[1:] for row in self.rows if row[0] == first)

    def all(self, tag):
        return [attrs for name, attrs in self.tags if name == tag]

    @property
    def digest(self):
        return self.row("Hash of the inputs")[0]


@pytest.fixture
def case():
    """Return a function that gives the test lug with some keys changed."""
    return lambda changes=(): pinlug.load_case(copy.deepcopy(CASE)).replace(dict(changes))


@pytest.fixture
def page():
    return Page


@pytest.fixture
def report(tmp_path):
    """Return a function that writes a result to tmp_path / "out" and reads its report."""

    def written(result, pictures=False):
        for name in ("results.json", "report.html"):  # or another job's would be kept
            (tmp_path / "out" / name).unlink(missing_ok=True)
        assert result.write(tmp_path / "out", pictures=pictures) == []
        return Page((tmp_path / "out/report.html").read_text(encoding="utf-8"))

    return written


@pytest.fixture(scope="session")
def plain():
    return pinlug.run(CASE)

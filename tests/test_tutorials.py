"""Follow each tutorial as its reader would, and check that it prints what the page shows."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(
    r"(?P<before>.*?)^```(?P<kind>\w+)\n(?P<text>.*?)^```$", re.DOTALL | re.MULTILINE
)
NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d,]*\.?\d*(?:e[-+]\d+)?")


def split(line):
    """Return a line's words and its numbers."""
    numbers = [float(number.replace(",", "")) for number in NUMBER.findall(line)]
    return NUMBER.sub("#", line).split(), numbers


@pytest.mark.parametrize("page", ["gauges", "fit", "spectrum"])
def test_a_tutorial_runs_as_written(page, cli, capsys):
    printed, shown = "", 0
    for block in BLOCK.finditer((ROOT / "docs" / "tutorials" / f"{page}.md").read_text()):
        if target := re.search(r"(as|end of) `([\w.]+)`", block["before"]):
            with Path(target[2]).open("a") as file:
                file.write(block["text"])
        elif block["kind"] == "sh":
            program, *arguments = shlex.split(block["text"])
            if program == "python":
                runpy.run_path(*arguments)
                printed = capsys.readouterr().out
            else:
                done = cli(*arguments)
                assert done.status == 0 and "not drawn" not in done.err, done.err
                printed = done.out
        else:
            lines = [split(line) for line in printed.splitlines()]
            for words, numbers in map(split, block["text"].splitlines()):
                # Another version of gmsh moves the last digits.
                assert (words, pytest.approx(numbers, rel=0.05)) in lines, printed
                shown += 1
    assert shown >= 3


def test_the_python_example_of_the_manual_runs(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "results.md").read_text()
    code = "".join(block["text"] for block in BLOCK.finditer(page) if block["kind"] == "python")
    monkeypatch.chdir(tmp_path)
    exec(code.replace("examples/", f"{ROOT.as_posix()}/examples/"))
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(292.1, rel=0.01)


def test_the_engines_page_prints_what_its_comments_say(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "engine.md").read_text()
    code = "".join(block["text"] for block in BLOCK.finditer(page) if block["kind"] == "python")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    shown = [float(text) for text in re.findall(r"^print.*  # (\S+)$", code, re.MULTILINE)]
    printed = [float(line) for line in capsys.readouterr().out.split()]
    assert printed == pytest.approx(shown, rel=0.01) and len(shown) > 5


def test_every_link_in_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in anchors, f"{page.name}: {name}#{anchor}"

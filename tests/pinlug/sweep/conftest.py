from pathlib import Path

import pytest

import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples"
SMALL = """
units = "mm-N-MPa"
materials.alloy = { E = 71020, nu = 0.32 }
materials.steel = { E = 206800, nu = 0.3 }
lug = { material = "alloy", hole_diameter = 20, width = 40, thickness = 10, length = 50 }
model.cells_around = 24
loads = [{ name = "pull", force = 20000 }]
"""


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture
def case_file(tmp_path):
    """Write a small, coarsely meshed case with the given lines under [sweep]."""

    def write(lines="", name="case.toml"):
        (tmp_path / name).write_text(f"{SMALL}[sweep]\n{lines}\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def small(case_file):
    return pinlug.load_case(case_file(name="small.toml"))


@pytest.fixture
def models(monkeypatch):
    """The cases of each model that is meshed and factorised in this process."""
    from pinlug._sweep import work

    built, solver = [], work.Analysis

    def counted(cases, *arguments):
        built.append(cases)
        return solver(cases, *arguments)

    monkeypatch.setattr(work, "Analysis", counted)
    return built

"""Files as users stored them with each format. They must open whole in every later release."""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import pytest

import pinlug

STORED = Path(__file__).parent / "stored"


def name(path):
    return path.relative_to(STORED).as_posix()


def assert_keeps(old, new, place=""):
    """Check that every key and value of `old` is in `new`."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key}"
            assert_keeps(value, new[key], f"{place}.{key}")
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for number, pair in enumerate(zip(old, new, strict=True)):
            assert_keeps(*pair, f"{place}[{number}]")
    else:
        assert old == new, place


def names_in(node, place=""):
    """Return the path of every key in a JSON document."""
    if isinstance(node, list):
        return {place, *(found for item in node for found in names_in(item, place))}
    if not isinstance(node, dict):
        return {place}
    return {found for key in node for found in names_in(node[key], f"{place}.{key}")}


@pytest.fixture
def folder(tmp_path, monkeypatch, request):
    """Copy a format's files to the working folder, with its library of materials in use."""
    shutil.copytree(request.getfixturevalue("stored").parents[1], tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("PINLUG_MATERIALS", str(tmp_path / "library.toml"))
    return tmp_path


@pytest.mark.parametrize("stored", sorted(STORED.glob("*/cases/*.toml")), ids=name)
def test_a_stored_case_keeps_every_key(stored, folder):
    old = tomllib.loads(stored.read_text())
    new = pinlug.load_case(stored).model_dump(mode="json", by_alias=True)
    assert names_in(old) <= names_in(new)
    old.pop("mesh", None)  # where one surface is read as a list of one
    assert_keeps(old, new)


@pytest.mark.parametrize("stored", sorted(STORED.glob("*/results/run*.json")), ids=name)
def test_a_stored_result_reruns_from_the_case_inside_it(stored, folder, monkeypatch):
    old = json.loads(stored.read_text())
    monkeypatch.chdir(folder / "cases")
    new = pinlug.run(old["case"]).to_dict()
    assert names_in(old) <= names_in(new)
    assert_keeps(old["case"], new["case"])
    for before, now in zip(old["loads"], new["loads"], strict=True):
        for key in ("peak_hoop_stress", "kt_net", "gauge_rms"):
            if before[key] is not None:
                assert now[key] == pytest.approx(before[key], rel=before["mesh_error"])


@pytest.mark.parametrize("stored", sorted(STORED.glob("*/results/sweep.json")), ids=name)
def test_a_stored_sweep_reruns_with_its_columns(stored, folder, monkeypatch):
    old = json.loads(stored.read_text())
    monkeypatch.chdir(folder / "cases")
    pinlug.sweep(old["case"]).write(folder / "again", pictures=False)
    assert names_in(old) <= names_in(json.loads((folder / "again" / "sweep.json").read_text()))
    before, now = (
        list(csv.DictReader((place / "sweep.csv").read_text("utf-8-sig").splitlines()))
        for place in (stored.parent, folder / "again")
    )
    for row, again in zip(before, now, strict=True):
        assert row.keys() <= again.keys()
        peak = float(row["peak_hoop_stress"])
        assert float(again["peak_hoop_stress"]) == pytest.approx(peak, rel=0.02)


@pytest.mark.parametrize("stored", sorted(STORED.glob("*/jobs/*.toml")), ids=name)
def test_a_stored_job_gives_its_stored_keys(stored, folder, cli):
    command = stored.stem.partition("-")[0]
    done = cli(command, folder / "jobs" / stored.name, "--out", "again", "--no-pictures")
    assert done.status == 0, done.err
    old = json.loads(stored.with_suffix(".json").read_text())
    new = json.loads((folder / "again" / "results.json").read_text())
    assert names_in(old) <= names_in(new)
    for key, value in old.get("fatigue", {}).items():
        if key.startswith("life_"):
            assert new["fatigue"][key] == pytest.approx(value, rel=1e-3)

"""A material of the user's own is never passed over in silence."""

from pathlib import Path

import pytest

import pinlug
from pinlug._materials import library

OWN = {"E": 71000, "nu": 0.33, "yield_strength": 150}
LIBRARY = 'units = "mm-N-MPa"\nmaterials."{}" = {{ E = 71000, nu = 0.33 }}\n'


def case(own, used="7075-T73", **tables):
    lug = {"material": used, "hole_diameter": 20, "width": 40, "thickness": 10, "length": 80}
    tables |= {
        "lug": lug,
        "loads": [{"name": "limit", "force": 2e4}],
        "model": {"cells_around": 32},
    }
    return {"units": "mm-N-MPa", "materials": {own: OWN}, **tables}


def life_job(own):
    fatigue = {"material": "7075-T73", "stress_history": [0, 200]}
    return {"units": "mm-N-MPa", "materials": {own: OWN}, "fatigue": fatigue}


@pytest.mark.parametrize("own", ["7075-t73", "7075 T73", "7075_T73", "7075T73", "7075-T73 "])
def test_a_name_that_is_only_spelt_differently_is_refused(own):
    with pytest.raises(pinlug.InputError, match=rf"lug.material: .* Write '{own}' to use yours"):
        pinlug.load_case(case(own))
    with pytest.raises(pinlug.InputError, match=rf"fatigue.material: .* Write '{own}'"):
        pinlug.life(life_job(own))


def test_the_same_name_is_the_users():
    margin = "passes its yield strength (150 MPa)"
    assert any(margin in text for text in pinlug.run(case("7075-T73")).warnings)


@pytest.mark.parametrize(("own", "count"), [("Al 7075-T73", 1), ("7075-T7351", 1), ("bronze", 0)])
def test_every_job_warns_once_of_an_unused_material_with_a_like_name(own, count):
    checked = case(own, checks={"allowables": {"lug_tension": 400}})
    swept = case(own, sweep={"loads.limit.force": [1e3, 2e3]})
    results = pinlug.run(checked), pinlug.check(checked), pinlug.sweep(swept)
    for result in (*results, pinlug.life(life_job(own))):
        assert sum(f"your material '{own}' is not used" in x for x in result.warnings) == count


@pytest.mark.parametrize("pin", [{"material": "Rigid"}, {}])
def test_a_material_called_rigid_is_not_taken_for_a_rigid_pin(pin):
    with pytest.raises(pinlug.InputError, match=r"materials\.Rigid would not be used"):
        pinlug.load_case(case("Rigid", pin=pin))


def test_an_example_does_not_hide_the_users_library(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(library, "user_folder", lambda: tmp_path / "library")
    for name in ("7075 T73", "Rigid"):
        Path(f"{name}.toml").write_text(LIBRARY.format(name))
    assert "does not deform" in cli("materials", "add", "Rigid.toml").err
    assert cli("materials", "add", "7075 T73.toml").status == 0
    with pytest.raises(pinlug.InputError, match="Write '7075 T73' to use yours"):
        pinlug.load_case(case("bronze"))
    assert pinlug.load_case(case("bronze", used="7075 t73")).lug.material == "7075 t73"

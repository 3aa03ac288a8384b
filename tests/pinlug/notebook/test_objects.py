"""A case that is built from objects is the case that a file would give."""

import copy
import pickle
import shutil
from pathlib import Path

import pytest

import pinlug

EXAMPLES = Path(__file__).parents[3] / "examples"
LUG = {"material": "alloy", "hole_diameter": 20, "width": 40, "thickness": 10, "length": 80}
TABLES = {
    "units": "mm-N-MPa",
    "materials": {"alloy": {"E": 71_000, "nu": 0.33}},
    "lug": LUG,
    "pin": {"radial_interference": 0.01},
    "model": {"cells_around": 24},
    "loads": [{"name": "limit", "force": 20_000}, {"name": "side", "force": 5000, "angle": 90}],
}


def objects():
    return {
        "units": "mm-N-MPa",
        "materials": {"alloy": pinlug.Material(E=71_000, nu=0.33)},
        "lug": pinlug.Lug(**LUG),
        "pin": pinlug.Pin(radial_interference=0.01),
        "model": pinlug.Settings(cells_around=24),
        "loads": [pinlug.Load(name="limit", force=20_000), pinlug.Load("side", 5000, 90)],
    }


def test_objects_and_dictionaries_give_the_same_results():
    built, loaded = pinlug.Case(**objects()), pinlug.load_case(TABLES)
    assert (built.source, built.folder) == (loaded.source, loaded.folder) == ("case", Path.cwd())
    assert built.to_toml() == loaded.to_toml()
    assert pinlug.run(built).to_dict() == pinlug.run(loaded).to_dict()
    assert pinlug.check(built).to_dict() == pinlug.check(loaded).to_dict()
    over = {"pin.radial_clearance": [0, 0.02]}  # which must displace the object's interference
    rows = pinlug.sweep(built.replace({"sweep": pinlug.Sweep(**over)})).rows
    assert rows == pinlug.sweep(loaded, over).rows


def test_objects_mix_with_dictionaries():
    loaded = pinlug.load_case(TABLES)
    mixed = {**objects(), "lug": LUG, "loads": [TABLES["loads"][0], objects()["loads"][1]]}
    assert pinlug.load_case(mixed) == pinlug.Case(**mixed) == loaded
    assert loaded != loaded.replace({"loads.side.angle": 91})
    assert loaded == pickle.loads(pickle.dumps(loaded)) == copy.deepcopy(loaded)


def test_a_replacement_may_be_an_object_and_later_keys_reach_into_it():
    case = pinlug.Case(**objects())
    changed = case.replace(
        {
            "pin": pinlug.Pin(radial_clearance=0.1, friction=0.2),
            "pin.diametral_interference": 0.04,
            "materials.bronze": pinlug.Material(E=110_000, nu=0.3),
            "bushing": pinlug.Bushing(material="bronze", inner_diameter=16),
            "loads": [pinlug.Load("a", 1), pinlug.Load("b", 2)],
            "loads.b.force": 3,
        }
    )
    assert changed.pin == pinlug.Pin(diametral_interference=0.04, friction=0.2)
    assert changed.materials["bronze"].E == 110_000 and changed.bushing.inner_diameter == 16
    assert [(load.name, load.force) for load in changed.loads] == [("a", 1), ("b", 3)]
    assert case == pinlug.load_case(TABLES)


def test_a_built_case_keeps_the_folder_in_which_it_was_built(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES / "gauges", tmp_path / "here")
    loaded = pinlug.load_case(tmp_path / "here" / "test.toml")
    monkeypatch.chdir(tmp_path / "here")
    built = pinlug.Case(**dict(loaded))
    monkeypatch.chdir(tmp_path)
    assert built == loaded != pinlug.Case(**dict(loaded))
    assert pinlug.run(built.replace({"model.cells_around": 32})).loads[-1].gauges


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pinlug.Lug(**LUG | {"width": 10}), "Lug: hole_diameter .20. must be less than"),
        (lambda: pinlug.Lug(**LUG, widht=3), "unknown key 'widht'. Did you mean 'width'"),
        (lambda: pinlug.Pin(friction=-1), "Pin: friction: must be greater than or equal to 0"),
        (lambda: pinlug.Bushing(material="bronze"), "inner_diameter: this key is required"),
        (lambda: pinlug.Clevis(thickness=float("nan")), "thickness: must be a finite number"),
        (lambda: pinlug.Washers(material="steel", thickness="1 mm"), "without quotes or units"),
        (lambda: pinlug.Material(E=71_000, nu=0.7), "Material: nu: .* below 0.5"),
        (lambda: pinlug.Load("a", 1, force=2), "give each value once"),
        (lambda: pinlug.Settings(kind="2d"), "Settings: kind: must be"),
        (lambda: pinlug.Fatigue(), "Fatigue: give the loading"),
        (lambda: pinlug.Sweep(width=[1, 2]), "unknown key 'width'"),
        (lambda: pinlug.Case(**objects() | {"lug": pinlug.Pin()}), "lug: must be a table"),
        (lambda: pinlug.Case(**objects() | {"materials": {}}), "lug.material: .*'alloy'"),
        (lambda: pinlug.Case(**objects() | {"loads": pinlug.Load("a", 1)}), "square brackets"),
    ],
)
def test_a_faulty_object_is_an_input_error(make, message):
    with pytest.raises(pinlug.InputError, match=message):
        make()


def test_tables_and_cases_print_briefly():
    assert str(pinlug.Pin(friction=0.2, head_diameter=None)) == "Pin(friction=0.2)"
    history = repr(pinlug.Fatigue(load_history=list(range(5000))))
    assert history == "Fatigue(load_history=[0.0, 1.0, 2.0, 3.0, ... (5,000 in all)])"
    loads = [pinlug.Load(f"load {n}", n) for n in range(300)]
    case = pinlug.Case(**objects() | {"loads": loads})
    assert str(case) == repr(case) and len(repr(case).splitlines()) < 10
    assert "width=40.0" in repr(case) and "300 loads" in repr(case) and "None" not in repr(case)


def test_designs_that_print_alike_do_not_share_a_model():
    """The two outlines differ only in a corner that a printed `Lug` leaves out."""
    corners = [[x, -20] for x in (-60, -40, -20, 0, 25)] + [[25, 0], [25, 20], [-60, 20]]
    corners.append(corners[0])
    outline = [{"from": corners[0], "to": corners[1]}, *({"to": to} for to in corners[2:])]
    lug = pinlug.Lug(**LUG | {"length": None}, outline=outline)
    case, key = pinlug.Case(**objects() | {"lug": lug}), "lug.outline.5.to.1"
    wider = case.replace({key: 35})
    assert repr(wider.lug) == repr(lug)
    swept = pinlug.sweep(case, {key: [25, 35]})["peak_hoop_stress"]
    assert swept[2] == pytest.approx(pinlug.run(wider)["limit"].peak_hoop_stress, rel=1e-9)
    assert swept[2] != pytest.approx(swept[0], rel=1e-3)

"""What is public is kept for ever, so nothing may become public by accident."""

import dataclasses
import importlib

import pydantic
import pytest

import pinlug

RESULT = "plot summary to_dict warnings write"
FIT = "clearance fit_key"
MEMBERS = {
    "Case": "folder replace source to_toml write",
    # A table's keys are its attributes too.
    "Lug": "drawn tip",
    "Pin": f"{FIT} rigid",
    "Bushing": FIT,
    "Clevis": FIT,
    "Washers": "",
    "Rotor": "",
    "Load": "wrench",
    "Material": "yield_limit",
    "Settings": "",
    "Output": "",
    "OwnMesh": "contacts",
    "Fatigue": "loading",
    "Checks": "factor factor_in_bearing",
    "Sweep": "grid",
    "Results": f"{RESULT} case checks displacement fatigue loads nodes parts strain stress "
    "unknowns",
    "SweepResult": f"{RESULT} best case columns keys rows",
    "LifeResult": f"{RESULT} fatigue fields job title units",
    "HandResult": RESULT,
    "Calibration": f"{RESULT} at_bound bounds case correlation gauge_rms gauge_rms_before "
    "indistinguishable intervals leave_one_out_rms parameters readings results solves start "
    "uncertainties",
}


def test_only_pinlug_exports_names():
    jobs = "beam calibrate check export life load_case run section size sweep"
    others = "ConvergenceError InputError LoadResult"
    assert set(pinlug.__all__) == {*MEMBERS, *jobs.split(), *others.split()}
    for name in ("contact", "fe", "postproc"):
        assert importlib.import_module(name).__all__ == []


@pytest.mark.parametrize("name", MEMBERS)
def test_a_class_shows_only_its_listed_members(name):
    kind = getattr(pinlug, name)
    if dataclasses.is_dataclass(kind):
        members = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    else:
        members = set(dir(kind)) - set(dir(pydantic.BaseModel))
    assert {member for member in members if member[0] != "_"} == set(MEMBERS[name].split())


SHAPES = {
    "LugShape": "blend_radius chamfer drawn edge_distance held_at hole_centre hole_diameter length "
    "outline shank_width shape step_file support taper_angle thickness tip tip_angle width",
    "PinShape": "head_diameter head_thickness inner_diameter",
    "BushingShape": "fillet flange_diameter flange_side flange_thickness inner_diameter",
    "ClevisShape": "angle edge_distance gap length thickness width",
}


def test_meshing_shows_only_its_listed_names():
    meshing = importlib.import_module("meshing")
    assert set(meshing.__all__) == {*SHAPES, "mesh_joint"}
    for name, listed in SHAPES.items():
        kind = getattr(meshing, name)
        members = {*dir(kind), *kind.model_fields} - set(dir(pydantic.BaseModel))
        assert {member for member in members if member[0] != "_"} == set(listed.split())


CURVES = {
    "StressLife": "a1 a2 alpha beta damage_cov damage_mean fatigue_limit kececioglu_exponent "
    "strength_cov table test_points ultimate_strength yield_strength",
    "StrainLife": "K_prime b c cyclic_curve eps_f_prime fit fracture_strength life_curve n_prime "
    "proportional_limit regions sigma_f_prime ultimate_strength",
    "LowCycle": "B C crack_exponent crack_ratio_constant hole_tests hysteresis_curve log10_A "
    "lower_stress_limit machining_stress monotonic_curve neuber_correction relaxation_per_hour "
    "smooth_tests ultimate_strength weibull_slope",
}


def test_fatigue_shows_only_its_listed_names():
    fatigue = importlib.import_module("postproc.fatigue")
    assert set(fatigue.__all__) == {*CURVES, "count_cycles", "lives"}
    for name, listed in CURVES.items():
        kind = getattr(fatigue, name)
        members = {*dir(kind), *kind.model_fields} - set(dir(pydantic.BaseModel))
        assert {member for member in members if member[0] != "_"} == set(listed.split())
    shown = {name for name in dir(fatigue.count_cycles([0, 1], repeat=True)) if name[0] != "_"}
    assert shown == {"count", "end", "high", "low", "mean", "range", "rule", "start"}

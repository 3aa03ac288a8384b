"""`fe.Model` and its arguments."""

import numpy as np
import pytest

import contact
import fe
import meshing

ALLOY, STEEL = fe.Elastic(71e3, 0.33), fe.Elastic(200e3, 0.3)
LUG = meshing.LugShape(hole_diameter=20, width=40, thickness=10, length=50)


@pytest.fixture(scope="module")
def joint():
    return meshing.mesh_joint(LUG, cells_around=16)


def moved(model, force=2e4):
    fits = {"pin": contact.Fit(radial_interference=0.01)}
    return contact.assemble(model, fits).under(force).displacement()


def test_plane_strain_is_plane_stress_with_other_constants(joint):
    other = fe.Elastic(71e3 / (1 - 0.33**2), 0.33 / (1 - 0.33))
    strained = moved(fe.Model(joint, {"lug": ALLOY}, plane_strain=True))
    assert strained == pytest.approx(moved(fe.Model(joint, {"lug": other})), abs=1e-10)


def test_twice_the_thickness_takes_twice_the_load(joint):
    thick = meshing.mesh_joint(LUG.model_copy(update={"thickness": 20}), cells_around=16)
    expected = moved(fe.Model(joint, {"lug": ALLOY}))
    assert moved(fe.Model(thick, {"lug": ALLOY}), 4e4) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(
    ("dimension", "symmetry", "used"),
    [(2, "yz", ("y",)), (2, True, ()), (3, True, ("y", "z")), (3, ["z"], ("z",))],
)
def test_symmetry_and_precomputing_change_no_answer(dimension, symmetry, used):
    joint = meshing.mesh_joint(LUG, dimension=dimension, cells_around=8)
    whole = fe.Model(joint, {"lug": ALLOY})
    folded = fe.Model(joint, {"lug": ALLOY}, symmetry=symmetry, precompute_response=True)
    assert folded.symmetry == used and (folded.unknowns < whole.unknowns) == bool(used)
    assert moved(folded) == pytest.approx(moved(whole), abs=1e-9)


def test_a_part_may_have_a_material_of_its_own():
    cheeks = meshing.ClevisShape(thickness=6, gap=1)
    joint = meshing.mesh_joint(LUG, clevis=cheeks, cells_around=8, cells_through=2)
    materials = {"lug": ALLOY, "clevis": ALLOY, "upper_cheek": STEEL}
    with pytest.raises(fe.InputError, match="mirror image in z"):
        fe.Model(joint, materials, symmetry="z")
    model = fe.Model(joint, materials, symmetry=True)
    assert model.symmetry == ("y",)
    fits = {"clevis": contact.Fit(radial_interference=0.01)}
    faces = contact.assemble(model, fits).interfaces
    upper, lower = (faces[f"pin-{side}_cheek"].pressure.mean() for side in ("upper", "lower"))
    assert upper / lower == pytest.approx(200 / 71, rel=0.03)


@pytest.mark.parametrize(
    ("materials", "options", "message"),
    [
        (ALLOY, {}, "by part"),
        ({}, {}, "the lug needs a material"),
        ({"lug": 71e3}, {}, "the lug needs a material"),
        ({"lug": ALLOY, "pin": STEEL}, {}, "would be rigid"),
        ({"lugs": ALLOY}, {}, "Did you mean 'lug'"),
        ({"lug": ALLOY}, {"friction": 0.2}, "belongs to each fit"),
        ({"lug": ALLOY}, {"friction": {"pin": 0.2}}, "belongs to each fit"),
        ({"lug": ALLOY}, {"friction": ["bushing"]}, "no fit 'bushing'"),
        ({"lug": ALLOY}, {"symmetry": "x"}, "`symmetry` must be"),
        ({"lug": ALLOY}, {"symmetry": 2}, "`symmetry` must be"),
        ({"lug": ALLOY}, {"plane_strain": "no"}, "True or False"),
    ],
)
def test_bad_arguments_are_named(joint, materials, options, message):
    with pytest.raises(fe.InputError, match=message):
        fe.Model(joint, materials, **options)


def test_the_joint_must_suit():
    with pytest.raises(fe.InputError, match="mesh it first"):
        fe.Model(LUG, {"lug": ALLOY})
    angled = meshing.ClevisShape(thickness=6, angle=30)
    joint = meshing.mesh_joint(LUG, clevis=angled, cells_around=8, cells_through=2)
    for options, message in (({"symmetry": "y"}, "image in y"), ({"plane_strain": True}, "solid")):
        with pytest.raises(fe.InputError, match=message):
            fe.Model(joint, {"lug": ALLOY, "clevis": ALLOY}, **options)


@pytest.mark.parametrize(
    "values", [(-1, 0.7), (0, 0.3), (7e4, 0.5), (7e4, -1), (np.nan, 0.3), ("7e4", 0.3), (7e4,)]
)
def test_an_impossible_material_is_refused(values):
    with pytest.raises(fe.InputError, match="Elastic: "):
        fe.Elastic(*values)


def test_von_mises_stress_of_tension_shear_and_pressure():
    states = [[100, 0, 0, 0, 0, 0], [0, 0, 0, 0, 100, 0], [-50, -50, -50, 0, 0, 0]]
    assert fe.von_mises(states) == pytest.approx([100, 100 * 3**0.5, 0])
    for bad in ([1, 2, 3], [np.nan] * 6):
        with pytest.raises(fe.InputError, match="six finite"):
            fe.von_mises(bad)

"""The lug's hand checks on a plain record, with no case and no outline."""

import math
from dataclasses import replace

import pytest

from fe._material import Elastic
from postproc.hand._allowables import Allowables, Efficiencies, StaticChecks
from postproc.hand._lug.fits import fit_lines
from postproc.hand._lug.joint import HandJoint, PinForce, Plate
from postproc.hand._lug.methods import load_lines

LUG = Plate(hole=20, thickness=10, width=50, tip=25, shank=30, ring_radius=25)
JOINT = HandJoint(
    lug=LUG,
    cheek=replace(LUG, thickness=4, angle=30),
    pin_diameter=20,
    materials={"lug": Elastic(70_000, 0.3)},
    interferences={"pin": 0.02},
    checks=StaticChecks(
        safety_factor=1.5,
        bearing_factor=2,
        allowables=Allowables(lug_tension=400, lug_bearing=600, clevis_tension=300),
        efficiency=Efficiencies(net_section=0.9, shear_bearing=1.1, transverse=0.5),
    ),
)


def by_key(lines):
    found = {line.key: line for line in lines}
    assert len(found) == len(lines), "two methods share a key"
    return found


def test_each_plate_is_judged_along_its_own_axis():
    lines = by_key(load_lines(JOINT, PinForce(24_000, 30)))
    assert lines["net_section_stress"].outside
    assert lines["net_section_stress"].margin is None  # the interaction rates it instead
    assert not lines["clevis_net_section_stress"].outside
    assert lines["clevis_net_section_stress"].margin == pytest.approx(300 / (1.5 * 100) - 1)
    assert lines["clevis_bearing_stress"].margin == pytest.approx(600 / (1.5 * 2 * 150) - 1)
    assert lines["shank_stress"].margin == pytest.approx(400 / (1.5 * 80) - 1)
    axial, transverse = 12_000 * math.sqrt(3) / 88_000, 12_000 / 40_000
    ratio = (axial**1.6 + transverse**1.6) ** (1 / 1.6)
    assert lines["oblique_load_ratio"].value == pytest.approx(ratio)


def test_cheeks_of_another_material_do_not_borrow_the_lugs_allowables():
    lines = by_key(load_lines(replace(JOINT, cheeks_match_lug=False), PinForce(24_000, 30)))
    assert lines["clevis_bearing_stress"].allowable is None
    assert lines["clevis_net_section_stress"].allowable == 300


@pytest.mark.parametrize("plane_strain", [False, True])
def test_a_rigid_pin_stretches_the_bore_by_its_interference(plane_strain):
    lines = by_key(fit_lines(replace(JOINT, plane_strain=plane_strain)))
    radial, hoop = -lines["fit_pressure"].value, lines["fit_hoop_stress"].value
    axial = 0.3 * (radial + hoop) if plane_strain else 0.0
    assert (hoop - 0.3 * (radial + axial)) / 70_000 == pytest.approx(0.02 / 10)
    assert hoop / -radial == pytest.approx((25**2 + 10**2) / (25**2 - 10**2))

"""Every value of Wallbrink and Hu (2010), DSTO-TR-2392, that its printed inputs reproduce."""

import numpy as np
import pytest

from postproc.fatigue._strain_life.curves import LifeEquation, Term, cycles_at
from postproc.fatigue._strain_life.fit import fit_life_curve
from postproc.fatigue._strain_life.loops import StrainLifeModel, life_in_passes, point_life
from postproc.fatigue._stress_strain import StressStrainCurve

# fmt: off
# Appendix D, flmat1.dat: strain, and stress in ksi. 76.542 is illegible, and comes from flmat2.dat.
CYCLIC = [
    (0.0063586, 65.493), (0.0068504, 70.427), (0.0074646, 74.137), (0.0082181, 76.542),
    (0.0090608, 78.314), (0.0099697, 79.743), (0.010935, 80.959), (0.0119517, 82.031),
    (0.013017, 82.999), (0.0164878, 85.485), (0.0177327, 86.216), (0.0190204, 86.911),
    (0.0203503, 87.576), (0.0231342, 88.828), (0.0245875, 89.421), (0.0260812, 89.996),
    (0.0276152, 90.554), (0.0341662, 92.649), (0.0654031, 99.435),
]
TABLE_21 = [
    (0.085, 10), (0.051, 20), (0.039, 30), (0.0325, 40), (0.025, 60), (0.02, 88), (0.0155, 145),
    (0.013, 200), (0.0105, 350), (0.01, 400), (0.0093, 500), (0.0087, 600), (0.0083, 700),
    (0.0078, 900), (0.007, 1500), (0.0067, 2000), (0.0063, 3000), (0.0056, 5000),
    (0.0032, 40000), (0.0015, 1000000),
]
# fmt: on
TABLE_22 = LifeEquation(
    elastic=Term(0.00907, 0.05491),
    plastic=Term(0.5087, 0.81999),
    low_elastic=Term(0.04192, 0.24271),
    low_plastic=Term(1.37415, 0.99716),
    plastic_threshold=0.0105,
    elastic_threshold=0.0063,
)
EQUATION = StressStrainCurve.from_equation(10300, 1e-3 / 1.31575e-5, 1 / 3.27, 68)
REGION_1 = LifeEquation(elastic=Term(0.01103, 0.0588), plastic=Term(0.3221, 0.7444))


def test_appendix_d_table_follows_from_its_equation():
    strain, stress = np.delete(CYCLIC, 3, axis=0).T
    assert EQUATION.stress(strain) == pytest.approx(stress, abs=0.001)


def test_figure_16_cyclic_curve():
    strain = np.interp([60.5, 63, 65.5, 68, 70.5], EQUATION.stresses, EQUATION.strains)
    assert strain == pytest.approx([0.00587, 0.00612, 0.00636, 0.0066, 0.00685], abs=1e-5)


def test_figure_16_life_curve():
    cycles = [92, 194, 296, 398, 500, 602]
    strain = [0.0195759, 0.0144739, 0.0125531, 0.0114951, 0.0108079, 0.0103177]
    found = REGION_1.elastic.at(cycles) + REGION_1.plastic.at(cycles)
    assert found == pytest.approx(strain, abs=1e-7)
    assert REGION_1.cycles(found) == pytest.approx(cycles, rel=1e-6)


@pytest.mark.parametrize(("factor", "printed", "tolerance"), [(5, -3561.05, 1), (2.5, 0, 0.01)])
def test_table_27_residual_stress(factor, printed, tolerance):
    cyclic = StressStrainCurve.from_table(10.3e6, [(e, 1000 * s) for e, s in CYCLIC], 68_000)
    model = StrainLifeModel.build(cyclic, REGION_1)
    life = point_life(model, factor * np.array([0, 16952, -13408, 0]), passes=2)
    assert life.final_stress == pytest.approx(printed, abs=tolerance)


def test_tables_25_27_and_30_passes_and_hours():
    first, second = 0.00187001 + 0.00151884, 0.0016865 + 0.00150659
    assert life_in_passes(first, first) == pytest.approx(295.0847, rel=1e-5)
    assert life_in_passes(first, second) == pytest.approx(313.114379882812, rel=1e-5)
    assert 15000 * life_in_passes(first, second) == pytest.approx(4696715.79, rel=1e-5)
    elastic = 6.78602e-05 + 5.48013e-05
    assert life_in_passes(elastic, elastic) == pytest.approx(8152.521484375, rel=1e-5)
    assert 15000 * life_in_passes(elastic, elastic) == pytest.approx(122287885.33, rel=1e-5)
    one_flight = life_in_passes(6.78602e-05, 6.78602e-05)  # case 6
    assert 15000 * one_flight == pytest.approx(221042834.0, rel=1e-5)


def test_table_22_curve_passes_through_table_21():
    for strain, cycles in TABLE_21:
        found = sum(term.at(cycles) for term in TABLE_22.terms(strain))
        assert found == pytest.approx(strain, rel=0.03)
    strain, cycles = np.transpose(TABLE_21)
    assert TABLE_22.cycles(strain) == pytest.approx(cycles, rel=0.09)


def test_a_strain_on_a_threshold_takes_the_upper_region():
    lives = TABLE_22.cycles([0.0105, 0.0105 - 1e-12, 0.0063, 0.0063 - 1e-12])
    assert lives == pytest.approx([374, 356, 3047, 3288], abs=0.6)


def test_table_22_constants_are_found_again_from_table_21():
    fitted = fit_life_curve(TABLE_21, 0.0105, 0.0063)
    for term in ("elastic", "plastic", "low_elastic", "low_plastic"):
        assert getattr(fitted, term) == pytest.approx(getattr(TABLE_22, term), rel=0.002)


def test_figure_18_regions_meet_at_their_thresholds():
    elastic, low_elastic = Term(0.01039, 0.07363), Term(0.02204, 0.1645)
    plastic, low_plastic = Term(0.17734, 0.57856), Term(5316, 2.1493)
    for strain, changing, shared in (
        (0.0103, (plastic, low_plastic), elastic),
        (0.005747, (elastic, low_elastic), low_plastic),
    ):
        (a, m), (b, n) = changing
        crossing = (b / a) ** (1 / (n - m))
        assert changing[0].at(crossing) + shared.at(crossing) == pytest.approx(strain, rel=0.01)
        above, below = (cycles_at(strain, term, shared) for term in changing)
        assert above == pytest.approx(below, rel=0.03)

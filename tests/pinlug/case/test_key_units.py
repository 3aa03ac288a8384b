"""What a key measures is declared on its field, and conversions and reports follow that."""

import pytest

from fe._quantities import with_stresses_times
from fe._units import UNITS
from pinlug import Material
from pinlug._case.key_units import quantity_of
from pinlug._report.wording import Wording


def material(k):
    """Return a material with every key that holds a stress, in a unit of 1/k."""
    tests = [[0.01, -50 * k, 1e4], [0.02, 0, 1e3], [0.01, 90 * k, 5e3], [0.03, 10 * k, 200]]
    curves = {"monotonic_curve": [[0.005, 350 * k]], "hysteresis_curve": [[0.01, 700 * k]]}
    strengths = {"ultimate_strength": 500 * k, "yield_strength": 400 * k, "fatigue_limit": 90 * k}
    life = {"sigma_f_prime": 1000 * k, "b": -0.1, "eps_f_prime": 0.2, "c": -0.6}
    life |= {"fracture_strength": 800 * k, "ultimate_strength": 510 * k}
    limits = {"ultimate_strength": 520 * k, "lower_stress_limit": -300 * k}
    limits |= {"relaxation_per_hour": 0.1, "neuber_correction": [[0.01, 0.9]]}
    common = {"E": 70_000 * k, "nu": 0.3, "yield_strength": 410 * k}
    by_equations = Material(
        **common,
        stress_life=strengths | {"test_points": [[1e4, 300 * k], [1e6, 200 * k]]},
        strain_life=life | {"K_prime": 900 * k, "n_prime": 0.1, "proportional_limit": 100 * k},
        low_cycle=curves | {"log10_A": -8, "B": -5, "C": -0.002 / k, "machining_stress": -99 * k},
    )
    by_tables = Material(
        **common,
        stress_life=strengths | {"table": [[1e4, 300 * k], [1e6, 200 * k]]},
        strain_life={
            "cyclic_curve": [[0.005, 350 * k], [0.01, 420 * k]],
            "life_curve": [[0.01, 500], [0.002, 1e6]],
        },
        low_cycle=curves | limits | {"smooth_tests": tests, "hole_tests": tests[:1]},
    )
    return by_equations, by_tables


def test_every_stress_of_a_material_is_converted_and_nothing_else():
    for before, after in zip(material(1), material(4), strict=True):
        assert with_stresses_times(before, 4).model_dump() == after.model_dump()


@pytest.mark.parametrize(
    ("key", "unit", "quantity"),
    [
        ("lug.width", "in", "length"),
        ("lug.hole_centre.1", "in", "length"),
        ("lug.taper_angle", "deg", "angle"),
        ("pin.friction", "", None),
        ("clevis.radial_clearance", "in", "length"),
        ("loads.a.b.axial_force", "lbf", "force"),
        ("loads.pull.moment.3", "lbf in", None),
        ("materials.4340.E", "psi", "stress"),
        ("materials.alloy.low_cycle.C", "1/psi", None),
        ("materials.alloy.stress_life.table", "cycles, psi", None),
        ("materials.alloy.stress_life.table.1.1", "", None),
        ("fatigue.surfaces.1.residual_stress", "psi", "stress"),
        ("checks.allowables.pin_shear", "psi", "stress"),
    ],
)
def test_a_key_of_a_case_has_its_unit(key, unit, quantity):
    assert (Wording(UNITS["in-lbf-psi"]).unit(key), quantity_of(key)) == (unit, quantity)

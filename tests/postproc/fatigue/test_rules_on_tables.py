"""Morrow's and Walker's rules on a tabulated life curve, against their equations."""

import numpy as np
import pytest
from scipy.optimize import brentq

import pinlug

E, SF, B, EF, C = 70e3, 900.0, -0.1, 0.3, -0.7
CYCLIC = {"K_prime": SF / EF ** (B / C), "n_prime": B / C, "fracture_strength": SF}


def strain(cycles, mean=0):
    return (SF - mean) / E * (2 * cycles) ** B + EF * (2 * cycles) ** C


TABLE = {"life_curve": [[strain(n), n] for n in np.logspace(1, 9, 65).tolist()]}
EQUATION = {"sigma_f_prime": SF, "b": B, "eps_f_prime": EF, "c": C}


def life(rule, history, curve=None):
    """Return the life on a curve, or else on the library's 7075-T651."""
    job = {"method": "strain-life", "mean_stress": rule, "stress_history": history}
    if curve is None:
        job = {"units": "in-lbf-psi", "fatigue": job | {"material": "7075-T651"}}
    else:
        materials = {"alloy": {"E": E, "strain_life": CYCLIC | curve}}
        job = {"units": "mm-N-MPa", "materials": materials, "fatigue": job | {"material": "alloy"}}
    return pinlug.life(job).fatigue["life_passes"]


@pytest.mark.parametrize("history", [[0, 400], [-400, 100], [-300, 800], [-800, 400], [-700, 700]])
def test_a_table_of_an_equation_has_its_life_by_walker_and_no_more_by_morrow(history):
    assert life("walker", history, TABLE) == pytest.approx(
        life("walker", history, EQUATION), rel=0.01
    )
    assert 0.85 < life("morrow", history, TABLE) / life("morrow", history, EQUATION) < 1.005


def test_morrow_on_a_table_solves_the_equation_for_an_elastic_loop():
    exact = brentq(lambda n: strain(n, mean=30) - 170 / E, 1, 1e9)
    assert life("morrow", [-140, 200], TABLE) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("mean", [0, 22e3, -11e3])
def test_the_librarys_table_takes_both_rules(mean):
    """Each elastic loop is chosen to fall on the row of 109,000 cycles at a strain of 0.003."""
    amplitude = 0.003 * 10.3e6 * (1 - mean / 110e3)
    assert life("morrow", [mean - amplitude, mean + amplitude]) == pytest.approx(109e3, rel=1e-3)
    top = brentq(lambda s: s / 10.3e6 + ((s - 68e3) / 76002.28) ** 3.27 - 0.018, 68e3, 2e5)
    slopes = np.log([top / 20.6e3, 0.0035 / 0.002]) / np.log([540e3 / 602, 10])
    amplitude = 0.003 * 10.3e6
    shorter = 109e3 * np.min((1 + mean / amplitude) ** (-0.5 / slopes))
    assert life("walker", [mean - amplitude, mean + amplitude]) == pytest.approx(shorter, rel=1e-3)


def test_walker_refuses_a_table_that_ends_level():
    with pytest.raises(pinlug.InputError, match=r"flatter than -0.03; use 'swt'"):
        life("walker", [0, 400], {"life_curve": [[0.01, 1e3], [0.002, 1e6], [0.00199, 1e8]]})

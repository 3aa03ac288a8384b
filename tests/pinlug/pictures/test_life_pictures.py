"""The pictures of `pinlug life` at a point, and of `pinlug materials plot`, against hand sums.

Each history has one large cycle and six small ones inside it.
"""

import numpy as np
import pytest
from scipy.optimize import brentq

import pinlug

E = 70_000
MONOTONIC, HYSTERESIS = [[0.006, 420], [0.03, 500]], [[0.008, 560], [0.06, 1000]]
POINTS = [[1e4, 330], [1e5, 270], [1e7, 180]]
LIBRARY = f"""
units = "mm-N-MPa"
[materials.alloy]
E = {E}
stress_life = {{ ultimate_strength = 500, yield_strength = 400, table = {POINTS}, a2 = -0.2 }}
strain_life = {{ K_prime = 900, n_prime = 0.1, life_curve = [[0.01, 500], [0.002, 1e6]] }}
[materials.alloy.low_cycle]
log10_A = -6.0
B = -4.8
C = -0.002
monotonic_curve = {MONOTONIC}
hysteresis_curve = {HYSTERESIS}
"""
TABLES = {
    "stress_life": {"ultimate_strength": 500, "yield_strength": 400, "alpha": 0.045, "beta": 1.6},
    "strain_life": {"K_prime": 900, "n_prime": 0.1}
    | {"sigma_f_prime": 1100, "b": -0.12, "eps_f_prime": 0.3, "c": -0.7},
    "low_cycle": {"log10_A": -6.0, "B": -4.8, "C": -0.002, "machining_stress": -300}
    | {"monotonic_curve": MONOTONIC, "hysteresis_curve": HYSTERESIS},
}
COUNTS = np.array([1, 6])


def life(method="safe-life", **fatigue):
    table = method.replace("safe", "stress").replace("-", "_")
    job = {"units": "mm-N-MPa", "materials": {"alloy": {"E": E, table: TABLES[table]}}}
    return pinlug.life(job | {"fatigue": {"method": method, "material": "alloy", **fatigue}})


def shares(lives):
    return COUNTS / lives / np.sum(COUNTS / lives)


def assert_rainflow(picture, means, ranges, lives, stress="local elastic stress"):
    assert picture.axis_labels == [(f"Mean {stress} (MPa)", f"Range of {stress} (MPa)")] * 2
    assert picture.bar_labels == ["Cycles per pass", "Share of the damage (%)"]
    for bar, values in zip(picture.bars, (COUNTS, 100 * shares(lives)), strict=True):
        corners, cells = bar.mappable.get_coordinates(), bar.mappable.get_array()
        columns = np.searchsorted(corners[0, :, 0], means) - 1
        rows = np.searchsorted(corners[:, 0, 1], ranges) - 1
        assert cells.count() == 2
        assert cells[rows, columns].tolist() == pytest.approx(values, rel=1e-3)


def allowed(cycles, mean=0, fretting=1, finish=1):
    """Carrier (1988), eq. 4.2, with factors that come in between 1e3 and 1e7 cycles."""
    log_life = np.log10(cycles)
    fretting, finish = (np.interp(log_life, [3, 7], [1, x]) for x in (fretting, finish))
    return 500 * np.exp(-0.045 * log_life**1.6) * fretting * (finish - mean / 500)


def test_safe_life_puts_each_cycle_on_its_own_curve(draw):
    history = [-20, 120, *[20, 110] * 6]
    pictures = draw(life(stress_history=history, notch_factor=2, fretting=0.6, finish=0.9))
    means, amplitudes = np.array([100, 130]), np.array([140, 90])
    lives = np.array([
        10 ** brentq(lambda x, m=m, a=a: allowed(10**x, m, 0.6, 0.9) - a, 0, 20)
        for m, a in zip(means, amplitudes, strict=True)
    ])  # fmt: skip
    picture = pictures["stress-life"]
    assert picture.axis_labels == [("Life (cycles)", "Stress amplitude (MPa)")]
    assert picture.panels[0].get_xscale() == "log"
    for label, condition in {
        "smooth bar, no mean stress": (),
        "at a mean stress of 100 MPa": (100,),
        "and with fretting 0.60, finish 0.90, size 1.00": (100, 0.6, 0.9),
    }.items():
        cycles, amplitude = picture.line(label)
        assert amplitude == pytest.approx(allowed(cycles, *condition))
    worst = picture.line(f"worst cycle: {lives[0]:.3g} cycles")
    assert worst.ravel() == pytest.approx([lives[0], 140])
    others = picture.line("other cycles, each at its own mean stress")
    assert others == pytest.approx(np.repeat([lives, amplitudes], COUNTS, axis=1))
    assert_rainflow(pictures["rainflow"], means, 2 * amplitudes, lives)


def ramberg_osgood(stress):
    return stress / E + np.sign(stress) * (np.abs(stress) / 900) ** 10


def neuber(elastic):
    """Return the strain and stress on the cyclic curve."""
    stress = brentq(lambda s: s * ramberg_osgood(s) - elastic**2 / E, 0, elastic)
    return np.array([ramberg_osgood(stress), stress])


def morrow(low, high):
    """Return the life of the loop between two points of strain and stress."""
    amplitude, mean = (high[0] - low[0]) / 2, (high[1] + low[1]) / 2

    def excess(log_reversals):
        reversals = 10**log_reversals
        return (1100 - mean) / E * reversals**-0.12 + 0.3 * reversals**-0.7 - amplitude

    return 10 ** brentq(excess, 0, 15) / 2


@pytest.fixture(scope="module")
def strained(draw):
    """Return the pictures, and by Masing's rule the tips and life of each loop."""
    history = [250, *[0, 180] * 6, -150]
    result = life(
        method="strain-life", stress_history=history, notch_factor=3, mean_stress="morrow"
    )
    top = neuber(750)
    inner = top - 2 * neuber(750 / 2)
    tips = np.array([[top - 2 * neuber(1200 / 2), top], [inner, inner + 2 * neuber(540 / 2)]])
    return draw(result), tips, np.array([morrow(*loop) for loop in tips])


def test_strain_life_loops_follow_masing_between_neubers_tips(strained):
    pictures, tips, lives = strained
    picture = pictures["hysteresis"]
    assert picture.axis_labels == [("Local strain (%)", "Local stress (MPa)")]
    strain, stress = picture.line("cyclic curve")
    assert strain / 100 == pytest.approx(ramberg_osgood(stress), abs=1e-7)
    for count, share, (low, high) in zip(COUNTS, shares(lives), tips, strict=True):
        loop = picture.line(f"{count} per pass: {100 * share:.3g} % of the damage").T / [100, 1]
        branches = sorted(np.split(loop, 2), key=lambda branch: branch[0, 0])
        for branch, start, end in zip(branches, (low, high), (high, low), strict=True):
            assert branch[[0, -1]] == pytest.approx(np.array([start, end]), rel=1e-4)
            strain, stress = (branch - branch[0]).T
            assert strain == pytest.approx(2 * ramberg_osgood(stress / 2), abs=1e-7)


def test_strain_life_counts_the_applied_stress_and_ranks_its_cycles(strained):
    pictures, _, lives = strained
    assert_rainflow(pictures["rainflow"], [50, 90], [400, 180], lives, "nominal stress")
    picture, share = pictures["damaging-cycles"], 100 * shares(lives)
    assert picture.axis_labels == [
        ("Point of the history", "Counted stress (MPa)"),
        ("Cycles, worst first", "Share of the damage (%)"),
    ]
    assert picture.line(0).tolist() == [list(range(1, 15)), [250, *[0, 180] * 6, -150]]
    large = picture.line(f"1 like this: {share[0]:.3g} %").T.tolist()
    assert sorted(large) == [[1, 250], [14, -150]]
    assert sorted(picture.line(f"6 like this: {share[1]:.3g} %")[1]) == [0, 180]
    cycles, gathered = picture.line(0, panel=1)
    assert cycles.tolist() == list(range(1, 8))
    assert gathered == pytest.approx(np.linspace(share[0], 100, 7), rel=1e-3)


def on_table(rows, strain):
    return np.interp(strain, *np.transpose([[0, 0], *rows]))


def neuber_on_table(rows, elastic):
    strain = brentq(lambda e: e * on_table(rows, e) - elastic**2 / E, 0, rows[-1][0])
    return np.array([strain, on_table(rows, strain)])


def test_low_cycle_loops_hang_from_the_first_peak(draw):
    pictures = draw(
        life(method="low-cycle", stress_history=[0, *[300, 125] * 6, 350], notch_factor=2)
    )
    top = neuber_on_table(MONOTONIC, 700)
    bottom = top - neuber_on_table(HYSTERESIS, 700)
    inner = bottom + neuber_on_table(HYSTERESIS, 600)
    tips = np.array([[bottom, top], [inner - neuber_on_table(HYSTERESIS, 350), inner]])
    ranges, means = np.diff(tips[:, :, 0]).ravel(), tips[:, :, 1].mean(axis=1)
    lives = 10 ** (-6 - 0.002 * means) * ranges**-4.8
    picture = pictures["hysteresis"]
    assert picture.axis_labels == [("Local strain (%)", "Local stress (MPa)")]
    strain, stress = picture.line("first loading")
    assert strain[[0, -1]] / 100 == pytest.approx([0, top[0]])
    assert stress == pytest.approx(on_table(MONOTONIC, strain / 100))
    for share, (low, high) in zip(shares(lives), tips, strict=True):
        down, up = np.split(picture.line(f"{share:.0%} of the damage").T / [100, 1], 2)
        assert down[[0, -1]] == pytest.approx(np.array([high, low]))
        strain, stress = (high - down).T
        assert stress == pytest.approx(on_table(HYSTERESIS, strain), abs=1e-6)
        assert up - low == pytest.approx(high - down, abs=1e-6)
    assert_rainflow(pictures["rainflow"], [350, 425], [700, 350], lives)


def test_a_machined_layer_starts_from_its_own_stress(draw):
    result = life(method="low-cycle", stress_history=[0, 350], notch_factor=2, machined_layer=True)
    picture = draw(result)["hysteresis"]
    strain, stress = picture.line("first loading of the machined layer")
    assert stress == pytest.approx(on_table(HYSTERESIS, strain / 100) - 300)
    assert picture.line("100% of the damage")[:, 0] == pytest.approx([strain[-1], stress[-1]])


def test_a_materials_curves_are_its_data_in_the_units_asked_for(
    draw_command, tmp_path, monkeypatch
):
    (tmp_path / "mine.toml").write_text(LIBRARY)
    monkeypatch.setenv("PINLUG_MATERIALS", str(tmp_path / "mine.toml"))
    pictures = draw_command("materials", "plot", "alloy", "--units", "in-lbf-psi")
    psi = 4.4482216152605 / 25.4**2  # in MPa

    def reversed_amplitude(cycles):
        return np.exp(np.interp(np.log(cycles), *np.log([[1, 500], *POINTS]).T))

    picture = pictures["stress-life"]
    assert picture.axis_labels == [
        ("Life (cycles)", "Stress amplitude (psi)"),
        ("Mean stress (psi)", "Stress amplitude (psi)"),
    ]
    cycles, amplitude = picture.line(0)
    assert psi * amplitude[cycles <= 1e7] == pytest.approx(
        reversed_amplitude(cycles[cycles <= 1e7])
    )
    assert picture.line(1).T * [1, psi] == pytest.approx(np.array(POINTS))
    for power in (4, 5, 6, 7):
        mean, amplitude = psi * picture.line(f"$10^{power}$ cycles", panel=1)
        parabola = np.maximum(1 - mean / 500 - 0.2 * (mean / 500) ** 2, 0)
        assert mean[[0, -1]] == pytest.approx([-400, 500])
        assert amplitude == pytest.approx(parabola * reversed_amplitude(10**power))

    picture = pictures["strain-life"]
    assert picture.axis_labels == [
        ("Strain amplitude (%)", "Stress amplitude (psi)"),
        ("Life (cycles)", "Strain amplitude"),
    ]
    strain, stress = picture.line(0)
    assert strain / 100 == pytest.approx(ramberg_osgood(psi * stress), abs=1e-7)
    cycles, strain = picture.line(0, panel=1)
    assert strain == pytest.approx(0.01 * (cycles / 500) ** (np.log(0.2) / np.log(2000)))
    assert picture.line(1, panel=1).tolist() == [[500, 1e6], [0.01, 0.002]]

    picture = pictures["low-cycle"]
    assert picture.axis_labels == [
        ("Strain or strain range (%)", "Stress or stress range (psi)"),
        ("Life to a crack (cycles)", "Strain range (%)"),
    ]
    for label, rows in (("first loading", MONOTONIC), ("hysteresis", HYSTERESIS)):
        assert picture.line(label).T * [0.01, psi] == pytest.approx(np.array([[0, 0], *rows]))
    for mean in (-18000, 0, 18000, 36000):
        cycles, strain = picture.line(f"{mean} psi", panel=1)
        assert cycles == pytest.approx(10 ** (-6 - 0.002 * psi * mean) * (strain / 100) ** -4.8)


def test_a_library_example_says_that_it_is_no_allowable(draw_command):
    [picture] = draw_command("materials", "plot", "7075-T73").values()
    assert picture.title == "7075-T73 (an example, not a design allowable)"
    cycles, amplitude = picture.line(0)  # Carrier (1988), Tables K.1 to K.7
    assert amplitude == pytest.approx(72000 * np.exp(-0.04498872 * np.log10(cycles) ** 1.61941))

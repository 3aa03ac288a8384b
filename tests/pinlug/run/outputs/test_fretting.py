"""Slip range and the Ruiz parameter, recomputed from the fields of the loads that they span."""

import numpy as np
import pytest

import pinlug


def rubbing(joint, name, part, traction):
    """Return a side's nodes, and their greatest slip range and Ruiz parameter in any cycle.

    `traction(load)` is its size at the interface's pairs. Ruiz, Boddington and Chen (1984) multiply
    it by the slip range and by the tension along the slip.
    """
    nodes, found = joint.pairs(name)[name.split("-").index(part)], []
    for cycle in joint.results.case.fatigue.cycles:
        first, second = (joint.gap_and_slip(load, name)[1] for load in cycle.between)
        travel = np.linalg.norm(second - first, axis=1)
        way = (second - first) / np.maximum(travel, 1e-30)[:, None]
        stress = np.array([joint.results.stress(load, part)[nodes] for load in cycle.between])
        matrices = stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        tension = np.einsum("ni,snij,nj->sn", way, matrices, way).max(axis=0).clip(min=0)
        grip = np.max([traction(load) for load in cycle.between], axis=0)
        found.append([travel * (grip > 0), tension * grip * travel])
    return nodes, *np.max(found, axis=0)


def check(joint, row, traction, error=1e-8):
    nodes, slip, ruiz = rubbing(joint, row["interface"], row["part"], traction)
    fields = joint.fields("high", row["part"])
    assert slip.max() > 0.005 and ruiz.max() > 0.5
    assert fields["slip_range"][nodes] == pytest.approx(slip, abs=error * slip.max())
    assert fields["ruiz"][nodes] == pytest.approx(ruiz, abs=max(1e-6, error * ruiz.max()))
    assert row["largest_slip_range"] == pytest.approx(slip.max(), rel=max(1e-6, error))
    assert row["ruiz"] == pytest.approx(ruiz.max(), rel=max(1e-5, error))
    [site] = np.flatnonzero(np.abs(fields["points"][nodes] - row["position"]).max(axis=1) < 1e-9)
    assert ruiz[site] == pytest.approx(ruiz.max(), rel=max(1e-5, error))
    x, y, _ = row["position"]
    assert row["angle"] == pytest.approx(np.degrees(np.arctan2(y, x)) % 360)


@pytest.fixture(scope="module")
def cycled(plane, write):
    """The plane joint, whose last two loads end the eighth cycle between them."""
    fit, low, high = (
        x.model_dump(include={"name", "force", "angle"}) for x in plane.results.case.loads
    )
    run_in = [x | {"name": f"{x['name']} {n}"} for n in range(7) for x in (low, high)]
    changes = {"loads": [fit, *run_in, low, high], "model.cells_around": 16}
    return write(
        plane.results.case.replace(changes | {"fatigue.cycles": [{"between": ["low", "high"]}]})
    )


@pytest.mark.parametrize("part", ["lug", "bushing"])
def test_with_friction_the_traction_is_the_shear_of_the_settled_cycle(cycled, part):
    plane = cycled
    rows = plane.results.fatigue["fretting"]
    [row] = (x for x in rows if (x["interface"], x["part"]) == ("bushing-lug", part))
    x, y, _ = plane.pairs("bushing-lug")[2].T

    def shear(load):
        hole = plane.results[load].hole
        steps = np.round(np.degrees(np.arctan2(y, x)) / hole.angle[1]).astype(int)
        return np.abs(hole.shear[steps])

    assert row["traction"] == "friction"
    check(plane, row, shear, error=0.01)


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("pin-bushing", "bushing"),
        ("bushing-lug", "bushing"),
        ("bushing-lug", "lug"),
        ("pin-upper_cheek", "upper_cheek"),
        ("pin-lower_cheek", "lower_cheek"),
    ],
)
def test_without_friction_the_pressure_stands_in(solid, name, part):
    rows = solid.results.fatigue["fretting"]
    [row] = (x for x in rows if (x["interface"], x["part"]) == (name, part))
    outer, bore = name.split("-")[1], solid.pairs(name)[1]
    assert row["traction"] == "pressure"
    check(solid, row, lambda load: solid.fields(load, outer)["pressure"][bore])


def test_a_history_rubs_as_the_cycle_between_its_ends_does(case):
    loads = [{"name": "low", "force": 4e3}, {"name": "high", "force": 20e3}]
    cycle, history = (
        pinlug.run(case({"loads": loads, "model.cells_around": 16, "fatigue": fatigue})).fatigue
        for fatigue in ({"cycles": [{"between": ["low", "high"]}]}, {"load_history": [4e3, 20e3]})
    )
    for key in ("largest_slip_range", "ruiz", "angle"):
        assert history["fretting"][0][key] == pytest.approx(cycle["fretting"][0][key], rel=1e-5)

"""A few joints, each solved and written once, whose every number the tests beside this check."""

import csv
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import meshio
import numpy as np
import pytest
from scipy.spatial import KDTree

import pinlug

# The materials are made up.
CURVE = {"ultimate_strength": 900, "yield_strength": 800, "alpha": 0.07, "beta": 1.6}
MATERIALS = {
    "alloy": {"E": 70e3, "nu": 0.33, "stress_life": CURVE},
    "bronze": {"E": 110e3, "nu": 0.35, "stress_life": CURVE},
    "steel": {"E": 200e3, "nu": 0.28},
}
LUG = {"material": "alloy", "hole_diameter": 24, "width": 54, "thickness": 9, "length": 70}
PLATE = LUG | {"shape": "plate", "width": 24000, "length": 12000, "support": "roller"}
BUSHING = {"material": "bronze", "inner_diameter": 18, "radial_interference": 0.012}
SIMPSON = np.array([1, 4, 1]) / 6
GAUGES = """name,x,y,direction,rosette,microstrain
A,0,18,0,R,900
B,0,18,45,R,400
C,0,18,90,R,-250
D,-30,5,20,,
"""


@dataclass
class Written:
    """The results of a run, and the files that it wrote as a user's program would read them."""

    results: pinlug.Results
    folder: Path

    @cached_property
    def json(self):
        return json.loads((self.folder / "results.json").read_text(encoding="utf-8"))

    def table(self, name):
        with (self.folder / f"results-{name}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    @cached_property
    def grids(self):
        """The VTU file of each load, by its name."""
        return {file.stem: meshio.read(file) for file in self.folder.glob("*.vtu")}

    def fields(self, load, part):
        """Return the `points` and the arrays of a load's VTU file, at the nodes of one part."""
        grid, number = self.grids[load], self.results.parts.index(part)
        blocks = zip(grid.cells, grid.cell_data["part"], strict=True)
        nodes = np.unique(np.concatenate([c.data[owner == number].ravel() for c, owner in blocks]))
        return {key: x[nodes] for key, x in {"points": grid.points, **grid.point_data}.items()}

    def material(self, part):
        table = getattr(self.results.case, "lug" if "cheek" in part else part)
        return MATERIALS[table.material]

    def interface(self, load, name):
        return next(face for face in self.results[load].interfaces if face.name == name)

    def pairs(self, name):
        """Return the nodes of a fit's inner part, those of its outer part that they meet, and
        the outward normals there, (n, 3). They are matched by their positions alone."""
        inner, outer = (self.results.nodes(part) for part in name.split("-"))
        distance, nearest = KDTree(inner).query(outer)
        bore = np.flatnonzero(distance < 1e-6)
        normals = np.pad(outer[bore, :2], [(0, 0), (0, 1)])
        return nearest[bore], bore, normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def bore(self, name):
        """Return the positions of a fit's `pairs`."""
        return self.results.nodes(name.split("-")[1])[self.pairs(name)[1]]

    def areas(self, points):
        """Return the area that belongs to each of a bore's nodes, by Simpson's rule."""
        heights, row = np.zeros(1), np.zeros(len(points), int)
        depths = np.array([self.results.case.lug.thickness])
        if points.shape[1] == 3:
            heights, row = np.unique(points[:, 2].round(9), return_inverse=True)
            depths = np.zeros(len(heights))
            for first in range(0, len(heights) - 1, 2):
                depths[first : first + 3] += np.ptp(heights[first : first + 3]) * SIMPSON
        step = 2 * np.pi * len(heights) / len(points)
        mid_side = np.round(np.arctan2(points[:, 1], points[:, 0]) / step) % 2
        return np.hypot(*points.T[:2]) * step * np.where(mid_side, 4 / 3, 2 / 3) * depths[row]

    def gap_and_slip(self, load, name):
        """Return a fit's gaps, (n,), and its slips since the load "fit", (n, 3), at its `pairs`.

        They come from the displacements of its two parts and from the fit in the case.
        """
        (inner, outer), (inside, bore, normals) = name.split("-"), self.pairs(name)
        now, assembled = (
            self.fields(x, outer)["displacement"][bore]
            - self.fields(x, inner)["displacement"][inside]
            for x in (load, "fit")
        )
        fit = getattr(self.results.case, inner)
        clearance = (fit.radial_clearance or 0) - (fit.radial_interference or 0)
        moved = now - assembled
        slip = moved - np.sum(moved * normals, axis=1, keepdims=True) * normals
        return clearance + np.sum(now * normals, axis=1), slip


@pytest.fixture(scope="session")
def case():
    """Return a maker of cases: a plain lug on a neat rigid pin, with some keys changed."""
    loads = [{"name": "pull", "force": 20e3}]
    plain = {"units": "mm-N-MPa", "materials": MATERIALS, "lug": LUG, "loads": loads}
    return pinlug.load_case(plain | {"model": {"cells_around": 32}}).replace


@pytest.fixture(scope="session")
def plate(case):
    """Return a maker of cases with the same hole in a plate 1,000 times as wide."""
    return case({"lug": PLATE, "model.cells_around": 48}).replace


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    def written(case):
        results, folder = pinlug.run(case), tmp_path_factory.mktemp("run")
        results.write(folder, pictures=False)
        return Written(results, folder)

    return written


@pytest.fixture(scope="session")
def plane(case, write, tmp_path_factory):
    """A bushed lug with friction, under oblique loads, so that nothing about it is symmetric."""
    folder = tmp_path_factory.mktemp("gauges")
    (folder / "gauges.csv").write_text(GAUGES)
    (folder / "readings.csv").write_text("force,A,B,C\n11000,500,,-100\n15000,300,350,-200\n")
    gauges = {"gauges": str(folder / "gauges.csv"), "gauge_readings": str(folder / "readings.csv")}
    changes = {
        "title": "Bushed lug",
        "bushing": BUSHING | {"friction": 0.3},
        "pin": {"material": "steel", "radial_clearance": 0.01, "friction": 0.15},
        "model.cells_around": 48,
        "loads": [
            {"name": "fit", "force": 0},
            {"name": "low", "force": 9e3, "angle": 25},
            {"name": "high", "force": 24e3, "angle": 25, **gauges},
        ],
        "fatigue": {
            "cycles": [
                {"between": ["low", "high"], "share": 0.2},
                {"between": ["fit", "low"], "share": 0.8},
            ],
            "reliability": 0.999,
            "service_life": 1e6,
        },
    }
    return write(case(changes))


@pytest.fixture(scope="session")
def solid(case, write):
    """A bushed lug in a clevis without friction, whose pin bends."""
    changes = {
        "lug.thickness": 20,
        "bushing": BUSHING,
        "pin": {"material": "steel", "radial_clearance": 0.01},
        "clevis": {"thickness": 8, "gap": 1},
        "model": {"cells_around": 16, "cells_through": 4},
        "loads": [{"name": "fit", "force": 0}, {"name": "high", "force": 36e3}],
        "fatigue": {"cycles": [{"between": ["fit", "high"]}]},
    }
    return write(case(changes))


@pytest.fixture(params=["plane", "solid"])
def joint(request):
    """Each of the two joints above in turn."""
    return request.getfixturevalue(request.param)

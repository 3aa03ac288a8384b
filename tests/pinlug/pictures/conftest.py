"""Pictures as they are about to be saved, and three solved joints to draw.

Nothing is rasterised: a test reads the lines, labels and colour bars of each matplotlib figure,
and the scenes that pyvista would have rendered into it.
"""

from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import pinlug
from postproc.pictures import _fields, _scene


@dataclass
class Picture:
    """A figure, with the scenes of its panels and its colour bars from left to right."""

    figure: Figure
    scenes: list
    bars: list

    @property
    def panels(self):
        """The axes that are not colour bars."""
        return [axes for axes in self.figure.axes if all(axes is not bar.ax for bar in self.bars)]

    @property
    def title(self):
        return self.figure.get_suptitle() or self.panels[0].get_title()

    @property
    def axis_labels(self):
        return [(axes.get_xlabel(), axes.get_ylabel()) for axes in self.panels]

    @property
    def bar_labels(self):
        return [bar.ax.get_xlabel() or bar.ax.get_ylabel() for bar in self.bars]

    @property
    def legend(self):
        """The entries of all the legends."""
        legends = [*self.figure.legends, *(axes.get_legend() for axes in self.panels)]
        return [text.get_text().strip() for one in legends if one for text in one.get_texts()]

    def line(self, label, panel=0):
        """Return x and y of the one line with a label, or of the line with a number."""
        lines = self.panels[panel].lines
        if isinstance(label, int):
            return lines[label].get_xydata().T
        [line] = (line for line in lines if line.get_label().strip() == label)
        return line.get_xydata().T


@contextmanager
def recording(folder):
    """Yield a dictionary that ends up with the pictures written to a folder, by file stem."""
    saved, scenes, bars, pictures = [], [], [], {}
    add_bar = Figure.colorbar

    def save(figure, path):
        Path(path).write_text(str(len(saved)))  # the file is renamed, so it says which it is
        saved.append(Picture(figure, scenes.copy(), bars.copy()))
        scenes.clear()
        bars.clear()

    def note_scene(scene):
        scenes.append(scene)
        return np.zeros((2, 2, 3), np.uint8)

    def note_bar(*arguments, **options):
        bars.append(add_bar(*arguments, **options))
        return bars[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Figure, "savefig", save)
        patch.setattr(Figure, "colorbar", note_bar)
        patch.setattr(_fields, "render", note_scene)
        patch.setattr(_scene.render, "start", lambda: None)
        yield pictures
    pictures.update({file.stem: saved[int(file.read_text())] for file in folder.glob("*.png")})


@pytest.fixture(scope="session")
def draw(tmp_path_factory):
    """Return a function that writes a result and gives its pictures."""

    def pictures_of(result, folder=None):
        folder = folder or tmp_path_factory.mktemp("pictures")
        with recording(folder) as pictures:
            assert result.write(folder) == []
        return pictures

    return pictures_of


@pytest.fixture
def draw_command(cli, tmp_path):
    """Return a function that runs a command and gives its pictures."""

    def pictures_of(*arguments):
        with recording(tmp_path / "drawn") as pictures:
            outcome = cli(*arguments, "--out", "drawn")
        assert outcome.status == 0 and "not drawn" not in outcome.err, outcome.err
        return pictures

    return pictures_of


@dataclass
class DrawnRun:
    """A run with its pictures, and its stresses reduced without pinlug's help."""

    results: pinlug.Results
    pictures: dict
    folder: Path

    def polar(self, load, part="lug", points=None):
        """Return radial and hoop stress, by turning the Cartesian tensor."""
        xx, yy, _, xy, _, _ = self.results.stress(load, part, points).T
        x, y = (self.results.nodes(part) if points is None else points).T[:2]
        c, s = np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))
        return xx * c**2 + yy * s**2 + 2 * xy * s * c, xx * s**2 + yy * c**2 - 2 * xy * s * c

    def principal(self, tensors):
        """Return the three principal values of each tensor, rising."""
        return np.linalg.eigvalsh(tensors[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])

    def von_mises(self, tensors):
        principal = self.principal(tensors)
        return np.sqrt(np.sum((principal - np.roll(principal, 1, axis=1)) ** 2, axis=1) / 2)

    def on_bore(self, degrees, z=None, part="lug"):
        """Return the numbers of a part's nodes at some angles on the lug's bore."""
        radius, turn = self.results.case.lug.hole_diameter / 2, np.radians(degrees)
        places = [radius * np.cos(turn), radius * np.sin(turn)]
        places += [] if z is None else [np.full(len(turn), z)]
        apart = np.linalg.norm(np.transpose(places)[:, None] - self.results.nodes(part), axis=2)
        assert apart.min(axis=1).max() < 1e-6 * radius
        return apart.argmin(axis=1)

    def off_bore(self, part):
        """Return which nodes show only their own life. Those on a lug's bore show more."""
        radius = np.hypot(*self.results.nodes(part).T[:2])
        return (radius > 1.0001 * radius.min()) | (part == "pin")

    def lives(self, part):
        """Return log10 of the safe life and the reliability factor of the case's one cycle.

        Carrier (1988), eqs. 4.2 and 4.30, with Goodman's line for the mean stress. It takes the
        loads' own states for the cycle's ends, so it is for a joint without friction.
        """
        case = self.results.case
        data = case.materials["alloy" if part == "lug" else "steel"].stress_life
        low, high = (self.results.stress(name, part) for name in case.fatigue.cycles[0].between)
        amplitude = self.von_mises(high - low) / 2
        mean = np.maximum((low + high)[:, :3].sum(axis=1) / 2, -data.yield_strength)
        strength = data.ultimate_strength - mean
        log_life = (np.log(strength / amplitude) / data.alpha) ** (1 / data.beta)
        opens = [self.principal(s)[:, 2] > 1e-6 * np.abs(s[:, :3]).sum(axis=1) for s in (low, high)]
        factor = amplitude / (strength * np.exp(-data.alpha * 7**data.beta))
        return np.where(opens[0] | opens[1], np.minimum(log_life, 20), 20), factor


def materials(stress):
    """Return a made-up alloy and steel; `stress` is one MPa in the case's units."""

    def curve(ultimate):
        strengths = {"ultimate_strength": ultimate * stress, "yield_strength": ultimate * stress}
        return strengths | {"alpha": 0.045, "beta": 1.6, "damage_mean": 1.3, "damage_cov": 0.6}

    return {
        "alloy": {"E": 70e3 * stress, "nu": 0.33, "stress_life": curve(600)},
        "steel": {"E": 200e3 * stress, "nu": 0.3, "stress_life": curve(1500)},
    }


def drawn_run(case, draw, folder):
    results = pinlug.run(case)
    return DrawnRun(results, draw(results, folder), folder)


@pytest.fixture(scope="session")
def plane(draw, tmp_path_factory):
    """A lug on a rough steel pin, loaded obliquely so that no picture is symmetric."""
    case = {
        "title": "Plane lug",
        "units": "mm-N-MPa",
        "materials": materials(1),
        "lug": {
            "material": "alloy",
            "hole_diameter": 20,
            "width": 44,
            "thickness": 8,
            "length": 50,
        },
        "pin": {"material": "steel", "radial_interference": 0.004, "friction": 0.2},
        "model": {"cells_around": 32},
        "output": {"radial_lines": [0, 70, 250]},
        "loads": [
            {"name": "low", "force": 3000, "angle": -20},
            {"name": "high", "force": 16000, "angle": -20},
        ],
        "fatigue": {
            "cycles": [{"between": ["low", "high"]}],
            "reliability": 0.999,
            "service_life": 1e6,
        },
    }
    return drawn_run(case, draw, tmp_path_factory.mktemp("plane"))


@pytest.fixture(scope="session")
def smooth(plane, draw, tmp_path_factory):
    """The plane lug without friction, so that its cycle's ends are the loads' own states."""
    case = plane.results.case.replace({"pin.friction": 0})
    return drawn_run(case, draw, tmp_path_factory.mktemp("smooth"))


@pytest.fixture(scope="session")
def settled(plane):
    """The rough lug's pictures, with results whose last two loads end the eighth cycle."""
    ends = [x.model_dump(include={"name", "force", "angle"}) for x in plane.results.case.loads]
    run_in = [x | {"name": f"{x['name']} {n}"} for n in range(7) for x in ends]
    results = pinlug.run(plane.results.case.replace({"loads": run_in + ends}))
    return DrawnRun(results, plane.pictures, plane.folder)


@pytest.fixture(scope="session")
def solid(draw, tmp_path_factory):
    """A lug in a clevis, in inches. Its pin bends, so the peak is away from the mid-plane."""
    case = {
        "title": "Clevis",
        "units": "in-lbf-psi",
        "materials": materials(145),
        "lug": {"material": "alloy", "hole_diameter": 0.8, "width": 2, "thickness": 1, "length": 2},
        "pin": {"material": "steel"},
        "clevis": {"material": "steel", "thickness": 0.4, "gap": 0.05},
        "model": {"cells_around": 16, "cells_through": 2},
        "loads": [{"name": "pull", "force": 11000}, {"name": "rest", "force": 2000}],
        "fatigue": {"cycles": [{"between": ["rest", "pull"]}]},
    }
    return drawn_run(case, draw, tmp_path_factory.mktemp("solid"))


@pytest.fixture(scope="session")
def tilted(draw, tmp_path_factory):
    """A solid lug on a rigid pin that is pulled sideways and tilted, so that it has no symmetry."""
    case = {
        "units": "in-lbf-psi",
        "materials": materials(145),
        "lug": {"material": "alloy", "hole_diameter": 0.8, "width": 2, "thickness": 1, "length": 2},
        "model": {"kind": "3d", "cells_around": 16, "cells_through": 2},
        "loads": [{"name": "pull", "force": 5000, "angle": 25, "moment": [0, 400, 0]}],
    }
    return drawn_run(case, draw, tmp_path_factory.mktemp("tilted"))

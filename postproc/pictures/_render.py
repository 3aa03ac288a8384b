"""Drawing scenes with pyvista: off screen for pictures, or in a window."""

import os
import pickle
from collections.abc import Mapping

import numpy as np
import pyvista

from postproc.pictures._scene import Scene


def serve() -> None:
    """Answer each pickled scene on standard input with its pickled image."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever VTK prints must not land among the answers
    questions = os.fdopen(0, "rb")
    while questions.peek(1):
        scene = pickle.load(questions)
        plotter = pyvista.Plotter(off_screen=True, window_size=list(scene.size))
        _add(plotter, scene, "")
        _aim(plotter, scene)
        pickle.dump(np.asarray(plotter.screenshot(return_img=True)), answers)
        answers.flush()
        plotter.close()


def show(scenes: Mapping[str, Scene], title: str) -> None:
    """Open a window on the first scene; the space bar steps through the others."""
    plotter, names, shown = pyvista.Plotter(title=title), list(scenes), -1

    def step() -> None:
        nonlocal shown
        shown = (shown + 1) % len(names)
        plotter.suppress_rendering = True
        plotter.clear_actors()
        for bar in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(bar)
        _add(plotter, scenes[names[shown]], " ")
        text = f"{names[shown]}\nspace: next view ({shown + 1} of {len(names)})"
        plotter.add_text(text.replace("$", "S").replace("|", "/"), font_size=10, name="caption")
        plotter.reset_camera()
        plotter.suppress_rendering = False
        plotter.render()

    step()
    _aim(plotter, scenes[names[0]])
    plotter.reset_camera()
    plotter.add_key_event("space", step)
    plotter.add_axes()
    plotter.show()


def _add(plotter: pyvista.Plotter, scene: Scene, bar_title: str) -> None:
    plotter.set_background("white")
    # Even without lighting a colour is multiplied by their sum, which must be 1 to match the bar.
    lit = {"lighting": scene.window is None, "ambient": 0.45, "diffuse": 0.55}
    for skin in scene.skins:
        surface = pyvista.PolyData.from_regular_faces(skin.points, skin.triangles)
        if skin.values is None:
            actor = plotter.add_mesh(surface, color=skin.colour, **lit)
        else:
            actor = plotter.add_mesh(
                surface, scalars=skin.values, cmap=scene.palette, clim=scene.limits,
                n_colors=scene.bands, below_color=scene.below, show_scalar_bar=bool(bar_title),
                scalar_bar_args={"title": bar_title}, **lit,
            )  # fmt: skip
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        lines = pyvista.PolyData(skin.points, lines=np.insert(skin.lines, 0, 2, axis=1).ravel())
        plotter.add_mesh(lines, color="#202020", line_width=1, lighting=False)


def _aim(plotter: pyvista.Plotter, scene: Scene) -> None:
    """Point a parallel camera so that the window, or else all that is drawn, fills the picture."""
    points = np.vstack([skin.points[np.unique(skin.triangles)] for skin in scene.skins])
    if scene.window is None:
        eye = np.array(scene.eye) / np.linalg.norm(scene.eye)
        right = np.cross([0, 0, 1], eye) / np.hypot(*eye[:2])
        axes = np.array([right, np.cross(eye, right), eye])
        low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
        half = 0.52 * max(high[1] - low[1], (high[0] - low[0]) * scene.size[1] / scene.size[0])
    else:
        axes = np.eye(3)
        low, high = np.r_[scene.window[::2], 0], np.r_[scene.window[1::2], 0]
        half = (high[1] - low[1]) / 2
    centre = (low + high) / 2 @ axes
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 4 * np.ptp(points) * axes[2], centre, axes[1]]
    plotter.camera.parallel_scale = half
    plotter.reset_camera_clipping_range()

"""Pictures of meshes and of nodal fields on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fe._arrays import Floats, Ints, in_space
from fe._elements import corners_of, faces_of
from fe._mesh import Cells, Mesh
from postproc.pictures._canvas import figure, plain, with_unit
from postproc.pictures._scene import DrawnPart, Scene, render

View = Literal["whole", "cut", "exploded"]
_COLOURS = (
    "#b8cde0", "#f0c987", "#c9c9c9", "#a9d6b0", "#d8b4d8", "#e8a9a0", "#9fd3d3", "#d9d98c",
    "#b3b3e6",
)  # fmt: skip
_TRIANGLES = {
    "triangle": "012",
    "quad": "012 023",
    "triangle6": "035 314 542 345",
    "quad8": "047 415 526 637 456 467",
    "quad9": "048 087 418 158 852 826 786 763",
}
BELOW_THE_SCALE = "#1f51ff"
_REACH = 6.0  # hole radii shown of a large flat part


@dataclass(frozen=True)
class Field:
    """Nodal values by part; parts without any are drawn plain.

    A `signed` field has white at zero. `limits` override the range of the values.
    `below` and `top` say what values under the limits, and in the last band, stand for. The first
    then get a colour of their own.
    """

    label: str
    values: Mapping[str, Floats]
    palette: str = "viridis"
    signed: bool = False
    limits: tuple[float, float] | None = None
    below: str = ""
    top: str = ""


def add_key(page: Figure, field: Field) -> None:
    """Say what the colours at the ends of a field's scale stand for, if they need it."""
    colours = {field.below: BELOW_THE_SCALE, field.top: colormaps[field.palette](1.0)}
    if keys := [Patch(fc=colour, ec="k", label=text) for text, colour in colours.items() if text]:
        page.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)


def make_scene(meshes: Mapping[str, Mesh], field: Field | None, view: View = "whole") -> Scene:
    """Return the parts with a field on them or, without one, with their cells outlined."""
    shifts = _explode(meshes) if view == "exploded" else {}
    skins = []
    for number, (name, mesh) in enumerate(meshes.items()):
        cells = mesh.cells
        if view == "cut":
            cells = {k: c[mesh.points[c, 1].mean(axis=1) > 0] for k, c in cells.items()}
        if not any(len(some) for some in cells.values()):
            continue
        faces = cells if mesh.dimension == 2 else Mesh(mesh.points, cells)._boundary()
        points = in_space(mesh.points) + shifts.get(name, 0.0)
        values = field.values.get(name) if field else None
        triangles = np.vstack([
            f[:, [list(map(int, three)) for three in _TRIANGLES[k].split()]].reshape(-1, 3)
            for k, f in faces.items()
        ])  # fmt: skip
        colour = "#d9d9d9" if field else _COLOURS[number % len(_COLOURS)]
        skins.append(
            DrawnPart(points, triangles, _lines(points, faces, field is None), values, colour)
        )
    if field is None:
        return Scene(skins=tuple(skins))
    values = np.concatenate(list(field.values.values()))
    low, high = field.limits or (float(values.min()), float(values.max()))
    if field.signed:
        low, high = -max(-low, high), max(-low, high)
    return Scene(
        skins=tuple(skins),
        palette=field.palette,
        limits=(low, high if high > low else low + 1),
        below=BELOW_THE_SCALE if field.below else None,
    )


def _lines(points: Floats, faces: Cells, every: bool) -> Ints:
    """Return the segments of every edge of some faces, or only those on a rim or a crease."""
    segments, normals = [], []
    for kind, nodes in faces.items():
        corners = points[corners_of(kind, nodes)]
        normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        for _, local in faces_of(kind):
            for ends in ([0, 1],) if len(local) == 2 else ([0, 2], [2, 1]):
                segments.append(np.sort(nodes[:, local[ends]], axis=1))
                normals.append(normal / np.linalg.norm(normal, axis=1, keepdims=True))
    keys, which = np.unique(np.vstack(segments) @ [len(points), 1], return_inverse=True)
    summed = np.zeros((len(keys), 3))
    np.add.at(summed, which, np.vstack(normals))
    shown = keys[every | (np.linalg.norm(summed, axis=1) < 1.9)]
    return np.column_stack(np.divmod(shown, len(points)))


def _explode(meshes: Mapping[str, Mesh]) -> dict[str, Floats]:
    """Move the parts apart along z in their order, and set the pin beside them."""
    spans = {
        n: (m.points[:, 2].min(), m.points[:, 2].max()) for n, m in meshes.items() if n != "pin"
    }
    gap = 0.35 * np.median([np.ptp(m.points[:, 1]) for m in meshes.values()])
    shifts, top = {}, 0.0
    for name in sorted(spans, key=lambda n: round(sum(spans[n]) / gap, 6)):
        shifts[name] = np.array([0.0, 0.0, top - spans[name][0]])
        top += spans[name][1] - spans[name][0] + gap
    if "pin" in meshes:
        aside = max(m.points[:, 0].max() for m in meshes.values()) + np.ptp(
            meshes["pin"].points[:, 0]
        )
        shifts["pin"] = np.array([aside, 0.0, (top - gap) / 2])
    return shifts


def _window(meshes: Mapping[str, Mesh], reach: float) -> tuple[float, float, float, float]:
    points = np.vstack([mesh.points for mesh in meshes.values()])
    low, high = np.maximum(points.min(axis=0), -reach), np.minimum(points.max(axis=0), reach)
    margin = 0.03 * (high - low).max()
    return low[0] - margin, high[0] + margin, low[1] - margin, high[1] + margin


def _draw(axes: Axes, scene: Scene, meshes: Mapping[str, Mesh], reach: float, unit: str) -> None:
    if next(iter(meshes.values())).dimension == 3:
        image = render(replace(scene, size=(1300, 1100)))
        rows, columns = (np.flatnonzero((image < 250).any(axis=(i, 2))) for i in (1, 0))
        axes.imshow(image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
        axes.set_axis_off()
        return
    x0, x1, y0, y1 = window = _window(meshes, reach)
    pixels = 1100 / max(x1 - x0, y1 - y0)
    size = max(round((x1 - x0) * pixels), 16), max(round((y1 - y0) * pixels), 16)
    axes.imshow(render(replace(scene, window=window, size=size)), extent=window)
    axes.set(xlabel=with_unit("x", unit), ylabel=with_unit("y", unit), autoscale_on=False)


def mesh_figure(meshes: Mapping[str, Mesh], hole_radius: float, title: str, unit: str) -> Figure:
    """Draw the cells: in 2D whole and close to the hole, in 3D whole and cut open."""
    page = figure(12.0, 5.6)
    whole, close = page.subplots(1, 2)
    solid = next(iter(meshes.values())).dimension == 3
    _draw(whole, make_scene(meshes, None), meshes, np.inf, unit)
    _draw(
        close,
        make_scene(meshes, None, "cut" if solid else "whole"),
        meshes,
        1.5 * hole_radius,
        unit,
    )
    keys = [Patch(color=_COLOURS[i % len(_COLOURS)], label=plain(n)) for i, n in enumerate(meshes)]
    page.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 9), frameon=False)
    page.suptitle(plain(title))
    return page


def field_figure(
    meshes: Mapping[str, Mesh],
    panels: Sequence[tuple[Field, View]],
    hole_radius: float,
    title: str,
    unit: str,
    marks: Mapping[str, tuple[float, float]] | None = None,
) -> Figure:
    """Draw fields side by side, each with its colour bar. In 2D, `marks` label points."""
    page = figure(6.5 * len(panels) + 0.5, 5.6)
    for axes, (field, view) in zip(
        page.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        scene = make_scene(meshes, field, view)
        _draw(axes, scene, meshes, _REACH * hole_radius, unit)
        palette = colormaps[scene.palette].resampled(scene.bands)
        bar = ScalarMappable(Normalize(*scene.limits), palette)
        page.colorbar(
            bar, ax=axes, label=plain(field.label), location="bottom", shrink=0.8, aspect=35
        )
        for text, place in (marks or {}).items() if axes.axison else ():
            axes.annotate(
                plain(text), place, (0.25 * place[0], 0.25 * place[1]), ha="center", fontsize=9,
                arrowprops={"arrowstyle": "->"}, bbox={"fc": "white", "ec": "none", "alpha": 0.8},
            )  # fmt: skip
    add_key(page, panels[0][0])
    page.suptitle(plain(title))
    return page

"""The sketch's view through the pin: the parts that are stacked along it."""

from collections.abc import Sequence

import numpy as np

from meshing._assembly import Assembly, Collar
from meshing._outlines._edges import Edge, Outline, Points
from meshing._part_shapes import RotorShape
from meshing._rotor_joint import face_drop
from pinlug._run.drafting import Side, View

FILLS = {
    "lug": "#dde6f0",
    "plate": "#e6efd9",
    "bushing": "#f3d9a4",
    "washer": "#d9c9e8",
    "liner": "#e8b494",
    "pin": "#bcc1c8",
}


def size(value: float) -> str:
    """Return a dimension as it is written on the sketch."""
    return f"{value + 0.0:.6g}"


def _thickness(collar: Collar | None) -> float:
    return collar.thickness if collar else 0.0


def across(parts: Assembly) -> float:
    """Return about how high the stack is."""
    rotor, collars = parts.rotor, (parts.flange, parts.washer, parts.head)
    half = sum(map(_thickness, collars)) + parts.lug.thickness / (1 if rotor else 2)
    half += parts.clevis.gap + parts.clevis.thickness if parts.clevis else 0.0
    return 2 * half + (rotor.blade_thickness if rotor else 0.0)


def extremes(edges: Sequence[Edge]) -> Points:
    """Return points of some edges, among which are those furthest along each axis."""
    points = [edge.at([0, 1]) for edge in edges]
    for arc in (edge for edge in edges if edge.sweep):
        quarters = arc.centre + arc.length / arc.sweep * np.array([1, 1j, -1, -1j])
        points.append(arc.at(arc.locate(quarters)))
    return np.concatenate(points)


def _span(outline: Outline) -> tuple[float, float]:
    x = extremes(outline.edges).real
    return float(x.min()), float(x.max())


def _disc(view: View, radius: float, low: float, high: float, part: str) -> None:
    view.box(-radius, radius, low, high, FILLS.get(part, "#fff"))


def _height(view: View, name: str, x: float, low: float, high: float, side: Side) -> None:
    if high != low:
        view.dimension(complex(x, low), complex(x, high), f"{name} {size(abs(high - low))}", side)


def _diameters(view: View, top: list[tuple[str, float, float]]) -> None:
    """Dimension each named radius at its height, by turns above and below the stack."""
    for count, (name, radius, z) in enumerate(sorted(top, key=lambda entry: entry[1])):
        side: Side = "bottom" if z < 0 or (z == 0 and count % 2) else "top"
        view.dimension(complex(-radius, z), complex(radius, z), f"{name} Ø{size(2 * radius)}", side)


def _draw_pin(
    view: View, parts: Assembly, low: float, high: float
) -> list[tuple[str, float, float]]:
    """Draw the pin between the faces that it grips, and return its radii."""
    pin, head = parts.pin, _thickness(parts.head)
    r, reach = parts.pin_radius, parts.head.radius if parts.head else parts.pin_radius
    half = [
        (reach, low - head),
        (reach, low),
        (r, low),
        (r, high),
        (reach, high),
        (reach, high + head),
    ]
    right = [complex(*corner) for corner in half]
    view.polygon([*right, *(-corner.conjugate() for corner in right[::-1])], FILLS["pin"])
    radii = [("pin" if parts.bushing else "hole and pin", r, high)]
    if pin.inner_diameter:
        _disc(view, pin.inner_diameter / 2, low - head, high + head, "")
        radii.append(("bore", pin.inner_diameter / 2, low - head))
    if parts.head:
        radii.append(("head", reach, high + head))
    view.centre_line(1j * (low - head - 4 / view.scale), 1j * (high + head + 4 / view.scale))
    return radii


def stack(view: View, parts: Assembly) -> None:
    """Draw a lug with any bushing, washers and cheeks."""
    lug, bushing, washer, clevis = parts.lug, parts.bushing, parts.washer, parts.clevis
    (end, tip), face = _span(parts.lug_outline), lug.thickness / 2
    view.box(end, tip, -face, face, FILLS["lug"])
    radii, grip, layers = [], {}, {}
    if bushing:
        _disc(view, parts.hole_radius, -face, face, "bushing")
        radii.append(("hole", parts.hole_radius, -face))
    for sign in (-1, 1):
        flange, z = parts.flange if sign in parts.flange_sides else None, sign * face
        for name, collar, part in (("flange", flange, "bushing"), ("washer", washer, "washer")):
            if collar:
                layers[name] = collar.radius, z, (z := z + sign * collar.thickness)
                _disc(view, *layers[name], part)
        if clevis:
            far, near = (-x for x in _span(parts.cheek_outline))
            layers["gap"] = far, z, (z := z + sign * clevis.gap)
            layers["cheek"] = far, z, (z := z + sign * clevis.thickness)
            view.box(near, *layers["cheek"], FILLS["plate"])
        grip[sign] = z
    radii += [(name, *layers[name][::2]) for name in ("flange", "washer") if name in layers]
    radii += _draw_pin(view, parts, grip[-1], grip[1])
    _diameters(view, radii)
    _height(view, "thickness", end, -face, face, "left")
    for name, layer in layers.items():
        _height(view, name, *layer, "right")
    if head := parts.head:
        _height(view, "head", -head.radius, grip[1], grip[1] + head.thickness, "left")
    if clevis:
        view.dimension(1j * grip[-1], complex(far, grip[-1]), f"cheek {size(far)}", "bottom")


def rotor_stack(view: View, parts: Assembly, rotor: RotorShape) -> None:
    """Draw the forked blade between its two lugs."""
    lug, washer, head = parts.lug, parts.washer, parts.head
    assert parts.flange and washer and head
    flange, (end, tip) = parts.flange, _span(parts.lug_outline)
    tine, nose, far = rotor.blade_thickness / 2, -rotor.blade_width / 2, rotor.blade_length
    slot, start = tine - rotor.tine_thickness, nose + rotor.slot_length
    seat, inner = tine + washer.thickness, rotor.shank_spacing / 2
    boss, outer = seat + flange.thickness, inner + rotor.shank_thickness
    top, root = boss + lug.thickness, start + rotor.slot_fillet
    half = [complex(*p) for p in ((far, tine), (nose, tine), (nose, slot), (start, slot))]
    half.append(complex(root, slot - rotor.slot_fillet))
    view.polygon([*half, *(p.conjugate() for p in half[::-1])], FILLS["plate"])
    x = np.r_[np.linspace(end, -parts.lug_outline.inner_radius, 30), tip]
    out = np.maximum(-x - parts.lug_outline.inner_radius, 0)
    under = x + 1j * (boss + face_drop(out, inner - boss, rotor.inner_face_radius, "inner"))
    over = x + 1j * (top + face_drop(out, outer - top, rotor.outer_face_radius, "outer"))
    profile = np.r_[under, over[::-1]]
    for sign in (1, -1):
        view.polygon((profile.real + 1j * sign * profile.imag).tolist(), FILLS["lug"])
        _disc(view, parts.hole_radius, sign * boss, sign * top, "bushing")
        _disc(view, flange.radius, sign * seat, sign * boss, "bushing")
        _disc(view, washer.radius, sign * tine, sign * seat, "washer")
    _disc(view, rotor.sleeve_diameter / 2, -seat, seat, "")
    _disc(view, rotor.liner_diameter / 2, -seat, seat, "liner")
    radii = [
        ("hole", parts.hole_radius, top), ("flange", flange.radius, boss),
        ("liner", rotor.liner_diameter / 2, -seat), ("sleeve", rotor.sleeve_diameter / 2, -seat),
        ("washer", washer.radius, -seat),
    ]  # fmt: skip
    _diameters(view, radii + _draw_pin(view, parts, -top, top))
    view.dimension(
        complex(nose, -slot), complex(start, -slot), f"slot {size(rotor.slot_length)}", "bottom"
    )
    _height(view, "between shanks", end, -inner, inner, "left")
    _height(view, "shank", end, inner, outer, "left")
    _height(view, "tine", far, -tine, -slot, "right")
    _height(view, "lug", tip, boss, top, "right")
    _height(view, "head", head.radius, -top - head.thickness, -top, "right")
    _height(view, "washer", washer.radius, tine, seat, "right")
    _height(view, "flange", flange.radius, -boss, -seat, "right")
    _height(view, "blade", far, -tine, tine, "right")

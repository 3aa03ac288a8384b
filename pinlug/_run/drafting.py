"""Views of a drawing as SVG: shapes in a part's own axes, with dimensions that keep clear.

A point is the complex number x + iy. On the page, y runs downwards and the unit is a pixel.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Literal

from meshing._outlines._edges import Edge

Side = Literal["top", "bottom", "left", "right"]
WIDTH = 720  # of the sheet, unless the views need more
_LANE, _CLEAR, _LETTER, _PITCH = 17.0, 22.0, 6.4, 8.0
_THIN = 'fill="none" stroke="#4d5560" stroke-width="0.6"'
_HALO = 'stroke="#fff" stroke-width="3" paint-order="stroke"'


def _xy(at: complex) -> str:
    return f"{at.real:.1f} {at.imag:.1f}"


def _half(text: str) -> complex:
    return complex(len(text) * _LETTER / 2, 7)


@dataclass
class View:
    """What is drawn must come before its dimensions, which are stacked outside it."""

    title: str
    scale: float
    _marks: list[str] = field(default_factory=list)
    _texts: list[str] = field(default_factory=list)
    _boxes: list[tuple[complex, complex]] = field(default_factory=list)
    _body: list[complex] = field(default_factory=list)
    _margin: list[complex] = field(default_factory=list)
    _lanes: dict[tuple[Side, int], list[tuple[float, float]]] = field(default_factory=dict)

    def _page(self, point: complex) -> complex:
        return complex(point).conjugate() * self.scale

    def _line(self, points: Iterable[complex], style: str) -> None:
        self._marks.append(f'<path d="M{"L".join(map(_xy, points))}" {style}/>')

    def _text(self, at: complex, text: str, upright: bool = False, colour: str = "#1b1f24") -> None:
        """Write text that is centred on a place on the page."""
        turn = " rotate(-90)" if upright else ""
        self._texts.append(
            f'<text transform="translate({_xy(at)}){turn}" y="4" fill="{colour}" {_HALO}>'
            f"{escape(text)}</text>"
        )
        half = _half(text) * (1j if upright else 1)
        self._margin += [at - half, at + half]

    def _label(self, at: complex, way: complex, text: str, colour: str = "#1b1f24") -> bool:
        """Write text beside a place on the page, unless it would cover another label."""
        half = _half(text)
        middle = at + complex(way.real * (half.real + 4), way.imag * (half.imag + 3))
        for other, reach in self._boxes:
            apart, room = middle - other, half + reach
            if abs(apart.real) < room.real and abs(apart.imag) < room.imag:
                return False
        self._boxes.append((middle, half))
        self._text(middle, text, colour=colour)
        self._body += self._margin[-2:]
        return True

    def shape(self, edges: Sequence[Edge], fill: str, hidden: bool = False) -> None:
        """Draw closed loops of edges; a loop within another is a hole."""
        path, last = [], None
        for edge in edges:
            start, end = self._page(edge.start), self._page(edge.end)
            if last is None or abs(start - last) > 0.01:
                path.append(f"M{_xy(start)}")
            points = [start, end]
            if edge.sweep:  # in pieces, since rounding moves the centre of a long arc
                pieces = math.ceil(abs(edge.sweep) / 0.3)
                points = [self._page(complex(edge.at(k / pieces))) for k in range(pieces + 1)]
                radius = abs(edge.length / edge.sweep) * self.scale
                way = int(edge.sweep < 0)
                path += [f"A{radius:.1f} {radius:.1f} 0 0 {way} {_xy(p)}" for p in points[1:]]
            else:
                path.append(f"L{_xy(end)}")
            self._body += points
            last = end
        dashes = ' stroke-dasharray="5 3"' * hidden
        self._marks.append(
            f'<path d="{"".join(path)}" fill="{fill}" fill-rule="evenodd" stroke="#1b1f24" '
            f'stroke-linejoin="round" stroke-linecap="round"{dashes}/>'
        )

    def polygon(self, corners: Sequence[complex], fill: str) -> None:
        ends = zip(corners, [*corners[1:], corners[0]], strict=True)
        self.shape([Edge(start, end) for start, end in ends], fill)

    def box(self, left: float, right: float, low: float, high: float, fill: str) -> None:
        xs, ys = (left, right, right, left), (low, low, high, high)
        self.polygon([complex(x, y) for x, y in zip(xs, ys, strict=True)], fill)

    def circle(self, radius: float, fill: str, hidden: bool = False) -> None:
        self.shape([Edge(radius, -radius, math.pi), Edge(-radius, radius, math.pi)], fill, hidden)

    def centre_line(self, start: complex, end: complex) -> None:
        self._line(map(self._page, (start, end)), f'{_THIN} stroke-dasharray="9 2 2 2"')

    def held(self, edges: Iterable[Edge], rollers: bool = False) -> None:
        """Mark edges as held, on their right."""
        along = _PITCH / 2
        for edge in edges:
            length = edge.length * self.scale
            while along < length:
                at = self._page(complex(edge.at(along / length)))
                out = (-1j * complex(edge.tangent(along / length))).conjugate()
                if rollers:
                    x, y = _xy(at + 3.5 * out).split()
                    self._marks.append(f'<circle cx="{x}" cy="{y}" r="3" {_THIN}/>')
                else:
                    self._line([at, at + out * (7 + 5j)], _THIN)
                self._body.append(at + 7 * out)
                along += _PITCH
            along -= length

    def arrow(self, start: complex, degrees: float, length: float, label: str) -> None:
        """Draw a load, `length` pixels long."""
        way = complex(math.cos(math.radians(degrees)), -math.sin(math.radians(degrees)))
        tail = self._page(start)
        tip, red = tail + way * length, "#b3141c"
        self._line([tail, tip - 8 * way], f'stroke="{red}" stroke-width="2"')
        self._line([tip, tip + way * (-11 + 4j), tip + way * (-11 - 4j)], f'fill="{red}"')
        self._body.append(tip)
        self._label(tip, way, label, red)
        self._boxes += [(tail + way * k, 1 + 1j) for k in range(0, round(length), 6)]

    def leader(self, edge: Edge, label: str) -> None:
        """Point at an edge from outside, wherever there is room."""
        for share in (0.33, 0.67, 0.5, 0.2, 0.8):
            at = self._page(complex(edge.at(share)))
            way = (-1j * complex(edge.tangent(share))).conjugate()
            if self._label(at + 12 * way, way, label):
                self._line([at, at + 12 * way], _THIN)
                return

    def spots(self, points: Sequence[complex], numbered: bool) -> None:
        """Mark gauges, each with its number from 1 if there is room."""
        places, blue = list(map(self._page, points)), "#0b57b0"
        self._boxes += [(at, 2 + 2j) for at in places]
        for number, at in enumerate(places, 1):
            x, y = _xy(at).split()
            self._marks.append(f'<circle cx="{x}" cy="{y}" r="2.2" fill="{blue}"/>')
            if numbered:  # away from the nearest other gauge, so that it is clear which is meant
                away = min((at - other for other in places if other != at), key=abs, default=1)
                ways = (away / abs(away) * 1j**turn for turn in (0, 0.5, -0.5, 1, -1))
                any(self._label(at + 3 * way, way, str(number), blue) for way in ways)

    def dimension(self, first: complex, second: complex, label: str, side: Side) -> None:
        """Dimension two points, along x on the top or bottom and along y at the left or right."""
        upright = side in ("left", "right")
        # Turned so that every dimension is along the real axis, and reads towards its plus end.
        turn, out = (-1j if upright else 1), (-1 if side in ("top", "left") else 1)
        ends = sorted((self._page(p) / turn for p in (first, second)), key=lambda p: p.real)
        low, high, half = ends[0].real, ends[1].real, len(label) * _LETTER / 2
        middle = (low + high) / 2 if high - low > 2 * half + 4 else high + half + 6
        span = low + 0.5, max(high - 0.5, middle + half)
        lane = 0
        while any(a < span[1] and span[0] < b for a, b in self._lanes.get((side, lane), ())):
            lane += 1
        self._lanes.setdefault((side, lane), []).append(span)
        edge = max(out * (p / turn).imag for p in self._body)
        level = out * (edge + _CLEAR - 8 * (out < 0) + lane * _LANE)
        self._line([complex(low, level) * turn, complex(span[1], level) * turn], _THIN)
        for end in ends:
            at = complex(end.real, level)
            self._line([(end + 2j * out) * turn, (at + 3j * out) * turn], _THIN)
            self._line([(at - 3 + 3j) * turn, (at + 3 - 3j) * turn], 'stroke="#1b1f24"')
            self._margin.append((at + 4j * out) * turn)
        self._text(complex(middle, level - 8) * turn, label, upright)


def sheet(views: Sequence[View]) -> str:
    """Return views, one beneath another and in line, as an SVG element."""
    xs = [p.real for view in views for p in (*view._body, *view._margin)]
    width = max(WIDTH, max(xs) - min(xs) + 12)
    left, height, groups = (max(xs) + min(xs) - width) / 2, 0.0, []
    for view in views:
        ys = [p.imag for p in (*view._body, *view._margin)]
        groups.append(
            f'<text x="{left + 2:.1f}" y="{height + 13:.1f}" text-anchor="start" fill="#1b1f24" '
            f'font-weight="bold">{escape(view.title)}</text>'
            f'<g transform="translate(0 {height + 20 - min(ys):.1f})">'
            f"{''.join(view._marks + view._texts)}</g>"
        )
        height += max(ys) - min(ys) + 28
    return (
        f'<svg role="img" aria-label="Dimensioned sketch" viewBox="{left:.1f} 0 {width:.1f} '
        f'{height:.1f}" font-size="11" text-anchor="middle">{"".join(groups)}</svg>'
    )

"""Every method of static strength, in the order in which a checker reads them."""

from collections.abc import Callable, Iterable

from postproc.hand._line import Line
from postproc.hand._lug.efficiency import rated_lug_lines
from postproc.hand._lug.joint import HandJoint, PinForce
from postproc.hand._lug.nominal import cheek_lines
from postproc.hand._lug.pin import pin_lines
from postproc.hand._lug.shank import shank_lines

StaticMethod = Callable[[HandJoint, PinForce], Iterable[Line]]
"""It gives no line for a joint that it does not cover. No two methods share a line's key."""

METHODS: tuple[StaticMethod, ...] = (rated_lug_lines, cheek_lines, shank_lines, pin_lines)


def load_lines(joint: HandJoint, load: PinForce) -> list[Line]:
    """Return the lines of every method under one load. Those of the fits are apart."""
    return [line for method in METHODS for line in method(joint, load)]

"""How long work says how far it has come."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Is told what is being done and the fraction of it that is finished."""


def quiet(stage: str, done: float) -> None:
    """Report no progress."""

"""How long work says how far it has come."""

from collections.abc import Callable

from fe._errors import InputError

Progress = Callable[[str, float], None]
"""Is told what is being done and the fraction of it that is finished."""


def quiet(stage: str, done: float) -> None:
    """Report no progress."""


def check_progress(progress: Progress) -> None:
    """Refuse anything but a function, such as the True that `pinlug.run` takes."""
    if not callable(progress):
        raise InputError("`progress` must be a function of a stage and a fraction, such as print.")

"""The two ways in which a job ends without a result."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input or the installation cannot be used; the message gives the cause and the remedy."""


class WriteError(InputError):
    """A file cannot be written where it was asked for."""


class ConvergenceError(RuntimeError):
    """No converged, balanced solution was found."""


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Put a file, table or key in front of the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None

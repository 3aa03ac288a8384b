"""Values along a path that can also be read as a table."""

from collections.abc import Iterator

import numpy as np

from fe._arrays import Floats


class Columns:
    """The base of a dataclass whose arrays, each (n,), are the columns of a table of n rows.

    Iterating gives each row as a dictionary, in which any single values are repeated, so
    `pandas.DataFrame` accepts it.
    """

    def _arrays(self) -> dict[str, Floats]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def _singles(self) -> dict[str, float]:
        arrays = self._arrays()
        return {name: value for name, value in vars(self).items() if name not in arrays}

    def __len__(self) -> int:
        return len(next(iter(self._arrays().values())))

    def __iter__(self) -> Iterator[dict[str, float]]:
        arrays = self._arrays()
        for row in zip(*(values.tolist() for values in arrays.values()), strict=True):
            yield self._singles() | dict(zip(arrays, row, strict=True))

    def __repr__(self) -> str:
        arrays = self._arrays()
        single = [f"{name}={value:g}" for name, value in self._singles().items()]
        table = f"{len(self)} rows of {', '.join(arrays)}"
        return f"{type(self).__name__}({', '.join([*single, table])})"

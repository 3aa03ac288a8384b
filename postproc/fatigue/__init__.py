"""Fatigue lives from arrays of stress; nothing here knows of lugs.

The names in `__all__` (listed in `__init__.pyi`) are the supported interface. Each is imported on
first use. Within, `_assess` runs a method over the nodes of every part (`_nodes`), on cycles that
`_rainflow` and `_history` count, and each method has a folder of its own.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""From the shapes of a lug, its pin, bushing and clevis to a meshed `fe.Joint`.

The names in `__all__` (listed in `__init__.pyi`) are the supported interface. Each is imported on
first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

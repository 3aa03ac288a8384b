"""Fits, friction and loads on a condensed model: influence coefficients and gap elements.

The names in `__all__` are public; docs/engine.md shows them at work. Each is imported on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

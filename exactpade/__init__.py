"""Padé-type rational and barycentric interpolants in four arithmetics.

An answer is right, or it says that it may not be.
"""

import lazy_loader as _lazy_loader

from . import errors as errors

__version__ = "0.1.0"

# The names are listed in __init__.pyi. Loading them late spares a fit the wait for plots, studies and SymPy.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

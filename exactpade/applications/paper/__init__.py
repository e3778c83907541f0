"""The examples of Brezinski and Redivo-Zaglia, "Padé-type rational and barycentric interpolation"."""

from .examples import Examples, in_floats, proven
from .numbers import Comparison, compare

__all__ = ["Comparison", "Examples", "compare", "in_floats", "proven"]

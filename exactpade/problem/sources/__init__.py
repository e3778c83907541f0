"""The three things that `f` can be: coefficients, a formula, or a callable that can only be sampled."""

from .base import Source
from .coefficients import Coefficients, TruncatedSeries
from .formula import Formula
from .reading import source_of
from .sampled import Sampled, stored

__all__ = ["Coefficients", "Formula", "Sampled", "Source", "TruncatedSeries", "source_of", "stored"]

"""The three things that `f` can be: coefficients, a formula, or a callable that can only be sampled."""

from .base import Source
from .coefficients import Coefficients, TruncatedSeries, all_terms
from .formula import Formula
from .reading import center_for, source_of
from .sampled import Sampled, stored

__all__ = [
    "Coefficients",
    "Formula",
    "Sampled",
    "Source",
    "TruncatedSeries",
    "all_terms",
    "center_for",
    "source_of",
    "stored",
]

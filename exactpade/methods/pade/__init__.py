"""Approximants from a series alone: Padé's, its robust form, and those with a given denominator."""

from .approximant import Pade
from .given_denominator import PadeType, pade_type

__all__ = ["Pade", "PadeType", "pade_type"]

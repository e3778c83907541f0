"""Inversion of a Laplace transform that a rational function approximates."""

from .closed import closed_form
from .inversion import invert

__all__ = ["closed_form", "invert"]

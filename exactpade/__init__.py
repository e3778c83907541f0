"""Padé-type rational and barycentric interpolants in four arithmetics."""

__version__ = "0.1.0"

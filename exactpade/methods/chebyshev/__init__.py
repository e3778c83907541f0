"""Interpolants of a Chebyshev series."""

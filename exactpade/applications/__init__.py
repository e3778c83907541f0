"""Extrapolation, Laplace inversion, piecewise fits and the examples of the paper."""

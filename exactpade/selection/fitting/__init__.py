"""Rational least squares: the true residual, with conditions, symmetry and a half-plane for the poles."""

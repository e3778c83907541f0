"""The Chebyshev coefficients of a function on an interval."""

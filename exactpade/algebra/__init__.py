"""Polynomials and truncated series over a backend."""

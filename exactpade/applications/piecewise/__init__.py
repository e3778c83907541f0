"""Piecewise interpolants."""

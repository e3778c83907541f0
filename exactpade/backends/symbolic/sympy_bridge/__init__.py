"""Exact numbers to and from SymPy."""

"""Rigorous bounds on the distance between an approximant and its function."""

from .bound import error_bound

__all__ = ["error_bound"]

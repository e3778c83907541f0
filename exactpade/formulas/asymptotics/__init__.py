"""Proven limits and expansions of a formula at either end of the real line, in exact arithmetic."""

from .limits import growth_at_infinity, limit_at, series_at_infinity

__all__ = ["growth_at_infinity", "limit_at", "series_at_infinity"]

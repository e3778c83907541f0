"""Moved to `judgement`."""

from .judgement import describe_counts

__all__ = ["describe_counts"]

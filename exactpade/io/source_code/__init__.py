"""A result as source code to paste."""

from .routines import LANGUAGES, to_source

__all__ = ["LANGUAGES", "to_source"]

"""A result as source code to paste."""

from .routines import LANGUAGES, check_request, to_source

__all__ = ["LANGUAGES", "check_request", "to_source"]

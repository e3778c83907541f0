"""A result as source code to paste.

`schemes` writes a function as a `Routine`, `choice` picks the scheme by the errors that `measurement` finds,
and `languages` prints it.
"""

from .export import LANGUAGES, check_request, to_source

__all__ = ["LANGUAGES", "check_request", "to_source"]

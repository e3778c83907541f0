"""The options that settle ambiguities, and how messages name them."""

from __future__ import annotations

import shlex
from dataclasses import dataclass

from ...errors import InputError

WHITESPACE = " "
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "comma": ",", "semicolon": ";"}


def option(keyword: str, value: str | int) -> str:
    """An option as both Python and the command line spell it."""
    literal = f'"{value}"' if isinstance(value, str) else value
    return f"{keyword}={literal} / --{keyword} {shlex.quote(str(value))}"


@dataclass
class Options:
    """What the user said about a file; None leaves the matter to detection."""

    layout: str | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    skip: int | None
    sheet: str | int | None

    def __post_init__(self) -> None:
        for keyword in ("layout", "delimiter", "decimal", "encoding"):
            if not isinstance(getattr(self, keyword), str | None):
                raise InputError(f"{keyword} must be a string, not {getattr(self, keyword)!r}")
        if self.layout not in (None, "columns", "rows", "list"):
            raise InputError(f'layout must be "columns", "rows" or "list", not {self.layout!r}')
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {self.decimal!r}')
        if self.skip is not None and (type(self.skip) is not int or self.skip < 0):
            raise InputError(f"skip must be a number of lines, not {self.skip!r}")
        if self.sheet is not None and type(self.sheet) not in (str, int):
            raise InputError(f"sheet must be a name or a number, not {self.sheet!r}")
        if self.delimiter is not None:
            self.delimiter = mark = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(mark) != 1 or mark.isalnum() or mark in '.+-"()\r\n':
                raise InputError(f'delimiter must be a punctuation mark, "tab" or "space", not {mark!r}')

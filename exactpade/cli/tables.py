"""The options that describe a file of series or samples, and the reading of such files."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

import exactpade as ep

from ..errors import InputError
from .arguments import whole_number
from .options import _option

_Texts = list[str] | None
_SERIES, _SAMPLES = "series", "samples"


@dataclass(frozen=True)
class TableOptions:
    """Each option is for both kinds of file, unless its value begins ``series:`` or ``samples:``."""

    columns: Annotated[_Texts, _option("--columns", "ROLES", "Files: which column holds what.")] = None
    layout: Annotated[_Texts, _option("--layout", "NAME", "Files: columns, rows or list.")] = None
    delimiter: Annotated[_Texts, _option("--delimiter", "MARK", "Files: a character, tab or space.")] = None
    decimal: Annotated[_Texts, _option("--decimal", "MARK", "Files: the decimal mark.")] = None
    encoding: Annotated[_Texts, _option("--encoding", "CODEC", "Files: the text encoding.")] = None
    skip: Annotated[_Texts, _option("--skip", "N", "Files: lines to leave out at the top.")] = None
    sheet: Annotated[_Texts, _option("--sheet", "NAME", "Files: the sheet of a workbook.")] = None
    node_factor: Annotated[
        _Texts, _option("--node-factor", "NUMBER", "Files: multiply the nodes, as by 2*pi*i for frequencies.")
    ] = None

    def read(self, series: str | None = None, samples: str | None = None) -> tuple[Any, Any]:
        """The coefficients and the samples in these files; None for a file that is not given."""
        if series == samples == "-":
            raise InputError("only one of --series and --samples can be standard input")
        present = [kind for kind, path in ((_SERIES, series), (_SAMPLES, samples)) if path is not None]
        keywords = self._keywords(present)
        return (
            None if series is None else ep.read_series(series, **keywords[_SERIES]),
            None if samples is None else ep.read_samples(samples, **keywords[_SAMPLES]),
        )

    def _keywords(self, present: list[str]) -> dict[str, dict[str, Any]]:
        keywords: dict[str, dict[str, Any]] = {_SERIES: {}, _SAMPLES: {}}
        for name, texts in vars(self).items():
            flag = "--" + name.replace("_", "-")
            if texts and not present:
                raise InputError(f"{flag} describes a file, but there is no --series or --samples")
            for text in texts or ():
                kinds, value = _addressed(name, text, present)
                if name == "node_factor" and kinds != [_SAMPLES]:
                    raise InputError(f"{flag} is for the nodes in --samples, but a series has none")
                for kind in kinds:
                    keywords[kind][name] = whole_number(value, "--skip") if name == "skip" else value
        return keywords


def _addressed(name: str, text: str, present: list[str]) -> tuple[list[str], str]:
    """The kinds of file that an option is for, and its value."""
    kind, _, value = text.partition(":")
    if kind in (_SERIES, _SAMPLES):
        return [kind], value
    if name in ("columns", "node_factor") and _SAMPLES in present:
        return [_SAMPLES], text
    if (name, text) == ("layout", "list") and _SERIES in present:
        return [_SERIES], text
    return present, text

"""The text of an option as the library's argument."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from .. import nodes
from ..atomic import as_path
from ..errors import InputError, LimitError, excerpt
from ..formulas.scalars import blaming
from ..methods.common.degrees import degrees_in

_FAMILIES: dict[str, tuple[Any, tuple[int, ...], str]] = {
    "equispaced": (nodes.equispaced, (2,), "equispaced:N:A:B"),
    "chebyshev": (nodes.chebyshev, (0, 2), "chebyshev:N:A:B"),
    "roots-of-unity": (nodes.roots_of_unity, (0, 1), "roots-of-unity:N:RADIUS"),
}
_LONGEST_COUNT = 18


def whole_number(text: str, option: str) -> int:
    if not re.fullmatch(r"\s*[+-]?[0-9]+\s*", text):
        raise InputError(f"{option}: expected a whole number, not {excerpt(text)}")
    if len(text.strip()) > _LONGEST_COUNT:
        raise LimitError(f"{option}: {excerpt(text)} is beyond every limit")
    return int(text)


def split_list(text: str) -> list[str]:
    """The items between the commas that are outside brackets. The list itself may be in [] or {}."""
    text = text.strip()
    if re.fullmatch(r"\[[^\[\]]*\]|\{[^{}]*\}", text):
        text = text[1:-1]
    items, depth, start = [], 0, 0
    for mark in re.finditer(r"[(\[,\])]", text):
        if mark[0] != ",":
            depth += 1 if mark[0] in "([" else -1
        elif not depth:
            items.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*items, text[start:].strip()] if text else []


def number_list(texts: Sequence[str] | None, option: str) -> list[Any]:
    """The numbers of an option that may be repeated, each time a comma list or a family of nodes."""
    numbers: list[Any] = []
    for text in texts or ():
        name, *fields = text.strip().split(":")
        name = name.lower().replace("_", "-")
        numbers += _family(name, fields, option) if fields or name in _FAMILIES else split_list(text)
    return numbers


def _family(name: str, fields: list[str], option: str) -> list[Any]:
    if name not in _FAMILIES:
        usages = ", ".join(usage for _, _, usage in _FAMILIES.values())
        raise InputError(f"{option}: unknown family {excerpt(name)}; give a comma list or one of {usages}")
    family, counts, usage = _FAMILIES[name]
    if len(fields) - 1 not in counts:
        raise InputError(f"{option}: write this family as {usage}")
    with blaming(option):
        return list(family(whole_number(fields[0], "N"), *fields[1:]))


def degree_pair(text: str) -> int | tuple[int, int]:
    """``K``, or ``P,Q`` or ``P/Q``."""
    with blaming("--degree"):
        parts = degrees_in(text)
    return parts[0] if len(parts) == 1 else (parts[0], parts[1])


def interval_ends(text: str, option: str = "--interval") -> tuple[str, str]:
    """``A:B`` or ``A,B``."""
    ends = text.split(":") if ":" in text else split_list(text)
    if len(ends) != 2:
        raise InputError(f"{option}: expected A:B, not {excerpt(text)}")
    return ends[0], ends[1]


def formula_or_coefficients(text: str) -> str | list[str]:
    items = split_list(text)
    return text.strip() if len(items) == 1 and text.strip()[0] not in "[{" else items


def check_outputs(files: Mapping[str, str | None], reads: Mapping[str, str | None] | None = None) -> None:
    """Refuse, before a long computation, a file that cannot be written or that the command reads.

    Both mappings are from an option to its path.
    """
    given = {option: path for option, path in files.items() if path is not None}
    for option, path in given.items():
        with blaming(option):
            if as_path(path).is_dir() or not Path(path).parent.is_dir():
                raise InputError(f"{path} is a folder, or is in one that does not exist")
        for other, source in (reads or {}).items():
            if source is not None and _reads_from(source, path):
                raise InputError(f"{option} {path} would overwrite the input of {other}; choose another name")
    for (option, path), (other, other_path) in combinations(given.items(), 2):
        if _are_one_file(path, other_path):
            raise InputError(f"{option} and {other} name the same file")
    if "--plot" in given:
        from ..io.plots.canvas import image_format

        with blaming("--plot"):
            image_format(given["--plot"])


def _reads_from(source: str, path: str) -> bool:
    if source != "-":
        return os.path.exists(source) and _are_one_file(source, path)
    try:  # standard input may be redirected from the file
        return os.path.samestat(os.fstat(sys.stdin.fileno()), os.stat(path))
    except (AttributeError, OSError, ValueError):
        return False


def _are_one_file(first: str, second: str) -> bool:
    """Under any spelling, and through symbolic or hard links."""
    try:
        return os.path.samefile(first, second)
    except OSError:  # one of them does not exist yet
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))

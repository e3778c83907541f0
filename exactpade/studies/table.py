"""Rows as a table for a terminal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .rows import MAGNITUDES, Row, scientific

_HEADINGS = {
    "degree": "degree",
    "form": "form",
    "nodes": "nodes",
    "method": "method",
    "backend": "backend",
    "condition": "condition",
    "correct_digits": "digits",
    "spurious_poles": "spurious",
    "seconds": "seconds",
    "error": "error",
    "approximation_error": "approximation",
    "data_error": "data",
    "arithmetic_error": "arithmetic",
}
_CHOICES = ("form", "nodes", "method")


def _text(name: str, value: Any) -> str:
    if value is None:
        return "-"
    if name in MAGNITUDES:
        return scientific(value, 3)
    if name == "seconds":
        return f"{value:.3f}"
    return "exact" if value == math.inf else str(value)


def table_text(title: str, rows: Sequence[Row]) -> str:
    """A choice that is the same in every row goes into the title, and remarks go below."""
    constant = [name for name in _CHOICES if len({row[name] for row in rows}) == 1]
    names = [name for name in _HEADINGS if name not in constant]
    remarks: dict[str, int] = {}
    lines = [[*(_HEADINGS[name] for name in names), ""]]
    for row in rows:
        own = [text for text in (row.failure and f"failed: {row.failure}", row.note) if text]
        marks = "".join(f"[{remarks.setdefault(text, len(remarks) + 1)}]" for text in own)
        lines.append([*(_text(name, row[name]) for name in names), marks])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligned = [
        "  ".join(
            text.ljust(width) if name in (*_CHOICES, "backend", "") else text.rjust(width)
            for name, text, width in zip([*names, ""], line, widths, strict=True)
        ).rstrip()
        for line in lines
    ]
    heading = ", ".join([title, *(f"{name} {rows[0][name]}" for name in constant)])
    notes = [f"[{number}] {text}" for text, number in remarks.items()]
    return "\n\n".join("\n".join(block) for block in ([heading], aligned, notes) if block)

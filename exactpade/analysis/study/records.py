"""Rows as CSV, JSON and JSON Lines, and back. Every version of this format stays readable."""

from __future__ import annotations

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import InputError, excerpt
from .plan import Plan
from .rows import COLUMNS, MAGNITUDES, Cell, Row, parse_magnitude, scientific

VERSION = 1
FIELDS = (*COLUMNS, "f", "interval", "study")
_COUNTS, _DECIMALS = ("degree", "spurious_poles"), ("correct_digits", "seconds")
_STAMP = re.compile(r"exactpade-study-([0-9]{1,9}):[0-9a-f]{16}")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")

Record = dict[str, Any]


def _stamp(plan: Plan) -> str:
    return f"exactpade-study-{VERSION}:{plan.fingerprint}"


def record_of(plan: Plan, row: Row) -> Record:
    """JSON data. Magnitudes and infinities are text, since JSON readers would round or refuse them."""
    texts = {
        name: scientific(x)
        for name, x in row.items()
        if x == math.inf or (name in MAGNITUDES and x is not None)
    }
    return row | texts | {"f": plan.title, "interval": plan.interval_text, "study": _stamp(plan)}


def as_csv(records: Sequence[Record]) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(FIELDS)
    for record in records:
        writer.writerow(
            f"'{x}" if isinstance(x, str) and x.startswith(_FORMULA_STARTS) else x for x in record.values()
        )
    return text.getvalue()


def as_json(records: Sequence[Record], advice: str | None = None) -> str:
    rows = ",\n".join(map(json.dumps, records))
    return f'{{"rows": [\n{rows}\n], "advice": {json.dumps(advice)}}}\n'


def as_json_lines(records: Sequence[Record]) -> str:
    return "".join(json.dumps(record) + "\n" for record in records)


def read_rows(plan: Plan, text: str) -> dict[Cell, Row]:
    """The rows of this study. A last line that was cut short is left out; anything else amiss is refused."""
    cells = set(plan.cells())
    rows: dict[Cell, Row] = {}
    reader = _json_records if text.lstrip().startswith("{") else _csv_records
    for place, record in reader(text):
        try:
            row = _row(plan, record)
            if row.cell not in cells:
                raise InputError("this row is not part of the study")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        rows.setdefault(row.cell, row)
    return rows


def _is_cut(text: str) -> bool:
    return not text.endswith(("\n", "\r"))


def _csv_records(text: str) -> Iterator[tuple[str, Any]]:
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    try:
        lines = [(reader.line_num, [x.strip() for x in line]) for line in reader if "".join(line).strip()]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: it is not a study's CSV: {error}") from None
    if not lines:
        return
    (number, heading), *lines = lines
    if not {"degree", "study"} <= {*heading}:
        raise InputError(f"line {number}: it is not a study's heading, with commas between its columns")
    for number, line in lines:
        record = {name: x.removeprefix("'") or None for name, x in zip(heading, line, strict=False)}
        if number == lines[-1][0] and _is_cut(text) and not _STAMP.fullmatch(record.get("study") or ""):
            return
        if len(line) != len(heading):
            raise InputError(f"line {number}: it has {len(line)} fields, but the heading has {len(heading)}")
        yield f"line {number}", record


def _json_records(text: str) -> Iterator[tuple[str, Any]]:
    document = _decoded(text)
    if (
        isinstance(document, dict)
        and {*document} == {"rows", "advice"}
        and isinstance(document["rows"], list)
    ):
        yield from ((f"row {number}", record) for number, record in enumerate(document["rows"], 1))
        return
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        record = _decoded(line)
        is_cut = record is None and number == len(lines) and line.startswith('{"degree"')
        if line.strip() and not is_cut:
            yield f"line {number}", record


def _decoded(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str)  # which keeps 1e400
    except (ValueError, RecursionError):
        return None


def _row(plan: Plan, record: Any) -> Row:
    stamp = _STAMP.fullmatch(str(record.get("study"))) if isinstance(record, dict) else None
    if stamp is None:
        raise InputError("it is not a row of a study")
    if int(stamp[1]) > VERSION:
        raise InputError(f"it has version {stamp[1]} of the format, which needs a newer exactpade")
    if stamp[0] != _stamp(plan):
        theirs = f"{excerpt(str(record.get('f')))} on {excerpt(str(record.get('interval')))}"
        same = (record.get("f"), record.get("interval")) == (plan.title, plan.interval_text)
        raise InputError(
            f"it is from a different study, of {theirs}"
            + " with other degrees, nodes, forms, methods, backends or centre" * same
        )
    if odd := {*record} ^ {*FIELDS}:
        name = min(odd)
        raise InputError(
            f"the column {excerpt(name)} is {'missing' if name in FIELDS else 'unknown, and would be lost'}"
        )
    row = Row({name: _value(name, record[name]) for name in COLUMNS})
    blank = [name for name in (*_COUNTS, *_DECIMALS, *MAGNITUDES[1:]) if row[name] is None]
    if blank and row.failure is None:
        raise InputError(f"{blank[0]} is blank, but the row has no failure")
    return row


def _value(name: str, stored: Any) -> Any:
    if stored is None:
        return None
    text = str(stored)
    if name not in (*MAGNITUDES, *_COUNTS, *_DECIMALS):
        return "".join(c if c.isprintable() else " " for c in text)
    try:
        number = parse_magnitude(text)
        if name in _COUNTS and number != int(float(number)):
            raise ValueError(text)
    except (ValueError, OverflowError):
        raise InputError(f"{name}: {excerpt(text)} is not a number of that column") from None
    return int(number) if name in _COUNTS else number

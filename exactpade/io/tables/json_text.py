"""JSON with objects, and JSON Lines. Plain arrays are bracketed lists."""

from __future__ import annotations

import json
import re
from typing import Any

from ... import limits
from ...errors import InputError, LimitError
from .lines import split_lines
from .nested import Group, Item, tabulate
from .table import Table, check_size

_OPENING = re.compile(r'[\s\[]*+\{\s*+"[^"\n]*+"\s*+:')
_SAVED_RESULT = re.compile(r'"format"\s*+:\s*+"exactpade"')
_SPACE = re.compile(r"\s*+")
_TRAILING_COMMA = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|(?<![\[{,]),(?=\s*+[\]}])')


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text))


def is_saved_result(text: str) -> bool:
    """Whether `exactpade.save` wrote it, even if it was since laid out anew or cut short."""
    return is_json(text) and bool(_SAVED_RESULT.search(text))


def read_json(text: str) -> Table:
    check_size(cells=text.count(",") + text.count("{"))
    try:
        try:
            documents = _decode(text)
        except json.JSONDecodeError:
            documents = _decode(_as_strict_json(text))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise LimitError(f"brackets nest deeper than the limit of {limits.MAX_NESTING}") from None
    whole = _item(documents[0] if len(documents) == 1 else documents, 0)
    return tabulate(whole if isinstance(whole, Group) else Group([whole]))


def _decode(text: str) -> list[Any]:
    # Numbers stay text, and objects become tuples of pairs so that a repeated name is seen.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple)
    documents, position = [], 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        document, position = decoder.raw_decode(text, space.end())
        documents.append(document)
    return documents


def _as_strict_json(text: str) -> str:
    """Without the comments and trailing commas of files edited by hand, on the same lines."""
    return _TRAILING_COMMA.sub(lambda found: found[1] or "", split_lines(text, 0).joined())


def _item(value: Any, depth: int) -> Item:
    if isinstance(value, str):
        return value.strip()
    if depth > limits.MAX_NESTING:
        raise LimitError(f"brackets nest deeper than the limit of {limits.MAX_NESTING}")
    if isinstance(value, tuple):
        return Group([_item(item, depth + 1) for _, item in value], keys=[key for key, _ in value])
    if isinstance(value, list):
        return Group([_item(item, depth + 1) for item in value])
    return json.dumps(value)

"""A result as text for people, and as JSON for scripts."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

from ..errors import ExactPadeError, InputError, warn
from ..functions.display import approximate_text, number_text, variable_text
from ..functions.results import RationalFunction
from ..problem.numbers import is_sympy

_LONGEST_EXACT_ROOT = 60
_ROOT_DIGITS = 20


def values_at(result: Any, points: Sequence[Any]) -> list[str]:
    try:
        return [number_text(x, result._engine.digits) for x in (result(list(points)) if points else ())]
    except InputError as error:
        message = str(error)
        raise type(error)("--at" + message[1:] if message.startswith("t[") else message) from None


def value_lines(points: Sequence[Any], values: Sequence[str]) -> list[str]:
    return [f"R({point}) = {value}" for point, value in zip(points, values, strict=True)]


def _root_text(root: Any, digits: int | None) -> str:
    """An exact root that has no short form is given as a decimal."""
    text = number_text(root, digits)
    if is_sympy(root) and (len(text) > _LONGEST_EXACT_ROOT or "Root(" in text) and not root.free_symbols:
        return approximate_text(root, _ROOT_DIGITS)
    return text


def _sections(result: Any) -> dict[str, list[str] | None]:
    """Lists of numbers by their names. Roots that cannot be found are None."""
    digits = result._engine.digits
    names = [name for name in ("nodes", "weights", "numerator", "denominator") if hasattr(type(result), name)]
    sections: dict[str, list[str] | None] = {
        name: [number_text(x, digits) for x in getattr(result, name)] for name in names
    }
    for name in ("poles", "zeros"):
        try:
            sections[name] = [_root_text(root, digits) for root in getattr(result, name)()]
        except ExactPadeError as error:
            warn(f"the {name} were not found: {error}")
            sections[name] = None
    return sections


def as_text(result: Any, points: Sequence[Any]) -> str:
    values = values_at(result, points)
    lines = [f"degree {result.degree}"]
    for name, numbers in _sections(result).items():
        if name in ("numerator", "denominator"):
            name += f", {basis(result)}"
        if numbers:
            lines += ["", name, *(f"  {x}" if x.startswith("-") else f"   {x}" for x in numbers)]
        else:
            lines += ["", f"{name}: {'not found' if numbers is None else 'none'}"]
    lines += ["", "report", *(f"  {line}" for line in repr(result.report).splitlines())]
    return "\n".join(lines + [""] * bool(values) + value_lines(points, values))


def _compact(text: str) -> str:
    """A complex decimal without its spaces, which ``complex`` refuses."""
    return text.replace(" ", "") if text.endswith("j") and "[" not in text else text


def as_json(result: Any, points: Sequence[Any], *, values_only: bool = False) -> str:
    data: dict[str, Any] = {}
    values = values_at(result, points)
    if not values_only:
        digits, report = result._engine.digits, result.report
        data["degree"] = list(result.degree)
        if type(result).center is RationalFunction.center:
            data["center"] = _compact(number_text(result.center, digits))
        data |= {
            name: numbers and list(map(_compact, numbers)) for name, numbers in _sections(result).items()
        }
        data["report"] = {
            "arithmetic": result._engine.name,
            "rank": report.rank,
            "order": report.order,
            "unattained": [_compact(number_text(node, digits)) for node in report.unattained],
            "residual": number_text(report.residual, 3),
            "digits": "inf" if report.digits == math.inf else report.digits,
            "certified": report.certified,
            "notes": list(report.notes),
        }
    return json.dumps(data | {"at": list(map(str, points)), "values": list(map(_compact, values))}, indent=2)


def basis(result: Any) -> str:
    return f"ascending powers of {variable_text(result.center, result._engine.digits)}"

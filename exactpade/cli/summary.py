"""A result as text for people, and as JSON for scripts."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

from ..errors import ExactPadeError, InputError, warn
from ..formulas.numbers import is_sympy
from ..results.display import approximate_text, number_text, variable_text
from ..results.internals import engine_of

_LONGEST_EXACT_ROOT = 60
_ROOT_DIGITS = 20
_FIELDS = (
    "interval",
    "chebyshev_numerator",
    "chebyshev_denominator",
    "breaks",
    "nodes",
    "weights",
    "numerator",
    "denominator",
)


def _digits(result: Any) -> int | None:
    return engine_of(getattr(result, "pieces", [result])[0]).digits


def _values_at(result: Any, points: Sequence[Any]) -> list[str]:
    try:
        return [number_text(x, _digits(result)) for x in (result(list(points)) if points else ())]
    except InputError as error:
        message = str(error)
        raise type(error)("--at" + message[1:] if message.startswith("t[") else message) from None


def _root_text(root: Any, digits: int | None) -> str:
    """An exact root that has no short form is given as a decimal."""
    text = number_text(root, digits)
    if is_sympy(root) and (len(text) > _LONGEST_EXACT_ROOT or "Root(" in text) and not root.free_symbols:
        return approximate_text(root, _ROOT_DIGITS)
    return text


def _sections(result: Any) -> dict[str, list[str] | None]:
    """Lists of numbers by their names. Roots that cannot be found are None."""
    digits = _digits(result)
    sections: dict[str, list[str] | None] = {
        name: [number_text(x, digits) for x in getattr(result, name)]
        for name in _FIELDS
        if hasattr(type(result), name)
    }
    for name in ("poles", "zeros"):
        try:
            sections[name] = [_root_text(root, digits) for root in getattr(result, name)()]
        except ExactPadeError as error:
            warn(f"the {name} were not found: {error}")
            sections[name] = None
    return sections


def _description(result: Any) -> list[str]:
    lines = [f"degree {result.degree}"]
    if hasattr(result, "pieces"):
        lines += ["", str(result)]
    for name, numbers in _sections(result).items():
        if name in ("numerator", "denominator"):
            variable = (
                variable_text(result.center, _digits(result)) if hasattr(result, "center") else "exp(i*t)"
            )
            name += f", in ascending powers of {variable}"
        if numbers:
            lines += [
                "",
                name.replace("_", " "),
                *(f"  {x}" if x.startswith("-") else f"   {x}" for x in numbers),
            ]
        else:
            lines += ["", f"{name}: {'not found' if numbers is None else 'none'}"]
    return [*lines, "", "report", *(f"  {line}" for line in repr(result.report).splitlines())]


def as_text(result: Any, points: Sequence[Any], values_only: bool) -> str:
    values = [
        f"R({point}) = {value}" for point, value in zip(points, _values_at(result, points), strict=True)
    ]
    parts = [values] if values_only else [_description(result), values]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _compact(text: str) -> str:
    """A complex decimal without its spaces, which ``complex`` refuses."""
    return text.replace(" ", "") if text.endswith("j") and "[" not in text else text


def as_json(result: Any, points: Sequence[Any], values_only: bool) -> str:
    data: dict[str, Any] = {}
    values = _values_at(result, points)
    if not values_only:
        digits, report = _digits(result), result.report
        data["degree"] = list(result.degree)
        if hasattr(result, "center"):
            data["center"] = _compact(number_text(result.center, digits))
        data |= {name: texts and list(map(_compact, texts)) for name, texts in _sections(result).items()}
        data["report"] = {
            "arithmetic": dict(report.lines())["arithmetic"],
            "rank": report.rank,
            "order": report.order,
            "unattained": [_compact(number_text(node, digits)) for node in report.unattained],
            "residual": number_text(report.residual, 3),
            "digits": "inf" if report.digits == math.inf else report.digits,
            "certified": report.certified,
            "notes": list(report.notes),
        }
    return json.dumps(data | {"at": list(map(str, points)), "values": list(map(_compact, values))}, indent=2)

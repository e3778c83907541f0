"""Checks a traced formula against real calls of the callable that it came from."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb

from ..backends import Ball, Float64
from ..errors import ExactPadeError
from . import expressions as ex
from .evaluation import ball_for, constant, evaluate, is_zero
from .expansion import taylor
from .expressions import Expr, Origin
from .from_sympy import formula_from_sympy
from .numbers import Numbers
from .scalars import is_sympy, to_expr

#: Balls a little coarser than floats: their radii cover the callable's rounding, cancellation included.
_LIKE_FLOATS = Ball(12)
_LIKE_SINGLE_FLOATS = Ball(5)
_MOST_NODES = 200
#: Offsets from the centre, at no special place. The complex ones expose a real part or a conjugate.
_OFFSETS = [size * turn for size in (0.0137, 0.3183, 1.77, 9.3, 141.3) for turn in (1, -1, 0.8 + 0.6j)]
_BETWEEN = (0.118, 0.382, 0.57, 0.854)  # shares of the way from one node to the next


def agrees(function: Callable[[Any], Any], formula: Expr, center: Expr, nodes: Numbers) -> bool:
    """Whether some calls of the function succeed, and each of those gives the formula's value."""
    if formula.origin & Origin.PARAMETER:
        return _agrees_in_sympy(function, formula)
    middle = next(_as_floats([center]), 0.0)
    points = [(x, False) for x in _points(middle, nodes)] + [(middle + offset, True) for offset in _OFFSETS]
    for kind in (lambda x: x, _as_ball, _as_sympy):  # a callable may use the methods of one kind of number
        verdicts = (_verdict(function, formula, kind, *point) for point in points)
        decided = (verdict for verdict in verdicts if verdict is not None)
        if (first := next(decided, None)) is not None:
            return first and all(decided)
    return False


def _as_ball(x: complex) -> Any:
    return acb(x) if isinstance(x, complex) else arb(x)


def _as_sympy(x: complex) -> Any:
    import sympy

    return sympy.sympify(x)


def _as_floats(trees: Any) -> Iterator[complex]:
    for tree in trees:
        try:
            value = complex(constant(tree, Float64()))
        except (ExactPadeError, ZeroDivisionError):  # a parameter, or what the problem will refuse
            continue
        if np.isfinite(value):
            yield value if value.imag else value.real


def _points(middle: complex, nodes: Numbers) -> Iterator[complex]:
    """The centre and the nodes, and points between them."""
    chosen = np.linspace(0, len(nodes) - 1, min(len(nodes), _MOST_NODES)).round().astype(int)
    given = sorted({middle, *_as_floats(nodes.take(chosen))}, key=lambda x: (x.real, x.imag))
    yield from given
    landmarks = [*given[: -1 : len(given) // 8 + 1], given[-1]]
    yield from (a + share * (b - a) for a, b in pairwise(landmarks) for share in _BETWEEN)


def _called(function: Callable[[Any], Any], argument: Any) -> Any:
    """The callable's value; None if it fails, or leaves the range of floats on the way."""
    out_of_range = []
    errors = np.errstate(all="ignore", over="call", under="call", call=lambda *_: out_of_range.append(True))
    try:
        with warnings.catch_warnings(action="ignore"), errors:
            value = function(argument)
    except Exception:  # users' code may raise anything
        return None
    if out_of_range:
        return None
    return value.flat[0] if isinstance(value, np.ndarray) and value.size == 1 else value


def _verdict(
    function: Callable[[Any], Any],
    formula: Expr,
    kind: Callable[[Any], Any],
    point: complex,
    either_side: bool,
) -> bool | None:
    """Whether the two agree at the point; None if one of them has no value there.

    Libraries differ on the side from which they reach a branch cut. That matters only where the user looks,
    so elsewhere the value from `either_side` will do.
    """
    value = _called(function, kind(point))
    backend = _LIKE_SINGLE_FLOATS if isinstance(value, np.float32 | np.complex64) else _LIKE_FLOATS
    try:
        with backend.context():
            found = acb(ball_for(to_expr(value), 53, settle_zeros=False))
            noise = arb(0, arb((1, -backend.bits)))
            rounding = acb(1 + noise, noise) if either_side else 1 + noise
            expected = evaluate(formula, backend, _as_ball(point) * rounding)
            if not expected.is_finite():
                expected = taylor(formula, to_expr(point), 1, backend)[0]
            slack = abs(expected) * arb((1, 2 - backend.bits)) + sys.float_info.min
            return not abs(found - expected) > slack if expected.is_finite() else None
    except (ExactPadeError, ZeroDivisionError):
        return None


def _agrees_in_sympy(function: Callable[[Any], Any], formula: Expr) -> bool:
    """A formula with parameters has no numerical values, so the callable is given a symbol instead."""
    import sympy

    symbol = sympy.Dummy("t")
    value = _called(function, symbol)
    if not is_sympy(value):
        return False
    try:
        difference = ex.sub(formula, formula_from_sympy(value, symbol))
        return bool(is_zero(ex.substitute(difference, to_expr(sympy.Symbol("_t", positive=True)))))
    except (ExactPadeError, ZeroDivisionError):
        return False

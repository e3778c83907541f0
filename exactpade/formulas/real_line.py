"""Users' numbers as points of the real line."""

from __future__ import annotations

from functools import cmp_to_key
from typing import Any

import numpy as np

from ..errors import InputError
from . import expressions as ex
from .evaluation import ball_for
from .expressions import Expr, Origin
from .numbers import Numbers
from .scalars import blaming


def _ball(x: Expr) -> Any:
    ball = ball_for(x, 64)
    if not ball.is_finite():
        raise ZeroDivisionError
    return ball


def is_real(x: Expr) -> bool:
    """A free symbol is given the benefit of the doubt."""
    return bool(x.origin & Origin.PARAMETER or _ball(x).imag.contains(0))


def check_real(numbers: Numbers) -> Numbers:
    if isinstance(numbers.items, np.ndarray):
        suspects: Any = np.flatnonzero(numbers.items.imag)[:1].tolist()
    else:
        suspects = range(len(numbers))
    for at in suspects:
        with blaming(f"{numbers.argument}[{at}]"):
            if not is_real(numbers[at]):
                raise InputError(f"{numbers[at]} is not real")
    return numbers


def compare(a: Expr, b: Expr) -> int:
    """The sign of ``a − b``, for real numbers; 0 if they cannot be told apart."""
    if (a.origin | b.origin) & Origin.PARAMETER:
        raise InputError("a number with a free symbol has no place on the real line")
    difference = 0 if ex.written_alike(a, b) else _ball(ex.sub(a, b)).real
    return 1 if difference > 0 else -1 if difference < 0 else 0


#: A key that sorts real numbers.
ALONG_THE_LINE = cmp_to_key(compare)


def interval_of(given: Any, argument: str) -> tuple[Expr, Expr]:
    ends = check_real(Numbers.of(given, argument))
    if len(ends) != 2:
        raise InputError(f"{argument} must be a pair (a, b), not {len(ends)} numbers")
    left, right = ends
    if not ends.origin & Origin.PARAMETER and compare(left, right) >= 0:
        raise InputError(f"{argument}: a must be less than b, but they are {left} and {right}")
    return left, right

"""Finds which of the user's numbers are the same number."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq

from ..backends import Ball, values
from ..backends.precision import flint_precision, users_mpmath_bits
from . import expressions as ex
from .evaluation import ball_for, is_zero
from .expressions import Expr, Origin
from .numbers import Numbers
from .scalars import blaming


def _same(a: Expr, b: Expr) -> bool:
    return ex.written_alike(a, b) or bool(is_zero(ex.sub(a, b)))


def _key(rational: Any) -> tuple[Any, ...]:
    """Hashing a fraction takes a modular inverse; its terms are quicker."""
    return (rational.p, rational.q) if type(rational) is fmpq else tuple(map(_key, values.parts(rational)))


def first_occurrences(numbers: Numbers) -> Sequence[int]:
    """For each number, the position of the first one that equals it."""
    if isinstance(numbers.items, np.ndarray):
        _, firsts, inverse = np.unique(numbers.items, return_index=True, return_inverse=True)
        return list(firsts[inverse].tolist())
    trees = numbers.items
    if all(tree.op == "number" for tree in trees):
        seen: dict[Any, int] = {}
        return [seen.setdefault(_key(tree.value), at) for at, tree in enumerate(trees)]
    found = list(range(len(trees)))
    for group in _close_groups(numbers):
        for at in group:
            found[at] = next(other for other in group if other == at or _same(trees[other], trees[at]))
    return found


def _close_groups(numbers: Numbers) -> list[list[int]]:
    """Positions in ascending order, grouped so that equal numbers share a group; loners are left out."""
    if numbers.origin & Origin.PARAMETER:
        return [list(range(len(numbers)))]
    rough = Ball(28)
    with rough.context():
        keys = []
        for at, ball in enumerate(numbers.balls(rough)):
            if not ball.is_finite() or ball.rel_accuracy_bits() < 64:
                with blaming(f"{numbers.argument}[{at}]"):
                    ball = ball_for(numbers[at], 96, settle_zeros=False)
                    if not ball.is_finite():
                        raise ZeroDivisionError
            keys.append(ball if type(ball) is arb else ball.real + ball.imag * arb.pi())
        groups: list[list[int]] = []
        reach = arb.neg_inf()
        for at in sorted(range(len(keys)), key=lambda at: keys[at].lower()):
            if keys[at].lower() > reach:
                groups.append([])
            groups[-1].append(at)
            reach = max(reach, keys[at].upper())
    return [sorted(group) for group in groups if len(group) > 1]


def positions_of(point: Expr, numbers: Numbers) -> list[int]:
    """Where `point` is among the numbers."""
    if not isinstance(numbers.items, np.ndarray):
        if point.op == "number" and all(tree.op == "number" for tree in numbers.items):
            return [at for at, tree in enumerate(numbers.items) if tree.value == point.value]
        return [at for at, tree in enumerate(numbers.items) if _same(tree, point)]
    if point.op != "number":
        return []
    near = complex(*map(values.nearest_float, values.parts(point.value)))
    return [at for at in np.flatnonzero(numbers.items == near).tolist() if numbers[at].value == point.value]


def agree(a: Expr, b: Expr) -> bool:
    """Whether two values may be the same: exactly, within their radii, or to the last bits of a float."""
    origin = a.origin | b.origin
    if origin & Origin.PARAMETER or not origin & Origin.ROUNDED:
        return is_zero(ex.sub(a, b)) is not False
    bits = 53 if origin & Origin.FLOAT else users_mpmath_bits()
    with flint_precision(bits + 64):
        x, y = ball_for(a, bits + 32), ball_for(b, bits + 32)
        return not abs(x - y) > abs(x) * arb((1, 3 - bits))

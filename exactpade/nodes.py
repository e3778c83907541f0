"""Families of nodes. They are exact: each arithmetic evaluates them at its own precision.

Each family is a list. NumPy's functions, such as `numpy.exp`, take it as an array of the nearest floats.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from .aliases import NumberLike
from .errors import InputError
from .formulas import expressions as ex
from .formulas.evaluation import is_zero
from .formulas.expressions import Expr
from .formulas.node_list import NodeList
from .formulas.scalars import blaming, to_expr
from .limits import MAX_FAMILY, check_count

__all__ = ["chebyshev", "equispaced", "roots_of_unity"]


def _interval(n: int, a: Any, b: Any) -> tuple[Expr, Expr]:
    with blaming("a"):
        left = to_expr(a)
    with blaming("b"):
        right = to_expr(b)
    if n > 1 and is_zero(ex.sub(left, right)):
        raise InputError("a and b are equal, so the nodes would coincide")
    return left, right


def equispaced(n: int, a: NumberLike, b: NumberLike) -> list[Any]:
    """`n` evenly spaced nodes from `a` to `b`, both included; one node is `a`.

    >>> [str(node) for node in equispaced(3, "-0.9", "1.2")]
    ['-9/10', '3/20', '6/5']
    """
    n = check_count(n, "n", 1, MAX_FAMILY)
    left, right = _interval(n, a, b)
    if n == 1:
        return NodeList.of([left])
    shares = [fmpq(at, n - 1) for at in range(1, n - 1)]
    inner = [ex.add(ex.mul(ex.number(1 - s), left), ex.mul(ex.number(s), right)) for s in shares]
    return NodeList.of((left, *inner, right))


def chebyshev(n: int, a: NumberLike = -1, b: NumberLike = 1) -> list[Any]:
    """The zeros of the Chebyshev polynomial T_n, mapped to the interval and ordered from `a` to `b`.

    >>> chebyshev(3)
    [-cos(1/6*pi), Fraction(0, 1), cos(1/6*pi)]
    """
    n = check_count(n, "n", 1, MAX_FAMILY)
    left, right = _interval(n, a, b)
    middle, radius = ex.mul(ex.HALF, ex.add(left, right)), ex.mul(ex.HALF, ex.sub(right, left))
    # None of these cosines is rational, and not trying to simplify them saves most of the time.
    angles = (ex.unfolded("mul", ex.number(fmpq(2 * at + 1, 2 * n)), ex.PI) for at in range(n // 2))
    cosines = [ex.unfolded("cos", angle) for angle in angles]
    lower = _combined("mul", ex.neg(radius), 1, cosines)
    upper = _combined("mul", radius, 1, cosines[::-1])
    return NodeList.of(
        [*_combined("add", middle, 0, lower), *[middle] * (n % 2), *_combined("add", middle, 0, upper)]
    )


def _combined(op: str, operand: Expr, neutral: int, trees: list[Expr]) -> list[Expr]:
    if operand.rational == neutral and not operand.origin:
        return trees
    return [ex.unfolded(op, operand, tree) for tree in trees]


def roots_of_unity(n: int, radius: NumberLike = 1) -> list[Any]:
    """The `n`-th roots of unity times `radius`, anticlockwise from the positive axis.

    >>> [complex(node) for node in roots_of_unity(4, 2)]
    [(2+0j), 2j, (-2+0j), -2j]
    """
    n = check_count(n, "n", 1, MAX_FAMILY)
    with blaming("radius"):
        scale = to_expr(radius)
        if is_zero(scale):
            raise InputError("it is zero, so the nodes would coincide")
    angles = [ex.mul(ex.number(fmpq(2 * at, n)), ex.PI) if at else ex.number(0) for at in range(n)]
    turns = [ex.add(ex.call("cos", a), ex.mul(ex.IMAGINARY_UNIT, ex.call("sin", a))) for a in angles]
    return NodeList.of(ex.mul(scale, turn) for turn in turns)

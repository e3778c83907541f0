"""Recognises formulas to which a sign makes no difference: the variable's, or a square root's."""

from __future__ import annotations

from collections.abc import Callable

from ..backends import named_functions as functions
from .expressions import Expr, mul, rational_exponent, variable, whole_exponent

_EVEN = frozenset({"cos", "cosh", "abs"})
_ODD = frozenset({"inv", "sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "erf", "si"})


def half_power(node: Expr) -> int | None:
    """The odd n, if the node is the n-th power of its first argument's square root."""
    exponent = rational_exponent(node)
    return int(exponent.p) if exponent is not None and exponent.q == 2 else None


def is_even_in(formula: Expr, is_root: Callable[[Expr], bool]) -> bool:
    """Whether the formula is plainly the same when each node that `is_root` changes sign."""
    signs: dict[Expr, int] = {}  # 1 if even, -1 if odd, 0 if neither

    def sign(node: Expr) -> int:
        if node not in signs:
            signs[node] = -1 if is_root(node) else _combined(node, [sign(a) for a in node.args])
        return signs[node]

    return sign(formula) == 1


def parity_of(formula: Expr) -> int | None:
    """0 if the formula is plainly even in its variable, 1 if it is plainly odd."""
    for parity, tree in enumerate((formula, mul(formula, variable()))):
        if is_even_in(tree, lambda node: node.op == "variable"):
            return parity
    return None


def _combined(node: Expr, signs: list[int]) -> int:
    if 0 in signs:
        return 0
    if -1 not in signs:
        return 1
    if node.op == "mul":
        return int((-1) ** signs.count(-1))
    if node.op == "pow" and (exponent := whole_exponent(node)) is not None:
        return -1 if exponent % 2 else 1
    if functions.is_entire_bessel(node.op):
        return -1 if functions.order(node.op).p % 2 else 1
    return 1 if node.op in _EVEN else -1 if node.op in _ODD or (node.op == "add" and 1 not in signs) else 0

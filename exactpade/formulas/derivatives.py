"""What the series of each named function follows from: its derivative, or its differential equation."""

from __future__ import annotations

from collections.abc import Callable

from ..algebra import special_series
from ..backends import named_functions as functions
from . import expressions as ex
from .expressions import Expr
from .parser import template

_Rule = Callable[[Expr, Expr], tuple[Expr | None, Expr | None]]


def _rule(branching: str | None, slope: str | None) -> _Rule:
    return lambda u, _: (template(branching)(u) if branching else None, template(slope)(u) if slope else None)


def _bessel_rule(u: Expr, node: Expr) -> tuple[Expr | None, None]:
    return None if functions.is_entire_bessel(node.op) else u, None


def _expint_rule(u: Expr, node: Expr) -> tuple[Expr, Expr]:
    return u, ex.neg(ex.call_with_order("expint", ex.number(functions.order(node.op) - 1), u))


#: From a node's argument and the node: what vanishes at the function's branch points, and its derivative.
RULES: dict[str, _Rule] = {
    "log": _rule("x", "1/x"),
    "atan": _rule("1 + x*x", "1/(1 + x*x)"),
    "atanh": _rule("1 - x*x", "1/(1 - x*x)"),
    "asin": _rule("1 - x*x", "1/sqrt(1 - x*x)"),
    "acos": _rule("1 - x*x", "-1/sqrt(1 - x*x)"),
    "asinh": _rule("1 + x*x", "1/sqrt(1 + x*x)"),
    "acosh": _rule("x*x - 1", "1/(sqrt(x - 1)*sqrt(x + 1))"),
    "erf": _rule(None, "2*exp(-x*x)/sqrt(pi)"),
    "erfc": _rule(None, "-2*exp(-x*x)/sqrt(pi)"),
    "lambertw": _rule("1 + e*x", None),
    "ei": _rule("x", "exp(x)/x"),
    "ci": _rule("x", "cos(x)/x"),
    "expint": _expint_rule,
    **dict.fromkeys(["ellipk", "ellipe"], _rule("1 - x", None)),
    **dict.fromkeys(functions.BESSEL, _bessel_rule),
}
#: The functions whose derivative is no simpler than they are.
BY_EQUATION = {
    **dict.fromkeys(["airyai", "airybi", "airyaiprime", "airybiprime"], special_series.airy),
    **dict.fromkeys(["ellipk", "ellipe"], special_series.elliptic),
    **dict.fromkeys(functions.BESSEL, special_series.bessel),
    "si": special_series.sine_integral,
}

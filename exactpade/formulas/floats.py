"""A formula on a whole array of floats at once, with an estimate of the rounding error at each point."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..backends import Float64
from ..backends import named_functions as functions
from ..backends.linear import Array
from . import expressions as ex
from .evaluation import constant
from .expressions import Expr
from .scalars import to_expr

_ROUNDING = 2.0**-53
_MOST_ERROR = 32 * _ROUNDING  # relative
_SMALLEST = 2.0**-1022  # below it floats lose digits

#: NumPy's function, and the modulus of its derivative from the argument x and the value y.
_FUNCTIONS: dict[str, tuple[Any, Callable[[Any, Any], Any]]] = {
    "inv": (np.reciprocal, lambda x, y: y * y),
    "abs": (np.abs, lambda x, y: 1),
    "sqrt": (np.sqrt, lambda x, y: 0.5 / y),
    "exp": (np.exp, lambda x, y: y),
    "log": (np.log, lambda x, y: 1 / x),
    "sin": (np.sin, lambda x, y: np.cos(x)),
    "cos": (np.cos, lambda x, y: np.sin(x)),
    "tan": (np.tan, lambda x, y: 1 + y * y),
    "sinh": (np.sinh, lambda x, y: np.cosh(x)),
    "cosh": (np.cosh, lambda x, y: np.sinh(x)),
    "tanh": (np.tanh, lambda x, y: np.cosh(x) ** -2.0),
    "asin": (np.arcsin, lambda x, y: abs(1 - x * x) ** -0.5),
    "acos": (np.arccos, lambda x, y: abs(1 - x * x) ** -0.5),
    "atan": (np.arctan, lambda x, y: 1 / (1 + x * x)),
    "asinh": (np.arcsinh, lambda x, y: abs(1 + x * x) ** -0.5),
    "acosh": (np.arccosh, lambda x, y: abs(1 - x * x) ** -0.5),
    "atanh": (np.arctanh, lambda x, y: 1 / (1 - x * x)),
}


class _Rounded(NamedTuple):
    value: Any
    error: Any  # absolute, to first order


def in_floats(formula: Expr, points: Array) -> Array:
    """The values, with NaN where floats may have lost more than a few bits or NumPy lacks a function."""

    @functools.cache
    def value_of(node: Expr) -> _Rounded:
        if node.op == "variable":
            return _Rounded(points, 0.0)
        if node.varies:
            return _operate(node, list(map(value_of, node.args)))
        value = np.asarray(constant(node, Float64()))
        is_exact = node.op == "number" and np.isfinite(value) and to_expr(value).value == node.value
        return _Rounded(value, 0.0 if is_exact else abs(value) * _ROUNDING + _SMALLEST * _ROUNDING)

    with np.errstate(all="ignore"):
        value, error = value_of(formula)
        is_good = np.isfinite(value) & (error <= abs(value) * _MOST_ERROR)
        return np.broadcast_to(np.where(is_good, value, np.nan), points.shape).copy()


def _rounded(value: Any, inherited: Any) -> _Rounded:
    return _Rounded(value, inherited + (abs(value) + _SMALLEST) * _ROUNDING)


def _sum(a: _Rounded, b: _Rounded) -> _Rounded:
    return _rounded(a.value + b.value, a.error + b.error)


def _product(a: _Rounded, b: _Rounded) -> _Rounded:
    return _rounded(a.value * b.value, a.error * (abs(b.value) + b.error) + b.error * abs(a.value))


def _operate(node: Expr, arguments: list[_Rounded]) -> _Rounded:
    if node.op in ("add", "mul"):
        return functools.reduce(_sum if node.op == "add" else _product, arguments)
    x, error = arguments[0]
    if node.op == "pow":
        exponent, exponent_error = arguments[1]
        base = x if ex.whole_exponent(node) is not None else _off_the_cut("log", x, error)
        y = base**exponent
        return _rounded(y, abs(y) * (abs(exponent / x) * error + abs(np.log(x + 0j)) * exponent_error))
    if node.op not in _FUNCTIONS:
        return _Rounded(np.nan, np.nan)
    function, slope = _FUNCTIONS[node.op]
    y = function(_off_the_cut(node.op, x, error))
    # A first-order estimate means nothing once the argument has lost half its digits.
    inherited = np.where(error <= 2.0**-26 * np.minimum(abs(x), 1), abs(slope(x, y)) * error, np.inf)
    return _rounded(y, inherited)


def _off_the_cut(name: str, x: Any, error: Any) -> Any:
    """NaN on a branch cut, where NumPy goes by the sign of a zero."""
    cut = functions.cut(name)
    if cut is None or not np.iscomplexobj(x):
        return x
    along, across = (x.imag, x.real) if cut.imaginary else (x.real, x.imag)
    return np.where((abs(across) > error) | ((cut.low < along) & (along < cut.high)), x, np.nan)

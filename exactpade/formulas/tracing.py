"""Turns a callable into a formula by calling it on a stand-in for its variable."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from . import expressions as ex
from .expressions import Expr
from .from_sympy import formula_from_sympy
from .numbers import is_sympy, to_expr

_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "add": ex.add,
    "subtract": ex.sub,
    "multiply": ex.mul,
    "divide": ex.div,
    "power": ex.power,
    "negative": ex.neg,
    "positive": lambda x: x,
    "reciprocal": ex.inv,
    "square": lambda x: ex.mul(x, x),
    "absolute": lambda x: ex.call("abs", x),
}
# cbrt is real on the negative axis in NumPy, and ours is the principal root.
_SAME_MEANING = ex.FUNCTION_NAMES - {"cbrt", "airy", "factorial", "w"}


def trace(function: Callable[[Any], Any]) -> Expr | None:
    """The formula, if the callable uses only arithmetic, NumPy's functions, SymPy's or FLINT's methods."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _tree(function(_Tracer(ex.variable())))
    except Exception:  # whatever the callable dislikes about the stand-in, it can still be sampled
        return None


def _stand_in_symbol() -> Any:
    import sympy

    return sympy.Symbol("_t")


def _tree(x: Any) -> Expr:
    if isinstance(x, np.ndarray) and x.ndim == 0:
        x = x[()]
    if isinstance(x, _Tracer):
        return x.tree
    if is_sympy(x):
        return formula_from_sympy(x, _stand_in_symbol())
    return to_expr(x)


def _operator(name: str, *, reflected: bool = False) -> Callable[..., _Tracer]:
    def method(*operands: Any) -> _Tracer:
        return _Tracer(_OPERATIONS[name](*map(_tree, operands[::-1] if reflected else operands)))

    return method


class _Tracer:
    """Refuses to be compared or converted: a callable that branches on its argument is no formula."""

    __slots__ = ("tree",)

    def __init__(self, tree: Expr) -> None:
        self.tree = tree

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", reflected=True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")

    def _refuse(self, *_: Any) -> Any:
        raise TypeError("the value of the variable is not known")

    __bool__ = __eq__ = __ne__ = _refuse

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if ufunc.__name__ in _OPERATIONS:
            return _operator(ufunc.__name__)(*inputs)
        return getattr(self, ufunc.__name__)() if len(inputs) == 1 else NotImplemented

    def __getattr__(self, name: str) -> Callable[[], _Tracer]:
        if name not in _SAME_MEANING:
            raise AttributeError(name)
        return lambda: _Tracer(ex.call(name, self.tree))

    def _sympy_(self) -> Any:
        return _to_sympy(self.tree)


def _to_sympy(node: Expr) -> Any:
    import sympy

    if node.op == "variable":
        return _stand_in_symbol()
    if node.op != "number" and not node.args:
        raise TypeError("not a plain formula")
    if node.op == "number":
        exact = sympy.Rational(int(node.value.p), int(node.value.q))
        return sympy.Float(exact, precision=53) if node.origin == ex.Origin.FLOAT else exact
    build = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "inv": lambda x: 1 / x}.get(node.op)
    return (build or getattr(sympy, node.op))(*map(_to_sympy, node.args))

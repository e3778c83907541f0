"""Turns a callable into a formula by calling it on a stand-in for its variable.

A callable can treat the stand-in differently from a number, so `agreement` checks the formula afterwards.
"""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..backends import named_functions as functions
from . import expressions as ex
from .expressions import Expr
from .from_sympy import formula_from_sympy
from .parser import template
from .scalars import is_sympy, to_expr

# SymPy's yn is a spherical Bessel function, so text may not use these short names.
_SCIPY_FAMILIES = ex.FAMILY_NAMES | {"yn": "bessely", "kn": "besselk"}


def _principal_lambertw(x: Expr, branch: Expr, tolerance: Expr) -> Expr:
    if branch.rational != 0:
        raise ex.UnknownFunctionError("only the principal branch of lambertw is known")
    return ex.call("lambertw", x)


#: Python's operators, and the ufuncs of NumPy and SciPy that are not simply one of our functions.
_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "add": ex.add,
    "subtract": ex.sub,
    "multiply": ex.mul,
    "divide": ex.div,
    "power": ex.power,
    "float_power": ex.power,
    "negative": ex.neg,
    "positive": lambda x: x,
    "reciprocal": ex.inv,
    "square": lambda x: ex.mul(x, x),
    "absolute": template("abs(x)"),
    "expit": template("1/(1 + exp(-x))"),
    "logit": template("log(x/(1 - x))"),
    "exprel": template("(exp(x) - 1)/x"),
    "ndtr": template("erfc(-x/sqrt(2))/2"),
    "erfcx": template("exp(x^2)*erfc(x)"),
    "dawsn": template("sqrt(pi)/2*exp(-x^2)*erfi(x)"),
    "_riemann_zeta": template("zeta(x)"),
    "ellipkm1": template("ellipk(1 - x)"),
    **{f"i{order}e": template(f"exp(-abs(x))*i{order}(x)") for order in (0, 1)},
    **{f"k{order}e": template(f"exp(x)*k{order}(x)") for order in (0, 1)},
    "_lambertw": _principal_lambertw,
    **{name: functools.partial(ex.call_with_order, family) for name, family in _SCIPY_FAMILIES.items()},
}
#: SciPy's ufuncs with several results.
_SEVERAL = {"sici": ("si", "ci"), "airy": ("airyai", "airyaiprime", "airybi", "airybiprime")}
# cbrt is real on the negative axis in NumPy, and ours is the principal root.
_SAME_MEANING = ex.FUNCTION_NAMES - {"cbrt", "airy", "factorial", "w"}
#: NumPy's other functions are refused: many, like `numpy.imag`, take any object for a real number.
_ARITHMETIC_ONLY = frozenset(
    "polyval sum prod dot mean squeeze ravel reshape atleast_1d copy ones_like zeros_like full_like "  # noqa: SIM905
    "shape ndim size outer".split()
)
_WHOLE_FUNCTIONS = {"sinc": template("sin(pi*x)/(pi*x)"), "i0": template("i0(x)")}


def trace(function: Callable[[Any], Any]) -> Expr | None:
    """The formula, if the callable uses only arithmetic and functions that the stand-in can follow."""
    refusals: list[str] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = _tree(function(_Tracer(ex.variable(), refusals)))
    except Exception:  # whatever the callable dislikes about the stand-in, it can still be sampled
        return None
    return None if refusals else tree  # it caught a refusal, and went on along some other path


def _stand_in_symbol() -> Any:
    import sympy

    return sympy.Symbol("_t")


def _tree(x: Any) -> Expr:
    if isinstance(x, np.ndarray) and x.size == 1:
        x = x.flat[0]
    if isinstance(x, _Tracer):
        return x.tree
    if is_sympy(x):
        return formula_from_sympy(x, _stand_in_symbol())
    return to_expr(x)


def _operator(name: str, *, reflected: bool = False) -> Callable[..., _Tracer]:
    def method(*operands: Any) -> _Tracer:
        tracer: _Tracer = operands[0]
        return tracer.applying(_OPERATIONS[name], *(operands[::-1] if reflected else operands))

    return method


class _Tracer:
    """Refuses to be compared or converted: a callable that branches on its argument is no formula."""

    __slots__ = ("refusals", "tree")

    def __init__(self, tree: Expr, refusals: list[str]) -> None:
        self.tree, self.refusals = tree, refusals

    def applying(self, operation: Callable[..., Expr], *operands: Any) -> _Tracer:
        return _Tracer(operation(*map(_tree, operands)), self.refusals)

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", reflected=True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")

    def _refuse(self, *_: Any) -> Any:
        self.refusals.append("the value of the variable is not known")
        raise TypeError(self.refusals[-1])

    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
    __float__ = __complex__ = __int__ = _refuse

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        name = ufunc.__name__
        if method == "__call__" and not options:
            if name in _OPERATIONS:
                return self.applying(_OPERATIONS[name], *inputs)
            if name in _SEVERAL:
                return tuple(getattr(self, each)() for each in _SEVERAL[name])
            if name in _SAME_MEANING and len(inputs) == 1:
                return getattr(self, name)()
        return self._refuse()

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function.__name__ in _WHOLE_FUNCTIONS:
            return self.applying(_WHOLE_FUNCTIONS[function.__name__], *inputs)
        if function.__name__ not in _ARITHMETIC_ONLY:
            return self._refuse()
        return function(*(np.asarray(x) if isinstance(x, _Tracer) else x for x in inputs), **options)

    def __getattr__(self, name: str) -> Callable[[], _Tracer]:
        if name not in _SAME_MEANING:
            raise AttributeError(name)
        return lambda: _Tracer(ex.call(name, self.tree), self.refusals)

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
    arguments = list(map(_to_sympy, node.args))
    if (order := functions.order(node.op)) is not None:
        arguments.insert(0, _to_sympy(ex.number(order)))
    if node.op == "inv":
        return 1 / arguments[0]
    name = node.op.title() if node.op in ("add", "mul", "pow") else functions.sympy_name(node.op)
    return getattr(sympy, name)(*arguments)

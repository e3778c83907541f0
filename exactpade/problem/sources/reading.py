"""Decides which kind of source the user's f is."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

from flint import acb_series, arb_series, fmpq_series, fmpz_series

from ...aliases import NumberLike, NumbersLike
from ...backends import values
from ...formulas.agreement import agrees
from ...formulas.coefficients import formula_of
from ...formulas.expressions import Expr, UnknownFunctionError
from ...formulas.from_sympy import formula_from_sympy, series_from_sympy, variable_of
from ...formulas.numbers import Numbers
from ...formulas.parser import parse
from ...formulas.scalars import blaming, is_polynomial, is_sympy, to_expr
from ...formulas.tracing import trace
from ...limits import MAX_TERMS, check_count
from .base import Source
from .coefficients import Coefficients, CoefficientStream, TruncatedSeries
from .formula import Formula
from .sampled import Sampled
from .sampling import Sampler

_FLINT_SERIES = (fmpz_series, fmpq_series, arb_series, acb_series)


def source_of(f: Any, center: Expr, points: NumbersLike = ()) -> Source:
    """Whatever the user passed as `f`. A callable's formula is checked at and between the `points`."""
    if isinstance(f, Source):
        return f
    if isinstance(f, str):
        with blaming("f"):
            return Formula(parse(f))
    if is_polynomial(f) and not is_sympy(f):
        return Formula(formula_of(f, "f"))
    if is_sympy(f) and (not hasattr(f, "__iter__") or hasattr(f, "truncate")):
        with blaming("f"):
            return _from_sympy(f, center)
    if isinstance(f, _FLINT_SERIES):
        length = check_count(f.prec, "f: the length of the series", 0, MAX_TERMS)
        return Coefficients(Numbers.of([f[n] for n in range(length)], "f"))
    if callable(f) and not isinstance(f, values.RATIONAL):
        tree = trace(f)
        if tree is not None and agrees(f, tree, center, Numbers.of(points, "nodes")):
            return Formula(tree, traced=True)
        return Sampled(Sampler(f, center))
    return CoefficientStream(f) if isinstance(f, Iterator) else Coefficients(Numbers.of(f, "f"))


def center_for(f: Any, center: NumberLike) -> NumberLike:
    """The point of a SymPy series, if `center` was left at its default: such a series has no other."""
    order = f.getO() if is_sympy(f) and f.is_Add else None
    is_default = type(center) is int and center == 0
    return order.point[0] if is_default and order is not None and len(order.point) == 1 else center


def _from_sympy(f: Any, center: Expr) -> Source:
    import sympy
    from sympy.series.formal import FormalPowerSeries

    if isinstance(f, sympy.Lambda) and len(f.variables) == 1:
        symbol, expression = f.variables[0], f.expr
    elif isinstance(f, FormalPowerSeries):
        symbol, expression = f.x, f.function
    elif isinstance(f, sympy.Poly) and f.is_univariate and f.gen.is_Symbol:
        symbol, expression = f.gen, f.as_expr()
    else:
        symbol, expression = None, f.as_expr() if isinstance(f, sympy.Poly) else f
    if isinstance(expression, sympy.Expr) and expression.getO() is not None:
        name, point, lowest, coefficients = series_from_sympy(expression)
        middle = None if point.is_infinite else to_expr(point)
        return TruncatedSeries(Numbers.of(coefficients, "its coefficients"), name, middle, lowest)
    symbol = variable_of(expression) if symbol is None else symbol
    try:
        return Formula(formula_from_sympy(expression, symbol))
    except UnknownFunctionError:
        if len(expression.free_symbols) > 1:
            raise
    return Sampled(Sampler(functools.partial(_numerically, expression, symbol), center))


def _numerically(expression: Any, symbol: Any, t: Any) -> Any:
    import mpmath
    import sympy

    real, imag = (sympy.Float(part, precision=mpmath.mp.prec) for part in (t.real, t.imag))
    value = expression.evalf(mpmath.mp.dps + 5, subs={symbol: real + sympy.I * imag})
    for unknown in value.atoms(sympy.Function):
        raise ValueError(f"SymPy has no numerical value for the function {unknown.func}")
    return value

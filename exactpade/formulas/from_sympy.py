"""Trees from SymPy expressions, by walking them: no text is involved."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from ..backends import named_functions as functions
from ..backends import values
from ..errors import InputError, excerpt
from ..limits import MAX_TERMS, check_count
from . import expressions as ex
from .expressions import Expr, Origin, UnknownFunctionError
from .parser import template

_USUAL_VARIABLES = ("t", "x", "z")


def constant_from_sympy(expression: Any) -> Expr:
    """Free symbols are parameters."""
    tree = _convert(expression, None)
    return tree if tree.op == "number" else replace(tree, origin=tree.origin | Origin.IRRATIONAL_SYMPY)


def variable_of(expression: Any) -> Any:
    """The only free symbol; among several, the one called t, x or z."""
    symbols = {str(symbol): symbol for symbol in expression.free_symbols}
    if len(symbols) <= 1:
        return next(iter(symbols.values()), None)
    usual = [name for name in _USUAL_VARIABLES if name in symbols]
    if len(usual) != 1:
        raise InputError(
            f"cannot tell the variable among {', '.join(sorted(symbols))}; "
            "pass sympy.Lambda(variable, expression)"
        )
    return symbols[usual[0]]


def formula_from_sympy(expression: Any, variable: Any) -> Expr:
    return _convert(expression, variable)


def series_from_sympy(series: Any) -> tuple[str, Any, int, list[Any]]:
    """The variable's name, the point, the lowest power and the coefficients of a series with an O() term.

    At infinity the powers are those of 1/t.
    """
    import sympy

    order, step = series.getO(), sympy.Dummy("h", positive=True)
    if len(order.variables) != 1:
        raise InputError(f"the term {order} must be in one variable")
    (variable,), (point,) = order.variables, order.point

    def split(term: Any) -> tuple[Any, int]:
        coefficient, exponent = term.as_coeff_exponent(step)
        if coefficient.has(step) or not exponent.is_Integer:
            raise InputError(f"the series has a term that is no whole power of {variable}")
        return coefficient, int(exponent)

    moved = {variable: 1 / step if point.is_infinite else point + step}
    end = split(order.expr.xreplace(moved))[1]
    terms = list(map(split, sympy.Add.make_args(series.removeO().xreplace(moved).expand())))
    lowest = min(0, end, *(exponent for _, exponent in terms))
    coefficients = [sympy.S.Zero] * check_count(end - lowest, "the length of the series", 0, MAX_TERMS)
    for coefficient, exponent in terms:
        if exponent < end:
            coefficients[exponent - lowest] += coefficient
    return str(variable), point, lowest, coefficients


def _convert(node: Any, variable: Any) -> Expr:
    import sympy

    if not isinstance(node, sympy.Expr):
        raise InputError(f"expected a number or an expression, not {excerpt(str(node))}")
    if node.is_Order:
        raise InputError(f"{excerpt(str(node))} may stand only at the end of a series")
    if node in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise InputError(f"{node} is not a finite number")
    if node.is_Rational:
        return ex.number(fmpq(int(node.p), int(node.q)))
    if node.is_Float:
        return ex.number(values.from_mpmath(node._mpf_), Origin.FLOAT if node._prec <= 53 else Origin.MPMATH)
    if node == variable:
        return ex.variable(str(node))
    named = {sympy.pi: ex.PI, sympy.E: ex.E, sympy.I: ex.IMAGINARY_UNIT}
    if node in named:
        return named[node]
    name = type(node).__name__.lower()
    if node.is_Add or node.is_Mul or node.is_Pow:
        build: Any = ex.add if node.is_Add else ex.mul if node.is_Mul else ex.power
        return build(*(_convert(argument, variable) for argument in node.args))
    if str(type(node).__module__).startswith("sympy."):  # a user's own function may have any name
        if name == "sinc":
            return template("sin(x)/x")(_convert(node.args[0], variable))
        if name in ex.FUNCTION_NAMES and len(node.args) == 1:
            return ex.call(name, _convert(node.args[0], variable))
        if name in functions.MAX_ORDERS:
            return ex.call_with_order(name, *(_convert(argument, variable) for argument in node.args))
    if variable in node.free_symbols:
        raise UnknownFunctionError(f"unknown function {excerpt(type(node).__name__)}")
    element = values.symbolic().from_sympy(node)
    is_parameter = node.free_symbols and not isinstance(element, values.RATIONAL)
    return ex.element(element, Origin.PARAMETER if is_parameter else Origin.EXACT)

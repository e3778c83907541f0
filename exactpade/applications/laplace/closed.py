"""The inverse as a SymPy expression."""

from __future__ import annotations

import math
from typing import Any

from ...aliases import NumberLike
from ...backends import Exact
from ...backends.precision import bits_for
from ...engines.choice import realise
from ...errors import InputError, NotApplicableError, excerpt
from ...formulas.expressions import Origin
from ...formulas.numbers import is_sympy
from ...results.internals import engine_of, form_of, make_result, recipe_of
from ...results.rational import RationalFunction, _to_sympy
from ...results.report import Report
from .transform import Transform

_MOST_TRANSCENDENTALS = 12  # SymPy takes minutes to factor a polynomial with many more in its coefficients


def closed_form(r: RationalFunction, symbol: Any = None, *, power: int = 1, scale: NumberLike = 1) -> Any:
    """The inverse Laplace transform as a SymPy expression, by partial fractions.

    A term ``c/(p − z)^(n+1)`` becomes ``c·s^n·exp(z·s)/n!``, and conjugate terms are joined into a sine and a
    cosine. If r is exact, so is the result; simple poles that need more than square roots are gathered in a
    `sympy.RootSum`. Otherwise the numbers are floats with r's digits.

    Parameters
    ----------
    symbol
        The time, by default ``Symbol("s")``.
    power, scale
        As in `invert`.

    Examples
    --------
    >>> closed_form(RationalFunction([1], [1, 0, 2, 0, 1]))
    -s*cos(s)/2 + sin(s)/2
    """
    import sympy

    if symbol is not None and not (is_sympy(symbol) and isinstance(symbol, sympy.Expr)):
        raise InputError(f"symbol must be a SymPy symbol or expression, not {excerpt(repr(symbol))}")
    transform = Transform.of(r, power, scale)
    digits = engine_of(r).digits
    if digits is None and transform.origin & Origin.BALL:
        digits = 15
    return _inverse(_function(transform, digits), sympy.Symbol("s") if symbol is None else symbol)


def elementary_values(transform: Transform, times: list[Any], *, always: bool) -> list[Any] | None:
    """Exact values at SymPy times; None if they are not elementary, unless they are wanted `always`."""
    import sympy

    in_p = _function(transform, None)
    if not (always or _is_elementary(in_p)):
        return None
    inverse = _inverse(in_p, time := sympy.Dummy("s"))
    return [inverse.xreplace({time: value}) for value in times]


def _function(transform: Transform, digits: int | None) -> RationalFunction:
    engine, facts = realise(transform, Exact() if digits is None else None, digits)
    return make_result(RationalFunction, engine, Report(transform, engine, facts))


def _inverse(in_p: RationalFunction, time: Any) -> Any:
    digits, form = engine_of(in_p).digits, form_of(in_p)
    if digits is None and (gathered := _root_sum(in_p, time)) is not None:
        return gathered
    bits = bits_for(digits or 15)
    terms = [
        (_to_sympy(pole, bits), order - 1, _to_sympy(coefficient, bits))
        for pole, order, coefficient in in_p.partial_fractions().terms
    ]
    symbolic = recipe_of(in_p).origin & Origin.PARAMETER
    real = not symbolic and all(map(form.backend.is_real, form.coefficients()))
    return sum(_mode(pole, c, time, real) * time**n / math.factorial(n) for pole, n, c in terms) + 0 * time


def _mode(pole: Any, coefficient: Any, time: Any, real: bool) -> Any:
    """In a real transform, the upper pole of a conjugate pair stands for both."""
    import sympy

    rate, frequency = pole.as_real_imag() if real else (pole, 0)
    if frequency == 0:
        return coefficient * sympy.exp(pole * time)
    if frequency < 0:
        return 0
    a, b = coefficient.as_real_imag()
    return 2 * sympy.exp(rate * time) * (a * sympy.cos(frequency * time) - b * sympy.sin(frequency * time))


def _is_elementary(in_p: RationalFunction) -> bool:
    """Whether the poles of an exact function can be written with square roots."""
    import sympy

    try:
        return not any(pole.has(sympy.CRootOf) for pole in in_p.poles())
    except NotApplicableError:
        return False


def _root_sum(in_p: RationalFunction, time: Any) -> Any:
    """The sum of the residues over all roots, if they are simple and not elementary."""
    import sympy

    if _is_elementary(in_p):
        return None
    lowest, z = in_p.reduced(), sympy.Dummy("p")
    if sum(len(x.atoms(sympy.Function)) for x in lowest.denominator) > _MOST_TRANSCENDENTALS:
        raise NotApplicableError(
            "the exact coefficients are too swollen for a closed form; fit with digits= to get one in floats"
        )
    top, bottom = (sympy.Poly(list(x)[::-1], z) for x in (lowest.numerator, lowest.denominator))
    if not bottom.is_sqf:
        return None
    residue = top.as_expr() / bottom.diff().as_expr() * sympy.exp(z * time)
    return sympy.RootSum(bottom, sympy.Lambda(z, residue))

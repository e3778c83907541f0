"""The inverse as a SymPy expression."""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise
from typing import Any

from ...aliases import NumberLike
from ...backends import Exact
from ...backends.precision import bits_for
from ...engines.choice import DEFAULT_DIGITS
from ...errors import InputError, LimitError, NotApplicableError, PrecisionError, excerpt
from ...formulas.expressions import Origin
from ...formulas.scalars import is_sympy
from ...results.conversion import sympy_number
from ...results.internals import engine_of, form_of, recipe_of, unwarned_fit
from ...results.rational import RationalFunction
from .cancellation import Mode, cancelled_digits, warn_if_floats_spoil
from .transform import Transform

#: Of the floats that stand in for exact numbers which have no usable form.
DIGITS_WHEN_EXACT = 30
_MOST_TRANSCENDENTALS = 12  # SymPy takes minutes to factor a polynomial with many more in its coefficients
_TOLERATED_LOSS = 1  # digits; floats have that many more than they show
_CLOSE = 1e-3  # of the gap between two poles, beside their size


def closed_form(r: RationalFunction, symbol: Any = None, *, power: int = 1, scale: NumberLike = 1) -> Any:
    """The inverse Laplace transform as a SymPy expression, by partial fractions.

    A term ``c/(p − z)^(n+1)`` becomes ``c·s^n·exp(z·s)/n!``, and conjugate terms are joined into a sine and a
    cosine. If r is exact, so is the result; simple poles that need more than square roots are gathered in a
    `sympy.RootSum`. If its coefficients hold too many transcendental numbers for that, the result has floats
    of 30 digits. In any other arithmetic the numbers are floats with r's digits.

    The terms of close poles are large and cancel. Their floats then have as many more digits as that costs,
    and two close real poles are joined into a hyperbolic sine and cosine, which do not cancel. If the terms
    would still lose more than 6 digits in floats, as under `sympy.lambdify`, an `AccuracyWarning` says so.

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
    time, digits = sympy.Dummy("s"), engine_of(r).digits
    if digits is None and not transform.origin & Origin.BALL:
        inverse = _exact_if_usable(transform, time)
    else:
        inverse = _in_floats(transform, digits or DEFAULT_DIGITS, time)
    if symbol is None and (symbol := sympy.Symbol("s")).name in map(str, inverse.free_symbols):
        raise InputError("symbol: r has a parameter named s, so give the time a symbol of its own")
    warn_if_floats_spoil(inverse, time)
    return inverse.xreplace({time: symbol})


def elementary_values(transform: Transform, times: list[Any], *, always: bool) -> list[Any] | None:
    """Exact values at SymPy times; None if they are not elementary, unless they are wanted `always`."""
    import sympy

    time = sympy.Dummy("s")
    if always:
        inverse = _exact_if_usable(transform, time)
        warn_if_floats_spoil(inverse, time)
    elif _is_elementary(in_p := _function(transform, None)):
        inverse = _exact(in_p, time)
    else:
        return None
    return [inverse.xreplace({time: value}) for value in times]


def _function(transform: Transform, digits: int | None) -> RationalFunction:
    return unwarned_fit(transform, RationalFunction, Exact() if digits is None else None, digits)


def _exact_if_usable(transform: Transform, time: Any) -> Any:
    try:
        return _exact(_function(transform, None), time)
    except (NotApplicableError, LimitError, PrecisionError):
        if transform.origin & Origin.PARAMETER:
            raise
    return _in_floats(transform, DIGITS_WHEN_EXACT, time)


def _exact(in_p: RationalFunction, time: Any) -> Any:
    gathered = _root_sum(in_p, time)
    return _sum_of(_modes(in_p), time, _is_real(in_p)) if gathered is None else gathered


def _in_floats(transform: Transform, digits: int, time: Any) -> Any:
    working = digits
    while True:
        in_p = _function(transform, working)
        modes = _modes(in_p)
        needed = digits + cancelled_digits(modes, working)
        if needed <= working + _TOLERATED_LOSS:
            break
        # If every digit has cancelled, the true loss may be far greater.
        working = needed + working if needed >= digits + working else needed
    bits, real = bits_for(working), _is_real(in_p)
    modes = [(sympy_number(pole, bits), n, sympy_number(c, bits)) for pole, n, c in modes]
    pairs, others = _close_pairs(modes) if real else ([], modes)
    return _sum_of(others, time, real) + sum(_hyperbolic(*pair, time) for pair in pairs)


def _modes(in_p: RationalFunction) -> list[Mode]:
    return [(pole, power - 1, c) for pole, power, c in in_p.partial_fractions().terms]


def _is_real(in_p: RationalFunction) -> bool:
    form = form_of(in_p)
    return not recipe_of(in_p).origin & Origin.PARAMETER and all(
        map(form.backend.is_real, form.coefficients())
    )


def _close_pairs(modes: list[Mode]) -> tuple[list[tuple[Mode, Mode]], list[Mode]]:
    """The pairs of close, simple, real poles, and the other modes."""
    counts = Counter(pole for pole, _, _ in modes)
    simple = [mode for mode in modes if mode[0].is_real and counts[mode[0]] == 1]
    pairs: list[tuple[Mode, Mode]] = []
    for low, high in pairwise(simple):
        is_free = not pairs or pairs[-1][1] is not low
        if is_free and high[0] - low[0] < _CLOSE * abs(high[0]):
            pairs.append((low, high))
    return pairs, [mode for mode in modes if not any(mode in pair for pair in pairs)]


def _hyperbolic(low: Mode, high: Mode, time: Any) -> Any:
    import sympy

    (z, _, a), (w, _, b) = low, high
    spread = (w - z) / 2 * time
    return sympy.exp((z + w) / 2 * time) * ((a + b) * sympy.cosh(spread) + (b - a) * sympy.sinh(spread))


def _sum_of(modes: list[Mode], time: Any, real: bool) -> Any:
    return sum(_mode(pole, c, time, real) * time**n / math.factorial(n) for pole, n, c in modes) + 0 * time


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
            "the exact coefficients are too swollen for a closed form; give the parameters values"
        )
    top, bottom = (sympy.Poly(list(x)[::-1], z) for x in (lowest.numerator, lowest.denominator))
    if not bottom.is_sqf:
        return None
    residue = top.as_expr() / bottom.diff().as_expr() * sympy.exp(z * time)
    return sympy.RootSum(bottom, sympy.Lambda(z, residue))

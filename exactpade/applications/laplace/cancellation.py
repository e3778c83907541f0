"""How many digits the terms of an inverse lose in their sum, as those of close poles do."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from ...backends.precision import BITS_PER_DIGIT, bits_for, mpmath_precision
from ...errors import AccuracyWarning, warn

#: A pole z, a power n and a coefficient c, which stand for ``c·s^n·exp(z·s)/n!``.
Mode = tuple[Any, int, Any]

_PROBE = 0.73  # of a time scale, where an inverse is unlikely to vanish
_FLOAT_DIGITS = 16
_TOLERATED_IN_FLOATS = 6  # digits


def _probes(rates: Iterable[Any]) -> list[Any]:
    """A time near 1, and then one on the scale of each rate."""
    import mpmath

    scales = {mpmath.mag(rate) for rate in rates if rate} - {0}
    return [mpmath.ldexp(_PROBE, -scale) for scale in (0, *scales)]


def _digits_lost(size: Any, total: Any) -> int:
    import mpmath

    return math.ceil(-mpmath.mag(total / size + mpmath.eps) / BITS_PER_DIGIT) if size else 0


def cancelled_digits(modes: list[Mode], digits: int) -> int:
    """How many of their `digits` the terms lose at the worst of the probing times."""
    import mpmath

    with mpmath_precision(bits_for(digits)):
        lost = 0
        for time in _probes(pole for pole, _, _ in modes):
            terms = [c * time**n * mpmath.exp(pole * time) / math.factorial(n) for pole, n, c in modes]
            lost = max(lost, _digits_lost(mpmath.fsum(terms, absolute=True), abs(mpmath.fsum(terms))))
    return lost


def warn_if_floats_spoil(inverse: Any, time: Any) -> None:
    """Judged beside the value at time 1 and beside the peak, since an inverse may start out very small."""
    import mpmath
    import sympy

    if inverse.free_symbols != {time} or inverse.has(sympy.RootSum):
        return

    def number(expression: Any, at: Any) -> Any:
        return mpmath.mpmathify(expression.xreplace({time: sympy.Float(at, 30)}).evalf(30))

    def rates(*functions: Any) -> list[Any]:
        return [number(f.args[0], 1) for f in inverse.atoms(*functions) if f.has(time)]

    with mpmath_precision(bits_for(_FLOAT_DIGITS)):
        growth = max([0, *(rate.real for rate in rates(sympy.exp))])
        sizes, totals = [], []
        for at in _probes(rates(sympy.exp, sympy.sin, sympy.cos)):
            terms = [number(term, at) * mpmath.exp(-growth * at) for term in sympy.Add.make_args(inverse)]
            sizes.append(mpmath.fsum(terms, absolute=True))
            totals.append(abs(mpmath.fsum(terms)))
        lost = max(_digits_lost(sizes[0], totals[0]), _digits_lost(max(sizes), max(totals)))
    if lost > _TOLERATED_IN_FLOATS:
        warn(
            f"the terms of this inverse cancel, so in floats, as by lambdify, it loses "
            f"{'all' if lost >= _FLOAT_DIGITS else f'about {lost}'} of its {_FLOAT_DIGITS} digits; "
            "evaluate it with subs and evalf, or use laplace.invert at numerical times",
            AccuracyWarning,
        )

"""What the tests share: the arithmetics, comparisons, and an independent solver."""

import decimal
from fractions import Fraction

import mpmath
import sympy
from flint import acb, arb

import exactpade as ep

ARITHMETICS = {
    "float64": {"backend": "float64"},
    "mp": {"backend": "mp:80"},
    "exact": {"backend": "exact"},
    "ball": {"backend": "ball:80"},
    "digits": {"digits": 40},
}
WORKING_DIGITS = 150


class Fractions(ep.Backend):
    def from_fraction(self, value):
        return value

    def to_fraction(self, x):
        return x


class Decimals(ep.RoundedBackend):
    bits = 130

    def context(self):
        return decimal.localcontext(prec=40)

    def from_fraction(self, value):
        return decimal.Decimal(value.numerator) / value.denominator

    def to_fraction(self, x):
        return Fraction(x)


def to_mp(x):
    """Any number, at mpmath's current precision. A ball gives its midpoint."""
    if isinstance(x, acb):
        return mpmath.mpc(to_mp(x.real), to_mp(x.imag))
    if isinstance(x, arb):
        return mpmath.ldexp(*map(int, x.mid().man_exp()))
    if isinstance(x, str | Fraction | sympy.Basic):
        return sympy.sympify(x, rational=True)._to_mpmath(mpmath.mp.prec + 20, allow_ints=False)
    return mpmath.mpmathify(x)


def agreement(found, expected):
    """Significant digits in common; against 0, decimal places."""
    with mpmath.workdps(WORKING_DIGITS):
        a, b = to_mp(found), to_mp(expected)
        return float(-mpmath.log10(abs(a - b) / (abs(b) or 1))) if a != b else float("inf")


def assert_close(found, expected, arithmetic=None, *, digits=29, float_digits=11):
    """One number or a sequence, to as many digits as the arithmetic should give."""
    found, expected = (
        list(x) if hasattr(x, "__len__") and not isinstance(x, str) else [x] for x in (found, expected)
    )
    assert len(found) == len(expected), (found, expected)
    wanted = float_digits if arithmetic == ARITHMETICS["float64"] else digits
    for a, b in zip(found, expected, strict=True):
        assert agreement(a, b) >= wanted, (found, expected)


def reference_fit(series, nodes, values, p, q):
    """Numerator and denominator from the definition, in mpmath at its current precision."""

    def partial_sum(n, t):
        return sum(series[m] * t**m for m in range(n + 1))

    rows = [
        [t**j * (partial_sum(p - j, t) - f) for j in range(q + 1)] for t, f in zip(nodes, values, strict=True)
    ]
    matrix, rhs = mpmath.matrix([row[1:] for row in rows]), mpmath.matrix([-row[0] for row in rows])
    if len(nodes) == q:
        unknowns = mpmath.lu_solve(matrix, rhs)
    elif len(nodes) > q:
        unknowns = mpmath.lu_solve(matrix.H * matrix, matrix.H * rhs)
    else:
        unknowns = matrix.H * mpmath.lu_solve(matrix * matrix.H, rhs)
    bottom = [1, *unknowns]
    return [sum(bottom[j] * series[n - j] for j in range(min(n, q) + 1)) for n in range(p + 1)], bottom

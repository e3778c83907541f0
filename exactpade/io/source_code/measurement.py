"""How far the values of a routine are from those of the function that it was written for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb

from ...backends import values
from ...backends.linear import Array
from ...backends.multiprecision import to_mpmath
from ...backends.precision import bits_for, flint_precision, mpmath_precision
from ...results.rational import RationalFunction
from ...results.yardstick import Yardstick
from ..decimals import numeric
from .routine import GUARD_DIGITS, Routine, as_double

_BITS_OF_ALL_DOUBLES = 2100  # from the last bit of the smallest to the first of the largest


def error_of(routine: Routine, yardstick: Yardstick) -> Any:
    """The largest relative one, as an `arb` that may be infinite. Exact code is run in doubles."""
    digits, points = routine.precision.digits, yardstick.points
    found = _in_doubles(routine, points) if digits is None else _in_mpmath(routine, points, digits)
    errors = [error for _, error in yardstick.misses(found)]
    return max(x.abs_upper() for x in errors) if all(x.is_finite() for x in errors) else arb.pos_inf()


def _in_doubles(routine: Routine, points: Array) -> list[Any]:
    found = np.zeros_like(points)
    for chosen, cast in ((points.imag == 0, np.real), (points.imag != 0, np.asarray)):
        with np.errstate(all="ignore"):
            found[chosen] = routine.run(
                cast(points[chosen]),
                lambda value: np.array(as_double(value)),
                on_circle=lambda t: np.exp(1j * t),
                real_part=np.real,
            )
    return list(map(acb, found.tolist()))


def _in_mpmath(routine: Routine, points: Array, digits: int) -> list[Any]:
    """With a digit less than the code has, which stands for the rounding of its numbers to decimals."""
    import mpmath

    bits = bits_for(digits + GUARD_DIGITS - 2)
    with mpmath_precision(bits), flint_precision(bits):
        try:
            found = routine.run(
                np.array([mpmath.mpmathify(z if z.imag else z.real) for z in points.tolist()]),
                lambda value: np.array(
                    to_mpmath(values.to_ball(numeric(value, digits + GUARD_DIGITS)), bits)
                ),
                on_circle=np.frompyfunc(mpmath.expj, 1, 1),
                real_part=np.frompyfunc(mpmath.re, 1, 1),
            )
        except ZeroDivisionError:
            return [acb(arb.nan())] * len(points)
        return [acb(x) for x in np.broadcast_to(found, points.shape)]


def function_written(routine: Routine, center: float | complex) -> RationalFunction:
    """What a routine in doubles would compute if its numbers were rounded, but none of its steps."""
    exact_bits = _BITS_OF_ALL_DOUBLES * (len(routine.numbers()) + len(routine.steps))
    with flint_precision(exact_bits):
        one = acb_poly([1])
        found = routine.run(
            _Ratio(acb_poly([center, 1]), one), lambda value: _Ratio(acb_poly([as_double(value)]), one)
        )
    return RationalFunction(
        found.top.coeffs() or [0], found.bottom.coeffs(), center=acb(center), backend="exact"
    )


@dataclass(frozen=True)
class _Ratio:
    top: acb_poly
    bottom: acb_poly

    def __add__(self, other: _Ratio) -> _Ratio:
        return _Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: _Ratio) -> _Ratio:
        return self + _Ratio(-other.top, other.bottom)

    def __mul__(self, other: _Ratio) -> _Ratio:
        return _Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: _Ratio) -> _Ratio:
        return self * _Ratio(other.bottom, other.top)

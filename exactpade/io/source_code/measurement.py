"""How far the values of a routine are from those of the function that it was written for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb

from ...backends import values
from ...backends.multiprecision import to_mpmath
from ...backends.precision import bits_for, flint_precision, mpmath_precision
from ...engines.refinement import Refiner
from ...forms.form import Form
from ...formulas.expressions import Origin
from ...results.rational import RationalFunction
from ..decimals import numeric
from .region import Region
from .routine import GUARD_DIGITS, Routine, as_double

_SPARE_BITS = 64
_BITS_OF_ALL_DOUBLES = 2100  # from the last bit of the smallest to the first of the largest
_MOST_DOUBLINGS = 7
#: The slope is a difference quotient over this share of a point's reach.
_SLOPE_STEP = 2**-10
#: If no more than this share of the points resists a higher precision, they are taken to be poles.
_SHARE_OF_POLES = 0.05


class Yardstick:
    """The function's values in balls, with enough digits to judge code that is to have `digits`.

    An error is relative to the value, except next to a zero or a pole, where no scheme can be asked for that:
    there it is relative to the change of the value over the point's reach.
    """

    def __init__(self, refiner: Refiner, region: Region, digits: int) -> None:
        self._bits = bits_for(digits + 2 * GUARD_DIGITS)
        found: dict[int, tuple[Any, Any]] = {}
        waiting, bits = list(range(len(region.points))), self._bits + _SPARE_BITS
        for _ in range(1 if refiner.recipe.origin & Origin.BALL else _MOST_DOUBLINGS):
            form = refiner.to(bits).built.form
            found |= zip(waiting, _values_and_scales(form, region, waiting), strict=True)
            before, waiting = len(waiting), [at for at in waiting if not self._is_sharp(*found[at])]
            if not waiting or before == len(waiting) <= _SHARE_OF_POLES * len(found):
                break
            bits *= 2
        ignored = waiting if len(waiting) <= _SHARE_OF_POLES * len(found) else []
        self._points = np.delete(region.points, ignored)
        self._targets = [target for at, target in found.items() if at not in ignored]

    def _is_sharp(self, value: Any, scale: Any) -> bool:
        return bool(value.is_finite() and value.rad() <= scale * arb((1, -self._bits)))

    def error_of(self, routine: Routine) -> Any:
        """The largest over the points, as an `arb` that may be infinite. Exact code is run in doubles."""
        digits = routine.precision.digits
        found = self._in_doubles(routine) if digits is None else self._in_mpmath(routine, digits)
        worst = arb(0)
        with flint_precision(self._bits):
            for computed, (value, scale) in zip(found, self._targets, strict=True):
                miss = (computed - value).abs_upper()
                error = (miss / scale).abs_upper() if miss != 0 else miss
                if not error.is_finite():
                    return arb.pos_inf()
                worst = max(worst, error)
        return worst

    def _in_doubles(self, routine: Routine) -> list[Any]:
        found = np.zeros_like(self._points)
        for chosen, cast in ((self._points.imag == 0, np.real), (self._points.imag != 0, np.asarray)):
            with np.errstate(all="ignore"):
                found[chosen] = routine.run(
                    cast(self._points[chosen]),
                    lambda value: np.array(as_double(value)),
                    on_circle=lambda t: np.exp(1j * t),
                    real_part=np.real,
                )
        return list(map(acb, found.tolist()))

    def _in_mpmath(self, routine: Routine, digits: int) -> list[Any]:
        """With a digit less than the code has, which stands for the rounding of its numbers to decimals."""
        import mpmath

        bits = bits_for(digits + GUARD_DIGITS - 2)
        with mpmath_precision(bits), flint_precision(bits):
            points = np.array([mpmath.mpmathify(z if z.imag else z.real) for z in self._points.tolist()])
            try:
                found = routine.run(
                    points,
                    lambda value: np.array(
                        to_mpmath(values.to_ball(numeric(value, digits + GUARD_DIGITS)), bits)
                    ),
                    on_circle=np.frompyfunc(mpmath.expj, 1, 1),
                    real_part=np.frompyfunc(mpmath.re, 1, 1),
                )
            except ZeroDivisionError:
                return [acb(arb.nan())] * len(points)
            return [acb(x) for x in np.broadcast_to(found, points.shape)]


def _values_and_scales(form: Form, region: Region, positions: list[int]) -> list[tuple[Any, Any]]:
    backend = form.backend
    with backend.context():
        points = backend.array([values.real_if_possible(acb(z)) for z in region.points[positions].tolist()])
        steps = backend.array([arb(step) for step in (_SLOPE_STEP * region.reach[positions]).tolist()])
        here, nearby = form.tabulate(points), form.tabulate(points + steps)
        return [
            (acb(value), max(abs(value).mid(), ((other - value).abs_lower() / _SLOPE_STEP).mid()))
            for value, other in zip(here, nearby, strict=True)
        ]


def function_written(routine: Routine, center: float | complex) -> RationalFunction:
    """What a routine in doubles would compute if its numbers were rounded, but none of its steps."""
    with flint_precision(
        _BITS_OF_ALL_DOUBLES * (len(routine.numbers()) + len(routine.steps))
    ):  # so all is exact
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

"""Whole arrays of balls in hardware floats: a midpoint of two floats, and a rigorous radius.

One element stands for a number at each of many points, so a formula that is written for any backend runs at
NumPy's speed. The sums and products are the error-free ones of Knuth and Dekker. An overflow leaves an
infinity or a NaN, which proves nothing.
"""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, fmpq

from . import values
from .base import Backend
from .linear import Array
from .pair import ComplexPair

#: Bounds the rounding error of one operation, relative to its terms: it is below 100·2⁻¹⁰⁶.
_ROUNDING = 2.0**-98
#: Bounds what underflow can take from one operation.
_UNDERFLOW = 2.0**-960
#: The radii are rounded too, and leave out the low parts. This makes up for that over 2³⁰ operations.
_INFLATION = 1 + 2.0**-16
#: Veltkamp's factor, which splits a float into two of 26 bits.
_SPLITTER = 2.0**27 + 1
#: One part of a complex number is given as 0 if it may be, and is this small beside the other.
_NEGLIGIBLE = 2.0**-70


class DoubleBall:
    """The numbers within `radius` of ``high + low``. Each field is a float or an array of them."""

    def __init__(self, high: Any, low: Any = 0.0, radius: Any = 0.0) -> None:
        self.high, self.low, self.radius = high, low, radius
        self.is_float = type(low) is type(radius) is float and low == radius == 0
        self.is_zero = self.is_float and type(high) is float and high == 0

    @cached_property
    def size(self) -> Any:
        return abs(self.high)

    @cached_property
    def halves(self) -> tuple[Any, Any]:
        upper = self.high * _SPLITTER
        upper -= upper - self.high
        return upper, self.high - upper

    def __neg__(self) -> DoubleBall:
        return DoubleBall(-self.high, -self.low, self.radius)

    def __add__(self, other: Any) -> Any:
        if type(other := _as_element(other)) is not DoubleBall:
            return NotImplemented
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        high, low = _exact_sum(self.high, other.high)
        if self.is_float and other.is_float:
            return DoubleBall(high, low)
        radius = self.size + other.size
        radius *= _ROUNDING
        for term in (self, other):
            if not term.is_float:
                low += term.low
                radius += term.radius
        return _normalised(high, low, radius)

    def __mul__(self, other: Any) -> Any:
        if type(other := _as_element(other)) is not DoubleBall:
            return NotImplemented
        if self.is_float and not other.is_float:
            return other * self
        high, low = _exact_product(self, other)
        low += self.low * other.high
        radius = abs(high)
        radius *= _ROUNDING
        radius += self.radius * other.size
        radius += _UNDERFLOW
        if not other.is_float:
            low += self.high * other.low
            radius += (self.size + self.radius) * other.radius
        return _normalised(high, low, radius)

    def __truediv__(self, other: Any) -> Any:
        if type(other := _as_element(other)) is not DoubleBall:
            return NotImplemented
        first = DoubleBall(np.divide(self.high, other.high))
        product, error = _exact_product(other, first)
        second = self.high - product  # exactly, since the two nearly agree
        second -= error
        second += self.low
        second -= first.high * other.low
        second = np.divide(second, other.high)
        radius = first.size * other.radius
        radius += self.radius + _UNDERFLOW
        radius /= np.maximum(other.size - 2 * other.radius, 0.0)
        radius += _ROUNDING * first.size
        radius += _UNDERFLOW
        return _normalised(first.high, second, radius)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __rtruediv__(self, other: Any) -> Any:
        return _as_element(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def rounds_surely(self) -> Any:
        """Whether `high` is the float nearest to every number in the ball."""
        high, radius = self.high, self.radius * _INFLATION
        return (high + (self.low + radius) == high) & (high + (self.low - radius) == high) & np.isfinite(high)

    def is_noise_beside(self, other: DoubleBall) -> Any:
        return (self.size <= self.radius) & (self.radius < _NEGLIGIBLE * other.size)


numbers.Real.register(DoubleBall)  # so that a `ComplexPair` takes it as a part


def _as_element(x: Any) -> Any:
    return DoubleBall(float(x)) if type(x) is int and abs(x) <= 2**53 else x


def _exact_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """The rounded sum of floats, and its error."""
    high = a + b
    taken = high - a
    low = taken - high
    low += a
    taken -= b
    low -= taken
    return high, low


def _exact_product(a: DoubleBall, b: DoubleBall) -> tuple[Any, Any]:
    """That of the high parts, as a rounded product and its error."""
    high, (upper, lower), (other_upper, other_lower) = a.high * b.high, a.halves, b.halves
    low = upper * other_upper
    low -= high
    low += upper * other_lower
    low += lower * other_upper
    low += lower * other_lower
    return high, low


def _sum_of_products(factors: Array, terms: Array) -> DoubleBall:
    """Quicker than the operators, since the low parts are gathered as they come and normalised once."""
    rounding, high, low, radius = _ROUNDING * len(terms) ** 2, 0.0, 0.0, _UNDERFLOW * len(terms)
    for at, (factor, term) in enumerate(zip(factors, terms, strict=True)):
        product, error = _exact_product(term, factor)
        error += term.low * factor.high
        error += term.high * factor.low
        low += error
        if at:
            product, error = _exact_sum(high, product)
            low += error
        high, slack = product, factor.radius + rounding * factor.size + _UNDERFLOW
        radius += term.size * slack
        radius += term.radius * (factor.size + slack)
    return _normalised(high, low, radius)


def _normalised(high: Any, low: Any, radius: Any) -> DoubleBall:
    """It overwrites `high` and `low`, which must be temporaries of one shape."""
    total = high + low
    high -= total
    low += high
    return DoubleBall(total, low, radius)


@dataclass(frozen=True)
class DoubleBalls(Backend):
    """It evaluates rational formulas, and decides nothing. Use it with NumPy's warnings off."""

    bits = 106

    def from_fraction(self, value: Fraction) -> Any:
        return self.convert(fmpq(value.numerator, value.denominator))

    def to_fraction(self, x: Any) -> Fraction:
        raise self._inexpressible("one number for many points")

    def convert(self, value: Any) -> Any:
        real, *imag = values.parts(values.real_if_possible(values.to_ball(value)))
        if imag:
            return ComplexPair(self.convert(real), self.convert(imag[0]))
        high = values.nearest_float(real)
        low = values.nearest_float(real - high)
        rest = (real - high - arb(low)).abs_upper()
        return DoubleBall(high, low, 0.0 if rest == 0 else values.nearest_float(rest) + _UNDERFLOW)

    def is_literal_zero(self, x: Any) -> bool:
        return type(x) is DoubleBall and x.is_zero

    def matmul(self, a: Array, b: Array) -> Array:
        if not (self.is_real(a) and self.is_real(b)):
            return super().matmul(a, b)
        products = (_sum_of_products(row, column) for row in a for column in b.T)
        return self.array(products).reshape(len(a), -1)

    def element_for(self, points: Array) -> Any:
        """The one element that stands for all of these floats."""
        if points.dtype.kind == "f":
            return DoubleBall(points)
        return ComplexPair(DoubleBall(points.real.copy()), DoubleBall(points.imag.copy()))

    def nearest_floats(self, x: Any) -> Any:
        """The floats nearest to what an element stands for, with NaN where the radius leaves that open."""
        if type(x) is DoubleBall:
            return np.where(x.rounds_surely(), x.high, np.nan)
        real, imag = (
            np.where(part.is_noise_beside(other), 0.0, self.nearest_floats(part))
            for part, other in ((x.real, x.imag), (x.imag, x.real))
        )
        return real + 1j * imag

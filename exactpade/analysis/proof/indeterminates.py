"""A backend whose elements are quotients of FLINT's multivariate polynomials over the integers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from ...backends import Backend
from ...backends.linear import Array


class Generic:
    """A quotient in lowest terms. It is zero exactly if its numerator is the zero polynomial."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpz_mpoly, bottom: fmpz_mpoly) -> None:
        self.top, self.bottom = top, bottom

    def _parts(self, other: Any) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        if isinstance(other, Generic):
            return other.top, other.bottom
        return self.top.context().constant(other), self.top.context().constant(1)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Generic | int):
            return NotImplemented
        top, bottom = self._parts(other)
        common = self.bottom.gcd(bottom)
        ours, theirs = self.bottom / common, bottom / common
        total, common = _coprime(self.top * theirs + top * ours, common)
        return Generic(total, ours * theirs * common)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Generic | int):
            return NotImplemented
        top, bottom = self._parts(other)
        (a, d), (c, b) = _coprime(self.top, bottom), _coprime(top, self.bottom)
        return Generic(a * c, b * d)

    def __neg__(self) -> Generic:
        return Generic(-self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * _inverse(*self._parts(other)) if isinstance(other, Generic | int) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return _inverse(self.top, self.bottom) * other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Generic | int) and bool((self - other).top.is_zero())

    __radd__, __rmul__ = __add__, __mul__


def _coprime(top: fmpz_mpoly, bottom: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    if bottom.is_one():
        return top, bottom
    common = top.gcd(bottom)
    return top / common, bottom / common


def _inverse(top: fmpz_mpoly, bottom: fmpz_mpoly) -> Generic:
    if top.is_zero():
        raise ZeroDivisionError("division by the zero polynomial")
    return Generic(bottom, top)


class Indeterminates(Backend):
    """The field of rational functions of the given names."""

    def __init__(self, names: Sequence[str]) -> None:
        self._ring = fmpz_mpoly_ctx.get(tuple(names), "lex")

    def variables(self, *names: str) -> Array:
        one = self._ring.constant(1)
        return self.array(Generic(self._ring.gen(self._ring.variable_to_index(name)), one) for name in names)

    def from_fraction(self, value: Fraction) -> Generic:
        return Generic(self._ring.constant(value.numerator), self._ring.constant(value.denominator))

    def to_fraction(self, x: Generic) -> Fraction:
        if not (x.top.is_constant() and x.bottom.is_constant()):
            raise self._inexpressible("an indeterminate as a number")
        return Fraction(int(x.top.leading_coefficient()), int(x.bottom.leading_coefficient()))

    def is_zero(self, x: Generic) -> bool:
        return bool(x.top.is_zero())

    is_literal_zero = is_zero

    def determinant(self, matrix: Array) -> Generic:
        """By minors, each found once: elimination would multiply polynomials as large as the result."""
        minors = {(): self.convert(1)}
        for size, row in enumerate(matrix[::-1], 1):
            minors = {
                columns: sum(  # type: ignore[misc]
                    row[column] * (-1) ** at * minors[columns[:at] + columns[at + 1 :]]  # type: ignore[index]
                    for at, column in enumerate(columns)
                )
                for columns in combinations(range(len(matrix)), size)
            }
        return minors.popitem()[1]

"""What the steps share: a polynomial that is cheap to evaluate, and approximate roots seen as floats."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, arb_poly

#: Floats tell the distance of two points to at least half their digits, if it is this much of their size.
NEAR = 2.0**-26
_FLOAT_RANGE_BITS = 800  # of the points' moduli, so that the squares of their gaps stay in range
_PLAIN_BITS = 400  # the product of two floats with smaller exponents is in range
_BLOCK_ROWS = 64  # of a matrix of gaps at a time, which then stays in the cache
_SAFE_FACTORS = 512  # the product of so many numbers between 1/2 and 1 does not underflow


class Polynomial:
    """A polynomial in balls. If it is real, real points cost a quarter of the others."""

    def __init__(self, coefficients: list[Any]) -> None:
        self.coefficients = coefficients
        self.degree = len(coefficients) - 1
        self.is_real = all(c.imag.is_zero() for c in coefficients)
        self._complex = acb_poly(coefficients)
        self._real = arb_poly([c.real for c in coefficients]) if self.is_real else None

    def __call__(self, z: acb) -> acb:
        return acb(self._real(z.real)) if self._real is not None and z.imag.is_zero() else self._complex(z)

    def rounded(self) -> Polynomial:
        return Polynomial([+c for c in self.coefficients])

    def derivative(self, divisor: int = 1) -> Polynomial:
        return Polynomial([c * power / divisor for power, c in enumerate(self.coefficients) if power])


class Shadows:
    """Points as floats, in a `unit` that is a power of 2. Beyond the range of floats, all are 0."""

    def __init__(self, points: list[acb]) -> None:
        self.points = points
        sizes = [binary_exponent(z) for z in points if not z.is_zero()] or [0]
        self.in_range = max(sizes) - min(sizes) < _FLOAT_RANGE_BITS
        self.exponent = (min(sizes) + max(sizes)) // 2
        self.unit = arb((1, self.exponent))
        self.floats = np.array([self.of(z) for z in points])

    def of(self, z: acb) -> complex:
        return to_float(z, self.exponent) if self.in_range else 0j

    @cached_property
    def mirrors(self) -> dict[int, int]:
        """For each point of the upper half plane whose exact conjugate is a point too, the index of that."""
        index = {z: at for at, z in enumerate(self.floats.tolist())}
        pairs = ((at, index.get(z.conjugate())) for z, at in index.items() if z.imag > 0)
        return {
            upper: lower
            for upper, lower in pairs
            if lower is not None and self.points[lower] == self.points[upper].conjugate(exact=True)
        }


def binary_exponent(z: acb) -> int:
    """That of the midpoint's modulus, to within one."""
    mantissa, exponent = z.mid().abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def to_float(z: acb, exponent: int) -> complex:
    """The midpoint over ``2**exponent``, to the accuracy of floats whatever FLINT's precision is."""
    plain = complex(z)
    size = abs(plain.real) + abs(plain.imag)
    if abs(exponent) < _PLAIN_BITS and 2.0**-_PLAIN_BITS < size < 2.0**_PLAIN_BITS:
        return plain * 2.0**-exponent
    return complex(_scaled(z.real, exponent), _scaled(z.imag, exponent))


def _scaled(part: arb, shift: int) -> float:
    mantissa, exponent = part.mid().man_exp()
    spare = max(mantissa.bit_length() - 64, 0)
    try:
        return math.ldexp(int(mantissa >> spare), int(exponent) + spare - shift)
    except OverflowError:
        return math.inf


def blocks(indices: np.ndarray) -> Iterator[np.ndarray]:
    return (indices[at : at + _BLOCK_ROWS] for at in range(0, len(indices), _BLOCK_ROWS))


def gaps_of(own: np.ndarray, rows: np.ndarray, others: np.ndarray, diagonal: float) -> np.ndarray:
    """``own[i] − others[j]``, with `diagonal` in the column ``rows[i]`` of each row."""
    gaps = own[:, None] - others
    gaps[np.arange(len(rows)), rows] = diagonal
    return gaps


def row_products(factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The product of each row as a mantissa and a binary exponent, since it may be beyond floats."""
    exponents = np.frexp(np.abs(factors))[1]
    scaled = factors * np.ldexp(1.0, -exponents)
    if factors.shape[1] <= _SAFE_FACTORS:
        return scaled.prod(axis=1), exponents.sum(axis=1)
    starts = np.arange(0, factors.shape[1], _SAFE_FACTORS)
    mantissas, more = row_products(np.multiply.reduceat(scaled, starts, axis=1))
    return mantissas, exponents.sum(axis=1) + more

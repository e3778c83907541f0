"""Series at points other than the centre, infinity among them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..algebra import polynomials, series
from ..backends import Backend
from ..backends.linear import Array
from ..formulas.expressions import Expr
from .sources import Coefficients, Sampled, Source, stored


@dataclass(frozen=True, eq=False)
class Expansion:
    """Near the point, ``f = h**-pole_order·(c_0 + c_1·h + …)``, where h is ``t − point``, or 1/t at infinity.

    So at infinity `pole_order` is the growth of f, which may be negative.
    """

    #: Gives the c_n. At a finite point it is f with its pole taken out.
    source: Source
    point: Expr | None  # None for infinity
    terms: int
    pole_order: int = 0
    #: The sign of the infinity at which a formula is expanded.
    direction: int = 1
    #: Whether the user gave this point as `center`.
    is_center: bool = False

    def __str__(self) -> str:
        return str(self.point) if self.point is not None else "inf" if self.direction > 0 else "-inf"

    @property
    def origin(self) -> int:
        return self.source.origin | (0 if self.point is None else self.point.origin)

    def trees(self) -> list[Expr]:
        return [*self.source.trees(), *([] if self.point is None else [self.point])]

    def given_series(self, backend: Backend) -> Array:
        if self.point is None:
            return self.source.series_at_infinity(self.direction, self.pole_order, self.terms, backend)
        return self.source.series(self.point, self.terms, backend)

    def detached(self) -> Expansion:
        """With a sampled callable replaced by its coefficients, so that it can be stored."""
        source = self.source
        if not isinstance(source, Sampled):
            return self
        return replace(
            self, source=Coefficients(stored(source.series_balls(self.terms, 64), "f", source.origin))
        )


@dataclass(frozen=True)
class LocalSeries:
    """In one arithmetic, the series at such a point of the function that is left to approximate."""

    offset: Any  # the point minus the centre; None for infinity, where the powers are of 1/(t − center)
    series: Array


def local_coefficients(backend: Backend, polynomial: Array, offset: Any, terms: int) -> Array:
    """The first Taylor coefficients at `offset`; at infinity, the first coefficients from the top."""
    if offset is None:
        return polynomials.pad(backend, polynomial[::-1], terms)
    return polynomials.shift(backend, polynomial, offset, terms)


def recentred(backend: Backend, coefficients: Array, growth: int, center: Any) -> Array:
    """The series ``t**growth·(c_0 + c_1/t + …)``, with ``s = t − center`` in the place of t."""
    terms = len(coefficients)
    if terms == 1 or backend.is_literal_zero(center):
        return coefficients
    zero, one = backend.convert_all([0, 1])
    t_over_s = polynomials.pad(backend, backend.array([one, center]), terms)
    inverse_of_t = series.divide(
        backend, polynomials.pad(backend, backend.array([zero, one]), terms), t_over_s
    )
    composed = series.compose(backend, coefficients, inverse_of_t)
    factor = series.integer_power(backend, t_over_s, abs(growth))
    return (series.multiply if growth >= 0 else series.divide)(backend, composed, factor)

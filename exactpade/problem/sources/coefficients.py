"""An f that is known only by the coefficients of a series."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from ...backends import Backend
from ...backends.linear import Array
from ...errors import InputError
from ...formulas import expressions as ex
from ...formulas.coincidence import agree
from ...formulas.expansion import NoSeriesError
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers
from .base import Source, no_series

_ENDLESS = 1000  # where all the coefficients are wanted, an iterator with so many counts as endless


@dataclass(frozen=True, eq=False)
class Coefficients(Source):
    """Those of the series at whatever point they are asked for."""

    numbers: Numbers
    has_values: ClassVar[bool] = False

    @property
    def origin(self) -> int:
        return self.numbers.origin

    @property
    def available_terms(self) -> int | None:
        return len(self.numbers)

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        return Numbers("f", self.numbers.items[:terms]).elements(backend)

    def series_at_infinity(self, direction: int, growth: int, terms: int, backend: Backend) -> Array:
        return self.series(ex.number(0), terms, backend)

    def trees(self) -> Iterator[Expr]:
        return iter(self.numbers)


class CoefficientStream(Coefficients):
    """An iterator of coefficients, which may never end: it is read only as far as they are needed."""

    def __init__(self, iterator: Iterator[Any], argument: str = "f") -> None:
        self._argument = argument
        self._iterator, self._read, self._has_ended = iterator, list[Any](), False

    def with_terms(self, terms: int) -> Coefficients:
        self._read += itertools.islice(self._iterator, max(terms - len(self._read), 0))
        self._has_ended |= len(self._read) < terms
        return Coefficients(Numbers.of(self._read[:terms], self._argument))

    @cached_property
    def numbers(self) -> Numbers:
        """All of them, or so many that the iterator counts as endless."""
        with contextlib.suppress(OverflowError):  # the terms of an endless series outgrow floats
            self.with_terms(_ENDLESS)
        return Numbers.of(self._read, self._argument)

    @property
    def available_terms(self) -> int | None:
        count = len(self.numbers)
        return count if self._has_ended else None

    @property
    def variable_name(self) -> str:
        return "t"

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        return self.with_terms(terms).series(center, terms, backend)


def all_terms(given: Any, argument: str) -> Numbers:
    """As `Numbers.of`, for terms that are all used. An endless iterator is refused after a few."""
    if isinstance(given, Iterator):
        stream = CoefficientStream(given, argument)
        if stream.available_terms is None:
            raise InputError(
                f"{argument} may be endless, and all its terms would be used; give a list of them"
            )
        return stream.numbers
    return Numbers.of(given, argument)


@dataclass(frozen=True, eq=False)
class TruncatedSeries(Coefficients):
    """A SymPy series with its O() term, which knows its variable and its point."""

    name: str
    point: Expr | None  # None for infinity, where the powers are those of 1/t
    lowest_power: int  # 0, or negative at a pole

    @property
    def variable_name(self) -> str:
        return self.name

    def _check_point(self, center: Expr | None) -> None:
        if self.point is not center and not (self.point and center and agree(self.point, center)):
            own = "inf" if self.point is None else self.point
            raise InputError(f'f: the series is about {own}; pass center="{own}"')

    def pole_order(self, center: Expr) -> int:
        self._check_point(center)
        return -self.lowest_power

    def without_pole(self, center: Expr, order: int) -> Source:
        return replace(self, lowest_power=self.lowest_power + order)

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        if self.pole_order(center):
            raise no_series(center, NoSeriesError("it has a pole there"))
        return super().series(center, terms, backend)

    def growth(self, direction: int) -> int | None:
        return -self.lowest_power if self.lowest_power else None

    def series_at_infinity(self, direction: int, growth: int, terms: int, backend: Backend) -> Array:
        self._check_point(None)
        given, skipped = list(self.numbers), -self.lowest_power - growth
        if any(c.rational != 0 for c in given[: max(skipped, 0)]):
            raise InputError(f"f: the series grows faster than growth={growth} allows")
        found = [*[ex.number(0)] * -skipped, *given[max(skipped, 0) :]]
        if len(found) < terms:
            raise InputError(f"f: {terms} terms at infinity are needed, but {len(found)} were given")
        return Numbers("f", tuple(found[:terms])).elements(backend)

"""The steps of the recurrence, which need only the amounts by which the two members miss each condition."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from ....backends.linear import Array
from ....backends.precision import flint_precision
from ....engines.escalation import OutOfPrecisionError

#: Rows of two of FLINT's polynomials. A row gives a new member in terms of the two old ones.
Matrix = list[list[Any]]

_GUARD_BITS = 24  # by which the working precision stays above the accuracy that is left
_HEALTHY_BITS = 200


class BreakdownError(Exception):
    """A pivot appears to be zero, which balls cannot prove: the problem or a part of it is degenerate."""


@dataclass
class SeriesMisses:
    """For each member, ``f·D − N`` at one point, from the first of the `terms` coefficients to match."""

    offset: Any  # None at infinity
    terms: int
    misses: list[Any]


@dataclass
class Elimination:
    """Meets the conditions one at a time. The members start as (D, N) = (1, 0) and (0, 1).

    Each step loses some digits, and those are not carried any further, which more than halves the time.
    """

    #: FLINT's class of real or of complex polynomials.
    polynomial: Any
    #: For each member, by how much its degrees may still rise.
    rooms: list[int]
    #: The series still to match. One at infinity comes first.
    series: list[SeriesMisses]
    #: The nodes still to come, and for each member ``f·D − N`` there.
    offsets: Array
    misses: list[Array]
    bits: int
    _steps: list[Matrix] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._first_bits = self.bits

    def run(self) -> list[Any]:
        """(D, N) of the lowest degrees that meets every condition."""
        while self.series:
            self._meet_coefficient()
        while len(self.offsets):
            self._meet_value()
        best = self.rooms.index(max(self.rooms))
        with flint_precision(self.bits):
            return _product([*self._steps, [self._identity()[best]]])[0]

    def _meet_coefficient(self) -> None:
        here = self.series.pop(0)
        first = [misses[0] for misses in here.misses]
        pivot = self._pivot(first)
        if pivot is None:
            self.give_up()
        with flint_precision(self.bits):
            factor = first[1 - pivot] / first[pivot]
            self._step(pivot, factor, here.offset)
            here.terms -= 1
            here.misses[1 - pivot] = (here.misses[1 - pivot] - here.misses[pivot] * factor).right_shift(1)
            here.misses[pivot] = here.misses[pivot].truncate(here.terms)
        if here.terms:
            self.series.insert(0, here)

    def _meet_value(self) -> None:
        """At the first node that has a pivot. One that has none may be met by symmetry, and can wait."""
        for at in range(len(self.offsets) if self._is_healthy else 1):
            first = [misses[at] for misses in self.misses]
            if (pivot := self._pivot(first)) is not None:
                break
        else:
            self.give_up()
        offset = self.offsets[at]
        self.offsets, *self.misses = (np.delete(x, at) if at else x[1:] for x in (self.offsets, *self.misses))
        with flint_precision(self.bits):
            self._step(pivot, first[1 - pivot] / first[pivot], offset)

    def _pivot(self, misses: list[Any]) -> int | None:
        """Of the members that may miss the condition, one with the most room that is proven to miss it."""
        missing = [at for at in (0, 1) if not misses[at].is_zero()]
        most = max((self.rooms[at] for at in missing), default=0)
        proven = [at for at in missing if self.rooms[at] == most and not misses[at].contains(0)]
        if not proven:
            return None
        accuracy, pivot = max((misses[at].rel_accuracy_bits(), at) for at in proven)
        self.bits = min(self.bits, max(accuracy, 0) + _GUARD_BITS)
        return pivot

    def _step(self, pivot: int, factor: Any, offset: Any) -> None:
        """Take `factor` times the pivot from the other member, and multiply the pivot by ``t − offset``.

        At infinity the pivot is first raised to the other's degrees by a power of t, and its linear factor
        is 1: it then has a leading coefficient of 0.
        """
        other, polynomial, step = 1 - pivot, self.polynomial, self._identity()
        lift = max(self.rooms[pivot] - self.rooms[other], 0) if offset is None else 0
        self.rooms[pivot] -= 1
        for local in self.series:
            taken = (
                local.misses[pivot] * polynomial([local.offset, 1]) ** lift if lift else local.misses[pivot]
            )
            local.misses[other] -= taken.truncate(local.terms) * factor
        if len(self.offsets):
            taken = self.misses[pivot] * self.offsets**lift if lift else self.misses[pivot]
            self.misses[other] = self.misses[other] - taken * factor
        step[other][pivot] = polynomial([-factor]).left_shift(lift)
        if offset is not None:
            for local in self.series:
                linear = polynomial([local.offset - offset, 1])
                local.misses[pivot] = (local.misses[pivot] * linear).truncate(local.terms)
            self.misses[pivot] = self.misses[pivot] * (
                self.offsets if offset.is_zero() else self.offsets - offset
            )
            step[pivot][pivot] = polynomial([-offset, 1])
        self._steps.append(step)

    def _identity(self) -> Matrix:
        zero, one = self.polynomial(), self.polynomial([1])
        return [[one, zero], [zero, one]]

    @property
    def _is_healthy(self) -> bool:
        """Whether so much accuracy is left that a ball which holds zero is likely to be zero."""
        return self.bits > _HEALTHY_BITS + (self._first_bits - self.bits)

    def give_up(self) -> NoReturn:
        """On a number that must not be zero, and cannot be told from it."""
        if self._is_healthy:
            raise BreakdownError
        done, left = len(self._steps), sum(self.rooms) + 1
        raise OutOfPrecisionError("the system cannot be told from a singular one", done / (done + left))


def _product(steps: list[Matrix]) -> Matrix:
    """By halves, so that most of the work is in a few long products, at which FLINT is fast."""
    half = len(steps) // 2
    if not half:
        return steps[0]
    ((a, b), (c, d)), later = _product(steps[:half]), _product(steps[half:])
    return [[x * a + y * c, x * b + y * d] for x, y in later]

"""The steps of the recurrence, which need only the amounts by which the two members miss each condition."""

from __future__ import annotations

from dataclasses import dataclass, field
from operator import methodcaller
from typing import Any, NoReturn

import numpy as np

from ....backends.linear import Array
from ....backends.precision import flint_precision
from ....engines.escalation import OutOfPrecisionError
from ....progress import stage

#: Rows of two of FLINT's polynomials. A row gives a new member in terms of the two old ones.
Matrix = list[list[Any]]

_GUARD_BITS = 24  # by which the working precision stays above the accuracy that is left
_HEALTHY_BITS = 200  # what must be left, beyond as much as was lost, for a pivot to be taken as zero
_STEPS_PER_REPORT = 50
_CONVEXITY = 1.5  # the loss grows about like this power of the number of steps
_MOST_PROGRESS = 0.75  # the last steps, at the nodes nearest to the centre, may lose a quarter of all
_is_finite = methodcaller("is_finite")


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
        total = sum(local.terms for local in self.series) + len(self.offsets)
        with stage("meeting the conditions") as reached:
            for done in range(1, total + 1):
                if self.series:
                    self._meet_coefficient()
                else:
                    self._meet_value()
                if not done % _STEPS_PER_REPORT:
                    reached(f"{done} of {total}")
        best = self.rooms.index(max(self.rooms))
        with flint_precision(self.bits):
            return _product([*self._steps, [self._identity()[best]]])[0]

    def _meet_coefficient(self) -> None:
        here = self.series.pop(0)
        first = [misses[0] for misses in here.misses]
        pivot = self._pivot(first)
        if pivot is None:
            self._give_up()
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
        for at in range(len(self.offsets) if self.is_healthy else 1):
            first = [misses[at] for misses in self.misses]
            if (pivot := self._pivot(first)) is not None:
                break
        else:
            self._give_up()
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
        other, polynomial = 1 - pivot, self.polynomial
        lift = max(self.rooms[pivot] - self.rooms[other], 0) if offset is None else 0
        self.rooms[pivot] -= 1

        def linear(at: Any) -> Any:
            return polynomial([1] if offset is None else [at - offset, 1])

        step = self._identity()
        step[other][pivot], step[pivot][pivot] = polynomial([-factor]).left_shift(lift), linear(0)
        self._steps.append(step)
        for local in self.series:
            raised = local.misses[pivot] * polynomial([local.offset, 1]) ** lift
            local.misses[other] -= raised.truncate(local.terms) * factor
            local.misses[pivot] = (local.misses[pivot] * linear(local.offset)).truncate(local.terms)
        if len(self.offsets):
            self._step_at_nodes(pivot, self.offsets**lift * factor if lift else factor, offset)

    def _step_at_nodes(self, pivot: int, factors: Any, offset: Any) -> None:
        """Only the ratio of the two misses at a node matters, so they are divided by the pivot's.

        That leaves one division where there were two products, as in Thiele's inverse differences.
        """
        own, others = self.misses[pivot], self.misses[1 - pivot]
        if offset is None:
            linear = self.offsets**0
        else:
            linear = self.offsets if offset.is_zero() else self.offsets - offset
        found = others / own - factors
        if not all(map(_is_finite, found)):  # the pivot may meet some node already
            is_finite = np.array(list(map(_is_finite, found)))
            found = np.where(is_finite, found, others - own * factors)
            linear = np.where(is_finite, linear, own * linear)
        self.misses[pivot], self.misses[1 - pivot] = linear, found

    def _identity(self) -> Matrix:
        zero, one = self.polynomial(), self.polynomial([1])
        return [[one, zero], [zero, one]]

    @property
    def is_healthy(self) -> bool:
        """Whether so much accuracy is left that a ball which holds zero is likely to be zero."""
        return self.bits > _HEALTHY_BITS + (self._first_bits - self.bits)

    def _give_up(self) -> NoReturn:
        """On a pivot that cannot be told from zero."""
        if self.is_healthy:
            raise BreakdownError
        done, left = len(self._steps), sum(self.rooms) + 1
        raise out_of_precision(done / (done + left))


def out_of_precision(share_of_steps: float) -> OutOfPrecisionError:
    progress = min(share_of_steps**_CONVEXITY, _MOST_PROGRESS)
    return OutOfPrecisionError("the system cannot be told from a singular one", progress)


def _product(steps: list[Matrix]) -> Matrix:
    """By halves, so that most of the work is in a few long products, at which FLINT is fast."""
    half = len(steps) // 2
    if not half:
        return steps[0]
    ((a, b), (c, d)), later = _product(steps[:half]), _product(steps[half:])
    return [[x * a + y * c, x * b + y * d] for x, y in later]

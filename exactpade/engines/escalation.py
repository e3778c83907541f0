"""Raises the working precision until balls prove the digits that are wanted.

An attempt at one precision ends in one of four ways, and `_Escalation` has a method for each but the first:

- a proof;
- a *failure*: the balls were too wide for the computation to finish;
- a *shortfall*: some result has too few digits;
- an *open question*: the digits are there, but something cannot be told from zero.

No precision proves that a number is zero. So exact arithmetic is asked: early if the data are rational, where
it is cheap, and as a last resort if they are not.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import acb, arb

from ..backends import values
from ..backends.precision import bits_for, digits_for
from ..errors import PrecisionError
from ..formulas.expressions import Origin
from ..formulas.narrowing import ZERO_MARGIN_BITS
from ..limits import MAX_WORKING_DIGITS
from ..progress import stage
from .recipe import Recipe

#: Added to each prediction of the precision, so that a near miss does not cost another attempt.
_SPARE_BITS = 24
#: A regular problem seldom loses more than this, plus so much for each unknown.
_USUAL_LOSS, _USUAL_LOSS_PER_UNKNOWN = 100, 48
#: With fewer good bits than this, a ball says little of how many were lost.
_TELLING_BITS = 8
#: A computation that got through less of its work than this says little of what the rest needs.
_TELLING_PROGRESS = 0.1
_PREDICTION_SAFETY = 1.1
#: The most by which the precision is multiplied at once for a cluster of roots, and the share added to that.
_MOST_CLUSTER_GROWTH, _CLUSTER_SPARE_SHARE = 8, 1 / 16
#: How far the margin for a zero grows with the size of the data's constants, and with the unknowns.
_MARGIN_PER_SCALE_BIT, _MARGIN_PER_UNKNOWN = 4, 16
#: A ball round zero is given as 0 only if it is below 2 to the minus this.
_ZERO_BITS = ZERO_MARGIN_BITS // 2
#: Where a warning can stand in for it, symbolic arithmetic is not tried on larger problems.
_MOST_SYMBOLIC_UNKNOWNS = 16
#: A change in accuracy of less than this is none.
_PROGRESS_BITS = 2
_MOST_FAILURES_ON_UNCERTAIN_DATA = 5


class OutOfPrecisionError(PrecisionError):
    """A computation ran out of digits part of the way, which tells how many it needs."""

    def __init__(self, message: str, progress: float = 0.0) -> None:
        super().__init__(message)
        self.progress = progress


@dataclass(frozen=True)
class Computed:
    """The outcome at one precision. Only the balls among `results` are judged."""

    results: list[Any]
    payload: Any = None
    #: Whether a construction left a question open, such as whether a node is missed.
    undecided: bool = False
    #: Whether roots came as a cluster, which only exact arithmetic can show to be one multiple root.
    clustered: bool = False
    #: What the results presume, as the warning to give if that cannot be proven.
    doubt: str = ""


#: From a precision in bits, what it gives.
Attempt = Callable[[int], Computed]
#: Makes later attempts exact, by symbolic arithmetic if asked to and else by rationals; false if it cannot.
GoExact = Callable[[bool], bool]


def accuracy(ball: Any) -> int:
    """Good bits, in the worse part of a complex number, of a ball that does not hold zero."""
    bits = int(ball.rel_accuracy_bits())
    if type(ball) is acb:
        return min([bits, *(int(x.rel_accuracy_bits()) for x in (ball.real, ball.imag) if not x.contains(0))])
    return bits


@dataclass(frozen=True)
class _Verdict:
    computed: Computed
    #: The good bits of the worst result that is not zero.
    accuracy: float
    #: Each result that may be zero is below 2 to the minus this. Infinite if none may be.
    zero_depth: float

    @classmethod
    def on(cls, computed: Computed) -> _Verdict:
        worst = depth = math.inf
        for x in computed.results:
            if type(x) is arb or type(x) is acb:
                if not x.contains(0):
                    worst = min(worst, accuracy(x))
                elif not x.is_finite():
                    raise PrecisionError("a result is not finite at this precision")
                else:
                    depth = min(depth, -values.log2_size(x.abs_upper()))
        return cls(computed, worst, depth)

    @property
    def is_open(self) -> bool:
        return self.zero_depth < math.inf or self.computed.undecided or bool(self.computed.doubt)


def escalate(
    attempt: Attempt, go_exact: GoExact, recipe: Recipe, wanted: int, bits: int
) -> tuple[Computed, int]:
    """The first attempt whose results have `wanted` bits each, starting at `bits`, and its precision.

    A question is left open only if exact arithmetic cannot settle it, and a wide margin of precision has not.
    If the data are balls, the best that they allow is returned.
    """
    if recipe.origin & Origin.BALL:
        return as_far_as_the_data_go(attempt, wanted, bits)
    return _Escalation(go_exact, recipe, wanted).run(attempt, bits)


class _Escalation:
    """Each ``_after`` method gives the precision of the next attempt."""

    def __init__(self, go_exact: GoExact, recipe: Recipe, wanted: int) -> None:
        self._go_exact, self._recipe, self._wanted = go_exact, recipe, wanted
        self._asked_rationals = self._asked_symbols = False
        #: The precision at which nothing but an open question was left.
        self._open_since: int | None = None
        #: The latest accuracy that differed from the one before, and the precision that gave it.
        self._last_progress = -math.inf, 0

    def run(self, attempt: Attempt, bits: int) -> tuple[Computed, int]:
        with stage("proving the digits") as reached:
            while True:
                reached(f"working with {digits_for(bits)} digits")
                try:
                    verdict = _Verdict.on(attempt(bits))
                except PrecisionError as failure:
                    bits = self._after_failure(failure, bits)
                else:
                    following = self._after_results(verdict, bits)
                    if following is None:
                        return verdict.computed, bits
                    bits = following
                if bits > bits_for(MAX_WORKING_DIGITS):
                    raise PrecisionError(
                        f"the proof needs more than the limit of {MAX_WORKING_DIGITS} working digits"
                    )

    def _after_results(self, verdict: _Verdict, bits: int) -> int | None:
        """None if they are to be handed out."""
        if verdict.computed.clustered and self._goes_rational():
            return bits
        if verdict.accuracy < self._wanted:
            return self._after_shortfall(verdict, bits)
        return self._after_open_question(verdict, bits) if verdict.is_open else None

    def _after_failure(self, failure: PrecisionError, bits: int) -> int:
        """Beyond the usual loss a degeneracy is suspected, and beyond the greatest it is taken as certain."""
        usual = self._wanted + _USUAL_LOSS + _USUAL_LOSS_PER_UNKNOWN * self._recipe.size
        if bits > usual and self._goes_rational():
            return bits
        # The greatest loss takes time to find, which a first failure does not justify.
        ceiling = self._wanted + ZERO_MARGIN_BITS + (self._recipe.greatest_loss() if bits > usual else usual)
        if bits >= ceiling:
            return self._exact_or_refuse(f"{failure}{self._recipe.advice}", bits)
        progress = getattr(failure, "progress", 0.0)
        if progress > _TELLING_PROGRESS:
            return min(int(bits / progress * _PREDICTION_SAFETY) + self._wanted, ceiling)
        return min(2 * bits, ceiling)

    def _after_shortfall(self, verdict: _Verdict, bits: int) -> int:
        if self._has_stalled(verdict.accuracy, bits):
            return self._exact_or_refuse("a result does not get more accurate as the precision rises", bits)
        if verdict.computed.clustered:  # an m-fold root keeps one bit in m
            growth = min(self._wanted / max(verdict.accuracy, 1), _MOST_CLUSTER_GROWTH)
            return int(bits * (growth + _CLUSTER_SPARE_SHARE)) + _SPARE_BITS
        is_predictable = verdict.zero_depth == math.inf and verdict.accuracy >= _TELLING_BITS
        return (
            (bits if is_predictable else _half_more(bits))
            + int(self._wanted - verdict.accuracy)
            + _SPARE_BITS
        )

    def _after_open_question(self, verdict: _Verdict, bits: int) -> int | None:
        """Try a little more precision, then rationals, then a wide margin, then symbols."""
        if self._open_since is None:
            self._open_since = bits
            return _half_more(bits) + _SPARE_BITS
        if self._goes_rational():
            return bits
        recipe, computed = self._recipe, verdict.computed
        margin = zero_margin(recipe)
        if bits < self._open_since + margin:
            return self._open_since + margin
        if verdict.zero_depth < _ZERO_BITS:
            return self._after_wide_zero(verdict, bits)
        if computed.undecided:
            return bits if self._goes_symbolic() else None
        if not computed.doubt or recipe.size > _MOST_SYMBOLIC_UNKNOWNS:
            return None
        with values.symbolic().in_small_fields():  # a warning can stand in for the proof
            return bits if self._goes_symbolic() else None

    def _after_wide_zero(self, verdict: _Verdict, bits: int) -> int:
        """A wide ball that holds zero is no sign of a zero: its terms may be huge, or lie on a branch cut."""
        if self._has_stalled(verdict.zero_depth, bits):
            return self._exact_or_refuse("a result does not get more accurate as the precision rises", bits)
        return max(bits + int(ZERO_MARGIN_BITS - verdict.zero_depth), _half_more(bits))

    def _has_stalled(self, accuracy: float, bits: int) -> bool:
        earlier, since = self._last_progress
        if abs(accuracy - earlier) >= _PROGRESS_BITS:
            self._last_progress = accuracy, bits
            return False
        return bits > 2 * since + ZERO_MARGIN_BITS

    def _exact_or_refuse(self, reason: str, bits: int) -> int:
        if self._goes_rational() or self._goes_symbolic():
            return bits
        raise PrecisionError(reason) from None

    def _goes_rational(self) -> bool:
        if self._asked_rationals:
            return False
        self._asked_rationals = True
        self._asked_symbols = self._go_exact(False)  # if rationals serve, there is nothing left to ask
        return self._asked_symbols

    def _goes_symbolic(self) -> bool:
        if self._asked_symbols:
            return False
        self._asked_symbols = True
        return self._go_exact(True)


def zero_margin(recipe: Recipe) -> int:
    """The further bits that are spent on a number before it is left open whether it is zero."""
    return ZERO_MARGIN_BITS + _MARGIN_PER_SCALE_BIT * recipe.scale_bits + _MARGIN_PER_UNKNOWN * recipe.size


def _half_more(bits: int) -> int:
    return bits + bits // 2


def as_far_as_the_data_go(attempt: Attempt, wanted: int, bits: int) -> tuple[Computed, int]:
    """Double the precision for as long as that gains anything."""
    best_accuracy, failures = -math.inf, 0
    while True:
        try:
            verdict = _Verdict.on(attempt(bits))
        except PrecisionError as failure:
            failures += 1
            if failures == _MOST_FAILURES_ON_UNCERTAIN_DATA:
                raise PrecisionError(
                    f"{failure}: the data are not accurate enough; try a lower degree"
                ) from None
        else:
            reached = min(verdict.accuracy, wanted)
            if (reached == wanted and not verdict.is_open) or reached < best_accuracy + _PROGRESS_BITS:
                return verdict.computed, bits
            best_accuracy = reached
        bits *= 2

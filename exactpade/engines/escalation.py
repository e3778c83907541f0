"""Raises the working precision until balls prove the digits that are wanted."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import acb, arb

from ..backends import values
from ..backends.precision import bits_for
from ..errors import PrecisionError
from ..formulas.evaluation import ZERO_MARGIN_BITS
from ..formulas.expressions import Origin
from ..limits import MAX_WORKING_DIGITS
from .recipe import Recipe

_SPARE_BITS = 24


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
    undecided: bool = False
    #: Whether roots came as a cluster, which only exact arithmetic can show to be one multiple root.
    clustered: bool = False


def accuracy(ball: Any) -> int:
    """Good bits, in the worse part of a complex number, of a ball that does not hold zero."""
    bits = int(ball.rel_accuracy_bits())
    if type(ball) is acb:
        return min([bits, *(int(x.rel_accuracy_bits()) for x in (ball.real, ball.imag) if not x.contains(0))])
    return bits


def _judge(computed: Computed) -> tuple[float, bool]:
    """The accuracy of the worst result that is not zero, and whether any may be zero."""
    worst, may_be_zero = math.inf, False
    for x in computed.results:
        if type(x) is arb or type(x) is acb:
            if not x.contains(0):
                worst = min(worst, accuracy(x))
            elif not x.is_finite():
                raise PrecisionError("a result is not finite at this precision")
            elif values.straddles_zero(x):
                may_be_zero = True
    return worst, may_be_zero


def escalate(
    attempt: Callable[[int], Computed],
    go_exact: Callable[[bool], bool],
    recipe: Recipe,
    wanted: int,
    bits: int,
) -> tuple[Computed, int]:
    """The first trial whose results have `wanted` bits each, starting at `bits`, and its precision.

    When balls cannot settle something, ``go_exact(symbolically)`` is asked to make later attempts exact:
    early if the data are rational, and as a last resort if they are not. Failing that, a result may still
    hold zero, but only a margin of precision beyond where all the others were proven. If the data are balls,
    the best that they allow is returned.
    """
    if recipe.origin & Origin.BALL:
        return as_far_as_the_data_go(attempt, wanted, bits)
    usual = wanted + 48 * recipe.size + 100
    untried = [False, True]
    others_proven_at = None
    while True:
        ceiling = wanted + ZERO_MARGIN_BITS
        try:
            computed = attempt(bits)
            worst, may_be_zero = _judge(computed)
        except PrecisionError as failure:
            ceiling += recipe.greatest_loss() if bits > usual else usual
            if _switch(go_exact, untried, rational=bits > usual, symbolic=bits >= ceiling):
                continue
            if bits >= ceiling:
                raise PrecisionError(f"{failure}{recipe.advice}") from None
            progress = getattr(failure, "progress", 0.0)
            bits = min(int(bits / progress * 1.1) + wanted if progress > 0.1 else 2 * bits, ceiling)
        else:
            if computed.clustered and _switch(go_exact, untried, rational=True, symbolic=False):
                continue
            if worst < wanted and computed.clustered:  # an m-fold root keeps one bit in m
                bits = int(bits * min(wanted / max(worst, 1), 8)) + bits // 16 + _SPARE_BITS
            elif worst < wanted:
                bits += int(wanted - worst) + _SPARE_BITS + (bits // 2 if may_be_zero or worst < 8 else 0)
            elif not (may_be_zero or computed.undecided):
                return computed, bits
            elif others_proven_at is None:
                others_proven_at, bits = bits, bits + bits // 2 + 64
            else:
                enough = others_proven_at + ZERO_MARGIN_BITS + 4 * recipe.scale_bits + 16 * recipe.size
                if _switch(go_exact, untried, rational=True, symbolic=computed.undecided and bits >= enough):
                    continue
                if bits >= enough:
                    return computed, bits
                bits = enough
        if bits > bits_for(MAX_WORKING_DIGITS):
            raise PrecisionError(
                f"the proof needs more than the limit of {MAX_WORKING_DIGITS} working digits"
            )


def _switch(go_exact: Callable[[bool], bool], untried: list[bool], *, rational: bool, symbolic: bool) -> bool:
    while untried and (symbolic if untried[0] else rational):
        if go_exact(untried.pop(0)):
            untried.clear()
            return True
    return False


def as_far_as_the_data_go(attempt: Callable[[int], Computed], wanted: int, bits: int) -> tuple[Computed, int]:
    best: tuple[Computed, int] | None = None
    best_accuracy, failures = -math.inf, 0
    while True:
        try:
            computed = attempt(bits)
            worst, may_be_zero = _judge(computed)
        except PrecisionError as failure:
            failures += 1
            if failures == 5:
                raise PrecisionError(
                    f"{failure}: the data are not accurate enough; try a lower degree"
                ) from None
        else:
            if worst >= wanted and not (may_be_zero or computed.undecided):
                return computed, bits
            if best is not None and min(worst, wanted) < best_accuracy + 2:
                return computed, bits
            best, best_accuracy = (computed, bits), min(worst, wanted)
        bits *= 2

"""A proven bound on the largest value of a function on an interval, by branch and bound."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from typing import Any

from flint import arb

from ...backends import values
from ...errors import NotApplicableError
from ...results.internals import short_text
from .approximant import UnboundedError

#: From the middle and the radius of a piece, a bound that holds all over it. It may raise `UnboundedError`.
PieceBound = Callable[[arb, arb], arb]

_SLACK = 1.01
_MOST_PIECES = 3000
_RESOLUTION = 100  # bits, beyond which a piece without a bound is not split


def refusal(point: arb, reason: object) -> NotApplicableError:
    return NotApplicableError(f"the error has no bound near t = {short_text(point)}: {reason}")


def located(at_point: Callable[[Any], arb]) -> Callable[[Any], arb]:
    """The same function, but refusing where it finds no bound."""

    def checked(point: Any) -> arb:
        try:
            return at_point(point)
        except UnboundedError as reason:
            raise refusal(point, reason) from None

    return checked


def supremum(bound: PieceBound, at_point: Callable[[arb], arb], low: arb, high: arb, enough: arb) -> arb:
    """Splits the worst piece until its bound is below `enough`, or within 1% of what holds at some point.

    Only the bounds on pieces go into the result. The others just say when to stop.
    """
    heap: list[tuple[float, int, arb, arb, Any]] = []
    ages = itertools.count(0, -1)  # the newest first, so that a pole is run down at once

    def add(middle: arb, radius: arb) -> None:
        try:
            found = bound(middle, radius).abs_upper()
            if not found.is_finite():
                raise UnboundedError("f has a pole or another singularity there")
            heapq.heappush(heap, (-values.log2_size(found), next(ages), middle, radius, found))
        except UnboundedError as reason:
            heapq.heappush(heap, (-math.inf, next(ages), middle, radius, reason))

    whole = (low + high) / 2
    whole_radius = ((high - low) / 2 + whole.rad()).abs_upper()
    add(whole.mid(), whole_radius)
    while True:
        _, _, middle, radius, worst = heap[0]
        if isinstance(worst, UnboundedError):
            scale = abs(middle).max(whole_radius * arb((1, -_RESOLUTION)))
            if radius < scale * arb((1, -_RESOLUTION)) or len(heap) > _MOST_PIECES:
                raise refusal(middle, worst)
        elif worst <= enough * _SLACK or len(heap) > _MOST_PIECES:
            return max(piece[-1] for piece in heap)
        else:
            enough = max(enough, at_point(middle).abs_upper())
        heapq.heappop(heap)
        for half in (middle - radius / 2, middle + radius / 2):
            add(half.mid(), (radius / 2 + half.rad()).abs_upper())

"""De la Vallée Poussin's lower bound, for functions that keep m Taylor coefficients.

Let r = N/D have degrees p' and q', no pole on the interval, and m coefficients of f at c. For any other such
function s of type (p, q), ``s − r`` is ``(t − c)^m`` times a quotient whose denominator keeps its sign, and
whose numerator has a degree of at most ``n = max(p + q', p' + q) − m``. Suppose that ``(f − r)/(t − c)^m``
alternates in sign at n + 2 points. If s were nearer to f at them all, that numerator would change sign n + 1
times. So the error of s is at least the least of r's errors at those points.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from flint import arb, ctx

from ...analysis.error_bound.approximant import Approximant
from ...backends import Ball
from ...backends.precision import digits_for
from ...formulas import expressions as ex
from ...formulas.expressions import Expr
from ...results.internals import ball_of
from ...results.rational import RationalFunction
from .peaks import highest_alternation
from .target import Target


def points_needed(wanted: tuple[int, int], attained: tuple[int, int], order: int) -> int:
    """The degree of a numerator that is zero is −1."""
    (p, q), (top, bottom) = wanted, attained
    degree = p if top < 0 else max(p + bottom, top + q)
    return max(degree - order + 2, 1)


def least_error(
    r: RationalFunction,
    target: Target,
    wanted: tuple[int, int],
    places: Sequence[Expr],
    bits: int,
    value_bits: int,
) -> arb:
    """A proven lower bound for the type. The caller has proven that r keeps the series and has no pole."""
    backend = Ball(digits_for(bits))
    with backend.context():
        approximant, usable = Approximant(r, backend), target.usable_type(*wanted)
        attained = approximant.top.degree(), approximant.bottom.degree()
        errors = _signed_errors(approximant, target, [*places, *_beside_zero(target, value_bits)], value_bits)
        peaks = [
            max(abs(x).abs_lower() for x in run) for _, run in groupby(errors, key=lambda x: bool(x > 0))
        ]
        count = points_needed(usable, attained, target.order)
        found = min(highest_alternation(peaks, count, lambda x: x)) if len(peaks) >= count else arb(0)
        return max(min(found, target.error_of_other_types(*wanted)), target.unavoidable_error)


def _beside_zero(target: Target, bits: int) -> list[Expr]:
    """A relative error may have a peak at the zero of f, where it is only a limit."""
    step = (target.grid[1] - target.grid[0]).min(1) * arb((1, -bits))
    return [
        ex.add(target.center, ex.number(side * step.mid().fmpq())) for side in (-1, 1) if target.zero_order
    ]


def _signed_errors(
    approximant: Approximant, target: Target, places: Sequence[Expr], value_bits: int
) -> list[arb]:
    """With the sign of ``(f − r)/(t − c)^m``, from left to right. A doubtful place is left out."""
    low, high = target.interval.low, target.interval.high
    found, last, bits = [], None, ctx.prec
    for t, point in sorted(((t, ball_of(t, bits)) for t in places), key=lambda pair: pair[1].mid()):
        is_inside = all(
            end is None or end is t or side * ball_of(ex.sub(t, end), bits) >= 0
            for side, end in ((1, low), (-1, high))
        )
        offset = point - approximant.center
        if not is_inside or (last is not None and not point > last) or (target.order and offset.contains(0)):
            continue
        value = target.enclosure(t, value_bits, target.floor)
        error = value - approximant.top(offset) / approximant.bottom(offset)
        error /= abs(value) if target.relative else 1
        if type(error) is arb and not error.contains(0):
            found.append(-error if target.order % 2 and offset < 0 else error)
            last = point
    return found

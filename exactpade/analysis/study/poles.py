"""Counts spurious poles on the interval, if possible without finding all the complex roots."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import acb, arb, arb_poly

from ...backends import Ball
from ...backends.precision import digits_for, flint_precision
from ...errors import PrecisionError
from ...functions.results import RationalFunction
from ..held import ball_of
from ..spurious import spurious_poles
from ..spurious.detection import _unexplained
from ..spurious.regions import BITS, region_of
from .plan import Plan

_DEEPEST = 48  # halvings, after which roots count as a cluster
_LOCATING_STEPS = 16


def count_spurious(plan: Plan, r: RationalFunction) -> int:
    """What `spurious_poles` finds, with multiplicities."""
    try:
        poles = _real_poles(plan, r)
    except PrecisionError:
        return sum(p.multiplicity for p in spurious_poles(r, plan.source, plan.interval, artefacts=False))
    with flint_precision(BITS):
        center = acb(ball_of(plan.center, BITS)).mid()
        return len(_unexplained(poles, center, [], plan.source, region_of(plan.interval)))


def _real_poles(plan: Plan, r: RationalFunction) -> list[acb]:
    stored = r._engine.form
    balls = Ball(digits_for((stored.backend.bits or 0) + 8 * stored.size + 128))
    with balls.context():
        quotient = stored.converted(balls).quotient()
        numbers = quotient.denominator, quotient.center
        if not all(map(balls.is_real, numbers)) or getattr(stored, "degenerate", False):
            raise PrecisionError("the poles are not those of a real denominator")
        a, b = (ball_of(end, balls.bits) for end in plan.interval)
        mapped = arb_poly([c.real for c in numbers[0]])(arb_poly([a - numbers[1][0].real, b - a]))
        return [acb(a + (b - a) * share).mid() for share in _roots_in_unit_interval(mapped, _DEEPEST)]


def _roots_in_unit_interval(polynomial: arb_poly, depth: int) -> list[Any]:
    """Descartes's rule of signs, with bisection. Raises `PrecisionError` if it cannot separate the roots."""
    # The positive roots of this one stand for those between 0 and 1.
    tests = arb_poly(polynomial.coeffs()[::-1])(arb_poly([1, 1])).coeffs()
    if not depth or tests[0].contains(0) or polynomial[0].contains(0):
        raise PrecisionError("the roots cannot be separated")
    # An unknown sign counts as two changes, which it may hide.
    signs = [1 if c > 0 else -1 if c < 0 else 0 for c in tests]
    changes = sum(x != y for x, y in pairwise(signs))
    if changes < 2:
        return [_located(polynomial)] if changes else []
    halves = [polynomial(arb_poly([half / 2, 0.5])) for half in (0, 1)]
    return [(half + x) / 2 for half in (0, 1) for x in _roots_in_unit_interval(halves[half], depth - 1)]


def _located(polynomial: arb_poly) -> arb:
    low, rising = arb(0), polynomial[0] < 0
    for step in range(1, _LOCATING_STEPS):
        middle = low + 2.0**-step
        low = middle if (polynomial(middle) < 0) == rising else low
    return low + 2.0**-_LOCATING_STEPS

"""Counts spurious poles on the interval, if possible without finding all the complex roots."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import acb, acb_poly, arb, arb_poly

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
_LOCATING_STEPS, _NEWTON_STEPS = 16, 5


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
        if getattr(stored, "degenerate", False):
            raise PrecisionError("the denominator may share a root with the numerator")
        a, b = (ball_of(end, balls.bits) for end in plan.interval)
        mapped = acb_poly(list(quotient.denominator))(acb_poly([a - quotient.center[0], b - a]))
        shares = _roots_in_unit_interval(arb_poly([c.real for c in mapped.coeffs()]), _DEEPEST)
        if not all(c.imag.is_zero() for c in mapped.coeffs()):
            shares = [z for x in shares if (z := _polished(mapped, x)) is not None]
        return [acb(a + (b - a) * share).mid() for share in shares]


def _polished(polynomial: acb_poly, start: arb) -> acb | None:
    """A root on the line is one of the real part too. Newton's method tells whether `start` is such a one."""
    slope, z = polynomial.derivative(), acb(start)
    for _ in range(_NEWTON_STEPS):
        z = (z - polynomial(z) / slope(z)).mid()
    return z if abs(z - start) < 2.0 ** (3 - _LOCATING_STEPS) else None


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

"""Real roots without the complex ones."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import arb, arb_poly

from ...errors import PrecisionError

LOCATING_STEPS = 16  # bisections, after a root is isolated


def roots_in_unit_interval(polynomial: arb_poly, depth: int) -> list[Any]:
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
    return [(half + x) / 2 for half in (0, 1) for x in roots_in_unit_interval(halves[half], depth - 1)]


def _located(polynomial: arb_poly) -> arb:
    low, rising = arb(0), polynomial[0] < 0
    for step in range(1, LOCATING_STEPS):
        middle = low + 2.0**-step
        low = middle if (polynomial(middle) < 0) == rising else low
    return low + 2.0**-LOCATING_STEPS

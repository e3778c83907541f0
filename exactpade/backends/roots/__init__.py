"""Rigorous enclosures of the roots of a polynomial with ball coefficients.

FLINT's own finder needs a squarefree polynomial, stalls on tight clusters and is slow when roots crowd a
curve. Here `secular` finds the roots to the accuracy of floats, `aberth` refines them and opens up clusters,
and `discs` proves the result. Only that last step has to be rigorous.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import arb, ctx

from ...errors import PrecisionError
from ..precision import flint_precision
from .aberth import refine, restart_clusters, starting_points
from .discs import Discs
from .points import Polynomial
from .secular import approach

_FIRST_REFINEMENT_BITS = 70  # one step makes twice this of a float's accuracy
_SPARE_BITS = 32


def enclose_roots(coefficients: list[Any], enough_bits: int | None = None) -> list[tuple[Any, int]]:
    """Balls, each with the number of roots that it holds, in no particular order.

    A root that is proven real comes as an `arb`. Roots that the precision cannot separate share a ball.
    If every root is isolated, they are refined only until they have `enough_bits`, with some to spare.
    """
    if coefficients[-1].contains(0) or not all(c.is_finite() for c in coefficients):
        raise PrecisionError("the leading coefficient cannot be told from zero, so the roots are unbounded")
    at_zero = next(power for power, c in enumerate(coefficients) if not c.is_zero())
    found: list[tuple[Any, int]] = [(arb(0), at_zero)] if at_zero else []
    coefficients = coefficients[at_zero:]
    if len(coefficients) == 2:
        found.append((-coefficients[0] / coefficients[1], 1))
    elif len(coefficients) > 2:
        found += _enclose(coefficients, enough_bits)
    return found


def _enclose(coefficients: list[Any], enough_bits: int | None) -> list[tuple[Any, int]]:
    polynomial = Polynomial(coefficients)
    accuracy = max((c.rel_accuracy_bits() for c in coefficients if not c.is_exact()), default=ctx.prec)
    # Rectangular balls widen by half a bit at each step of Horner's rule.
    guard = polynomial.degree // 2 + _SPARE_BITS
    final_bits = min(max(accuracy, 32), ctx.prec) + guard
    middle = Polynomial([c.mid() for c in coefficients])
    start = approach(middle, starting_points([c.abs_upper() for c in coefficients]), final_bits)
    points = start.points
    if enough_bits and start.isolated:
        # What is computed from an ill-conditioned root, such as a residue, loses as much again.
        again = max(start.loss - guard, 0)
        final_bits = min(final_bits, enough_bits + start.loss + again + _SPARE_BITS)
    precisions = _doubling_precisions(start.loss, final_bits)
    for before, bits in pairwise([precisions[0], *precisions]):
        with flint_precision(before):
            clusters = [] if start.isolated else Discs(middle.rounded(), points).groups
        with flint_precision(bits):
            rounded = middle.rounded()
            restart_clusters(rounded, points, clusters)
            refine(rounded, points, start.isolated)
    with flint_precision(final_bits):
        discs = Discs(polynomial, points)
        if len(discs.groups) < polynomial.degree:
            restart_clusters(polynomial, points, discs.groups)
            discs = Discs(polynomial, points)
        return discs.enclosures()


def _doubling_precisions(loss: int, final_bits: int) -> list[int]:
    """Precisions up to `final_bits` that double the bits which are left after the `loss`."""
    precisions, left = [final_bits], final_bits - loss
    while (left := left // 2) >= _FIRST_REFINEMENT_BITS:
        precisions.append(loss + left)
    return precisions[::-1]

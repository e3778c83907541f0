"""Deciding whether a polynomial in generators is zero: by proof, or not at all."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_mpoly

from ...errors import LimitError, PrecisionError
from ..precision import flint_precision
from .algebraic import GAUSSIAN
from .element import PROOF_PRECISIONS, Element, Symbolic, as_element, generators_of
from .fields import X
from .rings import Generator, Ring


def vanishes(ring: Ring, polynomial: fmpq_mpoly, rewrite: Callable[[Generator], Element]) -> bool:
    """Whether a reduced polynomial is zero. Raises `PrecisionError` rather than guess.

    `rewrite` gives each generator in a form that shows its relations to the others.
    """
    if polynomial.is_zero():
        return True
    used = ring.used(polynomial)
    if ring.field.degree == len(used) == 1 and used[0].name == "root":
        return False  # it is reduced by the root's minimal polynomial
    if _are_independent(used) or _excludes_zero(ring, polynomial, PROOF_PRECISIONS[0], 0):
        return False
    if _vanishes_with_its_norm(ring, polynomial):
        return True
    try:
        rewritten = ring.substitute(polynomial, rewrite, as_element)
    except LimitError:
        pass
    else:
        if not isinstance(rewritten, Symbolic):
            return bool(rewritten == 0)
        if _are_independent(rewritten.generators(numerator_only=True)):
            return False
    if any(_excludes_zero(ring, polynomial, bits, n) for n, bits in enumerate(PROOF_PRECISIONS) if n):
        return False
    raise PrecisionError(
        "cannot prove whether a number is zero: it is extremely small, and no known relation between its "
        "terms makes it vanish; write the data in a simpler form, or pass digits="
    )


def _are_independent(generators: list[Generator]) -> bool:
    """Whether no polynomial relates them: parameters, and one number that Lindemann proved transcendental."""
    numbers = [g for g in generators if g.name != "parameter"]
    return len(numbers) <= 1 and all(
        g.name == "pi" or (g.name in ("exp", "log", "sin", "cos") and not generators_of(g.argument))
        for g in numbers
    )


def _excludes_zero(ring: Ring, polynomial: fmpq_mpoly, bits: int, sample: int) -> bool:
    with flint_precision(bits):
        value = ring.ball(polynomial, sample)
    return bool(value.is_finite() and not value.contains(0))


def _vanishes_with_its_norm(ring: Ring, polynomial: fmpq_mpoly) -> bool:
    """A root's polynomial may split over Q(i). Then p + iq is zero if p² + q² is and p - iq is not."""
    if ring.field.atoms != GAUSSIAN.atoms or any(g.name != "root" for g in ring.used(polynomial)):
        return False
    partner = polynomial.compose(*ring.context.gens()[:-1], ring.from_field(-X))
    return ring.reduced(polynomial * partner).is_zero() and _excludes_zero(
        ring, partner, PROOF_PRECISIONS[-1], 0
    )

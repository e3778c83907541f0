"""Deciding whether an element is zero: by proof, or not at all."""

from __future__ import annotations

from flint import fmpq_mpoly

from ...errors import LimitError, PrecisionError
from ..precision import flint_precision
from .balls import PROOF_PRECISIONS, ball, polynomial_ball
from .circular import through_exponentials
from .element import GAUSSIAN, Algebraic, Element, Formal, Symbolic, as_element, generators_of, reduced
from .fields import X
from .rings import Generator, Ring
from .structure import substitute


def is_zero(x: Element) -> bool:
    """Whether `x` is zero; with parameters, identically zero. Raises `PrecisionError` rather than guess."""
    if isinstance(x, Formal):
        return vanishes(x.ring, x.numerator_terms)
    return not isinstance(x, Algebraic) and bool(as_element(x) == 0)


def equal(x: Element, y: Element) -> bool:
    """Whether ``x - y`` is zero; without building a field for both when balls tell them apart."""
    if not any(g.parameters for z in (x, y) for g in generators_of(z)):
        with flint_precision(PROOF_PRECISIONS[0]):
            if not ball(x).overlaps(ball(y)):
                return False
    return is_zero(x - y)


def vanishes(ring: Ring, polynomial: fmpq_mpoly) -> bool:
    """`is_zero` for a reduced polynomial."""
    if polynomial.is_zero():
        return True
    used = ring.used(polynomial)
    if ring.field.degree == len(used) == 1 and used[0].name == "root":
        return False  # it is reduced by the root's minimal polynomial
    if are_independent(used) or _excludes_zero(ring, polynomial, PROOF_PRECISIONS[0], 0):
        return False
    if _vanishes_with_its_norm(ring, polynomial):
        return True
    try:
        rewritten = substitute(ring, polynomial, through_exponentials, as_element)
    except LimitError:
        pass
    else:
        if not isinstance(rewritten, Formal):
            return not isinstance(rewritten, Symbolic) and bool(rewritten == 0)
        if are_independent(rewritten.ring.used(rewritten.numerator_terms)):
            return False
    if any(_excludes_zero(ring, polynomial, bits, n) for n, bits in enumerate(PROOF_PRECISIONS) if n):
        return False
    raise PrecisionError(
        "cannot prove whether a number is zero: it is extremely small, and no known relation between its "
        "terms makes it vanish; write the data in a simpler form, or pass digits="
    )


def are_independent(generators: list[Generator]) -> bool:
    """Whether no polynomial relates them: parameters, and one number that Lindemann proved transcendental."""
    numbers = [g for g in generators if g.name != "parameter"]
    return len(numbers) <= 1 and all(
        g.name == "pi" or (g.name in ("exp", "log", "sin", "cos") and not isinstance(g.argument, Formal))
        for g in numbers
    )


def _excludes_zero(ring: Ring, polynomial: fmpq_mpoly, bits: int, sample: int) -> bool:
    with flint_precision(bits):
        value = polynomial_ball(ring, polynomial, sample)
    return bool(value.is_finite() and not value.contains(0))


def _vanishes_with_its_norm(ring: Ring, polynomial: fmpq_mpoly) -> bool:
    """A root's polynomial may split over Q(i). Then p + iq is zero if p² + q² is and p - iq is not."""
    if ring.field.atoms != GAUSSIAN.atoms or any(g.name != "root" for g in ring.used(polynomial)):
        return False
    partner = polynomial.compose(*ring.context.gens()[:-1], ring.from_field(-X))
    return reduced(polynomial * partner, ring).is_zero() and _excludes_zero(
        ring, partner, PROOF_PRECISIONS[-1], 0
    )

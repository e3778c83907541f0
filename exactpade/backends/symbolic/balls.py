"""Conjugates, proofs that a number is real, and the enclosures that rest on those proofs."""

from __future__ import annotations

from flint import acb, arb, ctx

from ...errors import ExactPadeError, InputError
from ..precision import flint_precision
from .algebraic import Algebraic
from .element import PROOF_PRECISIONS, Element, Symbolic, as_element, ball, parameters
from .formal import Formal, from_generator
from .radicals import conjugate_algebraic
from .rings import Generator


def conjugate(x: Element) -> Element:
    """The complex conjugate. A parameter counts as real, and is refused if SymPy knows that it is not."""
    if not isinstance(x, Formal):
        return conjugate_algebraic(as_element(x))
    top, bottom = (x.ring.substitute(part, _conjugate_generator, conjugate_algebraic) for part in x.parts)
    return top / bottom


def _conjugate_generator(generator: Generator) -> Element:
    own = from_generator(generator)
    with flint_precision(PROOF_PRECISIONS[0]):
        if not generator.parameters and ball(own).imag.is_zero():
            return own
    return generator.conjugate()


def enclose(x: Element) -> arb | acb:
    """A ball around `x` at FLINT's current precision: an ``arb`` if `x` is known to be real."""
    x = as_element(x)
    if free := parameters(x):
        raise InputError(f"a number is needed, but {', '.join(sorted(map(str, free)))} has no value")
    target, guard = ctx.prec, 32
    while True:  # large coefficients cancel
        with flint_precision(target + guard):
            value = tight_ball(x)
        if value.rel_accuracy_bits() >= target or guard > max(target, _guard_limit(x)):
            return +value.real if value.imag.is_zero() else +value
        guard *= 4


def _guard_limit(x: Element) -> int:
    return 2**20 if isinstance(x, Algebraic) else 2048  # only a formal element can be a hidden zero


def tight_ball(x: Element, sample: int = 0) -> acb:
    """Like `ball`, with no imaginary part if `x` is provably real: on a branch cut that matters."""
    value = ball(x, sample)
    if (
        isinstance(x, Symbolic)
        and not value.imag.is_zero()
        and value.imag.contains(0)
        and _is_self_conjugate(x)
    ):
        return acb(value.real)
    return value


def is_real(x: Element) -> bool:
    """Whether `x` is proved to be a real number. With parameters it is not."""
    with flint_precision(PROOF_PRECISIONS[0]):
        return not parameters(x) and bool(tight_ball(x).imag.is_zero())


def _is_self_conjugate(x: Symbolic) -> bool:
    if isinstance(x, Algebraic):
        return x.is_real()
    if parameters(x):
        return False
    try:
        difference = conjugate(x) - x
    except ExactPadeError:
        return False
    return not isinstance(difference, Symbolic) and bool(difference == 0)

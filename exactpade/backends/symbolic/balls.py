"""Rigorous enclosures."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx, fmpq_mpoly

from ...errors import ExactPadeError, InputError, PrecisionError
from ..pair import ComplexPair
from ..precision import flint_precision
from .element import Algebraic, Element, Formal, Symbolic, as_element, parameters
from .isolation import real_root_count, root_balls
from .leaves import sample_ball
from .rings import Generator, Ring
from .structure import identify

PROOF_PRECISIONS = (128, 1024, 4096)

_SPECIAL: dict[str, Callable[[acb], acb]] = {
    "airyai": lambda z: z.airy_ai(),
    "airybi": lambda z: z.airy_bi(),
    "airyaiprime": lambda z: z.airy_ai(derivative=1),
    "airybiprime": lambda z: z.airy_bi(derivative=1),
    "abs": lambda z: acb(abs(z)),
}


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


def ball(x: Element, sample: int = 0) -> acb:
    """A ball around `x`, its parameters taking their values of that sample."""
    if isinstance(x, Algebraic):
        return x.field.enclose(x.polynomial)
    if isinstance(x, Formal):
        return polynomial_ball(x.ring, x.numerator_terms, sample) / polynomial_ball(
            x.ring, x.denominator_terms, sample
        )
    return acb(x.real, x.imag) if isinstance(x, ComplexPair) else acb(x)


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


def real_sign(x: Element) -> int:
    """The sign of a real, non-zero element."""
    for bits in (*PROOF_PRECISIONS, *((2**15, 2**20) if isinstance(x, Algebraic) else ())):
        with flint_precision(bits):
            value = ball(x).real
        if not value.contains(0) and value.is_finite():
            return 1 if value > 0 else -1
    raise PrecisionError("cannot decide the sign of a number that is extremely close to zero; pass digits=")


def _is_self_conjugate(x: Element) -> bool:
    from .conjugation import conjugate

    if isinstance(x, Algebraic) and not all(atom.is_real or atom.is_cyclotomic for atom in x.field.atoms):
        minimal, index = identify(x)
        return index < real_root_count(minimal)
    try:
        difference = x if parameters(x) else conjugate(x) - x
    except ExactPadeError:
        return False
    return not isinstance(difference, Symbolic) and bool(difference == 0)


def polynomial_ball(ring: Ring, polynomial: fmpq_mpoly, sample: int) -> acb:
    used = ring.used(polynomial)
    values = [_generator_ball(g, sample, ctx.prec) if g in used else None for g in ring.generators]
    values.append(ring.field.ball())
    powers: dict[tuple[int, int], acb] = {}
    result = acb(0)
    for exponents, coefficient in polynomial.terms():
        term = acb(coefficient)
        for place in enumerate(exponents):
            if place[1]:
                if place not in powers:
                    powers[place] = values[place[0]] ** place[1]
                term *= powers[place]
        result += term
    return result


@lru_cache(maxsize=1024)
def _generator_ball(generator: Generator, sample: int, bits: int) -> acb:
    name, detail = generator.name, generator.detail
    with flint_precision(bits):
        if name == "parameter":
            return sample_ball(generator, sample)
        if name == "pi":
            return acb.pi()
        if name == "stieltjes":
            return acb(acb.stieltjes(detail).real)
        if name == "root":
            return root_balls(detail[0])[detail[1]]
        z = tight_ball(generator.argument, sample)
        if name == "exp":
            return (z * generator.scale).exp()
        if name == "radical":
            return ball(detail, sample) * z.root(int(generator.scale.q))
        if name in ("zeta", "polygamma") and not abs(z) < 2**20:
            return acb("nan", "nan")  # Arb's cost grows with the argument
        if name == "polygamma":
            return z.polygamma(detail)
        return _SPECIAL[name](z) if name in _SPECIAL else getattr(z, name)()

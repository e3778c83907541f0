"""`Formal`: quotients of polynomials in generators, and their arithmetic."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from functools import reduce
from typing import Any

from flint import acb, fmpq, fmpq_mpoly

from ...errors import PrecisionError
from .algebraic import from_field, in_field, own_field
from .bounds import MAX_GENERATOR_POWER, MAX_NUMBER_BITS, MAX_POLYNOMIAL_TERMS, require
from .element import OPERANDS, REAL_RATIONALS, ZERO, Element, Symbolic, content, key_of, signed_gcd
from .fields import RATIONALS
from .rings import Factors, Generator, Ring, join_rings, multiply, ring_of, transfer
from .zero_test import vanishes

# Euclid's algorithm over a number field is cheap up to this product of its degree and the polynomials'.
_MAX_EUCLID_SIZE = 48


class Formal(Symbolic):
    """A quotient of polynomials in which some generator occurs. The denominator is monic and not zero."""

    __slots__ = ("denominator_terms", "numerator_terms", "ring")

    def __init__(self, ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.ring = ring
        self.numerator_terms = numerator
        self.denominator_terms = denominator

    @property
    def parts(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        return self.numerator_terms, self.denominator_terms

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, OPERANDS):
            return NotImplemented
        ring = join_rings(self.ring, _own_ring(other))
        (a, b), (c, d) = in_ring(self, ring), in_ring(other, ring)
        if b == d:
            return from_ring(ring, a + c, b)
        own_b, own_d = _cancel(b, d)
        top = multiply(a, own_d) + multiply(c, own_b)
        return from_ring(ring, top, multiply(b, own_d), coprime=own_b is b)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, REAL_RATIONALS):
            return Formal(self.ring, self.numerator_terms * other, self.denominator_terms) if other else ZERO
        if not isinstance(other, OPERANDS):
            return NotImplemented
        ring = join_rings(self.ring, _own_ring(other))
        (a, b), (c, d) = in_ring(self, ring), in_ring(other, ring)
        (a, d), (c, b) = _cancel(a, d), _cancel(c, b)
        return from_ring(ring, multiply(a, c), multiply(b, d), coprime=True)

    __radd__, __rmul__ = __add__, __mul__

    def __bool__(self) -> bool:
        return not vanishes(self.ring, self.numerator_terms, rewritten)

    def inverse(self) -> Element:
        if not self:
            raise ZeroDivisionError("division by zero")
        return from_ring(self.ring, self.denominator_terms, self.numerator_terms, coprime=True)

    def ball(self, sample: int) -> acb:
        return self.ring.ball(self.numerator_terms, sample) / self.ring.ball(self.denominator_terms, sample)

    def content(self) -> fmpq:
        return signed_gcd([content(c) for c, _ in self.ring.terms(self.numerator_terms)])

    def key(self) -> str:
        def term_key(coefficient: Element, factors: Factors) -> tuple[Any, ...]:
            return key_of(coefficient), [(g.key, str(g.scale * e)) for g, e in factors]

        return "/".join(str([term_key(*term) for term in self.ring.terms(part)]) for part in self.parts)

    def generators(self, *, numerator_only: bool = False) -> list[Generator]:
        return self.ring.used(self.numerator_terms) if numerator_only else self.ring.used(*self.parts)

    def _sympy_(self) -> Any:
        ring, (top, bottom) = self.ring, self.parts
        if len(bottom) > 1:
            common = abs(signed_gcd([content(c) for part in self.parts for c, _ in ring.terms(part)]))
            top, bottom = top / common, bottom / common
        return ring.to_sympy(top) / ring.to_sympy(bottom)


def _own_ring(x: Element) -> Ring:
    return x.ring if isinstance(x, Formal) else ring_of(own_field(x), ())


def common_ring(elements: Iterable[Element]) -> Ring:
    return reduce(join_rings, dict.fromkeys(map(_own_ring, elements)))


def in_ring(x: Element, ring: Ring) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Numerator and denominator in a ring that the element's own was joined into."""
    if not isinstance(x, Formal):
        return ring.from_field(in_field(x, ring.field)), ring.one
    if x.ring is ring:
        return x.parts
    top, bottom = (transfer(p, x.ring, ring) % ring.modulus for p in x.parts)
    return top, bottom


def from_generator(generator: Generator) -> Formal:
    rings = tuple(dict.fromkeys(map(_own_ring, generator.relation)))
    generator = dataclasses.replace(generator, relation_rings=rings)
    ring = reduce(join_rings, rings, ring_of(RATIONALS, (generator,)))
    position = [g.key for g in ring.generators].index(generator.key)
    ratio = generator.scale / ring.generators[position].scale  # a finer root may be left over in `rings`
    return Formal(ring, ring.context.gen(position) ** int(ratio), ring.one)


def rewritten(generator: Generator) -> Element:
    """The generator as the zero test wants it: through exponentials where it has such a form."""
    value = generator.through_exponentials()
    return from_generator(generator) if value is None else value


def from_ring(ring: Ring, top: fmpq_mpoly, bottom: fmpq_mpoly, *, coprime: bool = False) -> Element:
    """The quotient in normal form. The caller has proved that `bottom` is not zero."""
    if ring.relations:
        top, bottom, coprime = ring.reduced(top), ring.reduced(bottom), False
        if bottom.is_zero():  # as (sqrt(a^2) - a)(sqrt(a^2) + a) is
            raise PrecisionError("a divisor vanishes for a whole range of the parameters; give them values")
    if top.is_zero():
        return ZERO
    _require_small(top)
    _require_small(bottom)
    if bottom.degrees()[-1] > 0:
        top, bottom = _cancel_over_field(ring, top, bottom)
    if not coprime:
        top, bottom = _cancel(top, bottom)
    if (leading := bottom.leading_coefficient()) != 1:
        top, bottom = top / leading, bottom / leading
    if top.monomial(0)[:-1] == bottom.monomial(0)[:-1]:
        ratio = ring.leading_coefficient(top)
        if ring.from_field(ratio) * bottom % ring.modulus == top:
            return from_field(ring.field, ratio)
    return Formal(ring, top, bottom)


def _require_small(polynomial: fmpq_mpoly) -> None:
    count = len(polynomial)
    require(count <= MAX_POLYNOMIAL_TERMS, "expressions with too many terms")
    require(max(polynomial.degrees()) <= MAX_GENERATOR_POWER, "enormous powers")
    height = max(polynomial.coefficient(i).height_bits() for i in (0, count // 2, count - 1))
    require(count * height <= 4 * MAX_NUMBER_BITS, "expressions with enormous coefficients")


def _cancel(first: fmpq_mpoly, second: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if first.is_constant() or second.is_constant():
        return first, second
    common = first.gcd(second)
    return (first, second) if common.is_one() else (first / common, second / common)


def _cancel_over_field(ring: Ring, top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Make `bottom` monic over the field and, where it is cheap, cancel factors that only the field shows."""
    field, used = ring.field, ring.used(top, bottom)
    degree = max(*top.degrees()[:-1], *bottom.degrees()[:-1], 0)
    if len(used) == 1 and not used[0].relation and degree * field.degree <= _MAX_EUCLID_SIZE:
        common, rest = _monic(ring, bottom), top
        while not (rest := _divide(ring, rest, common)[1]).is_zero():
            common, rest = _monic(ring, rest), common
        top, bottom = _divide(ring, top, common)[0], _divide(ring, bottom, common)[0]
    scale = ring.from_field(field.inverse(ring.leading_coefficient(bottom)))
    return top * scale % ring.modulus, bottom * scale % ring.modulus


def _monic(ring: Ring, polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return (
        polynomial * ring.from_field(ring.field.inverse(ring.leading_coefficient(polynomial))) % ring.modulus
    )


def _divide(ring: Ring, dividend: fmpq_mpoly, monic: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    quotient, remainder = divmod(dividend, monic)
    return quotient % ring.modulus, remainder % ring.modulus


def single_term(x: Element) -> tuple[Element, Factors] | None:
    """The coefficient and the powers, of either sign, if `x` is one term."""
    if not isinstance(x, Formal):
        return x, []
    if len(x.denominator_terms) > 1 or len(x.numerator_terms) > x.ring.field.degree:
        return None
    (coefficient, above), *others = x.ring.terms(x.numerator_terms)
    below = x.ring.terms(x.denominator_terms)[0][1]
    return None if others else (coefficient, above + [(g, -e) for g, e in below])


def multiple_of(x: Element, name: str) -> tuple[Element, Any] | None:
    """The coefficient and the generator, if `x` is an algebraic multiple of one generator of that name."""
    match single_term(x):
        case (coefficient, [(generator, 1)]) if generator.name == name:
            return coefficient, generator
    return None

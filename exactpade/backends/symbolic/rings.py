"""Polynomial rings in formal generators over a number field."""

from __future__ import annotations

import dataclasses
import hashlib
import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from flint import acb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ..precision import flint_precision
from .algebraic import from_field
from .bounds import MAX_GENERATOR_POWER, MAX_GENERATORS, MAX_TERM_PRODUCTS, require
from .element import ONE, Element, integer_power, to_sympy, total
from .fields import NumberField, embedding, join_fields

Factors = list[tuple["Generator", int]]


@dataclasses.dataclass(frozen=True)
class Generator:
    """A number that arithmetic treats as an indeterminate, such as pi, log 2 or a parameter.

    Each kind is a subclass that knows its own mathematics, so the arithmetic needs to know none of it.
    Generators with one `key` are powers of one number, with the exponent `scale`: exp(1/2) and exp(1/3) are
    joined as powers of exp(1/6). The `relation` holds the coefficients of the generator's `equation`.
    """

    name: str
    key: str
    scale: fmpq = dataclasses.field(default_factory=lambda: ONE)
    relation_key: str = ""
    relation: tuple[Element, ...] = dataclasses.field(default=(), compare=False)
    argument: Element = dataclasses.field(default=None, compare=False)
    depth: int = dataclasses.field(default=0, compare=False)  # of the nest of generators in the argument
    parameters: frozenset[Any] = dataclasses.field(default=frozenset(), compare=False)
    # The rings of the relation. Compared, so that no cached ring holds a relation it cannot express.
    relation_rings: tuple[Ring, ...] = ()

    def ball(self, sample: int) -> acb:
        """An enclosure at FLINT's current precision, the parameters taking their values of that sample."""
        raise NotImplementedError

    def sympy_power(self, exponent: int) -> Any:
        raise NotImplementedError

    def conjugate(self) -> Element:
        """The complex conjugate. It is not asked of a generator whose ball is real."""
        raise NotImplementedError

    def through_exponentials(self) -> Element | None:
        """The same number in exponentials and logarithms, if it has another form in those."""
        return None

    def equation(self, variable: fmpq_mpoly, ring: Ring) -> fmpq_mpoly | None:
        """A polynomial of the ring that vanishes and is monic in `variable`, which is this generator."""
        return None


def digest(text: str) -> str:
    """A short stand-in for a long key."""
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


class Ring:
    """Q[generators, theta] in lexical order. Deeper generators come first, so relations reduce in turn."""

    def __init__(self, field: NumberField, generators: tuple[Generator, ...]) -> None:
        self.field = field
        self.generators = generators
        self.context = fmpq_mpoly_ctx.get(("x", len(generators) + 1), "lex")
        self.one = self.context.constant(1)
        self.modulus = self.from_field(field.modulus)

    @cached_property
    def relations(self) -> list[fmpq_mpoly]:
        equations = [g.equation(x, self) for g, x in zip(self.generators, self.context.gens(), strict=False)]
        return [p for p in equations if p is not None] + ([self.modulus] if self.field.degree > 1 else [])

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for relation in self.relations:
            polynomial %= relation
        return polynomial

    def from_field(self, element: fmpq_poly) -> fmpq_mpoly:
        monomial = (0,) * len(self.generators)
        return self.context.from_dict({(*monomial, k): c for k, c in enumerate(element.coeffs()) if c != 0})

    def terms(self, polynomial: fmpq_mpoly) -> list[tuple[Element, Factors]]:
        """Each term as an algebraic coefficient and powers of generators, the leading one first."""
        coefficients: dict[tuple[int, ...], fmpq_poly] = {}
        for exponents, coefficient in polynomial.terms():
            monomial = tuple(map(int, exponents[:-1]))
            coefficients.setdefault(monomial, fmpq_poly())[int(exponents[-1])] = coefficient
        return [
            (from_field(self.field, c), [(g, e) for g, e in zip(self.generators, monomial, strict=True) if e])
            for monomial, c in coefficients.items()
        ]

    def leading_coefficient(self, polynomial: fmpq_mpoly) -> fmpq_poly:
        result, leading = fmpq_poly(), polynomial.monomial(0)[:-1]
        for i in range(min(len(polynomial), self.field.degree)):
            exponents = polynomial.monomial(i)
            if exponents[:-1] == leading:
                result[int(exponents[-1])] = polynomial.coefficient(i)
        return result

    def used(self, *polynomials: fmpq_mpoly) -> list[Generator]:
        degrees = [polynomial.degrees() for polynomial in polynomials]
        return [g for i, g in enumerate(self.generators) if any(d[i] > 0 for d in degrees)]

    def substitute(
        self,
        polynomial: fmpq_mpoly,
        value: Callable[[Generator], Element],
        number: Callable[[Element], Element],
    ) -> Element:
        """The polynomial with its generators mapped by `value` and its coefficients by `number`."""
        values = {g: value(g) for g in self.used(polynomial)}
        return total(
            math.prod((integer_power(values[g], e) for g, e in factors), start=number(coefficient))
            for coefficient, factors in self.terms(polynomial)
        )

    def ball(self, polynomial: fmpq_mpoly, sample: int) -> acb:
        used = self.used(polynomial)
        values = [_generator_ball(g, sample, ctx.prec) if g in used else None for g in self.generators]
        values.append(self.field.ball())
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

    def to_sympy(self, polynomial: fmpq_mpoly) -> Any:
        import sympy

        return sympy.Add(
            *(
                sympy.Mul(to_sympy(c), *(_sympy_power(g, e) for g, e in factors))
                for c, factors in self.terms(polynomial)
            )
        )


@lru_cache(maxsize=1024)
def _generator_ball(generator: Generator, sample: int, bits: int) -> acb:
    with flint_precision(bits):
        return generator.ball(sample)


@lru_cache(maxsize=4096)
def _sympy_power(generator: Generator, exponent: int) -> Any:
    return generator.sympy_power(exponent)


def multiply(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    require(len(first) * len(second) <= MAX_TERM_PRODUCTS // 10, "expressions with too many terms")
    return first * second


@lru_cache(maxsize=1024)
def ring_of(field: NumberField, generators: tuple[Generator, ...]) -> Ring:
    require(len(generators) <= MAX_GENERATORS, f"more than {MAX_GENERATORS} parameters and transcendentals")
    return Ring(field, generators)


@lru_cache(maxsize=1024)
def join_rings(first: Ring, second: Ring) -> Ring:
    merged = {g.key: g for g in first.generators}
    for new in second.generators:
        old = merged.get(new.key, new)
        scale = old.scale.gcd(new.scale)
        require(max(old.scale, new.scale) / scale <= MAX_GENERATOR_POWER, "exponents of very different sizes")
        kept = min(old, new, key=lambda g: (len(g.relation), g.relation_key))
        merged[new.key] = dataclasses.replace(kept, scale=scale)
    generators = tuple(sorted(merged.values(), key=lambda g: (-g.depth, g.key)))
    return ring_of(join_fields(first.field, second.field), generators)


def transfer(polynomial: fmpq_mpoly, source: Ring, target: Ring) -> fmpq_mpoly:
    """The polynomial in a ring that its own was joined into; not reduced."""
    if source is target:
        return polynomial
    images, ratios = _images(source, target)
    highest = max((d * r for d, r in zip(polynomial.degrees(), ratios, strict=False)), default=0)
    require(highest <= MAX_GENERATOR_POWER, "exponents of very different sizes")
    return polynomial.compose(*images, ctx=target.context)


@lru_cache(maxsize=1024)
def _images(source: Ring, target: Ring) -> tuple[list[fmpq_mpoly], list[int]]:
    position = {g.key: i for i, g in enumerate(target.generators)}
    places = [position[g.key] for g in source.generators]
    ratios = [
        int(g.scale / target.generators[i].scale) for g, i in zip(source.generators, places, strict=True)
    ]
    images = [target.context.gen(i) ** ratio for i, ratio in zip(places, ratios, strict=True)]
    theta = embedding(source.field, target.field)[1] if source.field.degree > 1 else fmpq_poly()
    return [*images, target.from_field(theta)], ratios

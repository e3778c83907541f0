"""Polynomial rings in formal generators over a number field."""

from __future__ import annotations

import dataclasses
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from .bounds import MAX_GENERATOR_POWER, MAX_GENERATORS, MAX_TERM_PRODUCTS, require
from .fields import NumberField, embedding, join_fields

Monomial = tuple[int, ...]


@dataclasses.dataclass(frozen=True)
class Generator:
    """A number that arithmetic treats as an indeterminate, apart from its `relation`.

    Generators with one `key` have one value, except that ``"exp"`` is exp(scale·argument) and ``"radical"``
    is detail·argument**scale. Otherwise `detail` is the symbol of a parameter, the order of a polygamma
    function or Stieltjes constant, or the minimal polynomial and index of a root.
    """

    name: str
    key: str
    scale: fmpq = dataclasses.field(default_factory=lambda: fmpq(1))
    relation_key: str = ""
    argument: Any = dataclasses.field(default=None, compare=False)
    detail: Any = dataclasses.field(default=None, compare=False)
    # Of a root: the lower coefficients of a monic polynomial that it satisfies. Of a radical: the polynomial
    # that its power 1/scale equals.
    relation: tuple[Any, ...] = dataclasses.field(default=(), compare=False)
    depth: int = dataclasses.field(default=0, compare=False)
    parameters: frozenset[Any] = dataclasses.field(default=frozenset(), compare=False)
    # The rings of the relation. Compared, so that no cached ring holds a relation it cannot express.
    relation_rings: tuple[Ring, ...] = ()


class Ring:
    """Q[generators, theta] in lexical order. Deeper generators come first, so relations reduce in turn."""

    def __init__(self, field: NumberField, generators: tuple[Generator, ...]) -> None:
        self.field = field
        self.generators = generators
        self.context = fmpq_mpoly_ctx.get(("x", len(generators) + 1), "lex")
        self.one = self.context.constant(1)
        self.modulus = self.from_field(field.modulus)

    def from_field(self, element: fmpq_poly, monomial: Monomial | None = None) -> fmpq_mpoly:
        monomial = monomial or (0,) * len(self.generators)
        return self.context.from_dict({(*monomial, k): c for k, c in enumerate(element.coeffs()) if c != 0})

    def terms(self, polynomial: fmpq_mpoly) -> dict[Monomial, fmpq_poly]:
        """The coefficient in the field of each monomial in the generators, the leading one first."""
        result: dict[Monomial, fmpq_poly] = {}
        for exponents, coefficient in polynomial.terms():
            monomial = tuple(map(int, exponents[:-1]))
            result.setdefault(monomial, fmpq_poly())[int(exponents[-1])] = coefficient
        return result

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

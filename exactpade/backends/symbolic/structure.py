"""Taking elements apart, and naming them so that equal arguments give one generator."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ...limits import MAX_NESTING
from ..pair import ComplexPair
from .bounds import require
from .element import (
    ONE,
    Algebraic,
    Element,
    Formal,
    from_field,
    from_generator,
    generators_of,
    integer_power,
    parameters,
    total,
)
from .fields import NumberField
from .isolation import Minimal, index_of
from .rings import Generator, Ring

Factors = list[tuple[Generator, int]]


def terms(ring: Ring, polynomial: fmpq_mpoly) -> list[tuple[Element, Factors]]:
    """Each term as an algebraic coefficient and powers of generators."""
    return [
        (
            from_field(ring.field, coefficient),
            [(g, e) for g, e in zip(ring.generators, monomial, strict=True) if e],
        )
        for monomial, coefficient in ring.terms(polynomial).items()
    ]


def single_term(x: Element) -> tuple[Element, Factors] | None:
    """The coefficient and the powers, of either sign, if `x` is one term."""
    if not isinstance(x, Formal):
        return x, []
    if len(x.denominator_terms) > 1 or len(x.numerator_terms) > x.ring.field.degree:
        return None
    (coefficient, above), *others = terms(x.ring, x.numerator_terms)
    below = terms(x.ring, x.denominator_terms)[0][1]
    return None if others else (coefficient, above + [(g, -e) for g, e in below])


def multiple_of(x: Element, name: str) -> tuple[Element, Generator] | None:
    """The coefficient and the generator, if `x` is an algebraic multiple of one generator of that name."""
    match single_term(x):
        case (coefficient, [(generator, 1)]) if generator.name == name:
            return coefficient, generator
    return None


def substitute(
    ring: Ring,
    polynomial: fmpq_mpoly,
    value: Callable[[Generator], Element],
    number: Callable[[Element], Element],
) -> Element:
    """The polynomial with its generators mapped by `value` and its coefficients by `number`."""
    values = {g: value(g) for g in ring.used(polynomial)}
    return total(
        math.prod((integer_power(values[g], e) for g, e in factors), start=number(coefficient))
        for coefficient, factors in terms(ring, polynomial)
    )


def content(x: Element) -> fmpq:
    """A rational factor of a non-zero `x`, with a sign, such that x/content is the same for its multiples."""
    if isinstance(x, Formal):
        parts = [content(coefficient) for coefficient, _ in terms(x.ring, x.numerator_terms)]
    elif isinstance(x, Algebraic):
        parts = [coefficient for _, coefficient in x.field.tower_terms(x.polynomial)][::-1]
    else:
        parts = [part for part in (x.imag, x.real) if part != 0] if isinstance(x, ComplexPair) else [x]
    size = reduce(fmpq.gcd, parts, fmpq(0))
    return size if parts[0] > 0 else -size


def identify(x: Algebraic) -> tuple[Minimal, int]:
    """The minimal polynomial, and the index among its roots."""
    return _identify(x.field, tuple(x.polynomial.coeffs()))


@lru_cache(maxsize=1024)
def _identify(field: NumberField, coefficients: tuple[fmpq, ...]) -> tuple[Minimal, int]:
    polynomial = fmpq_poly(list(coefficients))
    minimal = field.minimal_polynomial(polynomial)
    return minimal, index_of(minimal, lambda: field.enclose(polynomial))


def root_key(minimal: Minimal, index: int) -> str:
    return f"root({','.join(map(hex, minimal))};{index})"


def key_of(x: Element) -> str:
    """Text that only equal elements share. An algebraic number has the same in every field."""
    if isinstance(x, Algebraic):
        return root_key(*identify(x))
    if isinstance(x, Formal):
        return "/".join(
            str(
                [
                    (key_of(c), [(g.key, str(g.scale * e)) for g, e in factors])
                    for c, factors in terms(x.ring, part)
                ]
            )
            for part in (x.numerator_terms, x.denominator_terms)
        )
    return f"{x.real};{x.imag}" if isinstance(x, ComplexPair) else str(x)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def formal(
    name: str,
    argument: Element,
    *,
    label: str = "",
    scale: fmpq = ONE,
    detail: Any = None,
    relation: tuple[Element, ...] = (),
) -> Formal:
    """The generator ``name(argument)``; `label` tells apart those that differ in `detail`."""
    depth = 1 + max((g.depth for g in generators_of(argument)), default=0)
    require(depth <= MAX_NESTING // 4, "too deep a nest of functions")
    key = f"{name}:{label}:{digest(key_of(argument))}"
    return from_generator(
        Generator(name, key, scale, "", argument, detail, relation, depth, parameters(argument))
    )

"""Polynomials whose coefficients are elements, as ascending lists: division, gcd and factors."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, acb_mat, fmpq_mpoly, fmpq_mpoly_ctx

from ..precision import flint_precision
from .element import ONE, PROOF_PRECISIONS, Element, as_element, ball, is_zero
from .elimination import clear_denominators
from .formal import Formal, common_ring, from_ring, in_ring
from .rings import Ring


def trimmed(coefficients: Sequence[Element]) -> list[Element]:
    result = [as_element(c) for c in coefficients]
    while result and is_zero(result[-1]):
        result.pop()
    return result


def monic(polynomial: list[Element]) -> list[Element]:
    if not polynomial:
        return []
    scale = ONE / polynomial[-1]
    return [*(c * scale for c in polynomial[:-1]), ONE]


def divide(dividend: list[Element], monic_divisor: list[Element]) -> tuple[list[Element], list[Element]]:
    rest, degree = list(dividend), len(monic_divisor) - 1
    for i in reversed(range(len(rest) - degree)):
        for j in range(degree):
            rest[i + j] = rest[i + j] - rest[i + degree] * monic_divisor[j]
    return rest[degree:], trimmed(rest[:degree])


def gcd(first: Sequence[Element], second: Sequence[Element]) -> list[Element]:
    """The monic greatest common divisor; an empty list if both polynomials are zero."""
    a, b = trimmed(first), trimmed(second)
    if not a or not b:
        return monic(a or b)
    if _proved_coprime(a, b):
        return [ONE]
    if any(isinstance(c, Formal) for c in a + b):
        # FLINT's divisor takes the generators as unrelated, so it may be too small.
        ring = common_ring(a + b)
        whole = [to_multivariate(ring, p) for p in (a, b)]
        common = whole[0].gcd(whole[1])
        if _proved_coprime(*(from_multivariate(ring, p / common) for p in whole)):
            return monic(from_multivariate(ring, common))
    while b:
        b = monic(b)
        a, b = b, divide(a, b)[1]
    return a


def _proved_coprime(a: list[Element], b: list[Element]) -> bool:
    """Whether a ball shows that the resultant is not zero."""
    m, n = len(a) - 1, len(b) - 1
    if m == 0 or n == 0:
        return True
    for bits in PROOF_PRECISIONS[: 3 if m + n <= 40 else 2]:
        with flint_precision(bits):
            left, right, zero = [ball(c) for c in a], [ball(c) for c in b], [acb(0)]
            if all(c.is_finite() for c in left + right):
                rows = [zero * i + left + zero * (n - 1 - i) for i in range(n)]
                rows += [zero * i + right + zero * (m - 1 - i) for i in range(m)]
                resultant = acb_mat(rows).det()
                if resultant.is_finite() and not resultant.contains(0):
                    return True
    return False


def to_multivariate(ring: Ring, polynomial: list[Element]) -> fmpq_mpoly:
    """A multiple without denominators, its variable placed after those of the ring."""
    context = fmpq_mpoly_ctx.get(("x", len(ring.generators) + 2), "lex")
    numerators = clear_denominators([in_ring(c, ring) for c in polynomial])[0]
    return context.from_dict({(*e, k): c for k, top in enumerate(numerators) for e, c in top.terms()})


def from_multivariate(ring: Ring, polynomial: fmpq_mpoly) -> list[Element]:
    coefficients: list[dict[tuple[int, ...], Element]] = [{} for _ in range(polynomial.degrees()[-1] + 1)]
    for exponents, coefficient in polynomial.terms():
        coefficients[exponents[-1]][exponents[:-1]] = coefficient
    return [from_ring(ring, ring.context.from_dict(c), ring.one) for c in coefficients]


def squarefree_parts(polynomial: list[Element]) -> list[tuple[list[Element], int]]:
    """Coprime squarefree factors with their multiplicities."""
    repeated = gcd(polynomial, [k * c for k, c in enumerate(polynomial)][1:])
    distinct = divide(polynomial, repeated)[0]
    parts, multiplicity = [], 1
    while len(distinct) > 1:
        higher = gcd(distinct, repeated)
        if len(part := divide(distinct, higher)[0]) > 1:
            parts.append((part, multiplicity))
        distinct, repeated, multiplicity = higher, divide(repeated, higher)[0], multiplicity + 1
    return parts

"""The roots of an irreducible integer polynomial, in an order that does not depend on the precision.

Real roots come first, ascending. Conjugate pairs follow, the lower root first, by increasing
``Re z + |Im z|/pi``. Since pi is transcendental there are no ties, so balls always settle the order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from ...errors import PrecisionError
from ..precision import flint_precision
from ..roots import enclose_roots

Minimal = tuple[int, ...]  # ascending and primitive, with a positive leading coefficient
T = TypeVar("T")
_USUAL_LOSS_PER_ROOT = 4  # bits


def primitive(polynomial: Any) -> Minimal:
    """The primitive integer multiple of an ``fmpq_poly`` or ``fmpz_poly``."""
    integral = polynomial if isinstance(polynomial, fmpz_poly) else polynomial.numer()
    content = integral.content() * (1 if integral.leading_coefficient() > 0 else -1)
    return tuple(int(c // content) for c in integral.coeffs())


def irreducible_factors(polynomial: Any) -> list[tuple[Minimal, int]]:
    factors = [(primitive(factor), int(count)) for factor, count in polynomial.factor()[1]]
    return sorted(factors, key=lambda item: (len(item[0]), item[0]))


def rising_precisions(start: int = 64) -> Iterator[int]:
    """Precisions for a search that must succeed in the end; giving up raises."""
    bits = start
    while bits <= max(2**18, 4 * start):
        yield bits
        bits *= 2
    raise PrecisionError("algebraic numbers are too close to tell apart; pass digits= for a numerical result")


def root_balls(minimal: Minimal) -> tuple[acb, ...]:
    """Disjoint balls in order, to FLINT's current precision at least. Real roots have no imaginary part."""
    return _root_balls(minimal, 1 << max(7, (ctx.prec - 1).bit_length()))


@lru_cache(maxsize=256)
def _root_balls(minimal: Minimal, least_bits: int) -> tuple[acb, ...]:
    degree = len(minimal) - 1
    spare = _USUAL_LOSS_PER_ROOT * degree
    for bits in rising_precisions(least_bits + spare):
        with flint_precision(bits):
            roots = enclose_roots([arb(c) for c in minimal], bits - spare)
            found = [acb(root) for root, count in roots if count == 1]
            found = [z for z in found if z.rel_accuracy_bits() >= least_bits]
            real = _in_order([z for z in found if z.imag.is_zero()])
            upper = _in_order([z for z in found if z.imag > 0])
            if real is not None and upper is not None and len(real) + 2 * len(upper) == degree:
                break
    return (*(real or ()), *(w for z in upper or () for w in (z.conjugate(exact=True), z)))


def _in_order(balls: list[acb]) -> list[acb] | None:
    ranked = sorted(((z.real + z.imag / arb.pi(), z) for z in balls), key=lambda item: item[0].mid())
    return [z for _, z in ranked] if all(a < b for (a, _), (b, _) in pairwise(ranked)) else None


def select(candidates: Sequence[T], possible: Callable[[T], bool], count: int = 1) -> list[T]:
    """The `count` true candidates. `possible` holds for them always, and for others at low precision only."""
    for bits in rising_precisions():
        with flint_precision(bits):
            candidates = [c for c in candidates if possible(c)]
        if len(candidates) <= count:
            break
    return list(candidates)


def vanishing_factor(polynomial: Any, root: Callable[[], acb]) -> Minimal:
    """The irreducible factor that has the root enclosed by ``root()``."""
    factors = [factor for factor, _ in irreducible_factors(polynomial)]
    return select(factors, lambda factor: acb_poly(list(factor))(root()).contains(0))[0]


def index_of(minimal: Minimal, root: Callable[[], acb]) -> int:
    """The index of the root enclosed by ``root()``."""
    return select(range(len(minimal) - 1), lambda i: root_balls(minimal)[i].overlaps(root()))[0]


def real_root_count(minimal: Minimal) -> int:
    return sum(z.imag.is_zero() for z in _root_balls(minimal, 128))


def conjugate_index(minimal: Minimal, index: int) -> int:
    real = real_root_count(minimal)
    return index if index < real else real + ((index - real) ^ 1)

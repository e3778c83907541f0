"""The exact roots of a polynomial."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from flint import acb_poly, ctx, fmpq_poly

from ...errors import InputError, NotApplicableError
from ..pair import pair
from .algebraic import GAUSSIAN, in_field
from .bounds import MAX_NORM_DEGREE, require
from .element import Element, Symbolic, ball
from .euclid import from_multivariate, gcd, squarefree_parts, to_multivariate, trimmed
from .exponentials import sqrt
from .formal import Formal, common_ring
from .isolation import Minimal, irreducible_factors, root_balls, select
from .radicals import polynomial_root

Roots = list[tuple[Element, int]]


def roots(coefficients: Sequence[Element]) -> Roots:
    """The distinct roots, with multiplicities, of the polynomial with these ascending coefficients."""
    polynomial = trimmed(coefficients)
    if not polynomial:
        raise InputError("every number is a root of the zero polynomial")
    if not any(isinstance(c, Symbolic) for c in polynomial):
        return _gaussian_roots(polynomial)
    if not any(isinstance(c, Formal) for c in polynomial):
        return [(x, count) for part, count in squarefree_parts(polynomial) for x in _algebraic_roots(part)]
    return _formal_roots(polynomial)


def _by_formula(polynomial: list[Element]) -> list[Element]:
    if len(polynomial) == 2:
        return [-polynomial[0] / polynomial[1]]
    c, b, a = polynomial
    root = sqrt(b * b - 4 * a * c)
    return [(-b - root) / (2 * a), (root - b) / (2 * a)]


def shared_indices(polynomial: list[Element], minimal: Minimal, count: int) -> list[int]:
    """The indices of the `count` roots of `minimal` that are roots of the polynomial too."""

    @lru_cache(maxsize=1)
    def enclosed(bits: int) -> acb_poly:
        return acb_poly([ball(c) for c in polynomial])

    return select(
        range(len(minimal) - 1), lambda i: enclosed(ctx.prec)(root_balls(minimal)[i]).contains(0), count
    )


def _gaussian_roots(polynomial: list[Element]) -> Roots:
    parts = [in_field(c, GAUSSIAN) for c in polynomial]
    real, imaginary = (fmpq_poly([part[k] for part in parts]) for k in (0, 1))
    rational = real.gcd(imaginary)
    real, imaginary = real // rational, imaginary // rational
    rest = [pair(real[k], imaginary[k]) for k in range(max(real.length(), imaginary.length()))]

    counts: Counter[tuple[Minimal, int]] = Counter()
    for minimal, count in irreducible_factors(rational):
        counts.update({(minimal, index): count for index in range(len(minimal) - 1)})
    made: dict[tuple[Minimal, int], Element] = {}
    # `rest` is prime to its conjugate, so it has half the roots of each factor of its norm.
    for minimal, count in irreducible_factors(real * real + imaginary * imaginary):
        radicals = _by_formula(gcd(rest, minimal)) if len(minimal) == 5 else []
        for index in shared_indices(rest, minimal, (len(minimal) - 1) // 2):
            counts[minimal, index] += count
            made[minimal, index] = (
                _matching(radicals, minimal, index) if radicals else polynomial_root(minimal, index, rest)
            )
    return [(made[name] if name in made else polynomial_root(*name), count) for name, count in counts.items()]


def _matching(candidates: list[Element], minimal: Minimal, index: int) -> Element:
    return select(candidates, lambda x: ball(x).overlaps(root_balls(minimal)[index]))[0]


def _algebraic_roots(squarefree: list[Element]) -> list[Element]:
    if len(squarefree) <= 3:
        return _by_formula(squarefree)
    ring = common_ring(squarefree)
    require(
        ring.field.degree * (len(squarefree) - 1) <= MAX_NORM_DEGREE,
        f"roots of degree above {MAX_NORM_DEGREE}",
    )
    whole = to_multivariate(ring, squarefree)
    norm = whole.resultant(ring.modulus.project_to_context(whole.context()), 0)
    found = []
    for minimal, _ in irreducible_factors(fmpq_poly(from_multivariate(ring, norm))):
        is_whole = len(minimal) - 1 == ring.field.degree * (len(squarefree) - 1)
        factor = squarefree if is_whole else gcd(squarefree, minimal)
        if len(factor) <= 3:
            found += _by_formula(factor)
        else:
            found += [
                polynomial_root(minimal, i, factor) for i in shared_indices(factor, minimal, len(factor) - 1)
            ]
    return found


def _formal_roots(polynomial: list[Element]) -> Roots:
    ring = common_ring(polynomial)
    found: Roots = []
    for whole, count in to_multivariate(ring, polynomial).factor()[1]:
        if whole.degrees()[-1] > 0:
            for x, multiplicity in _roots_of_factor(from_multivariate(ring, whole)):
                # Related generators can make roots of different factors coincide.
                same = next((i for i, (y, _) in enumerate(found) if x == y), None)
                if same is None:
                    found.append((x, multiplicity * count))
                else:
                    found[same] = found[same][0], found[same][1] + multiplicity * count
    return found


def _roots_of_factor(factor: list[Element]) -> Roots:
    if not any(isinstance(c, Formal) for c in factor):
        return roots(factor)
    parts = [(factor, 1)] if len(factor) <= 3 else squarefree_parts(factor)
    if any(len(part) > 3 for part, _ in parts):
        raise NotApplicableError(
            f"the roots of a polynomial of degree {len(factor) - 1} with parameters or transcendentals "
            "in it have no exact form here; give any parameters values and pass digits="
        )
    return [(x, count) for part, count in parts for x in _by_formula(part)]

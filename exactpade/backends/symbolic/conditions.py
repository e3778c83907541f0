"""The values of the parameters that a result has to avoid."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from flint import fmpq_mpoly

from .element import Element, content, generators_of, parameters, to_sympy
from .formal import Formal, from_ring
from .rings import Ring


def conditions(divisors: Iterable[Element], finite: Iterable[Element]) -> list[Any]:
    """SymPy inequations, shortest first, that keep the `divisors` from zero and every element finite.

    A divisor that is identically zero is left out: the result has allowed for that.
    """
    import sympy

    parts = [(x.ring, x.denominator_terms) for x in finite if isinstance(x, Formal)]
    for x in divisors:
        if isinstance(x, Formal) and parameters(x) and x:
            parts += [(x.ring, part) for part in x.parts]
    distinct = [part for at, part in enumerate(parts) if part not in parts[:at]]
    found = {to_sympy(factor) for ring, polynomial in distinct for factor in _factors(ring, polynomial)}
    # SymPy's assumptions can settle a short one, as that a + 1 is not zero for positive a.
    open_ones = [x for x in found if len(x.args) > 8 or x.is_zero is not False]
    ordered = sorted(open_ones, key=lambda x: (len(x.args), sympy.default_sort_key(x)))
    return [sympy.Ne(x, 0, evaluate=False) for x in ordered]


def _factors(ring: Ring, polynomial: fmpq_mpoly) -> Iterator[Element]:
    """Those that some value of the parameters may make zero, each with a standard scale."""
    for part, _ in polynomial.factor()[1]:
        factor = from_ring(ring, part, ring.one)
        is_exponential = len(part) == 1 and all(g.name == "exp" for g in generators_of(factor))
        if parameters(factor) and not is_exponential:
            yield factor / content(factor)

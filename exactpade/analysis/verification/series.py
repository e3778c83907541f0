"""The check that a quotient has a given series at a point, which may be a pole or infinity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...algebra import polynomials
from ...backends.linear import Array
from ...formulas.evaluation import constant
from ...methods.multipoint.conditions import local_parts
from ...problem.expansions import Expansion, recentred
from .checks import FAILED, Check
from .judge import Judge, Measured, Pair, difference


@dataclass(frozen=True)
class LocalQuotient:
    """N and D in the local variable h of a point, where f is ``h**-pole_order·(c_0 + c_1·h + …)``."""

    judge: Judge
    top: Measured
    bottom: Measured
    pole_order: int
    #: The point, as a note names it.
    place: str

    def check(self, name: str, given: Array, noise: Callable[[], Any] = lambda: 0) -> Check:
        """The first coefficients of ``f·D − N``. `noise` gives what the rounding of f adds to their sizes."""
        judge, backend, top = self.judge, self.judge.backend, self.top
        vanishing, bottom = (
            self.bottom.part(x) for x in (slice(self.pole_order), slice(self.pole_order, None))
        )
        if not len(bottom.values) or judge.check(name, vanishing).status == FAILED:
            return judge.infinite(name, f"r lacks the pole of order {self.pole_order} at {self.place}")
        common = polynomials.valuation(backend, bottom.values)
        if not all(map(backend.is_zero, top.values[:common])):
            return judge.infinite(
                name, f"{self.place} is a pole" + " of too high an order" * bool(self.pole_order)
            )
        tolerance = judge.tolerance
        if tolerance is not None and not abs(bottom.values[common]) > bottom.sizes[common] * tolerance:
            return judge.infinite(name, f"the denominator is lost in rounding at {self.place}")
        stop = common + len(given)
        both = difference(backend, judge.product(judge.measured(given), bottom, stop), top)
        misses = Measured(both.values[common:stop], lambda: both.sizes[common:stop] + noise())
        return judge.check(name, misses, lambda at: f"at the coefficient c_{at}")


def check_expansion(judge: Judge, name: str, quotient: Pair, center: Any, expansion: Expansion) -> Check:
    """`quotient` is in powers of ``t − center``."""
    backend, (top, bottom), order = judge.backend, quotient, expansion.pole_order
    given = expansion.given_series(backend)
    offset = None if expansion.point is None else constant(expansion.point, backend) - center
    terms = len(given) + len(bottom.values)  # enough, whatever factor the two have in common

    def sizes() -> tuple[Array, Array]:
        distance = None if offset is None else backend.magnitude(backend.array([offset]))[0]
        return local_parts(backend, top.sizes, bottom.sizes, distance, order, terms)

    found = local_parts(backend, top.values, bottom.values, offset, order, terms)
    local_top, local_bottom = Measured(found[0], lambda: sizes()[0]), Measured(found[1], lambda: sizes()[1])
    if offset is not None:
        return LocalQuotient(judge, local_top, local_bottom, order, str(expansion)).check(name, given)

    def noise() -> Array:
        moduli = backend.magnitude(backend.array([center, *given]))
        bound = backend.magnitude(recentred(backend, moduli[1:], -abs(order), -moduli[0]))
        return backend.multiply(bound, local_bottom.sizes, len(given))

    shifted = recentred(backend, given, order, center)
    return LocalQuotient(judge, local_top, local_bottom, 0, str(expansion)).check(name, shifted, noise)

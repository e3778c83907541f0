"""Sources whose series is the Chebyshev series on an interval, in place of the Taylor series."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flint import arb

from ..backends import Backend, Ball, Exact, values
from ..backends.linear import Array
from ..backends.precision import digits_for
from ..errors import InputError, LimitError, PrecisionError
from . import chebyshev_quadrature as quadrature
from . import expressions as ex
from .analyticity import Analyticity, Disc
from .chebyshev_quadrature import Integrand
from .chebyshev_rational import rational_coefficients
from .evaluation import evaluate
from .expressions import Expr, Origin
from .numbers import within_range
from .sampling import Sampler
from .sources import Formula, Sampled, Source

_GUARD_BITS = 24
_SURVEY_BITS = 32
_SURVEY_BUDGET = 40_000
_BUDGET = (
    250_000  # evaluations of f; a singularity on the interval can leave fewer digits than were asked for
)
_ESTIMATE_BUDGET = 60_000
_MOST_POINTS = 2_000_000


def on_interval(source: Source, middle: Expr, radius: Expr) -> Source:
    """Coefficients are taken as they are."""
    if isinstance(source, Formula):
        return ChebyshevFormula(source.tree, middle, radius)
    if isinstance(source, Sampled):
        return Sampled(_ChebyshevSampler(source.sampler.function, middle, radius))
    return source


@dataclass(frozen=True)
class _Survey:
    """What low precision shows of a formula."""

    discs: tuple[Disc, ...]
    ellipses: list[tuple[float, arb]]
    provable: bool


@dataclass(frozen=True, eq=False)
class ChebyshevFormula(Formula):
    middle: Expr
    radius: Expr

    @property
    def _written_origin(self) -> int:
        return self.tree.origin | self.middle.origin | self.radius.origin

    @property
    def origin(self) -> int:
        """Near a singularity, digits are too dear to be had at will, and so the coefficients count as balls."""
        if self._written_origin & Origin.PARAMETER or (survey := _survey(self)).ellipses:
            return self._written_origin
        return self._written_origin | Origin.BALL | (0 if survey.provable else Origin.ESTIMATED)

    def trees(self) -> Iterator[Expr]:
        return iter((self.tree, self.radius))

    def values(self, nodes: Any, backend: Backend) -> Array:
        return Formula(self.tree).values(nodes, backend)

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        if backend.bits is None:
            exact = backend if isinstance(backend, Exact) else Exact()
            if not self._written_origin & Origin.PARAMETER and not _survey(self).provable:
                _enclosures(self, 1, _SURVEY_BITS)  # which refuses a pole on the interval
            try:
                found = rational_coefficients(self.tree, self.middle, self.radius, terms, exact)
            except ZeroDivisionError:
                raise _no_series() from None
            return backend.convert_all(found)
        balls = _enclosures(self, terms, backend.bits + _GUARD_BITS)
        rounded = backend.convert_all(balls if backend.certified else map(values.without_noise, balls))
        return within_range(backend, rounded, "f: the coefficient c")

    def integrand(self, backend: Ball, discs: tuple[Disc, ...] = ()) -> Integrand:
        middle, radius = evaluate(self.middle, backend), evaluate(self.radius, backend)
        return Integrand(Analyticity(self.tree, backend, discs), middle, radius)

    def working(self, bits: int) -> Ball:
        """An arithmetic in which `bits` are left of a point's place in the interval."""
        rough = Ball(300)
        with rough.context():
            distance = values.log2_size(evaluate(ex.div(self.middle, self.radius), rough))
        return Ball(digits_for(bits + 64 + int(max(distance, 0))))


@lru_cache(maxsize=64)
def _survey(source: ChebyshevFormula) -> _Survey:
    backend = source.working(4 * _SURVEY_BITS)
    with backend.context():
        plain = source.integrand(backend)
        discs = plain.formula.removable_discs(plain.radius / 2)
        integrand = source.integrand(backend, discs)
        ellipses = integrand.ellipses()
        tolerance = integrand.size() * arb((1, -_SURVEY_BITS))
        return _Survey(discs, ellipses, bool(ellipses or integrand.panels(1, tolerance, _SURVEY_BUDGET)))


@lru_cache(maxsize=64)
def _enclosures(source: ChebyshevFormula, terms: int, bits: int) -> list[Any]:
    """The coefficients, to about `bits` bits of the size of f."""
    survey = _survey(source)
    guard = 2 * terms + (0 if survey.ellipses else bits)
    for _ in range(5):  # the formula may cancel
        backend = source.working(bits + guard)
        with backend.context():
            integrand = source.integrand(backend, survey.discs)
            tolerance = integrand.size() * arb((1, -bits))
            if not survey.provable:
                return _estimates(
                    lambda x, g=integrand: g.formula.value(g.middle + g.radius * x), terms, bits
                )  # type: ignore[misc]
            if survey.ellipses:
                found = _by_one_rule(integrand, survey.ellipses, terms, tolerance)
            else:
                found, tolerance = _by_panels(integrand, terms, tolerance)
            if source.tree.origin & Origin.BALL or all(x.rad() < tolerance * 2**16 for x in found):
                break
        guard = 3 * guard + 128
    if not all(x.is_finite() for x in found):
        raise PrecisionError("the Chebyshev coefficients of f cannot be enclosed")
    return found


def _by_one_rule(
    integrand: Integrand, ellipses: list[tuple[float, arb]], terms: int, tolerance: arb
) -> list[Any]:
    def points(ellipse: tuple[float, arb]) -> float:
        rho, largest = ellipse
        return max((terms + max(values.log2_size(4 * largest / tolerance), 0) / math.log2(rho)) / 2, terms)

    best = min(ellipses, key=points)
    if points(best) > _MOST_POINTS:
        raise LimitError(f"f: its Chebyshev coefficients need more than the limit of {_MOST_POINTS} samples")
    return quadrature.coefficients(*integrand.midpoint_rule(math.ceil(points(best)), *best, terms), terms)


def _by_panels(integrand: Integrand, terms: int, tolerance: arb) -> tuple[list[Any], arb]:
    """Also the tolerance that the budget allowed."""
    size = integrand.size()
    while (panels := integrand.panels(terms, tolerance, _BUDGET)) is None:
        if tolerance > size / 2**_SURVEY_BITS:
            raise PrecisionError("the Chebyshev coefficients of f cannot be enclosed")
        tolerance = (size * (tolerance / size) ** 0.6).mid()
    return integrand.gauss_rules(panels, terms), tolerance


def _no_series(reason: object = "it has a pole there, or is too rough to integrate") -> InputError:
    return InputError(f"f has no Chebyshev series on the interval: {reason}")


def _estimates(f: Callable[[arb], Any], terms: int, bits: int) -> list[Any]:
    """Balls whose radii are guesses, from a function on [−1, 1] that is not finite where it has no value."""

    def mended(x: arb) -> Any:
        """A singular point has no weight in an integral, so a neighbour stands in for it."""
        for shift in (0, arb((1, -bits)), arb((1, -48))):
            if (value := f((x + (-shift if x > 0 else shift)).mid())).is_finite():
                return value
        raise _no_series("it is not finite at some of its points")

    found = quadrature.estimated_rule(mended, terms, bits, _ESTIMATE_BUDGET)
    if found is not None:
        balls = quadrature.coefficients(*found[:2], terms)
        if not balls[0].rad() > found[2] / 1000:
            return balls
    raise _no_series()


class _ChebyshevSampler(Sampler):
    def __init__(self, function: Callable[[Any], Any], middle: Expr, radius: Expr) -> None:
        super().__init__(function, middle)
        self.radius = radius

    @property
    def origin(self) -> int:
        return super().origin | Origin.BALL

    def series(self, terms: int, bits: int) -> list[Any]:
        bits = bits if self.precise else 53
        backend = Ball(digits_for(2 * (bits + terms) + 64))
        failures = []
        with backend.context():
            middle, radius = evaluate(self.center, backend), evaluate(self.radius, backend)

            def sample(x: arb) -> Any:
                try:
                    return self.value(ex.number(values.midpoint(middle + radius * x)), bits)
                except InputError as failure:
                    failures.append(failure)
                    return arb.nan()

            try:
                return _estimates(sample, terms, bits)
            except InputError:
                if failures:
                    raise _no_series(failures[-1]) from None
                raise

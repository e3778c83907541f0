"""Classical Padé approximants, and Padé-type approximants with a denominator of one's own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..algebra import polynomials
from ..aliases import FunctionLike, NumberLike, NumbersLike
from ..backends import Backend
from ..backends.linear import Array, Solution, System
from ..engines.recipe import BuiltForm, Facts
from ..errors import InputError, NotApplicableError
from ..forms.quotient import Quotient
from ..formulas.evaluation import is_zero
from ..formulas.expressions import Expr
from ..formulas.numbers import Numbers
from ..limits import MAX_DEGREE, check_count
from ..problem.problem import Data, Problem, state
from ..results.rational import RationalFunction
from .common.fitting import FitRecipe, check_degree, fit
from .common.judgement import QuotientConditions, Solved, facts_for
from .routes import functionals, recurrence
from .routes.choice import RoutedRecipe, refuse_method


def contact_rows(backend: Backend, series: Array, p: int, q: int) -> Array:
    """The equations ``Σ c_{n−j} b_j = 0``, for each n from p + 1 to the end of the series."""
    return polynomials.product_matrix(backend, series, p + 1, len(series), q)


def finished(problem: Problem, data: Data, function: Quotient) -> Quotient:
    """The approximant of f itself, from that of what was left to approximate."""
    return (function.inverted() if problem.reciprocal else function).times(data.known_top, data.known_bottom)


def _contact_system(backend: Backend, series: Array, p: int, q: int) -> System:
    rows = contact_rows(backend, series[: p + q + 1], p, q)
    return System(rows, lambda: backend.magnitude(rows))


@dataclass(frozen=True, eq=False)
class Pade(RoutedRecipe):
    p: int
    q: int
    advice = "; if f is a rational function of lower degree, or even or odd, try a lower degree"

    @property
    def size(self) -> int:
        return self.q

    def expected_loss(self) -> int:
        return self.q * (2 * self.q.bit_length() + 3)

    def system(self, backend: Backend, data: Data) -> System:
        return _contact_system(backend, data.series, self.p, self.q)

    def by_biorthogonality(self, backend: Backend, data: Data) -> Solution:
        system = functionals.conditions(backend, data.series, data.offsets, data.values, self.p, self.q)
        return self.explicitly(backend, system, functionals.annihilated)

    def by_recurrence(self, backend: Backend, data: Data) -> Array | None:
        return recurrence.denominator(backend, data, self.p, self.q)

    def solved(self, backend: Backend, data: Data) -> Solved:
        """Where the rank is short by d, both degrees are lowered by d, until the system is regular.

        Such a system has a solution divisible by ``t**d``, and all its solutions are one function.
        """
        lowest = whole = super().solved(backend, data)
        while lowest.is_singular:
            p, q = self.p - self.q + lowest.rank, lowest.rank
            if p < 0:  # the function is 0
                lowest = Solved.chosen(backend, backend.convert_all([1]))
            else:
                system = _contact_system(backend, data.series, p, q)
                lowest = Solved.of(backend, system, self.solve(backend, data, system))
        if lowest is whole:
            return whole
        return replace(lowest, equations=self.q, unknowns=self.q, rank=whole.rank, meets_equations=False)

    def _quotient(self, data: Data, solved: Solved) -> tuple[Array, Array, float | None]:
        q = len(solved.vector) - 1
        top, bottom, safe = self.quotient(solved, data.series, max(self.p - self.q + q + 1, 0), q)
        return polynomials.pad(solved.backend, top, len(top) or 1), bottom, safe

    def unreduced(self, backend: Backend, data: Data) -> tuple[Array, Array]:
        return self._quotient(data, self.solved(backend, data))[:2]

    def assembled(self, data: Data, solved: Solved) -> BuiltForm:
        top, bottom, safe = self._quotient(data, solved)
        function = Quotient.normalised(solved.backend, data.center, top, bottom)
        attained = QuotientConditions(self.problem, data).attained(function, solved=solved.meets_equations)
        return BuiltForm(
            finished(self.problem, data, function), facts_for(solved, attained, self.problem, safe)
        )


@dataclass(frozen=True, eq=False)
class PadeType(FitRecipe):
    denominator: Numbers

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method != "auto":
            raise refuse_method(self.method, "the denominator is given, so there is nothing to solve for")

    @property
    def origin(self) -> int:
        return self.problem.origin | self.denominator.origin

    @property
    def reduces(self) -> bool:
        return False

    def trees(self) -> Iterator[Expr]:
        yield from self.problem.trees()
        yield from self.denominator

    def system(self, backend: Backend, data: Data) -> System:
        raise NotApplicableError("a Padé-type approximant has its denominator given, so no system is solved")

    def build(self, backend: Backend) -> BuiltForm:
        problem = self.problem
        data, bottom = problem.data(backend), self.denominator.elements(backend)
        product = backend.multiply(data.series, bottom, problem.terms)
        top, _, safe = Solved.chosen(backend, bottom).quotient(data.series, product, len(bottom) - 1)
        function = finished(problem, data, Quotient.normalised(backend, data.center, top, bottom))
        return BuiltForm(
            function,
            Facts(order=problem.terms + problem.zeros_at_center, notes=problem.notes, safe_digits=safe),
        )


def pade(
    f: FunctionLike,
    degree: int | tuple[int, int],
    *,
    center: NumberLike = 0,
    poles: NumbersLike = (),
    zeros: NumbersLike = (),
    reciprocal: bool = False,
    method: str = "auto",
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> RationalFunction:
    """The Padé approximant [p/q], from p + q + 1 Taylor coefficients.

    If the system is singular the result is the reduced approximant, and ``report.order`` tells how many
    coefficients it matches. The arguments are those of `rational`.

    Examples
    --------
    >>> print(pade("exp(t)", (2, 1)))
    (1 + 2/3*t + 1/6*t**2)/(1 - 1/3*t)
    """
    wanted = check_degree(degree)
    problem = state(f, center=center, poles=poles, zeros=zeros, reciprocal=reciprocal)
    p, q = wanted[::-1] if problem.reciprocal else wanted
    return fit(
        Pade(problem.needing(p + q + 1, f"degree {wanted}"), method, p, q), RationalFunction, backend, digits
    )


def pade_type(
    f: FunctionLike,
    denominator: NumbersLike,
    *,
    degree: int | tuple[int, int] | None = None,
    center: NumberLike = 0,
    poles: NumbersLike = (),
    zeros: NumbersLike = (),
    reciprocal: bool = False,
    method: str = "auto",
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> RationalFunction:
    """The Padé-type approximant (p/q): the denominator is given, and p + 1 coefficients are matched.

    Parameters
    ----------
    denominator
        Ascending coefficients in ``t − center``; the first is not zero. With `reciprocal`, it is the
        denominator of the approximant of 1/f.
    degree
        The numerator's degree p, or ``(p, q)``. By default p is the denominator's degree.

    The other arguments are those of `rational`.

    Examples
    --------
    >>> print(pade_type("exp(t)", [2, -1]))
    (1 + 1/2*t)/(1 - 1/2*t)
    """
    bottom = Numbers.of(denominator, "denominator")
    p = q = check_count(len(bottom), "the length of denominator", 1, MAX_DEGREE + 1) - 1
    if is_zero(bottom[0]):
        raise InputError("denominator[0] is zero, so the approximant would have no series at the centre")
    if degree is not None:
        p, stated = check_degree(degree)
        if hasattr(degree, "__len__") and stated != q:
            raise InputError(f"degree[1] is {stated}, but the denominator given has degree {q}")
    problem = state(f, center=center, poles=poles, zeros=zeros, reciprocal=reciprocal)
    return fit(
        PadeType(problem.needing(p + 1, f"a numerator of degree {p}"), method, bottom),
        RationalFunction,
        backend,
        digits,
    )

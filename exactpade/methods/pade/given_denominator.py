"""Padé-type approximants, whose denominator is one's own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...aliases import FunctionLike, NumberLike, NumbersLike
from ...backends import Backend
from ...backends.linear import System
from ...engines.recipe import BuiltForm
from ...errors import InputError, NotApplicableError
from ...forms.quotient import Quotient
from ...formulas.coefficients import coefficients_of
from ...formulas.evaluation import is_zero
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers
from ...limits import MAX_DEGREE, check_count
from ...problem.problem import Data, state
from ...results.rational import RationalFunction
from ..common.degrees import DegreeLike, degrees_in
from ..common.fitting import FitRecipe, fit
from ..common.judgement import Attained, Solved, facts_for
from ..routes.choice import refuse_method
from .approximant import finished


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
        chosen = Solved.chosen(backend, bottom)
        top, _, safe = chosen.quotient(data.series, product, len(bottom) - 1)
        function = finished(problem, data, Quotient.normalised(backend, data.center, top, bottom))
        facts = facts_for(chosen, Attained(problem.terms + problem.zeros_at_center), problem, data, safe)
        return BuiltForm(function, replace(facts, rank=None))


def pade_type(
    f: FunctionLike,
    denominator: NumbersLike,
    *,
    degree: DegreeLike | None = None,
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
        Ascending coefficients in ``t − center``, or a polynomial of NumPy, SymPy or FLINT. It must not vanish
        at the centre. With `reciprocal`, it is the denominator of the approximant of 1/f.
    degree
        The numerator's degree p, or ``(p, q)``. By default p is the denominator's degree.

    The other arguments are those of `rational`. A pole of a formula at the centre is taken as a known pole.

    Examples
    --------
    >>> print(pade_type("exp(t)", [2, -1]))
    (1 + 1/2*t)/(1 - 1/2*t)
    """
    problem = state(f, center=center, poles=poles, zeros=zeros, reciprocal=reciprocal, finds_pole=True)
    bottom = coefficients_of(denominator, "denominator", problem.center)
    p = q = check_count(len(bottom), "the length of denominator", 1, MAX_DEGREE + 1) - 1
    if is_zero(bottom[0]):
        raise InputError("denominator[0] is zero, so the approximant would have no series at the centre")
    if degree is not None:
        p, *stated = degrees_in(degree)
        if stated and stated[0] != q:
            raise InputError(f"degree[1] is {stated[0]}, but the denominator given has degree {q}")
    return fit(
        PadeType(problem.needing(p + 1, f"a numerator of degree {p}"), method, bottom),
        RationalFunction,
        backend,
        digits,
    )

"""What the paper's constructions have in common."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self, TypeVar

from ...backends import Backend, Ball, RoundedBackend, values
from ...backends.precision import flint_precision
from ...conditioning.linear_recipe import LinearRecipe
from ...conditioning.queries import Conditioning
from ...engines.accuracy import deciding_bound
from ...engines.choice import realise, rounded_like_the_data
from ...engines.fixed import Fixed
from ...engines.proven import Proven
from ...engines.recipe import BuiltForm, Recipe
from ...errors import AccuracyWarning, InputError, PrecisionError, UnattainedWarning, excerpt, warn
from ...forms.form import Form, Infinite, PoleError
from ...forms.structure import Structure
from ...formulas.coincidence import first_occurrences
from ...formulas.evaluation import enclose_constant
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers
from ...problem.symmetry import reflection
from ...results.internals import engine_of, facts_of, make_result, recipe_of
from ...results.rational import RationalFunction
from ...results.report import Report
from ..multipoint.conditions import own_coefficients
from . import second_solve

METHODS = ("auto", "pinv", "determinant", "biorthogonal")
_MIDPOINT_DIGITS = 1000
_DIGITS_OF_FLOATS = 15

Result = TypeVar("Result", bound=RationalFunction)


@dataclass(frozen=True, eq=False)
class FitRecipe(LinearRecipe):
    """A problem, and the route by which it is solved. Each of the paper's constructions is a subclass."""

    method: str
    advice = "; if f is rational of lower degree, or shares a symmetry with the nodes, try a lower degree"

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {excerpt(str(self.method))}")

    @property
    def origin(self) -> int:
        return self.problem.origin

    @property
    def reduces(self) -> bool:
        problem = self.problem
        return not (len(problem.poles) or len(problem.zeros) or problem.zeros_at_center)

    def trees(self) -> Iterator[Expr]:
        return self.problem.trees()

    def nodes(self) -> Numbers:
        return self.problem.nodes

    def values_at_nodes(self, form: Form) -> list[Any]:
        return list(self.problem.given_values(form.backend))

    @property
    def keeps_symmetry(self) -> bool:
        """Whether an even or odd problem has an even or odd solution."""
        return False

    @property
    def structure(self) -> Structure:
        poles = self.problem.poles
        return Structure(
            symmetric=self.keeps_symmetry and reflection(self.problem) is not None,
            repeated_poles=len(poles) - len(set(first_occurrences(poles))),
        )

    def stabilised(self) -> Self:
        return replace(self, method="auto")

    def greatest_loss(self) -> int:
        """Nodes that crowd each other or the centre, or lie far off, cost digits at every degree."""
        with flint_precision(256 + self.scale_bits):
            balls = [
                values.to_ball(enclose_constant(x, 224 + self.scale_bits))
                for x in (self.problem.center, *self.problem.nodes)
            ]
            ordered = sorted(balls, key=lambda x: (x.real.mid(), x.imag.mid()))
            gaps = [a - b for a, b in pairwise(ordered)] + [x - balls[0] for x in balls[1:]]
            spread = max((abs(values.log2_size(gap)) for gap in gaps if not gap.contains(0)), default=0)
        loss = super().greatest_loss() + int(4 * spread * self.size)
        return loss if self.equations == self.size else 2 * loss

    def conditioning(self) -> Conditioning:
        return Conditioning(self)

    def with_data(self, series: Iterable[Any], samples: Iterable[Any]) -> Self:
        return replace(self, problem=self.problem.with_data(series, samples))

    def as_rounded(self, backend: Backend) -> Self:
        return replace(self, problem=self.problem.as_rounded(backend))

    def without_radii(self) -> Self:
        return self.as_rounded(Ball(_MIDPOINT_DIGITS)) if self.problem.origin & Origin.BALL else self

    def misses(self, form: Form) -> list[Any]:
        backend, problem = form.backend, self.problem
        found = form.values(problem.nodes.elements(backend)) if len(problem.nodes) else []
        wanted = list(problem.given_values(backend))
        if len(coefficients := problem.given_coefficients(backend)):
            try:
                found += own_coefficients(form.quotient(), problem)
            except (PoleError, PrecisionError):  # balls may not exclude a pole at the centre
                return [Infinite()]
            wanted += list(coefficients)
        return [x if isinstance(x, Infinite) else x - y for x, y in zip(found, wanted, strict=True)]


def fit(recipe: Recipe, kind: type[Result], backend: Backend | str | None, digits: int | None) -> Result:
    """Run a recipe, and warn of whatever the result falls short in."""
    is_free = backend is None and digits is None and not recipe.origin & Origin.PARAMETER
    if is_free and (rounded := rounded_like_the_data(recipe.origin)):
        report = _by_default(recipe, rounded)
    else:
        engine, facts = realise(recipe, backend, digits)
        if facts.shortfalls and isinstance(engine.form.backend, RoundedBackend):
            facts = second_solve.with_true_cause(recipe, facts)
        report = Report(recipe, engine, facts)
    for shortfall in facts_of(report).shortfalls:
        warn(shortfall, UnattainedWarning)
    if doubt := _doubt_about_digits(report):
        warn(doubt, AccuracyWarning)
    return make_result(kind, engine_of(report), report)


def _by_default(recipe: Recipe, backend: RoundedBackend) -> Report:
    """With no arithmetic named, a solve that runs out of precision or of range is repeated with more."""
    try:
        engine, facts = realise(recipe, backend, None)
    except PrecisionError:
        if not (built := second_solve.with_more_digits(recipe, backend, None)):
            raise
    else:
        report, first = Report(recipe, engine, facts), BuiltForm(engine.form, facts)
        hides_factor = facts.singular and recipe.structure.quotient is not None  # rounded weights blur it
        is_doubtful = facts.shortfalls or hides_factor or (recipe.size and _has_no_digit(report))
        built = second_solve.with_more_digits(recipe, backend, first) if is_doubtful else first
        if built is None or built is first:
            return report
    second_solve.warn_if_out_of_range(built.form, backend)
    return Report(recipe, Fixed(built.form, backend), built.facts)


def _has_no_digit(report: Report) -> bool:
    bound = deciding_bound(recipe_of(report), engine_of(report).form, facts_of(report))
    return (report.digits if bound is None else bound) < 1


def _doubt_about_digits(report: Report) -> str | None:
    engine, origin = engine_of(report), recipe_of(report).origin
    computes_in_floats = origin & Origin.ESTIMATED and origin & Origin.FLOAT
    if engine.digits is None:
        return None
    if isinstance(engine, Proven):
        if report.digits >= engine.digits:
            return None
        culprit = "the samples of f support" if origin & Origin.ESTIMATED else "the radii of the data support"
        culprit = "f computes only in floats, and so supports" if computes_in_floats else culprit
        return f"{culprit} only {report.digits} of the {engine.digits} digits asked for"
    if computes_in_floats and engine.digits > _DIGITS_OF_FLOATS:
        return f"f computes only in floats, and so supports only about {report.digits:.0f} digits"
    if not _has_no_digit(report):
        return None
    return (
        f"no digit of the coefficients can be trusted in {engine.name}, though the values may still be "
        "good; pass digits= to have them proven"
    )

"""The checks of Chebyshev and Fourier results, to which the properties of a power series do not apply."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...algebra import chebyshev, polynomials
from ...methods.chebyshev.interpolant import ChebyshevInterpolation
from ...methods.fourier import FourierInterpolation
from ...problem.problem import Problem
from ...results.chebyshev import ChebyshevFunction
from ...results.internals import engine_of, recipe_of
from . import conditions
from .checks import Check, not_applicable
from .judge import Judge, Measured, difference


def interpolation(r: Any, problem: Problem, judge: Judge) -> Check:
    backend = judge.backend
    if not len(problem.nodes):
        return not_applicable("interpolation", "there are no nodes")
    found = conditions.evaluated(judge, engine_of(r), problem.nodes)
    typical = judge.read(r.numerator[:1], engine_of(r))
    return conditions.interpolation(judge, found, problem.nodes, problem.given_values(backend), typical)


def against_own_data(r: Any, judge: Judge) -> Iterator[Check]:
    recipe = recipe_of(r)
    recipe = recipe.in_z if isinstance(recipe, FourierInterpolation) else recipe
    is_fitted = recipe.equations > recipe.size
    if is_fitted:
        yield not_applicable("interpolation", conditions.by_least_squares(recipe))
    else:
        yield interpolation(r, recipe.problem, judge)
    if isinstance(recipe, ChebyshevInterpolation):
        yield from _of_chebyshev_sums(r, conditions.with_rounded_data(recipe, r), judge)


def _of_chebyshev_sums(r: ChebyshevFunction, recipe: ChebyshevInterpolation, judge: Judge) -> Iterator[Check]:
    """The first p + 1 Chebyshev coefficients of ``f·D − N``, and the normal equations."""
    backend = judge.backend
    data = recipe.problem.data(backend)
    top, bottom = (
        judge.read(part, engine_of(r)) for part in (r.chebyshev_numerator, r.chebyshev_denominator)
    )
    bottom = polynomials.pad(backend, bottom, recipe.q + 1)
    products = chebyshev.product_matrix(data.series, recipe.p, recipe.q)
    # Quadrature gives each coefficient with an error that is relative to the largest.
    product = Measured(
        products @ bottom,
        lambda: (
            backend.zeros(len(products)) + (backend.magnitude(products) @ backend.magnitude(bottom)).max()
        ),
    )
    misses = difference(backend, product, judge.measured(top))
    yield judge.check("order of contact", misses, lambda at: f"at the coefficient of T_{at}")
    if not 0 < recipe.size < recipe.equations:
        yield not_applicable("normal equations", "nothing is fitted by least squares")
        return
    system = recipe.system(backend, data)
    yield judge.check("normal equations", conditions.gradient(backend, system, judge.measured(bottom)))

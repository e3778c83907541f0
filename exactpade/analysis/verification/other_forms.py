"""The checks of Chebyshev and Fourier results, to which the properties of a power series do not apply."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...algebra import chebyshev, polynomials
from ...backends.linear import Array
from ...methods.chebyshev.interpolant import ChebyshevInterpolation
from ...methods.fourier import FourierInterpolation
from ...methods.rational import RationalInterpolation
from ...problem.problem import Problem
from ...results.chebyshev import ChebyshevFunction
from ...results.internals import engine_of, recipe_of
from . import conditions
from .checks import Check, not_applicable
from .judge import Judge, Measured, difference
from .visible import read, read_quotient


def interpolation(r: Any, problem: Problem, judge: Judge) -> Check:
    backend = judge.backend
    if not len(problem.nodes):
        return not_applicable("interpolation", "there are no nodes")
    found = conditions.evaluated(judge, engine_of(r), problem.nodes)
    typical = read(r, "numerator", judge).values[:1]
    return conditions.interpolation(judge, found, problem.nodes, problem.given_values(backend), typical)


def against_own_data(r: Any, judge: Judge) -> Iterator[Check]:
    recipe = recipe_of(r)
    is_fourier = isinstance(recipe, FourierInterpolation)
    recipe = recipe.in_z if is_fourier else recipe
    if recipe.equations > recipe.size:
        yield not_applicable("interpolation", conditions.by_least_squares(recipe))
    else:
        yield interpolation(r, recipe.problem, judge)
    if is_fourier:
        yield from _of_power_series(r, recipe, judge.loosened())  # its nodes exp(iθ) are rounded too
    else:
        yield from _of_chebyshev_sums(r, conditions.with_rounded_data(recipe, r), judge)
    yield conditions.shown_numbers(r, judge)


def _of_power_series(r: Any, recipe: RationalInterpolation, judge: Judge) -> Iterator[Check]:
    """Of the rational function of z whose real part a Fourier result is."""
    top, bottom = read_quotient(r, judge)
    series = recipe.problem.given_series(judge.backend)
    yield conditions.LocalQuotient(judge, top, bottom, 0, "z = 0").check("order of contact", series)
    yield _normal_equations(recipe, bottom.values, judge)


def _of_chebyshev_sums(r: ChebyshevFunction, recipe: ChebyshevInterpolation, judge: Judge) -> Iterator[Check]:
    """The first p + 1 Chebyshev coefficients of ``f·D − N``, and the normal equations."""
    backend = judge.backend
    top, bottom = read(r, "chebyshev_numerator", judge), read(r, "chebyshev_denominator", judge)
    denominator = polynomials.pad(backend, bottom.values, recipe.q + 1)
    products = chebyshev.product_matrix(recipe.problem.data(backend).series, recipe.p, recipe.q)

    def sizes() -> Array:
        """Quadrature gives each coefficient with an error that is relative to the largest."""
        largest = (backend.magnitude(products) @ backend.magnitude(denominator)).max()
        return backend.zeros(len(products)) + largest

    misses = difference(backend, Measured(products @ denominator, sizes), top)
    yield judge.check("order of contact", misses, lambda at: f"at the coefficient of T_{at}")
    yield _normal_equations(recipe, denominator, judge)


def _normal_equations(
    recipe: RationalInterpolation | ChebyshevInterpolation, denominator: Array, judge: Judge
) -> Check:
    name, backend = "normal equations", judge.backend
    if not 0 < recipe.size < recipe.equations:
        return not_applicable(name, "nothing is fitted by least squares")
    system = recipe.system(backend, recipe.problem.data(backend))
    unknowns = judge.measured(polynomials.pad(backend, denominator, recipe.q + 1))
    return judge.check(name, conditions.gradient(backend, system, unknowns))

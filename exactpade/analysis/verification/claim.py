"""What a function is said to be: the solution of its own problem, or of one that the user states."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...engines.recipe import GivenCoefficients
from ...errors import InputError
from ...formulas.coincidence import agree
from ...formulas.numbers import to_expr
from ...limits import MAX_TERMS, check_count
from ...methods.barycentric.interpolant import BarycentricInterpolation, ChosenWeights
from ...methods.common.degrees import check_degree
from ...methods.common.fitting import FitRecipe
from ...methods.pade import Pade, PadeType
from ...methods.rational import RationalInterpolation
from ...problem.problem import Problem, state
from ...results.internals import recipe_of
from ...results.rational import RationalFunction

_CONSTRUCTIONS = (RationalInterpolation, BarycentricInterpolation, ChosenWeights, Pade, PadeType)


@dataclass(frozen=True)
class Claim:
    recipe: FitRecipe
    #: Whether the recipe is the one that made the function, though perhaps from other values of f.
    is_own: bool
    #: Whether the degree is known, so that the function must be the paper's choice among many solutions.
    is_definite: bool


def claim_of(r: RationalFunction, f: Any, nodes: Any, values: Any, order: Any, degree: Any) -> Claim:
    """Whatever the user leaves out is taken from the record of the fit."""
    if order is not None:
        order = check_count(order, "order", 0, MAX_TERMS)
    own = recipe_of(r)
    if not isinstance(own, _CONSTRUCTIONS):
        if f is None and values is None:
            raise InputError("r has no record of a fit, so give f, or nodes and values, to check it against")
        center = own.center if isinstance(own, GivenCoefficients) else to_expr(r.center)
        return _stated(r, _problem(f, () if nodes is None else nodes, values, order, center), order, degree)
    if all(x is None for x in (f, nodes, values, order, degree)):
        return Claim(own, True, True)

    recorded = own.problem
    recorded_order = recorded.terms + recorded.zeros_at_center
    order = recorded_order if order is None else order
    source = recorded.source if f is None else f
    points = recorded.nodes if nodes is None else nodes
    if values is None and nodes is None:
        values = recorded.values
    problem = _problem(source, points, values, order, recorded.center)
    same_nodes = len(problem.nodes) == len(recorded.nodes) and all(map(agree, problem.nodes, recorded.nodes))
    same_degree = degree is None or check_degree(degree) == _degree_asked(own)
    if not (same_nodes and same_degree and order == recorded_order):
        return _stated(r, problem, order, degree)
    changed = replace(recorded, source=problem.source, values=problem.values)
    return Claim(replace(own, problem=changed.needing(recorded.terms, "that order")), True, True)


def _degree_asked(recipe: FitRecipe) -> tuple[int, int] | None:
    if not isinstance(recipe, RationalInterpolation | Pade):
        return None
    return (recipe.q, recipe.p) if recipe.problem.reciprocal else (recipe.p, recipe.q)


def _problem(f: Any, nodes: Any, values: Any, order: int | None, center: Any) -> Problem:
    if f is None and order:
        raise InputError("order: there is no f whose Taylor coefficients could be matched")
    return state(f, nodes, values, center=center, uses_series=f is not None and order != 0)


def _stated(r: RationalFunction, problem: Problem, order: int | None, degree: Any) -> Claim:
    """The problem of `rational` with these data, by default at the degree that r has."""
    p, q = r.degree if degree is None else check_degree(degree)
    if p < r.degree[0] or q < r.degree[1]:
        raise InputError(f"degree is {(p, q)}, but r has the higher degree {r.degree}")
    if order is None:
        available = problem.available_terms
        order = p + 1 if available is None else min(p + 1, available)
    problem = problem.needing(order, "that order")
    kind = Pade if order == p + q + 1 and not len(problem.nodes) else RationalInterpolation
    return Claim(kind(problem, "auto", p, q), False, degree is not None)

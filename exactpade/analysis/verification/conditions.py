"""The checks that need only the function and the data: no system is solved for them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ...backends import Backend, values
from ...backends.linear import Array, System
from ...engines.engine import Engine
from ...engines.points import direction_of_infinity
from ...forms.form import Infinite
from ...forms.quotient import Quotient
from ...formulas.numbers import Numbers
from ...methods.common.fitting import FitRecipe
from ...methods.common.judgement import describe_counts
from ...methods.pade import PadeType
from ...results.internals import engine_of, form_of
from .checks import Check, not_applicable
from .judge import Judge, Measured, difference, joined
from .series import LocalQuotient
from .visible import VisibleNumbers

_LONGEST_NODE = 30

Kind = TypeVar("Kind", bound=FitRecipe)


def with_rounded_data(recipe: Kind, r: Any) -> Kind:
    """The recipe with its data rounded as r's arithmetic rounds them, since that error is no fault of r."""
    own = form_of(r).backend
    return recipe if own.certified else recipe.as_rounded(getattr(engine_of(r), "backend", own))


def by_least_squares(recipe: FitRecipe) -> str:
    return f"least squares, with {describe_counts(recipe.equations, recipe.size)}"


def gradient(backend: Backend, system: System, x: Measured, skipped: int = 0) -> Measured:
    """``A*(Ax − b)``, without the first `skipped` equations."""
    found = (system.rows[skipped:] @ x.values) @ backend.conjugate(system.matrix[skipped:])
    return Measured(found, lambda: (system.sizes[skipped:] @ x.sizes) @ system.sizes[skipped:, 1:])


def _at_node(nodes: Numbers) -> Callable[[int], str]:
    return lambda at: f"at the node {str(nodes.items[at])[:_LONGEST_NODE]}"


def evaluated(judge: Judge, engine: Engine, nodes: Numbers) -> list[Any]:
    """The values that calling the function gives, with `Infinite` for any that is not finite."""
    if engine.form.backend.bits is None:
        return engine.form.converted(judge.backend).values(nodes.elements(judge.backend))
    # Floats would give floats, whatever the function's precision.
    points = nodes if engine.form.backend.dtype is not object else Numbers("nodes", tuple(nodes))
    return [Infinite() if _is_unbounded(x) else judge.read([x], engine)[0] for x in engine.values(points)]


def _is_unbounded(x: Any) -> bool:
    return not x.is_finite() if isinstance(x, values.BALL) else direction_of_infinity(x) is not None or x != x


def interpolation(judge: Judge, found: list[Any], nodes: Numbers, wanted: Array, typical: Array) -> Check:
    """``R(τ_i) − f_i``. A value may be zero, so it is judged beside a `typical` size of f as well."""
    name, backend = "interpolation", judge.backend
    for at, x in enumerate(found):
        if isinstance(x, Infinite):
            return judge.infinite(name, f"no finite value {_at_node(nodes)(at)}")

    def sizes() -> Array:
        moduli = backend.magnitude(wanted)
        usual = np.sort(np.concatenate([moduli, backend.magnitude(typical)]))
        nonzero = usual[usual != 0]
        return moduli + (nonzero[len(nonzero) // 2] if len(nonzero) else 1)

    misses = Measured(backend.array(found) - wanted, sizes)
    return judge.check(name, misses, _at_node(nodes), judge.loose_tolerance)


def values_at_nodes(visible: VisibleNumbers, *, by_coefficients: bool) -> Check:
    judge, problem = visible.judge, visible.recipe.problem
    backend, engine = judge.backend, engine_of(visible.result)
    if backend.bits is None and by_coefficients:
        top, bottom = visible.quotient
        found = Quotient(backend, backend.array([visible.data.center]), top.values, bottom.values).values(
            visible.data.nodes
        )
    else:
        found = evaluated(judge, engine, problem.nodes)
    first = problem.given_series(backend)[:1]
    return interpolation(judge, found, problem.nodes, problem.given_values(backend), first)


def node_equations(visible: VisibleNumbers) -> Check:
    """``N(τ_i) − f_i D(τ_i)``, which rounding cannot amplify as it does a value."""
    backend, problem = visible.judge.backend, visible.recipe.problem
    (top, bottom), offsets, wanted = visible.quotient, visible.data.offsets, problem.given_values(backend)

    def sizes() -> Array:
        moduli = backend.magnitude(offsets)
        below = backend.evaluate(bottom.sizes, moduli)
        return backend.evaluate(top.sizes, moduli) + backend.magnitude(wanted) * below

    misses = backend.evaluate(top.values, offsets) - wanted * backend.evaluate(bottom.values, offsets)
    return visible.judge.check("node equations", Measured(misses, sizes), _at_node(problem.nodes))


def order_of_contact(visible: VisibleNumbers) -> Check:
    """The first coefficients of ``f·D − N`` at the centre."""
    judge, problem, (top, bottom) = visible.judge, visible.recipe.problem, visible.quotient
    local = LocalQuotient(judge, top, bottom, problem.poles_at_center, "the centre")
    return local.check("order of contact", problem.given_series(judge.backend), lambda: visible.series_noise)


def known_factors(visible: VisibleNumbers) -> Check:
    """That the known poles and zeros, and a denominator that was given, are there."""
    name, judge, recipe = "known factors", visible.judge, visible.recipe
    misses = (
        [visible.remainders()]
        if len(visible.data.known_top) > 1 or len(visible.data.known_bottom) > 1
        else []
    )
    if isinstance(recipe, PadeType):
        given, bottom = judge.measured(recipe.denominator.elements(judge.backend)), visible.plain[1]
        first, own_first = (judge.measured(part.values[:1]) for part in (given, bottom))
        misses.append(
            difference(judge.backend, judge.product(bottom, first), judge.product(given, own_first))
        )
    return judge.check(name, joined(*misses)) if misses else not_applicable(name, "none were given")


def barycentric_form(visible: VisibleNumbers) -> Check:
    """That the two formulas of Property 3 agree: the weights give the numerator and the denominator."""
    judge, (top, bottom), (by_weights, over) = visible.judge, visible.quotient, visible.lagrangian
    crossed = difference(judge.backend, judge.product(top, over), judge.product(bottom, by_weights))
    return judge.check("barycentric form", joined(visible.samples(), crossed))

"""From weights to a barycentric form, and what that form attains."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...backends import Backend
from ...backends.linear import Array, Solution
from ...forms.barycentric import Barycentric
from ...forms.form import Infinite
from ...problem.problem import Data, Problem
from ...problem.symmetry import reflection
from ..common import attainment


def weights_of(backend: Backend, denominator: Array, offsets: Array) -> Array:
    """``D(τ_i)/v'(τ_i)``, the weights that give the denominator D."""
    gaps = offsets[:, None] - offsets
    np.fill_diagonal(gaps, backend.convert(1))
    return backend.evaluate(denominator, offsets) / np.prod(gaps, axis=1)


def plain_form(backend: Backend, data: Data, weights: Array, **options: Any) -> Barycentric:
    """The approximant of what was left to approximate."""
    one = backend.convert_all([1])
    return Barycentric(
        backend, backend.array([data.center]), data.nodes, weights, data.values, one, one, **options
    )


def finished(problem: Problem, data: Data, form: Barycentric) -> Barycentric:
    """The approximant of f itself."""
    if problem.reciprocal:
        weights = form.weights * form.samples
        form = replace(
            form,
            weights=attainment.with_leading_one(form.backend, weights[1:] / weights[0]),
            samples=1 / form.samples,
        )
    return replace(form, known_top=data.known_top, known_bottom=data.known_bottom)


def missed_nodes(backend: Backend, form: Barycentric, data: Data) -> tuple[tuple[int, ...], bool]:
    """The positions missed, as a zero weight can make them, and whether balls left that open."""
    dropped = np.flatnonzero(
        backend.vanishes(form.weights, lambda: backend.zeros(len(form.weights)))
    ).tolist()
    if not all(backend.is_literal_zero(form.weights[at]) for at in dropped):
        return tuple(dropped), True
    found = form.values(data.nodes[dropped]) if dropped else []
    missed = [
        at
        for at, x in zip(dropped, found, strict=True)
        if isinstance(x, Infinite) or attainment.missed_values(backend, data, backend.array([x]), [at])[0]
    ]
    return tuple(missed), False


def vanishes_at_center(backend: Backend, data: Data, weights: Array, solution: Solution) -> bool:
    """Whether the denominator does. The equations then do not give the order, and hide a common factor."""

    def sizes() -> Any:
        moduli = backend.magnitude(weights)
        if solution.errors is not None and backend.is_accurate(solution):
            moduli[1:] += solution.errors / backend.epsilon() / 4
        return (moduli / backend.magnitude(data.offsets)).sum()

    return bool(backend.vanishes(backend.array([(weights / data.offsets).sum()]), sizes)[0])


def has_even_weights(backend: Backend, problem: Problem, weights: Array) -> bool:
    """Whether mirrored nodes are proven to have equal weights, so that ``Σ w_i/τ_i`` is exactly 0.

    The reflected weights solve a symmetric problem too, so if it is regular they are ± the weights.
    """
    found = reflection(problem)
    return found is not None and not backend.enclose(weights[0] + weights[found[1][0]]).contains(0)

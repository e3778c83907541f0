"""From weights to a barycentric form."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...backends import Backend
from ...backends.linear import Array
from ...forms.barycentric import Barycentric
from ...problem.problem import Data, Problem
from ..common.judgement.solved import with_leading_one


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
            weights=with_leading_one(form.backend, weights[1:] / weights[0]),
            samples=1 / form.samples,
        )
    return replace(form, known_top=data.known_top, known_bottom=data.known_bottom)

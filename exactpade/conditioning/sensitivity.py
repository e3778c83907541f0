"""How the value of an approximant depends on each datum: the condition of the problem, not of its matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from flint import acb, arb

from ..backends import Ball, values
from ..backends.precision import digits_for
from ..engines.refinement import Refiner
from ..errors import InputError, LimitError, NotApplicableError, PrecisionError
from ..forms.form import Infinite
from ..formulas.numbers import Numbers
from .linear_recipe import LinearRecipe
from .system_matrix import SystemMatrix, plain_number

_RESOLUTION_BITS = 256  # an effect this far below the largest cannot be told from zero
_GOOD_BITS = 40
_MOST_WORK = 3 * 10**7  # entries in all the systems that are solved, one for each datum
_MOST_DOUBLINGS = 5


@dataclass(frozen=True)
class Sensitivity:
    """The derivatives of R(t) with respect to the data, at one point t."""

    #: R(t).
    value: Any
    #: ∂R(t)/∂c_i, for each coefficient that the fit used.
    coefficients: tuple[Any, ...]
    #: ∂R(t)/∂f_i, for each of `nodes`.
    values: tuple[Any, ...]
    #: The nodes that add a condition, in the order given.
    nodes: tuple[Any, ...]
    #: Σ|x·∂R(t)/∂x| over the data x. Relative errors of ε in them move R(t) by up to ε times this.
    amplification: Any
    #: The relative condition number of R(t): `amplification` over |R(t)|.
    condition: Any


def sensitivities(recipe: LinearRecipe, points: Numbers) -> list[Sensitivity]:
    """By difference quotients in balls, so that it holds for every fit, least squares included."""
    problem = recipe.problem
    data = problem.terms + problem.further_terms + len(problem.nodes)
    if data * recipe.equations * recipe.size > _MOST_WORK:
        raise LimitError("the sensitivity needs a fit for each datum, which is beyond the limit at this size")
    if recipe.size and SystemMatrix(recipe, "none").condition() == math.inf:
        raise NotApplicableError("the system is singular, so the result is not a smooth function of the data")
    # What a solve loses bounds how fast the derivatives change, and so how small the step must be.
    loss = Refiner(recipe).to(64).loss + 64
    for attempt in range(_MOST_DOUBLINGS):
        backend = Ball(digits_for(2 * (loss + _RESOLUTION_BITS) + 64))
        try:
            with backend.context():
                step = arb((1, -loss - _RESOLUTION_BITS))
                # The quick route nearly breaks down where a step disturbs a symmetry.
                return _at_step(recipe, points, backend, step, quickly=not attempt)
        except PrecisionError:
            loss *= 2
    raise PrecisionError("t cannot be told from a pole, where the value has no sensitivity")


def _at_step(
    recipe: LinearRecipe, points: Numbers, backend: Ball, step: arb, *, quickly: bool
) -> list[Sensitivity]:
    recipe = recipe.as_rounded(backend)  # so that no formula is evaluated again for each datum
    problem, where = recipe.problem, points.elements(backend)
    series = problem.given_coefficients(backend)
    data = [*series, *problem.given_values(backend)]
    nodes = problem.nodes.elements(backend)
    exact_data = [values.midpoint(x) for x in data]

    def results(at: int = 0, change: Any = None) -> list[Any]:
        moved = list(exact_data)
        if change is not None:
            moved[at] = moved[at] + values.midpoint(change)
        changed = recipe.with_data(moved[: len(series)], moved[len(series) :])
        found = (changed.build_quickly if quickly else changed.build)(backend).form.values(where)
        if any(isinstance(x, Infinite) for x in found):
            raise InputError("t is a pole, where the value has no sensitivity")
        return found

    base = results()
    sizes = [arb(1) if x.is_zero() else x.abs_upper() for x in data]

    def slopes(direction: Any) -> list[list[Any]]:
        """For each point, the change per relative change of each datum."""
        moved = [  # the coefficients of a known zero at the centre are not free
            base if at < problem.zeros_at_center else results(at, direction * size * step)
            for at, size in enumerate(sizes)
        ]
        return [_resolved([(row[at] - x) / step for row in moved], x) for at, x in enumerate(base)]

    along = slopes(1)
    gains = [[abs(x) for x in row] for row in along]
    if recipe.equations != recipe.size and not backend.is_real(backend.array([*data, *nodes])):
        # The pseudo-inverse conjugates, so the direction of a change matters: take the worst.
        unit = acb(0, 1)
        gains = [
            [(abs(x - unit * y) + abs(x + unit * y)) / 2 for x, y in zip(row, across, strict=True)]
            for row, across in zip(along, slopes(unit), strict=True)
        ]
    found = []
    for value, row, gain in zip(base, along, gains, strict=True):
        derivatives = tuple(plain_number(slope / size) for slope, size in zip(row, sizes, strict=True))
        total = sum((g for g, x in zip(gain, data, strict=True) if not x.is_zero()), arb(0))
        relative = (
            plain_number(total / abs(value)) if not value.contains(0) else math.inf if total > 0 else 0.0
        )
        found.append(
            Sensitivity(
                value=plain_number(values.without_noise(value)),
                coefficients=derivatives[: len(series)],
                values=derivatives[len(series) :],
                nodes=tuple(plain_number(values.without_noise(x)) for x in nodes),
                amplification=plain_number(total),
                condition=relative,
            )
        )
    return found


def _resolved(slopes: list[Any], value: Any) -> list[Any]:
    """With the parts that are lost in the error of a difference quotient set to zero."""
    noise = max(x.mid().abs_upper() for x in (value, *slopes)) * arb((1, -_RESOLUTION_BITS))
    if not all(x.is_finite() and x.rad() <= noise for x in slopes):
        raise PrecisionError("the difference quotients are lost in rounding")
    blur = arb(0, noise * 2**_GOOD_BITS)
    return [values.without_noise(acb(x) + acb(blur, blur)).mid() for x in slopes]

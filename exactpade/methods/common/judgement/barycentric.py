"""What a barycentric form attains. A zero weight can lose its node, and a common factor the order."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....algebra import polynomials
from ....backends.linear import Array
from ....engines.recipe import Facts
from ....errors import PrecisionError
from ....forms.barycentric import Barycentric
from ....forms.form import Infinite
from ....problem.problem import Data, Problem
from ....problem.symmetry import reflection
from . import wording
from .conditions import Attained, leading_count, misses_value, order_reached
from .solved import Solved
from .verdict import facts_for

_DIGITS_OF_CHOSEN_WEIGHTS = 10.0  # at the least, if the nodes are real floats


def judge_fitted_weights(
    solved: Solved, form: Barycentric, problem: Problem, data: Data
) -> tuple[Barycentric, Facts]:
    """The form, marked with the common factors that its sums have, and the facts for the report."""
    fit = _FittedWeights(solved, problem, data)
    form = replace(form, degenerate=fit.is_degenerate, cancels_center=fit.cancels_center)
    missed, presumes = _missed_nodes(form, data)
    order, order_presumes = fit.order(form)
    if problem.terms > solved.unknowns:  # least squares promises no order
        shortfalls: tuple[str, ...] = ()
    elif fit.is_open_at_center and order_presumes:
        shortfalls = wording.unproven_order(problem, order)
    else:
        shortfalls = wording.short_order(problem, order)
    return form, facts_for(
        solved,
        Attained(order + problem.zeros_at_center, missed, shortfalls, presumes),
        problem,
        data,
        solved.safe_digits(),
        presumes=order_presumes or fit.is_constant,
        first_unknown="w_0",
        always_interpolates=True,
    )


def judge_chosen_weights(form: Barycentric, problem: Problem, data: Data) -> Facts:
    backend = form.backend
    if not backend.finite(form.weights).all():
        raise PrecisionError(
            f"the weights are beyond the range or the precision of {backend.name}; use digits="
        )
    missed, undecided = _missed_nodes(form, data)
    # Real floats are held exactly, and the terms of each weight have one sign, so nothing cancels.
    are_floats = isinstance(problem.nodes.items, np.ndarray) and backend.is_real(data.nodes)
    is_safe = are_floats and (backend.bits or 0) >= 53
    return Facts(
        order=0,
        missed=missed,
        notes=problem.notes,
        shortfalls=(wording.unattainable(problem, missed, undecided),) if missed else (),
        undecided=undecided,
        safe_digits=_DIGITS_OF_CHOSEN_WEIGHTS if is_safe else None,
    )


def _missed_nodes(form: Barycentric, data: Data) -> tuple[tuple[int, ...], bool]:
    """The positions missed, as only a zero weight can make them, and whether balls left that open."""
    backend, weights = form.backend, form.weights
    dropped = np.flatnonzero(backend.vanishes(weights, lambda: backend.zeros(len(weights)))).tolist()
    if not all(backend.is_literal_zero(weights[at]) for at in dropped):
        return tuple(dropped), True
    found = form.values(data.nodes[dropped]) if dropped else []
    missed = [
        at
        for at, x in zip(dropped, found, strict=True)
        if isinstance(x, Infinite) or misses_value(backend, data, x, at)
    ]
    return tuple(missed), False


@dataclass(frozen=True)
class _FittedWeights:
    solved: Solved
    problem: Problem
    data: Data

    @cached_property
    def vanishes_at_center(self) -> bool:
        """Whether the denominator does. The equations then give no order, and hide a common factor."""
        solved, backend, offsets = self.solved, self.solved.backend, self.data.offsets

        def sizes() -> Any:
            moduli = backend.magnitude(solved.vector)
            if solved.errors is not None and solved.is_accurate:
                moduli = moduli + solved.errors / backend.epsilon() / 4
            return (moduli / backend.magnitude(offsets)).sum()

        return bool(backend.vanishes(backend.array([(solved.vector / offsets).sum()]), sizes)[0])

    @property
    def is_open_at_center(self) -> bool:
        """Whether balls only cannot rule out that it does."""
        return self.vanishes_at_center and self.solved.backend.encloses

    @cached_property
    def is_constant(self) -> bool:
        """Whether the values are all equal in a least-squares fit, whose rank gives no sign of it."""
        solved, backend, samples = self.solved, self.solved.backend, self.data.values
        return solved.equations > solved.unknowns > 0 and bool(
            backend.vanishes(samples[1:] - samples[0], lambda: backend.zeros(solved.unknowns)).all()
        )

    @property
    def is_degenerate(self) -> bool:
        """Whether the degree is lower than the nodes allow."""
        solved = self.solved
        return (solved.is_singular or self.vanishes_at_center or self.is_constant) and solved.is_accurate

    @cached_property
    def cancels_center(self) -> bool:
        """Whether both sums are known to vanish at the centre."""
        solved = self.solved
        is_regular = solved.rank == solved.equations == solved.unknowns > 0
        if not (is_regular and self.vanishes_at_center and solved.is_accurate):
            return False
        return not self.is_open_at_center or self._has_even_weights()

    def _has_even_weights(self) -> bool:
        """Whether mirrored nodes are proven to have equal weights, so that ``Σ w_i/τ_i`` is exactly 0.

        The reflected weights solve a symmetric problem too, so if it is regular they are ± the weights.
        """
        found, weights = reflection(self.problem), self.solved.vector
        return found is not None and not self.solved.backend.enclose(
            weights[0] + weights[found[1][0]]
        ).contains(0)

    def order(self, form: Barycentric) -> tuple[int, bool]:
        """How many Taylor coefficients are matched, and whether that presumes a zero."""
        backend, series = self.solved.backend, self.data.series
        if self.is_open_at_center:
            least = self._least_order()
            is_sharp = self.cancels_center and least == min(self.solved.unknowns - 1, len(series))
            return least, not is_sharp or order_reached(backend, form.quotient(), series) > least
        if self.vanishes_at_center and self.is_degenerate:
            return order_reached(backend, form.quotient(), series), False
        if self.solved.proves_equations:
            return len(series), False
        met = self._equations_met()
        return leading_count(met), bool(met[:1].any())

    def _least_order(self) -> int:
        """In balls: each Taylor coefficient of the denominator that may vanish costs one of the order."""
        solved, backend = self.solved, self.solved.backend
        if not solved.meets_equations:
            return 0
        powers = polynomials.power_table(backend, 1 / self.data.offsets, solved.unknowns + 1)
        expansion = solved.vector @ powers[:, 1:]
        proven = np.flatnonzero(~backend.vanishes(expansion, lambda: expansion))
        return min(solved.unknowns - int(proven[0]), self.problem.terms) if len(proven) else 0

    def _equations_met(self) -> Array:
        backend, system, weights = self.solved.backend, self.solved.system, self.solved.vector
        terms = self.problem.terms
        assert system is not None
        return backend.vanishes(
            system.rows[:terms] @ weights,
            lambda: system.sizes[:terms] @ backend.magnitude(weights),
            loosely=True,
        )

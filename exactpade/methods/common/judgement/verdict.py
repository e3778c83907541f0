"""From a solution to a function in lowest terms, and the facts for its report."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ....engines.recipe import BuiltForm, Facts
from ....problem.problem import Data, Problem
from . import wording
from .conditions import Attained, Conditions
from .solved import Solved


def judge(solved: Solved, unreduced: Any, conditions: Conditions, safe_digits: float | None) -> BuiltForm:
    """The form in lowest terms, as far as the arithmetic can tell, and what it attains.

    Exact arithmetic simply takes the greatest common divisor. A rounded one cancels roots that nearly agree,
    which is safe only if the solution is accurate and something shows that there is a common factor.
    """
    backend = solved.backend
    # A common factor makes a square system singular, or makes it miss a node. Other shapes give no sign.
    is_suspect = (
        backend.bits is not None
        and solved.equations != solved.unknowns
        and solved.is_accurate
        and not solved.is_lowered
        and conditions.may_share_factor(unreduced)
    )
    has_factor = solved.is_singular and solved.is_accurate and not solved.is_lowered
    form = unreduced.reduced() if backend.bits is None or is_suspect or has_factor else unreduced
    holds = solved.meets_equations and form is unreduced
    attained = conditions.attained(form, solved=holds)
    shows_factor = attained.misses_a_point and (holds or solved.is_lowered)
    if shows_factor and solved.is_accurate and not backend.certified:
        form = unreduced.reduced()
        attained = conditions.attained(form, solved=False)
    if safe_digits is not None and not solved.is_dear_to_repeat and conditions.may_vanish_at_a_node(solved):
        safe_digits = None  # that node may be unattainable, and the true function of a lower degree
    facts = facts_for(solved, attained, conditions.problem, conditions.data, safe_digits)
    return BuiltForm(form, replace(facts, undecided=True) if is_suspect and backend.encloses else facts)


def facts_for(
    solved: Solved,
    attained: Attained,
    problem: Problem,
    data: Data,
    safe_digits: float | None,
    *,
    first_unknown: str = "b_0",
    always_interpolates: bool = False,
) -> Facts:
    """Nodes that least squares misses are no shortfall, unless the form is one that always interpolates."""
    backend, shortfalls = solved.backend, attained.shortfalls
    if attained.missed and (always_interpolates or solved.equations <= solved.unknowns):
        shortfalls += (
            wording.unattainable(problem, attained.missed, attained.undecided)
            if backend.certified
            else wording.missed_in_rounding(problem, attained.missed, backend.name),
        )
    rank = solved.rank + solved.leading_zeros
    notes = problem.notes + wording.describe_shape(solved.equations, solved.unknowns, rank, backend.certified)
    if shortfalls and solved.is_proven_inconsistent():
        notes += (wording.forced_zero(first_unknown),)
    return Facts(
        rank=solved.rank,
        order=attained.order,
        missed=attained.missed,
        notes=notes,
        shortfalls=shortfalls,
        undecided=attained.undecided,
        singular=solved.is_singular,
        safe_digits=_reliable_bound(solved, problem, data, safe_digits, falls_short=bool(shortfalls)),
        orders=attained.orders,
    )


def _reliable_bound(
    solved: Solved, problem: Problem, data: Data, safe_digits: float | None, *, falls_short: bool
) -> float | None:
    """The first-order bound on the digits, or None where a second fit should count them instead.

    The bound covers the solve alone. It does not cover the steps before and after it, nor a common factor
    that went unseen, which only a regular square system that meets its conditions rules out.
    """
    if safe_digits is None:
        return None
    backend = solved.backend
    is_centred = backend.is_literal_zero(data.center) or not len(data.offsets)
    if solved.is_dear_to_repeat:
        cancellation = 0 if is_centred else abs(data.center) / np.abs(data.offsets).max()
        return max(safe_digits - math.log10(1 + cancellation), 0.0)
    is_regular = solved.rank == solved.equations == solved.unknowns and not falls_short
    is_direct = len(data.known_top) == len(data.known_bottom) == 1 and not problem.reciprocal
    return safe_digits if is_regular and is_direct and is_centred and not problem.expansions else None

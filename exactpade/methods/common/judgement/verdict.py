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
    is_exact, may_cancel = solved.backend.bits is None, solved.is_accurate and not solved.is_lowered
    # A common factor makes a square system singular, or makes it miss a node. Other shapes give no sign.
    has_no_sign = may_cancel and not is_exact and solved.equations != solved.unknowns
    is_suspect = has_no_sign and conditions.may_share_factor(unreduced)

    form = unreduced.reduced() if is_exact or is_suspect or (may_cancel and solved.is_singular) else unreduced
    holds = solved.meets_equations and form is unreduced
    attained = conditions.attained(form, replace(solved, meets_equations=holds))
    shows_factor = attained.misses_a_point and (holds or solved.is_lowered)
    if shows_factor and solved.is_accurate and solved.is_rounded:
        form = unreduced.reduced()
        attained = conditions.attained(form, replace(solved, meets_equations=False))
    if safe_digits is not None and not solved.is_dear_to_repeat and conditions.may_vanish_at_a_node(solved):
        safe_digits = None  # that node may be unattainable, and the true function of a lower degree
    return BuiltForm(
        form,
        facts_for(solved, attained, conditions.problem, conditions.data, safe_digits, presumes=is_suspect),
    )


def facts_for(
    solved: Solved,
    attained: Attained,
    problem: Problem,
    data: Data,
    safe_digits: float | None,
    *,
    presumes: bool = False,
    first_unknown: str = "b_0",
    always_interpolates: bool = False,
) -> Facts:
    """Nodes that least squares misses are no shortfall, unless the form is one that always interpolates.

    `presumes` is as in `Attained`, for what else was judged. Exact arithmetic knows its zeros, and rounding
    takes them as they come; only balls leave such a question open.
    """
    backend, shortfalls = solved.backend, attained.shortfalls
    leaves_open = backend.encloses
    may_miss = leaves_open and attained.presumes
    for expansion, reached in attained.short_series:
        shortfalls += (wording.short_order_at(expansion, reached, not (solved.is_rounded or may_miss)),)
    if attained.missed and (always_interpolates or solved.equations <= solved.unknowns):
        shortfalls += (
            wording.missed_in_rounding(problem, attained.missed, backend.name)
            if solved.is_rounded
            else wording.unattainable(problem, attained.missed, may_miss),
        )
    rank = solved.rank + solved.leading_zeros
    notes = problem.notes + wording.describe_shape(solved.equations, solved.unknowns, rank, backend.qualifier)
    if shortfalls and solved.is_proven_inconsistent():
        notes += (wording.forced_zero(first_unknown),)
    return Facts(
        rank=solved.rank,
        order=attained.order,
        missed=attained.missed,
        notes=notes,
        shortfalls=shortfalls,
        undecided=may_miss or (leaves_open and presumes),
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

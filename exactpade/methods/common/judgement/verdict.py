"""From a solution to a function in lowest terms, and the facts for its report."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ....engines.recipe import BuiltForm, Facts
from ....problem.problem import Problem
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
    if (
        attained.misses_a_point
        and (holds or solved.is_lowered)
        and solved.is_accurate
        and not backend.certified
    ):
        form = unreduced.reduced()
        attained = conditions.attained(form, solved=False)
    facts = facts_for(solved, attained, conditions.problem, safe_digits)
    return BuiltForm(form, replace(facts, undecided=True) if is_suspect and backend.encloses else facts)


def facts_for(
    solved: Solved,
    attained: Attained,
    problem: Problem,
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
        safe_digits=safe_digits,
        orders=attained.orders,
    )

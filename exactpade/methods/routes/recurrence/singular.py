"""The singular systems whose solution is known without exact elimination, which at a high degree is slow."""

from __future__ import annotations

from dataclasses import replace

from ....backends import Backend, Exact
from ....engines.recipe import BuiltForm
from ....errors import ExactPadeError
from ....forms.quotient import Quotient
from ....formulas import expressions as ex
from ....problem.chebyshev.rational import as_ratio
from ....problem.problem import Data, Problem
from ....problem.sources import Formula
from ...common.judgement import Attained, Solved, facts_for, wording
from .solution import lowest_solution

_ARITHMETIC = ("variable", "add", "mul", "inv", "pow")


def reproduced(backend: Backend, problem: Problem, data: Data, p: int, q: int) -> BuiltForm | None:
    """f itself, if its formula is plainly rational of a lower type (Property 5).

    With p + q + 1 conditions or more, the solutions are f's numerator and denominator times any polynomial
    that the type has room for. The degree of that polynomial is what the rank falls short by.
    """
    surplus = problem.terms + len(problem.nodes) - (p + q + 1)
    f = own_quotient(problem)
    if f is None or surplus < 0 or (room := min(p - f.degree[0], q - f.degree[1])) <= 0:
        return None
    f = f.converted(backend)
    unknowns = q + max(p + 1 - problem.terms, 0)
    solved = Solved(backend, f.denominator, unknowns + surplus, unknowns, unknowns - room, True)
    facts = facts_for(solved, Attained(problem.terms), problem, data, None)
    return BuiltForm(replace(f, center=backend.array([data.center])), facts)


def own_quotient(problem: Problem) -> Quotient | None:
    """f exactly and in lowest terms, if its formula is plainly rational and is the source of all the data.

    It is None also if f is 0, or has a pole at the centre.
    """
    source, exact = problem.source, Exact()
    has_factors = len(problem.poles) or len(problem.zeros) or problem.zeros_at_center
    if has_factors or problem.reciprocal or problem.expansions or problem.values is not None:
        return None
    if not isinstance(source, Formula) or any(
        x.varies and x.op not in _ARITHMETIC for x in source.tree.walk()
    ):
        return None
    try:
        with exact.context():
            top, bottom = as_ratio(source.tree, problem.center, ex.ONE, exact)
            if exact.is_zero(bottom[0]) or all(map(exact.is_zero, top)):
                return None
            return Quotient.normalised(exact, exact.convert(0), top, bottom)
    except ExactPadeError:
        return None


def in_block(backend: Backend, problem: Problem, data: Data, p: int, q: int) -> BuiltForm | None:
    """The Padé approximant in a block of the table that zeros of the series make, as an even f has.

    The solution of the lowest degrees has no common factor but ``t**m``, and cancelling it costs m of the
    order. The result is that for `data`, without the known factors.
    """
    found = lowest_solution(backend, data, p, q)
    if found is None or not found.is_nonzero(found.denominator[m := found.valuation]):
        return None
    coarse, order = found.backend, problem.terms - m
    top = found.numerator[m:] if m <= p else coarse.zeros(1)
    with coarse.context():
        function = Quotient.normalised(coarse, data.center, top, found.denominator[m:])
    solved = Solved(coarse, function.denominator, q, q, q - found.room - bool(m), not m)
    attained = Attained(order + problem.zeros_at_center, (), wording.short_order(problem, order))
    return BuiltForm(function, facts_for(solved, attained, problem, data, None))

"""The singular systems whose solution is known without exact elimination, which at a high degree is slow."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq, fmpq_mat, fmpq_poly

from ....backends import Backend, Exact
from ....engines.recipe import BuiltForm
from ....engines.refinement import try_exactly
from ....errors import ExactPadeError
from ....forms.quotient import Quotient
from ....formulas import expressions as ex
from ....problem.chebyshev.rational import as_ratio
from ....problem.problem import Data, Problem
from ....problem.sources import Formula
from ...common.judgement import Attained, Solved, facts_for, wording
from .solution import lowest_solution

_ARITHMETIC = ("variable", "add", "mul", "inv", "pow")
#: A rational function is looked for in a table of values up to this degree.
_MOST_SOUGHT_DEGREE = 12


def reproduced(backend: Backend, problem: Problem, data: Data, p: int, q: int) -> BuiltForm | None:
    """f itself, if its formula or its values are plainly rational of a lower type (Property 5).

    With p + q + 1 conditions or more, the solutions are f's numerator and denominator times any polynomial
    that the type has room for. The degree of that polynomial is what the rank falls short by.
    """
    surplus = problem.terms + len(problem.nodes) - (p + q + 1)
    f = own_quotient(problem) or _quotient_of_values(problem)
    if f is None or surplus < 0 or (room := min(p - f.degree[0], q - f.degree[1])) <= 0:
        return None
    f = f.converted(backend)
    unknowns = q + max(p + 1 - problem.terms, 0)
    solved = Solved(backend, f.denominator, unknowns + surplus, unknowns, unknowns - room, True)
    facts = facts_for(solved, Attained(problem.terms), problem, data, None)
    return BuiltForm(replace(f, center=backend.array([data.center])), facts)


def _is_plain(problem: Problem) -> bool:
    has_factors = len(problem.poles) or len(problem.zeros) or problem.zeros_at_center
    return not (has_factors or problem.reciprocal or problem.expansions)


def _quotient_of_values(problem: Problem) -> Quotient | None:
    """The function of low degree that has exactly the values of a long table of real fractions, if any."""
    terms = _MOST_SOUGHT_DEGREE + 1
    if problem.terms or not _is_plain(problem) or len(problem.nodes) < 2 * terms:
        return None
    data = try_exactly(problem.data, False)
    if data is None or any(type(x) is not fmpq for x in (*data.offsets, *data.values)):
        return None
    table = list(zip(data.offsets, data.values, strict=True))
    rows = [[c * x**n for c in (1, -y) for n in range(terms)] for x, y in table[: 2 * terms]]
    kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
    if not nullity:
        return None
    top, bottom = (fmpq_poly([kernel[first + n, 0] for n in range(terms)]) for first in (0, terms))
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    if top.is_zero() or bottom[0] == 0 or any(top(x) != y * bottom(x) for x, y in table):
        return None
    exact = Exact()
    return Quotient.normalised(exact, fmpq(0), exact.array(top.coeffs()), exact.array(bottom.coeffs()))


def own_quotient(problem: Problem) -> Quotient | None:
    """f exactly and in lowest terms, if its formula is plainly rational and is the source of all the data.

    It is None also if f is 0, or has a pole at the centre.
    """
    source, exact = problem.source, Exact()
    if not _is_plain(problem) or problem.values is not None:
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

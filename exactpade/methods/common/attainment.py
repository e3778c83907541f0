"""Whether a solution meets its conditions, and what in it is only rounding noise."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...algebra import polynomials
from ...backends import Backend, values
from ...backends.linear import Array, Solution, System
from ...forms.quotient import Quotient
from ...problem.problem import Data, Problem

_NOISE_ROOM = 1024  # how far the conditioning of an accurate solve may lift noise above rounding
_MOST_NODES_NAMED = 3
_MOST_RESULTANT_ROWS = 16  # above, near-cancelling pairs are usual and a true common factor is not


def with_leading_one(backend: Backend, unknowns: Array) -> Array:
    return np.concatenate([backend.convert_all([1]), unknowns])


def denoised(backend: Backend, system: System, solution: Solution) -> Array:
    """The unknowns, with 0 for each that is within its error of 0 and that no equation would miss."""
    unknowns, errors = solution.unknowns, solution.errors
    if errors is None or not backend.is_accurate(solution):
        return polynomials.without_hidden_zeros(backend, unknowns)
    moduli = backend.magnitude(unknowns)
    doubtful = np.flatnonzero(np.asarray(moduli <= errors * 16, dtype=bool))
    if not len(doubtful):
        return unknowns
    unknowns = unknowns.copy()
    room = (system.sizes[:, 1:] @ moduli + system.sizes[:, 0]) * _NOISE_ROOM
    for at in doubtful:
        if backend.vanishes(system.matrix[:, at] * unknowns[at], lambda: room).all():
            unknowns[at] = backend.convert(0)
    return unknowns


def matching_numerator(
    backend: Backend,
    series: Array,
    denominator: Array,
    terms: int,
    solution: Solution | None = None,
    found: Array | None = None,
) -> tuple[Array, float | None]:
    """The first `terms` coefficients of ``f·D``, and a cautious count of the right digits in both.

    `found` has those coefficients, if another formula has given them already.
    """
    numerator = backend.multiply(series, denominator, terms) if found is None else found
    if backend.certified or (solution is not None and solution.errors is None):
        return numerator, None
    moduli = backend.magnitude(denominator)
    errors = moduli * backend.epsilon()
    if solution is not None and solution.errors is not None:
        errors[1:] += solution.errors[: len(errors) - 1]
    with backend.coarse():
        series_moduli = backend.magnitude(series)
        top_errors = backend.multiply(series_moduli, errors, terms)
    if solution is None or backend.is_accurate(solution):
        noise = np.asarray(backend.magnitude(numerator) <= top_errors * 4, dtype=bool)
        if noise.any():
            noise &= backend.vanishes(
                numerator, lambda: backend.multiply(series_moduli, moduli, terms) * _NOISE_ROOM
            )
            numerator[noise] = backend.convert(0)
    if solution is not None and solution.spread is not None and len(solution.spread) == len(errors) - 1:
        # The denominator's errors cancel in the product, often by many digits.
        product = polynomials.product_matrix(backend, series, 0, terms, len(errors) - 1)
        top_errors = (
            np.abs(product[:, 1:] @ solution.spread).sum(axis=1)
            + np.abs(product) @ moduli * backend.epsilon()
        )
    return numerator, safe_digits(
        backend, np.concatenate([numerator, denominator]), np.concatenate([top_errors, errors])
    )


def safe_digits(backend: Backend, coefficients: Array, errors: Array) -> float | None:
    """None if a coefficient is 0 and may not be: the errors cannot tell how much that matters."""
    uncertain = np.asarray(errors != 0, dtype=bool)
    if not uncertain.any():
        return math.inf
    ratio = (backend.magnitude(coefficients[uncertain]) / errors[uncertain]).min()
    if not ratio > 0:
        return None
    return (
        math.log10(ratio)
        if isinstance(ratio, float)
        else values.log2_size(backend.enclose(ratio)) * math.log10(2)
    )


def _value_sizes(backend: Backend, data: Data) -> Array:
    """For each node, the size beside which a miss is judged; its own value may be zero."""
    moduli = backend.magnitude(data.values)
    slope = backend.evaluate(
        backend.magnitude(polynomials.pad(backend, data.series, 2)), backend.magnitude(data.offsets)
    )
    nonzero = np.sort(moduli[np.asarray(moduli != 0, dtype=bool)])
    if not len(nonzero):
        series = backend.magnitude(polynomials.pad(backend, data.series, len(data.series) + 1))
        return backend.evaluate(series, backend.magnitude(data.offsets))
    return moduli + nonzero[len(nonzero) // 2] + np.minimum(slope, nonzero[-1])


def missed_values(backend: Backend, data: Data, found: Array, at: Any = slice(None)) -> Array:
    """For each node, or those at the positions `at`, whether the value `found` there is not the given one."""
    return ~backend.vanishes(found - data.values[at], lambda: _value_sizes(backend, data)[at], loosely=True)


def vanishing_denominator(backend: Backend, function: Quotient, offsets: Array) -> tuple[Array, Array]:
    """The denominator at the nodes, and for each whether it cannot be told from zero."""
    bottom = backend.evaluate(function.denominator, offsets)

    def sizes() -> Array:
        with backend.coarse():
            return backend.evaluate(backend.magnitude(function.denominator), backend.magnitude(offsets))

    return bottom, backend.vanishes(bottom, sizes)


def missed_nodes(backend: Backend, function: Quotient, data: Data, *, solved: bool) -> tuple[Array, bool]:
    """Whether each node is missed, and whether balls left that open. `solved`: every equation holds."""
    if not len(data.offsets) or (solved and backend.bits is None):
        return np.zeros(len(data.offsets), dtype=bool), False
    bottom, missed = vanishing_denominator(backend, function, data.offsets)
    undecided = backend.encloses and bool(missed.any())
    if not (solved and backend.certified):
        regular = ~missed
        found = backend.evaluate(function.numerator, data.offsets[regular]) / bottom[regular]
        missed[regular] = missed_values(backend, data, found, regular)
        undecided |= backend.encloses and not missed.all()
    return missed, undecided


def may_share_factor(backend: Backend, function: Quotient) -> bool:
    """In an inexact arithmetic, whether a function of low degree has a resultant that may be zero."""
    (p, q), parts = function.degree, function.coefficients()
    if not (p and q):
        return bool(q) and polynomials.is_null(backend, function.numerator)
    if p + q > _MOST_RESULTANT_ROWS:
        return False
    sylvester = backend.zeros((p + q, p + q)).astype(np.result_type(*parts))
    for row in range(p + q):
        start, part = (row, parts[0]) if row < q else (row - q, parts[1])
        sylvester[row, start : start + len(part)] = part
    if backend.encloses:
        return bool(backend.enclose(backend.determinant(sylvester)).contains(0))
    return backend.rank(sylvester) < p + q


def order_reached(backend: Backend, function: Quotient, series: Array) -> int:
    """How many coefficients of the series the function matches."""
    terms = len(series)
    if backend.is_literal_zero(function.denominator[0]):
        return 0
    remainder = backend.multiply(series, function.denominator, terms) - polynomials.pad(
        backend, function.numerator, terms
    )

    def sizes() -> Array:
        moduli = backend.magnitude(series)  # a zero coefficient has no size of its own
        moduli = np.where(np.asarray(moduli == 0, dtype=bool), moduli.max(), moduli)
        return backend.multiply(moduli, backend.magnitude(function.denominator), terms)

    matched = backend.vanishes(remainder, sizes, loosely=True)
    return terms if matched.all() else int(np.argmin(matched))


def solves(backend: Backend, system: System, vector: Array) -> bool:
    """In exact arithmetic, whether every equation holds."""
    return all(map(backend.is_zero, system.rows @ vector))


def describe_forced_zero(name: str) -> str:
    return (
        f"the conditions force {name} = 0, so no interpolant exists; "
        f"this is the least-squares one with {name} = 1"
    )


def describe_missed(problem: Problem, missed: tuple[int, ...], undecided: bool) -> str:
    names = ", ".join(str(problem.nodes.items[at])[:60] for at in missed[:_MOST_NODES_NAMED])
    more = f" and {len(missed) - _MOST_NODES_NAMED} more" if len(missed) > _MOST_NODES_NAMED else ""
    verb = "may miss" if undecided else "misses"
    return f"the interpolant {verb} the unattainable node{'s' * (len(missed) > 1)} {names}{more}"


def describe_order(reached: int, wanted: int) -> str:
    return f"order {wanted} was not reached: the result matches only {reached} of the Taylor coefficients"


def describe_counts(equations: int, unknowns: int) -> str:
    return f"{equations} condition{'s' * (equations != 1)} on {unknowns} unknown{'s' * (unknowns != 1)}"


def describe_shape(equations: int, unknowns: int, rank: int, certain: bool) -> list[str]:
    """Notes on which solution of the system was taken."""
    notes = []
    if rank < min(equations, unknowns):
        how = "" if certain else " to working precision"
        notes.append(f"the system is singular{how}: its rank is {rank} of {min(equations, unknowns)}")
    if equations > unknowns:
        notes.append(f"{describe_counts(equations, unknowns)}: this is the least-squares solution")
    elif equations < unknowns:
        notes.append(f"{describe_counts(equations, unknowns)}: this is the solution of least norm")
    return notes

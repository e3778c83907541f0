"""The spellings of a degree, and the degree and the order that the data imply."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from ...errors import InputError, LimitError, excerpt
from ...formulas.coincidence import first_occurrences
from ...formulas.numbers import Numbers
from ...limits import MAX_DEGREE, check_count
from ...problem.problem import Problem

#: ``k``, the pair ``(p, q)`` with the numerator's first, or text such as "4", "3/4", "[3/4]" or "3,4".
DegreeLike: TypeAlias = int | str | Sequence[int]

_TEXT = re.compile(r"\s*([0-9]{1,18})\s*(?:[/,]\s*([0-9]{1,18})\s*)?")
_BRACKETS = ("[]", "()")
_EXPECTED = 'degree must be a whole number k, or a pair (p, q) or "p/q" with the numerator\'s first'


def degrees_in(degree: Any) -> tuple[int, ...]:
    """The one number or the two that the user wrote."""
    if type(degree) is int and 0 <= degree <= MAX_DEGREE:
        return (degree,)
    if isinstance(degree, str):
        text = degree.strip()
        match = _TEXT.fullmatch(text[1:-1] if text[:1] + text[-1:] in _BRACKETS else text)
        if not match:
            raise InputError(f"{_EXPECTED}, not {excerpt(degree)}")
        degree = int(match[1]) if match[2] is None else (int(match[1]), int(match[2]))
    if not hasattr(degree, "__len__") or getattr(degree, "ndim", 1) == 0:
        return (check_count(degree[()] if hasattr(degree, "ndim") else degree, "degree", 0, MAX_DEGREE),)
    if len(degree) != 2 or isinstance(degree, set | frozenset | dict | bytes):
        raise InputError(_EXPECTED)
    return tuple(check_count(part, f"degree[{at}]", 0, MAX_DEGREE) for at, part in enumerate(degree))


def check_degree(degree: Any) -> tuple[int, int]:
    """A `DegreeLike` as the pair (p, q)."""
    found = degrees_in(degree)
    return found[0], found[-1]


def balanced_degree(total: int, what: str) -> tuple[int, int]:
    """The type with ``p + q = total`` in which p is q or q + 1. `what` tells where the total came from."""
    p = check_count((total + 1) // 2, f"the default degree for {what} (give a lower degree)", 0, MAX_DEGREE)
    return p, total - p


def refuse_many_nodes(nodes: Any, most: int, advice: str) -> None:
    """Refuses a long list as soon as its start has more than `most` distinct nodes.

    Repeats do not count towards the degree, but it takes long to find them all.
    """
    start = most + most // 8
    if not isinstance(nodes, list | tuple) or len(nodes) <= 2 * start:
        return
    try:
        distinct = len(set(first_occurrences(Numbers.of(nodes[:start], "nodes"))))
    except InputError:  # which is reported in its turn, unless the node is an infinite one
        return
    if distinct > most:
        raise LimitError(f"the degree for {len(nodes)} nodes is beyond the limit of {MAX_DEGREE}; {advice}")


def counted(problem: Problem, degree: tuple[int, int] | None, order: int | None) -> tuple[Problem, int, int]:
    """For `rational`: the problem with its number of terms, and the type of the function that is fitted."""
    count, shift = len(problem.nodes), problem.zeros_at_center
    if order and order <= shift:
        raise InputError(f"order must exceed {shift}, the multiplicity of the zero at the centre")
    terms = order and order - shift
    if degree is None:
        if terms == count == 0:
            raise InputError("nodes: with order=0 at least one is needed")
        degree = balanced_degree(2 * count if terms is None else count + terms - 1, f"{count} nodes")
    p, q = degree[::-1] if problem.reciprocal else degree
    if terms is None:
        return _noting_unused_terms(problem, p + 1, f"degree {degree}"), p, q
    if terms > p + q + 1:
        raise InputError(
            f"order must be at most p + q + {1 + shift} = {p + q + 1 + shift} for the degree {degree}"
        )
    return problem.needing(terms, "that order"), p, q


def _noting_unused_terms(problem: Problem, terms: int, purpose: str) -> Problem:
    problem = problem.needing(terms, purpose)
    available = problem.available_terms
    if available is None or available == terms:
        return problem
    used, given = terms + problem.zeros_at_center, available + problem.zeros_at_center
    note = (
        f"only {used} of the {given} Taylor coefficients {'is' if used == 1 else 'are'} used; "
        f"to match them all, pass order={given}, with no degree or one where p + q ≥ {available - 1}"
    )
    return replace(problem, notes=(*problem.notes, note))

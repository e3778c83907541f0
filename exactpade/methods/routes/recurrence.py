"""The square problem in O(k²) operations, by an order basis (Beckermann and Labahn).

The pairs (N, D) that meet some of the conditions form a module with a basis of two. A further condition is
met by taking a multiple of one member from the other, and multiplying the first by a linear factor. In balls
each pivot is proven not to be zero, and the degrees at the end prove the system regular.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...algebra import polynomials
from ...backends import Backend
from ...backends.linear import Array
from ...engines.escalation import OutOfPrecisionError
from ...problem.problem import Data, Problem

_HEALTHY_BITS = 200  # a pivot that follows one this accurate is not lost to rounding: it is zero


@dataclass
class _Member:
    denominator: Array
    series: Array  # of f·D − N, from the first coefficient still to be matched
    values: Array  # of f·D − N, at the nodes still to come
    room: int  # by how much the degrees may still rise


def denominator(backend: Backend, data: Data, p: int, q: int) -> Array | None:
    """D with ``D(0) = 1``, in balls; None if the recurrence breaks down, as a symmetry can make it."""
    # Taken farthest first, the nodes cost no more digits than in a dense solve.
    order = sorted(
        range(len(data.offsets)), key=lambda at: backend.enclose(data.offsets[at]).abs_upper(), reverse=True
    )
    offsets, one = data.offsets[order], backend.convert_all([1])
    members = [
        _Member(one, data.series, data.values[order], q),
        _Member(backend.zeros(0), polynomials.pad(backend, one, len(data.series)), one.repeat(len(order)), p),
    ]
    health = backend.bits or 0
    for step in range(p + q + 1):
        at_center = step < len(data.series)
        misses = [(member.series if at_center else member.values)[0] for member in members]
        chosen = _pivot(backend, members, misses)
        if chosen is None:
            if health > _HEALTHY_BITS:
                return None
            raise OutOfPrecisionError("the system cannot be told from a singular one", step / (p + q + 1))
        health = min(backend.enclose(misses[chosen]).rel_accuracy_bits(), backend.bits or 0)
        pivot, other = members[chosen], members[1 - chosen]
        if not backend.is_literal_zero(misses[1 - chosen]):
            _subtract(backend, other, pivot, misses[1 - chosen] / misses[chosen])
        pivot.room -= 1
        shifted = (
            np.concatenate([backend.zeros(1), pivot.denominator])
            if len(pivot.denominator)
            else pivot.denominator
        )
        if at_center:
            pivot.series, other.series = pivot.series[:-1], other.series[1:]
            pivot.values = pivot.values * offsets
        else:
            node, offsets = offsets[0], offsets[1:]
            shifted[:-1] -= pivot.denominator * node
            pivot.values, other.values = pivot.values[1:] * (offsets - node), other.values[1:]
        pivot.denominator = shifted
    solution = max(members, key=lambda member: member.room)
    if solution.room or not len(solution.denominator) or backend.is_literal_zero(solution.denominator[0]):
        return None
    if backend.enclose(solution.denominator[0]).contains(0):
        if health > _HEALTHY_BITS:
            return None
        raise OutOfPrecisionError("the system cannot be told from a singular one", 1.0)
    return polynomials.pad(
        backend, np.concatenate([one, solution.denominator[1:] / solution.denominator[0]]), q + 1
    )


def _pivot(backend: Backend, members: list[_Member], misses: list[Any]) -> int | None:
    """Of the members that may miss the condition, one with the most room that is proven to miss it."""
    missing = [at for at in (0, 1) if not backend.is_literal_zero(misses[at])]
    most = max((members[at].room for at in missing), default=0)
    proven = [
        at for at in missing if members[at].room == most and not backend.enclose(misses[at]).contains(0)
    ]
    return max(proven, key=lambda at: backend.enclose(misses[at]).rel_accuracy_bits(), default=None)


def _subtract(backend: Backend, member: _Member, pivot: _Member, factor: Any) -> None:
    length = len(pivot.denominator)
    member.denominator = polynomials.pad(
        backend, member.denominator, max(len(member.denominator), length)
    ).copy()
    member.denominator[:length] -= pivot.denominator * factor
    member.series = member.series - pivot.series * factor
    member.values = member.values - pivot.values * factor


def unknowns(backend: Backend, data: Data, p: int, q: int) -> Array | None:
    """The paper's unknowns of a square problem, after a leading 1; None if the recurrence breaks down."""
    return denominator(backend, data, p, q) if len(data.series) > p and not data.expansions else None


def expected_loss(problem: Problem, p: int, q: int) -> int:
    """The bits that `unknowns` is expected to lose."""
    return 10 * (p + q) if len(problem.nodes) or problem.expansions else q * (2 * q.bit_length() + 3)

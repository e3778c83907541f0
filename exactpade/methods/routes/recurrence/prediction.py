"""How many bits the recurrence will lose, so that one pass is usually enough."""

from __future__ import annotations

import math
import weakref
from dataclasses import replace

from ....backends import Ball
from ....backends.precision import digits_for
from ....engines.escalation import OutOfPrecisionError
from ....errors import ExactPadeError
from ....formulas.evaluation import constant
from ....formulas.expressions import Origin
from ....problem.problem import Problem
from .elimination import BreakdownError
from .solution import start

_FEWEST_FOR_TRIALS = 300  # conditions; with fewer, trials cost more than they save
_TRIAL_DOUBLINGS = 3
_SAFETY = 1.05
#: The denominator must be told from zero at the nodes, where its terms cancel by about so many bits a degree.
_CANCELLATION_AT_NODES = 1.5

_predictions: weakref.WeakKeyDictionary[Problem, dict[tuple[int, int], int]] = weakref.WeakKeyDictionary()


def expected_loss(problem: Problem, p: int, q: int) -> int:
    """For a square problem: from its size if that is small, and otherwise from trials on parts of it."""
    usual = _usual_loss(problem, p + q + 1)
    if p + q + 1 < _FEWEST_FOR_TRIALS or problem.origin & (Origin.BALL | Origin.ESTIMATED | Origin.PARAMETER):
        return usual
    known = _predictions.setdefault(problem, {})
    if (p, q) not in known:
        try:
            known[p, q] = _extrapolated_loss(problem, p, q)
        except (BreakdownError, ExactPadeError):
            known[p, q] = usual
    return known[p, q]


def _usual_loss(problem: Problem, conditions: int) -> int:
    """What functions such as log(1 + t)/t lose. Values alone lose less than a series does."""
    per_condition = math.log2(conditions) if problem.terms or problem.expansions else 5
    return int(conditions * per_condition)


def _extrapolated_loss(problem: Problem, p: int, q: int) -> int:
    """The loss for each condition grows like the logarithm of their number."""
    eighth, quarter = (_loss_per_condition(problem, p, q, part) for part in (8, 4))
    whole = quarter + 2 * max(quarter - eighth, 0)
    return int((p + q + 1) * whole * _SAFETY + q * _CANCELLATION_AT_NODES * bool(len(problem.nodes)))


def _loss_per_condition(problem: Problem, p: int, q: int, part: int) -> float:
    """In the problem that has one in `part` of the conditions."""
    small = _thinned(problem, part)
    conditions = small.terms + small.further_terms + len(small.nodes)
    excess = p - q if any(x.point is None for x in small.expansions) else (p - q) // part
    bits = 2 * _usual_loss(small, conditions) + 2 * conditions
    for _ in range(_TRIAL_DOUBLINGS):
        backend = Ball(digits_for(bits))
        with backend.context():
            small_q = max((conditions - 1 - excess) // 2, 0)
            try:
                bottom = start(backend, small.data(backend), small_q + excess, small_q).run()[0]
            except OutOfPrecisionError:
                bits *= 2
                continue
        left = min((x.rel_accuracy_bits() for x in bottom.coeffs() if not x.contains(0)), default=bits)
        return float(backend.bits - min(left, backend.bits)) / conditions
    raise BreakdownError


def _thinned(problem: Problem, part: int) -> Problem:
    """It keeps the node that is nearest to the centre, which costs as much a degree at any size."""
    coarse = Ball(15)
    with coarse.context():
        offsets = problem.nodes.elements(coarse) - constant(problem.center, coarse)
        kept = sorted(range(len(offsets)), key=lambda at: abs(offsets[at]).mid())[::part]
    return replace(
        problem,
        nodes=problem.nodes.take(kept),
        values=problem.values and problem.values.take(kept),
        terms=-(-problem.terms // part),
        expansions=tuple(replace(x, terms=-(-x.terms // part)) for x in problem.expansions),
    )

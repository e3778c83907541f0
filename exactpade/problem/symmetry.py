"""Recognises an even or odd problem, whose solution has zeros that balls could never prove."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..formulas import expressions as ex
from ..formulas.coincidence import first_occurrences
from ..formulas.evaluation import is_zero
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from .problem import Problem
from .sources import Coefficients, Formula


def _mirrors(points: Numbers) -> Sequence[int] | None:
    """For each point, the position of its negative; None unless each is there as often as the point."""
    items = points.items
    both = np.append(items, -items) if isinstance(items, np.ndarray) else (*items, *map(ex.neg, items))
    found = first_occurrences(Numbers(points.argument, both))
    own, mirrors = found[: len(points)], found[len(points) :]
    return mirrors if sorted(own) == sorted(mirrors) else None


def reflection(problem: Problem) -> tuple[int, Sequence[int]] | None:
    """If it is plainly symmetric about 0: f's parity, 0 if even, and the position of each node's mirror."""
    source, given = problem.source, problem.values
    written = (
        problem.nodes.origin | problem.poles.origin | problem.zeros.origin | (given.origin if given else 0)
    )
    if problem.center.rational != 0 or problem.origin & Origin.PARAMETER or written & Origin.BALL:
        return None
    parity = None
    if isinstance(source, Coefficients):
        used = range(problem.terms + problem.zeros_at_center)
        found = {n % 2 for n in used if source.numbers[n].rational != 0}
        parity = found.pop() if len(found) == 1 else None
    elif isinstance(source, Formula):
        parity = source.parity
    if parity is None or not (mirrors := _mirrors(problem.nodes)):
        return None
    if _mirrors(problem.poles) is None or _mirrors(problem.zeros) is None:
        return None
    combine = ex.add if parity else ex.sub
    if given and not all(is_zero(combine(given[at], given[other])) for at, other in enumerate(mirrors)):
        return None
    return parity, mirrors

"""The sentences in which a report tells of the judgement."""

from __future__ import annotations

from ....problem.expansions import Expansion
from ....problem.problem import Problem

_MOST_NODES_NAMED = 3
_LONGEST_NODE = 60


def _nodes(problem: Problem, positions: tuple[int, ...]) -> str:
    names = ", ".join(str(problem.nodes.items[at])[:_LONGEST_NODE] for at in positions[:_MOST_NODES_NAMED])
    more = f" and {len(positions) - _MOST_NODES_NAMED} more" if len(positions) > _MOST_NODES_NAMED else ""
    return f"node{'s' * (len(positions) > 1)} {names}{more}"


def unattainable(problem: Problem, missed: tuple[int, ...], undecided: bool) -> str:
    verb = "may miss" if undecided else "misses"
    return f"the interpolant {verb} the unattainable {_nodes(problem, missed)}"


def missed_in_rounding(problem: Problem, missed: tuple[int, ...], arithmetic: str) -> str:
    """Rounding cannot prove that a node is unattainable."""
    return (
        f"the interpolant misses the {_nodes(problem, missed)}: the precision of {arithmetic} ran out before "
        "it could tell whether any function of this type does better; pass digits="
    )


def short_order(problem: Problem, reached: int) -> tuple[str, ...]:
    """One sentence, or none if every term is matched. `reached` does not count a known zero at the centre."""
    if reached >= problem.terms:
        return ()
    shift = problem.zeros_at_center
    return (
        f"order {problem.terms + shift} was not reached: "
        f"the result matches only {reached + shift} of the Taylor coefficients",
    )


def short_order_at(expansion: Expansion, reached: int, is_proven: bool) -> str:
    """For a series at a further point."""
    if expansion.terms == 1:
        return f"the interpolant misses the {'unattainable ' * is_proven}node {expansion}"
    return (
        f"order {expansion.terms} was not reached at {expansion}: "
        f"the result matches only {reached} of the terms there"
    )


def unproven_order(problem: Problem, proven: int) -> tuple[str, ...]:
    """Like `short_order`, where balls cannot tell."""
    if proven >= problem.terms:
        return ()
    shift = problem.zeros_at_center
    return (
        f"order {problem.terms + shift} is not proven, only {proven + shift}: "
        "the denominator cannot be told from 0 at the centre",
    )


def forced_zero(name: str) -> str:
    return (
        f"the conditions force {name} = 0, so no interpolant exists; "
        f"this is the least-squares one with {name} = 1"
    )


def describe_counts(equations: int, unknowns: int) -> str:
    return f"{equations} condition{'s' * (equations != 1)} on {unknowns} unknown{'s' * (unknowns != 1)}"


def describe_shape(equations: int, unknowns: int, rank: int, qualifier: str = "") -> tuple[str, ...]:
    """Notes on which solution of the system was taken."""
    notes = []
    if rank < min(equations, unknowns):
        notes.append(f"the system is singular{qualifier}: its rank is {rank} of {min(equations, unknowns)}")
    if equations > unknowns:
        notes.append(f"{describe_counts(equations, unknowns)}: this is the least-squares solution")
    elif equations < unknowns:
        notes.append(f"{describe_counts(equations, unknowns)}: this is the solution of least norm")
    return tuple(notes)

"""Reads the nodes and values, and finds the samples that add no condition."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..backends import Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.exact import Rationals
from ..errors import InputError, PrecisionError
from ..formulas import evaluation
from ..formulas import expressions as ex
from ..formulas.coincidence import agree, first_occurrences, positions_of
from ..formulas.expressions import Expr, Origin
from ..formulas.numbers import Numbers
from ..formulas.scalars import sign_if_infinite
from ..limits import MAX_NODES
from .expansions import Expansion
from .sources import Coefficients, Source

_COMPARED_DIGITS = 1000
_ESTIMATED_DIGITS = 50


@dataclass(frozen=True)
class Samples:
    """The finite nodes with their values, and what was given at infinity."""

    nodes: Numbers
    values: Numbers | None
    #: The position of each finite node in the user's list.
    places: Sequence[int]
    #: For each infinite node: its position, its sign, and its value if one was given.
    infinite: tuple[tuple[int, int, Expr | None], ...] = ()

    @classmethod
    def read(cls, nodes: Any, samples: Any, *, allows_infinity: bool) -> Samples:
        if isinstance(nodes, Iterator):
            nodes = list(itertools.islice(nodes, MAX_NODES + 1))
        try:
            points, signs = Numbers.of(nodes, "nodes"), {}
        except InputError:
            if not (allows_infinity and (signs := _infinities(nodes))):
                raise
            points = _with_stand_ins(nodes, signs)
        given = None if samples is None else Numbers.of(samples, "values")
        if given is not None and len(given) != len(points):
            raise InputError(
                f"nodes and values differ in length: {len(points)} nodes but {len(given)} values"
            )
        if not signs:
            return cls(points, given, range(len(points)))
        places = [at for at in range(len(points)) if at not in signs]
        infinite = tuple((at, sign, given[at] if given else None) for at, sign in signs.items())
        return cls(points.take(places), given and given.take(places), places, infinite)

    def without_idle(self, center: Expr | None, source: Source | None) -> tuple[Samples, list[str]]:
        """Without repeats, nor a node at the `center` of a series; and a note on what was dropped."""
        nodes, given, places = self.nodes, self.values, self.places
        repeats = {at: first for at, first in enumerate(first_occurrences(nodes)) if first != at}
        for at, first in repeats.items():
            if given is not None and evaluation.is_zero(ex.sub(given[at], given[first])) is False:
                raise InputError(
                    f"nodes[{places[first]}] and nodes[{places[at]}] are the same node, {nodes[at]}, with "
                    f"two different values, values[{places[first]}] and values[{places[at]}]"
                )
        notes = []
        if repeats:
            at, first = next(iter(repeats.items()))
            more = f", and {len(repeats) - 1} more samples are repeats" if len(repeats) > 1 else ""
            notes.append(_describe_repeat(places[at], places[first], more))
        central = [] if center is None else [at for at in positions_of(center, nodes) if at not in repeats]
        for at in central:
            assert source is not None
            notes.append(
                _check_central(places[at], given[at] if given else None, Expansion(source, center, 1))
            )
        if not notes:
            return self, notes
        kept = [at for at in range(len(nodes)) if at not in repeats and at not in central]
        return Samples(nodes.take(kept), given and given.take(kept), [places[at] for at in kept]), notes

    def at_infinity(self, source: Any, center: Expansion | None) -> tuple[tuple[Expansion, ...], list[str]]:
        """The condition at infinity, if there is one, and notes. `center` is given if it is at infinity."""
        limits = [
            Expansion(
                source if value is None else Coefficients(Numbers("values", (value,))), None, 1, 0, sign
            )
            for _, sign, value in self.infinite
        ]
        places = [place for place, _, _ in self.infinite]
        if center is not None:
            pairs = zip(places, limits, strict=True)
            return (center,), [_check_central(place, first_term(limit), center) for place, limit in pairs]
        for place, limit in zip(places[1:], limits[1:], strict=True):
            if not agree(first_term(limit), first_term(limits[0])):
                raise InputError(
                    f"nodes[{places[0]}] and nodes[{place}]: f has two different limits there, but a "
                    "rational function has the same at inf and at -inf; keep one of them"
                )
        return tuple(limits[:1]), [_describe_repeat(place, places[0]) for place in places[1:2]]


def _infinities(nodes: Any) -> dict[int, int]:
    """The sign of each infinite node, by its position."""
    if isinstance(nodes, str) or not hasattr(nodes, "__len__") or getattr(nodes, "ndim", 1) != 1:
        return {}
    if len(nodes) > MAX_NODES:
        return {}
    return {at: sign for at, x in enumerate(nodes) if (sign := sign_if_infinite(x))}


def _with_stand_ins(nodes: Any, signs: dict[int, int]) -> Numbers:
    """With a finite node in place of each infinite one, so that the others keep their type and position."""
    stand_in = 0.0 if any(isinstance(x, float) for at, x in enumerate(nodes) if at not in signs) else 0
    return Numbers.of([stand_in if at in signs else x for at, x in enumerate(nodes)], "nodes")


def _describe_repeat(place: int, first: int, more: str = "") -> str:
    return f"nodes[{place}] repeats nodes[{first}]{more}: a repeated sample adds no condition"


def _check_central(place: int, value: Expr | None, center: Expansion) -> str:
    """That a value at the centre is c_0; the note that says so."""
    has_c_0 = center.source.with_terms(1).available_terms != 0
    if value is not None and has_c_0 and not agree(value, first_term(center, value.origin)):
        raise InputError(
            f"nodes[{place}] is the centre, and has two different values: "
            f"values[{place}] and the coefficient c_0 of f"
        )
    return f"nodes[{place}] is the centre, where c_0 already gives the value: it adds no condition"


def first_term(expansion: Expansion, rival_origin: int = 0) -> Expr:
    """c_0, exactly if possible, to be compared with a number that has the flags `rival_origin`."""
    source, origin = expansion.source.with_terms(1), expansion.origin
    if type(source) is Coefficients:
        return source.numbers[0]
    shortest = replace(expansion, terms=1)
    backend = Exact() if (origin | rival_origin) & Origin.PARAMETER else Rationals()
    try:
        with backend.context():
            value = shortest.given_series(backend)[0]
    except (InexpressibleError, PrecisionError):
        balls = Ball(_ESTIMATED_DIGITS if origin & Origin.ESTIMATED else _COMPARED_DIGITS)
        with balls.context():
            return ex.ball(shortest.given_series(balls)[0], Origin.BALL | source.origin)
    if isinstance(value, values.RATIONAL):
        return ex.number(value, source.origin)
    return Expr("symbolic", value=value, origin=origin)

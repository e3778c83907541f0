"""Taylor models from an asymptotic expansion, for a formula whose parts are far larger than itself.

Balls cannot see that ``exp(t²)·erfc(t)`` is smooth on [100, 200], since each factor changes by thousands of
orders of magnitude there. In the expansion the exponentials have cancelled, and only powers of t are left.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, arb_poly, fmpq

from ...backends import Ball
from ...formulas.expressions import Expr
from .asymptotic import EARLIEST_START, Expansion, Tail, exponent_of
from .beside import expansion_of
from .models import TaylorModel
from .search import Piece
from .spans import INFINITY, UnboundedError

_LONGEST = 32


class Surrogate:
    """From the expansions at the infinite ends, and at the singular ones. Use it in the backend's context."""

    def __init__(self, formula: Expr, places: Sequence[tuple[fmpq | None, int]], backend: Ball) -> None:
        #: Each place is a point, or None for infinity, and the sign of t − point, or of t.
        self.formula, self.places, self.backend = formula, places, backend
        self.known: dict[tuple[int, int], Expansion | None] = {}

    @property
    def has_served(self) -> bool:
        return any(self.known.values())

    def model(self, piece: Piece, terms: int, enough: arb) -> TaylorModel:
        """About the middle of the piece. An expansion with an earlier start is reused if it will do."""
        best = TaylorModel(arb_poly(), INFINITY)
        for at, (point, side) in enumerate(self.places):
            # x is the distance from the point to this power.
            way, distance = 1 if point is None else -1, side * (piece.middle - (point or 0))
            ends = [distance - piece.radius, distance + piece.radius]
            if not (ends[0] > 0 and (start := min((end**way).lower() for end in ends)) >= EARLIEST_START):
                continue
            octave = int(start.floor().unique_fmpz().bit_length()) - 1
            earlier = [n for (place, n), known in self.known.items() if place == at and n < octave and known]
            for n in (*sorted(earlier)[-1:], octave):
                if best.remainder > enough and (expansion := self._expansion(at, n, min(terms, _LONGEST))):
                    found = _model(expansion, way, side, distance, piece.radius, terms)
                    best = found if found.remainder < best.remainder else best
        return best

    def _expansion(self, at: int, octave: int, length: int) -> Expansion | None:
        if (at, octave) not in self.known:
            (point, side), tail = self.places[at], Tail(arb((1, octave)), length)
            t = tail.x() * side if point is None else tail.x(-1) * side + point
            try:
                self.known[at, octave] = expansion_of(self.formula, t, self.backend)
            except UnboundedError:
                self.known[at, octave] = None
        return self.known[at, octave]


def _model(expansion: Expansion, way: int, side: int, distance: arb, radius: arb, terms: int) -> TaylorModel:
    """Each power has its binomial series. Everything else goes into the remainder."""
    total, others, remainder = arb_poly(), [], arb(0)
    for scale, factor in expansion.terms:
        if (power := exponent_of(scale)) is None or not factor.is_bounded:
            others.append((scale, factor))
            continue
        exponent, coefficient = power * way, factor.ball()
        series = [coefficient.mid() * distance**exponent]
        for n in range(terms):
            series.append(series[-1] * (exponent - n) * side / (distance * (n + 1)))
        total += arb_poly(series[:-1])
        for end in (distance - radius, distance + radius):  # at one of which each power is largest
            last = abs(series[-1]) * (end / distance) ** (exponent - terms) * radius**terms
            remainder += last + coefficient.rad() * end**exponent
    try:
        remainder += Expansion(expansion.tail, tuple(others)).span().size
    except UnboundedError:
        remainder = INFINITY
    return TaylorModel(total, remainder.abs_upper())

"""The rational function whose error is ±λ in turn at given points, and which keeps the series.

With ``y_i = value_i − (−1)^i·λ/weight_i``, the numerator takes the values ``y_i·D(x_i)`` and has the first m
coefficients of ``f·D``. Those are p + q + 2 conditions, so their divided difference of ``x^k·N`` vanishes for
k ≤ q. That leaves ``A·b = λ·B·b`` for the coefficients of D, where A and B are Hankel matrices. B is definite
or semidefinite, so the eigenvalues are real, and at most one eigenvector is of one sign at all the points.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, repeat

from flint import arb, arb_mat, arb_poly, arb_series, ctx

from ...backends.precision import flint_precision

_MOST_STEPS = 12
_MOST_POWERS = 40
_MOST_EIGENVALUES = 4
#: Changes in λ at which the two iterations stop.
_ROUGHLY, _CLOSELY = 2.0**-12, 2.0**-100


@dataclass(frozen=True)
class Levelled:
    top: arb_poly
    bottom: arb_poly
    level: arb


class Levelling:
    """For type (p, q), from ascending points with their values and weights."""

    def __init__(
        self, samples: Sequence[tuple[arb, arb, arb]], series: arb_poly, order: int, p: int, q: int
    ) -> None:
        self.series, self.order, self.p = series, order, p
        self.points, self.values = [x for x, _, _ in samples], [value for _, value, _ in samples]
        self.steps = [(-1) ** at / weight for at, (_, _, weight) in enumerate(samples)]
        factors = [
            1 / math.prod((x - other for other in self.points if other is not x), start=x**order)
            for x in self.points
        ]
        powers = arb_mat(
            [list(accumulate(repeat(x, 2 * q), operator.mul, initial=arb(1))) for x in self.points]
        )
        rows = arb_mat([list(map(operator.mul, factors, column)) for column in (self.values, self.steps)])
        of_values, of_steps = (rows * powers).tolist()
        for k, residue in enumerate(self._residues()[: 2 * q + 1]):
            of_values[k] += residue
        self.a, self.b = (
            arb_mat([row[k : k + q + 1] for k in range(q + 1)]).mid() for row in (of_values, of_steps)
        )

    def _residues(self) -> list[arb]:
        """What the centre adds to the divided difference of ``x^k·f``."""
        if not self.order:
            return []
        with flint_precision(ctx.prec, self.order):
            nodal = arb_series(arb_poly.from_roots(self.points).coeffs(), prec=self.order)
            quotient = arb_poly(nodal.inv().coeffs()) * self.series
        return [quotient[k] for k in reversed(range(self.order))]

    def solutions(self, guess: arb_poly | None) -> Iterator[Levelled]:
        """The likeliest first: that near the guess at D, and then those with the least λ."""
        size = self.a.nrows()
        if guess is not None:
            yield self._levelled(self._eigenvector_near(arb_mat([[guess[k]] for k in range(size)])))
        inverse = self.a.solve(self.b, nonstop=True, algorithm="approx").mid()
        found: list[arb_mat] = []
        for _ in range(min(size, len(self.points), _MOST_EIGENVALUES)):
            found.append(self._eigenvector_near(self._by_powers(inverse, found)))
            yield self._levelled(found[-1])

    def _by_powers(self, inverse: arb_mat, found: list[arb_mat]) -> arb_mat:
        """Roughly, the eigenvector of least λ among those that have not been found."""
        vector = arb_mat([[arb(k + 2).log().mid()] for k in range(inverse.nrows())])
        duals = [(dual := known.transpose() * self.b) / (dual * known)[0, 0].mid() for known in found]
        level = arb(0)
        for _ in range(_MOST_POWERS):
            image = inverse * vector
            for known, dual in zip(found, duals, strict=True):
                image -= known * (dual * image)[0, 0]
            vector = _normalised(image, vector)
            before, level = level, self._quotient(vector)
            if not abs(level - before) > abs(level) * _ROUGHLY:
                break
        return vector

    def keeps_sign(self, bottom: arb_poly) -> bool:
        return len({bottom(x) > 0 for x in self.points}) == 1

    def _quotient(self, vector: arb_mat) -> arb:
        row = vector.transpose()
        return ((row * self.a * vector)[0, 0].mid() / (row * self.b * vector)[0, 0].mid()).mid()

    def _eigenvector_near(self, vector: arb_mat) -> arb_mat:
        """By Rayleigh's quotient iteration, which triples the digits at each step."""
        level = self._quotient(vector)
        for _ in range(_MOST_STEPS if vector.nrows() > 1 else 0):
            image = (self.a - self.b * level).solve(self.b * vector, nonstop=True, algorithm="approx")
            vector = _normalised(image, vector)
            before, level = level, self._quotient(vector)
            if not abs(level - before) > abs(level) * _CLOSELY:
                break
        return vector

    def _levelled(self, vector: arb_mat) -> Levelled:
        bottom, level = arb_poly(vector.entries()), self._quotient(vector)
        return Levelled(self._numerator(bottom, level), bottom, level)

    def _numerator(self, bottom: arb_poly, level: arb) -> arb_poly:
        top = (self.series * bottom).truncate(min(self.order, self.p + 1))
        count, last = self.p + 1 - self.order, len(self.points) - 1
        if count > 0:
            chosen = [(2 * n + 1) * (last + 1) // (2 * count) for n in range(count)]
            points = [self.points[at] for at in chosen]
            rest = [
                ((self.values[at] - level * self.steps[at]) * bottom(x) - top(x)) / x**self.order
                for at, x in zip(chosen, points, strict=True)
            ]
            top += arb_poly.interpolate(points, [y.mid() for y in rest], algorithm="newton").left_shift(
                self.order
            )
        return arb_poly([c.mid() for c in top.coeffs()])


def _normalised(vector: arb_mat, otherwise: arb_mat) -> arb_mat:
    """A solve fails if its shift is the eigenvalue itself, and then the vector before it is the answer."""
    entries = vector.mid().entries()
    is_usable = all(x.is_finite() for x in entries) and any(x != 0 for x in entries)
    return (vector.mid() / max(x.abs_upper() for x in entries)).mid() if is_usable else otherwise

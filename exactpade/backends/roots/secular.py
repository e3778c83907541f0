"""Roots to the accuracy of floats, however ill-conditioned the coefficients make them.

For any distinct points b_j, the roots of p are those of the secular equation ``1 + Σ w_j/(x − b_j) = 0``,
where ``w_j = p(b_j)/(lead·Π(b_j − b_k))``. The nearer the points are to the roots, the better its condition.
So each round evaluates p once, in high precision, and solves the equation in floats for the next points
(Bini and Robol, "Solving secular and polynomial equations: a multiprecision algorithm").
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from flint import acb

from ..precision import flint_precision
from .points import NEAR, Polynomial, Shadows, binary_exponent, blocks, gaps_of, row_products, to_float

_EPSILON = 2.0**-53
_RESIDUAL_BITS = 64  # wanted of each value of p
_BITS_PER_ROUND = 64  # more than a round can add to the cancellation in p
_MAX_SWEEPS = 60
_SETTLED = 2.0**-30  # a correction this small beside the gap to the next point is accurate to the last bit
_ISOLATED = 2.0**-10  # and from one this small, Newton's method converges
_MAX_WEIGHT_EXPONENT = 200


@dataclass(frozen=True)
class Approximations:
    points: list[acb]
    #: The bits that cancel when the polynomial is evaluated near them.
    loss: int
    #: Whether each point is much nearer to a root of its own than to any other point.
    isolated: bool


def approach(polynomial: Polynomial, points: list[acb], max_bits: int) -> Approximations:
    """Move the points to the roots, as far as floats and a precision of `max_bits` resolve them."""
    shadows = Shadows(points)
    if not shadows.in_range:
        return Approximations(points, 0, False)
    residuals, nodes = _Residuals(polynomial, shadows, max_bits), shadows.floats
    with np.errstate(all="ignore"):
        for _ in range(10 + max_bits // 16 + len(points) // 2):
            equation = _Equation(nodes, *residuals.at(nodes))
            corrections = np.abs(equation.weights) / (equation.constant * equation.nearest)
            # Floats cannot open up a cluster; that is left to higher precision.
            movable = equation.nearest > NEAR * np.abs(nodes)
            moved = equation.solve(np.flatnonzero(movable & (equation.weights != 0)))
            is_stuck, nodes = np.array_equal(moved, nodes), moved
            if is_stuck or (corrections[movable] < _SETTLED).all():
                break
        isolated = bool(movable.all() and (corrections < _ISOLATED).all() and not residuals.is_exhausted)
        if polynomial.is_real:
            nodes = _symmetrical(nodes, np.where(movable, equation.nearest, 0))
    return Approximations([residuals.point(z) for z in nodes.tolist()], residuals.loss, isolated)


class _Residuals:
    """The values of the monic polynomial in the shadows' unit, at a precision that follows their need."""

    def __init__(self, polynomial: Polynomial, shadows: Shadows, max_bits: int) -> None:
        self.polynomial, self.unit, self.max_bits = polynomial, shadows.unit, max_bits
        with flint_precision(2 * _RESIDUAL_BITS):
            self.lead = polynomial.coefficients[-1] * self.unit**polynomial.degree
        self.known: dict[complex, tuple[complex, int]] = {}
        self.loss = 0
        #: Whether some value could not be told from zero.
        self.is_exhausted = False

    def point(self, shadow: complex) -> acb:
        with flint_precision(_RESIDUAL_BITS):
            return acb(shadow) * self.unit

    def at(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mantissas and binary exponents."""
        waiting = [z for z in nodes.tolist() if z not in self.known]
        bits = self.loss + _BITS_PER_ROUND + _RESIDUAL_BITS
        while waiting:
            bits = min(bits, self.max_bits)
            with flint_precision(bits):
                rounded = self.polynomial.rounded()
                waiting = [z for z in waiting if not self._record(z, rounded(acb(z) * self.unit), bits)]
            bits *= 2
        mantissas, exponents = zip(*map(self.known.__getitem__, nodes.tolist()), strict=True)
        return np.array(mantissas), np.array(exponents)

    def _record(self, shadow: complex, value: acb, bits: int) -> bool:
        accuracy = min(value.rel_accuracy_bits(), bits)
        if accuracy < _RESIDUAL_BITS and bits < self.max_bits and not value.is_zero():
            return False
        if value.contains(0):
            self.known[shadow] = 0j, 0
            self.is_exhausted |= not value.is_zero()
        else:
            exponent = binary_exponent(value := value / self.lead)
            self.known[shadow] = to_float(value, exponent), exponent
            self.loss = max(self.loss, bits - accuracy)
        return True


class _Equation:
    """``constant + Σ weights/(x − nodes) = 0``. The constant is 1, unless the weights had to be scaled."""

    def __init__(self, nodes: np.ndarray, mantissas: np.ndarray, exponents: np.ndarray) -> None:
        self.nodes = nodes
        self.nearest = np.empty(len(nodes))
        for rows in blocks(np.arange(len(nodes))):
            gaps = gaps_of(nodes[rows], rows, nodes, math.inf)
            self.nearest[rows] = np.abs(gaps).min(axis=1)
            gaps[np.arange(len(rows)), rows] = 1
            products, shifts = row_products(gaps)
            mantissas[rows] /= products
            exponents[rows] -= shifts
        mantissas, shifts = row_products(mantissas[:, None])
        exponents = np.where(mantissas == 0, 0, exponents + shifts)
        excess = max(int((exponents - np.frexp(self.nearest)[1]).max()) - _MAX_WEIGHT_EXPONENT, 0)
        self.constant = math.ldexp(1.0, -excess)
        self.weights = mantissas * np.ldexp(1.0, exponents - excess)

    def solve(self, moving: np.ndarray) -> np.ndarray:
        """Aberth's iteration from the nodes. Each point stops where rounding hides the equation's value."""
        points = self.nodes.copy()
        for _ in range(_MAX_SWEEPS):
            if not len(moving):
                break
            moving = np.concatenate([self._step(points, rows) for rows in blocks(moving)])
        return np.where(_repeated(points), self.nodes, points)

    def _step(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Move the points of these rows in place, and return the rows of those that should move again."""
        x, weights = points[rows], self.weights
        offsets = x - self.nodes[rows]
        inverses = np.reciprocal(gaps_of(x, rows, self.nodes, math.inf))
        # The equation times the offset from the point's own node, which has no pole there.
        rest = self.constant + inverses @ weights
        value = weights[rows] + offsets * rest
        slope = rest - offsets * ((inverses * inverses) @ weights)
        noise = np.abs(offsets) * (self.constant + np.abs(inverses) @ np.abs(weights))
        pull = (np.reciprocal(gaps_of(x, rows, points, math.inf)) - inverses).sum(axis=1)
        steps = value / (slope - value * pull)
        moves = np.isfinite(steps) & (np.abs(value) > 4 * _EPSILON * noise)
        moves &= np.abs(steps) > 2 * _EPSILON * np.abs(x)
        points[rows[moves]] -= steps[moves]
        return rows[moves]


def _repeated(points: np.ndarray) -> np.ndarray:
    _, group, counts = np.unique(points, return_inverse=True, return_counts=True)
    return counts[group] > 1


def _symmetrical(points: np.ndarray, nearest: np.ndarray) -> np.ndarray:
    """The points, made exactly real or conjugate where they are so to a tiny part of the gaps around them."""
    result = points.copy()
    for rows in blocks(np.flatnonzero(points.imag >= -NEAR * nearest)):
        distances = np.abs(points[rows, None].conj() - points)
        partners = distances.argmin(axis=1)
        close = distances.min(axis=1) < NEAR * np.minimum(nearest[rows], nearest[partners])
        upper, lower = rows[close], partners[close]
        result[lower] = np.where(upper == lower, points[upper].real, points[upper].conj())
    return result

"""The barycentric form."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..algebra import polynomials, series
from ..backends import Backend
from ..backends.linear import Array
from .form import Form
from .quotient import Quotient
from .structure import Structure

#: In units of what `vanishes` allows, the rounding that a weight times a value may carry.
_ROUNDINGS_PER_TERM = 2


@dataclass(frozen=True, eq=False)
class Barycentric(Form):
    """``Σ w_i f_i/(t − τ_i)**power / Σ w_i/(t − τ_i)**power``, times a known factor in ``t − center``."""

    center: Array  # of one element
    nodes: Array
    weights: Array
    samples: Array  # the values of f over those of the known factor
    known_top: Array
    known_bottom: Array
    power: int = 1  # 2 for Shepard's weights
    degenerate: bool = False  # whether the fit found the degree to be lower than the nodes allow
    cancels_center: bool = False  # whether both sums are known to vanish at the centre
    COEFFICIENTS = ("weights",)

    @property
    def size(self) -> int:
        return self.power * len(self.nodes) + len(self.known_bottom)

    @property
    def highest_degrees(self) -> tuple[int, int]:
        """Those that the nodes allow the numerator and the denominator."""
        common = self.power * (len(self.support[0]) - 1) - self.cancels_center
        return common + len(self.known_top) - 1, common + len(self.known_bottom) - 1

    def loses_degree(self) -> list[bool]:
        """For the numerator and the denominator, whether the highest coefficient is only rounding noise."""
        return [
            self.power == 1 and _sum_is_noise(self.backend, row, loosely=False) for row in self.support[1]
        ]

    @cached_property
    def support(self) -> tuple[Array, Array]:
        """The nodes whose weights are not zero, and two rows: their ``w_i f_i`` and their ``w_i``."""
        used = np.array([not self.backend.is_literal_zero(w) for w in self.weights])
        # Dividing each weight by its node's offset divides both sums by ``t − center``.
        weights = self.weights / (self.nodes - self.center[0]) if self.cancels_center else self.weights
        return self.nodes[used], np.vstack([weights * self.samples, weights])[:, used]

    @cached_property
    def factor(self) -> Quotient | None:
        """The known factor, if there is one."""
        if len(self.known_top) == len(self.known_bottom) == 1:
            return None
        return Quotient(self.backend, self.center, self.known_top, self.known_bottom)

    def tabulate(self, points: Array) -> Array:
        return self.backend.blockwise(self.formula, points, len(self.nodes))

    def formula(self, points: Array) -> Array:
        nodes, numerators = self.support
        kernel = points - nodes[:, None]
        if self.power == 2:
            kernel *= kernel
        top, bottom = self.backend.matmul(numerators, np.divide(1, kernel, out=kernel))
        return top / bottom if self.factor is None else top / bottom * self.factor.formula(points)

    def given_values(self) -> Array:
        return self.samples if self.factor is None else self.samples * self.factor.formula(self.nodes)

    def local(self, point: Any, terms: int) -> tuple[Array, Array]:
        """Both sums are multiplied by the distance to the nearest node, which makes it an ordinary point."""
        backend = self.backend
        nodes, numerators = self.support
        gaps = point - nodes
        nearest = _nearest(backend, gaps)
        expansions = polynomials.power_table(backend, -1 / np.delete(gaps, nearest), terms + self.power - 1)
        counts = [(-1) ** self.power * math.comb(n + self.power - 1, n) for n in range(terms)]
        sums = backend.matmul(
            np.delete(numerators, nearest, 1), expansions[:, self.power :]
        ) * backend.convert_all(counts)
        distance = polynomials.from_roots(backend, backend.array([-gaps[nearest]] * self.power))
        top, bottom = (
            series.multiply(backend, row, distance) + polynomials.pad(backend, own, terms)
            for row, own in zip(sums, numerators[:, nearest, None], strict=True)
        )
        if self.factor is None:
            return top, bottom
        known_top, known_bottom = self.factor.local(point, terms)
        return series.multiply(backend, top, known_top), series.multiply(backend, bottom, known_bottom)

    def polynomials(self) -> list[Array]:
        backend = self.backend
        sums = self._over_common_denominator(*self.support)
        return [
            backend.multiply(*pair) for pair in zip(sums, (self.known_top, self.known_bottom), strict=True)
        ]

    def _over_common_denominator(self, nodes: Array, rows: Array) -> list[Array]:
        found = _numerators(self.backend, nodes - self.center[0], rows, self.power)
        return [polynomial[:-1] for polynomial in found] if self.cancels_center else found

    def loss_in_powers(self) -> int:
        backend = self.backend
        with backend.context():
            balls = [backend.enclose(x).mid() for x in self.nodes - self.center[0]]
            unit = max(x.abs_upper() for x in balls) or 1
            offsets = np.array([complex(x / unit) for x in balls])
        worst = 0.0
        for at, offset in enumerate(offsets):
            others = np.delete(offsets, at)
            gaps, sizes = np.abs(others - offset), np.abs(others) + abs(offset)
            apart = gaps > 0  # floats cannot tell the others apart, but the form's own precision can
            lost = np.log2(sizes[apart] / gaps[apart]).sum() + (backend.bits or 0) * np.count_nonzero(~apart)
            worst = max(worst, lost)
        return math.ceil(self.power * worst)

    def derived(self, step: str, structure: Structure | None = None) -> Form:
        return self.quotient(structure) if step == "quotient" else super().derived(step, structure)

    def quotient(self, structure: Structure | None = None) -> Quotient:
        backend, (nodes, rows) = self.backend, self.support
        if structure is not None and structure.quotient is not None:
            return replace(structure.quotient.converted(backend), center=self.center)
        if not backend.certified:
            top, bottom = (self._rounded_numerator(nodes, row) for row in rows)
        else:
            top, bottom = self._over_common_denominator(nodes, rows)
            if structure is not None:
                bottom = bottom[: len(bottom) - structure.lost_degree]
                top, bottom = (structure.with_symmetry(backend, part) for part in (top, bottom))
        found = Quotient.normalised(backend, self.center[0], top, bottom)
        found = found.reduced() if self.degenerate or backend.certified else found
        return found.times(self.known_top, self.known_bottom)

    def _rounded_numerator(self, nodes: Array, row: Array) -> Array:
        """The numerator of one of the sums, without the coefficients that are only rounding noise."""
        backend = self.backend
        if self.power == 1:
            nodes, row = _without_lost_degrees(backend, nodes, row, loosely=self.degenerate)
        offsets = nodes - self.center[0]
        (polynomial,) = _numerators(backend, offsets, row[None, :], self.power)
        if self.degenerate:  # a common root at the centre has no size by which to match it
            (sizes,) = _numerators(backend, -backend.magnitude(offsets), backend.magnitude(row)[None, :], 1)
            noise = backend.vanishes(polynomial, lambda: sizes * len(nodes), loosely=True)
            polynomial[: int(np.argmin(noise))] = backend.convert(0)
        return polynomial[: len(self.support[0]) * self.power - 1] if self.cancels_center else polynomial


def _nearest(backend: Backend, gaps: Array) -> int:
    if backend.bits is None:  # any will do that leaves no division by zero
        return next((at for at, gap in enumerate(gaps) if backend.is_zero(gap)), 0)
    return min(range(len(gaps)), key=lambda at: backend.enclose(gaps[at]).abs_upper())


def _without_lost_degrees(
    backend: Backend, nodes: Array, row: Array, *, loosely: bool
) -> tuple[Array, Array]:
    """Fewer nodes, and a row on them whose sum has the same numerator to within the rounding of `row`.

    The numerator's leading coefficient is ``Σ u_i``. If that is zero, then for any j
    ``Σ u_i/(t − τ_i) = Σ u_i·(τ_i − τ_j)/(t − τ_i) / (t − τ_j)``, and the new sum has no term in τ_j. Taking
    for j the largest u_j, which absorbs the noise best, keeps the change small at every node. Dropping a
    coefficient in powers of t would not.
    """
    while _sum_is_noise(backend, row, loosely=loosely):
        largest = int(np.argmax(backend.magnitude(row)))
        row, nodes = np.delete(row * (nodes - nodes[largest]), largest), np.delete(nodes, largest)
    return nodes, row


def _sum_is_noise(backend: Backend, row: Array, *, loosely: bool) -> bool:
    """Rounding errors add up like the root of their number."""
    size = backend.magnitude(row).max(keepdims=True) * (_ROUNDINGS_PER_TERM * math.isqrt(len(row)))
    return len(row) > 1 and bool(
        backend.vanishes(backend.array([row.sum()]), lambda: size, loosely=loosely)[0]
    )


def _numerators(backend: Backend, offsets: Array, rows: Array, power: int) -> list[Array]:
    """The numerator of ``Σ row[i]/(x − offsets[i])**power``, for each row."""

    def fractions(start: int, stop: int) -> tuple[list[Array], Array]:
        """By halves, so that the work is in a few long products."""
        if stop - start == 1:
            factor = polynomials.from_roots(backend, backend.array([offsets[start]] * power))
            return [row[start:stop].copy() for row in rows], factor
        middle = (start + stop) // 2
        (tops, bottom), (other_tops, other_bottom) = fractions(start, middle), fractions(middle, stop)
        sums = [
            backend.multiply(top, other_bottom) + backend.multiply(other_top, bottom)
            for top, other_top in zip(tops, other_tops, strict=True)
        ]
        return sums, backend.multiply(bottom, other_bottom)

    return fractions(0, len(offsets))[0]

"""The barycentric form."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..algebra import polynomials, series
from ..backends import Backend
from ..backends.linear import Array
from .form import Form
from .quotient import Quotient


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

    @cached_property
    def _support(self) -> tuple[Array, Array]:
        """The nodes whose weights are not zero, and two rows: their ``w_i f_i`` and their ``w_i``."""
        used = np.array([not self.backend.is_literal_zero(w) for w in self.weights])
        # Dividing each weight by its node's offset divides both sums by ``t − center``.
        weights = self.weights / (self.nodes - self.center[0]) if self.cancels_center else self.weights
        return self.nodes[used], np.vstack([weights * self.samples, weights])[:, used]

    @cached_property
    def _factor(self) -> Quotient | None:
        if len(self.known_top) == len(self.known_bottom) == 1:
            return None
        return Quotient(self.backend, self.center, self.known_top, self.known_bottom)

    def tabulate(self, points: Array) -> Array:
        return self.backend.blockwise(self.formula, points, len(self.nodes))

    def formula(self, points: Array) -> Array:
        nodes, numerators = self._support
        kernel = points - nodes[:, None]
        if self.power == 2:
            kernel *= kernel
        top, bottom = self.backend.matmul(numerators, np.divide(1, kernel, out=kernel))
        return top / bottom if self._factor is None else top / bottom * self._factor.formula(points)

    def given_values(self) -> Array:
        return self.samples if self._factor is None else self.samples * self._factor.formula(self.nodes)

    def local(self, point: Any, terms: int) -> tuple[Array, Array]:
        """Both sums are multiplied by the distance to the nearest node, which makes it an ordinary point."""
        backend = self.backend
        nodes, numerators = self._support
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
        if self._factor is None:
            return top, bottom
        known_top, known_bottom = self._factor.local(point, terms)
        return series.multiply(backend, top, known_top), series.multiply(backend, bottom, known_bottom)

    def quotient(self) -> Quotient:
        backend = self.backend
        nodes, numerators = self._support
        offsets = nodes - self.center[0]
        polynomial_pair = _over_common_denominator(backend, offsets, numerators, self.power)
        if not backend.certified:
            moduli = -backend.magnitude(offsets), backend.magnitude(numerators)
            for polynomial, sizes in zip(
                polynomial_pair, _over_common_denominator(backend, *moduli, self.power), strict=True
            ):
                noise = backend.vanishes(polynomial, lambda s=sizes: s * len(nodes), loosely=self.degenerate)  # type: ignore[misc]
                kept = len(noise) - int(np.argmin(noise[::-1]))
                polynomial[kept:] = backend.convert(0)
                if self.degenerate:  # a common root at the centre has no size by which to match it
                    polynomial[: int(np.argmin(noise))] = backend.convert(0)
        if self.cancels_center:
            polynomial_pair = [polynomial[:-1] for polynomial in polynomial_pair]
        found = Quotient.normalised(backend, self.center[0], *polynomial_pair)
        found = found.reduced() if self.degenerate or backend.certified else found
        return found.times(self.known_top, self.known_bottom)


def _nearest(backend: Backend, gaps: Array) -> int:
    if backend.bits is None:  # any will do that leaves no division by zero
        return next((at for at, gap in enumerate(gaps) if backend.is_zero(gap)), 0)
    return min(range(len(gaps)), key=lambda at: backend.enclose(gaps[at]).abs_upper())


def _over_common_denominator(backend: Backend, offsets: Array, numerators: Array, power: int) -> list[Array]:
    """The numerator of ``Σ row[i]/(x − offsets[i])**power``, for each row."""
    product = backend.convert_all([1])
    sums = [backend.zeros(0) for _ in numerators]
    for at, offset in enumerate(offsets):
        factor = polynomials.from_roots(backend, backend.array([offset] * power))
        sums = [
            backend.multiply(total, factor, len(product)) + product * row[at]
            for total, row in zip(sums, numerators, strict=True)
        ]
        product = backend.multiply(product, factor)
    return sums

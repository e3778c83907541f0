"""The proof: Weierstrass's discs around any distinct points, one for each root.

The disc around z_i has the radius ``n·|p(z_i)|/|lead·Π(z_i − z_j)|``. Together they hold all the roots, and m
of them that meet no others hold exactly m.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import acb, arb

from ...errors import PrecisionError
from ..precision import flint_precision
from .points import NEAR, Polynomial, Shadows, blocks, gaps_of, row_products, to_float

_BOUND_BITS = 64
# A shadow is within 2^-52 of its point's modulus. So a gap that is not `NEAR` is right to 2^-24 of itself,
# the rounding of its modulus and of one product included.
_GAP_ERROR = 2.0**-24
# Two boxes that meet, even if one is reflected in a line through it, have centres within so many radii.
_REACH = 8


class Discs:
    """Boxes around the discs, and the `groups` of those that are connected."""

    def __init__(self, polynomial: Polynomial, points: list[acb]) -> None:
        self.is_real = polynomial.is_real
        shadows = Shadows(points)
        radii = _radii(polynomial, shadows)
        self.boxes = [acb(arb(z.real, r), arb(z.imag, r)) for z, r in zip(points, radii, strict=True)]
        self.neighbours = _neighbours(shadows, radii)
        self.groups = self._connected()

    def _connected(self) -> list[list[int]]:
        groups, unseen = [], set(range(len(self.boxes)))
        while unseen:
            group = [unseen.pop()]
            for at in group:  # which grows
                met = [
                    n for n in self.neighbours[at] if n in unseen and self.boxes[at].overlaps(self.boxes[n])
                ]
                unseen.difference_update(met)
                group += met
            groups.append(group)
        return groups

    def enclosures(self) -> list[tuple[Any, int]]:
        """A ball for each group, with the number of its roots. It is an `arb` if the root is proven real."""
        return [(self._hull(group), len(group)) for group in self.groups]

    def _hull(self, group: list[int]) -> Any:
        hull = self.boxes[group[0]]
        for at in group[1:]:
            hull = hull.union(self.boxes[at])
        if self.is_real and len(group) == 1 and hull.imag.contains(0):
            mirror = hull.conjugate(exact=True)
            # The conjugate is a root too; if no other disc can hold it, it is this root.
            if not any(mirror.overlaps(self.boxes[at]) for at in self.neighbours[group[0]]):
                return hull.real
        return hull


def _radii(polynomial: Polynomial, shadows: Shadows) -> list[arb]:
    points = shadows.points
    upper = {lower: upper for upper, lower in shadows.mirrors.items()} if polynomial.is_real else {}
    values = {at: polynomial(z) for at, z in enumerate(points) if at not in upper}
    with flint_precision(_BOUND_BITS):
        scale = polynomial.degree / abs(polynomial.coefficients[-1])
        radii = [
            scale * values[upper.get(at, at)].abs_upper() / product
            for at, product in enumerate(_gap_products(shadows))
        ]
        if not all(radius.is_finite() for radius in radii):
            raise PrecisionError("the roots cannot be separated at this precision")
        return [radius.abs_upper() for radius in radii]


def _gap_products(shadows: Shadows) -> list[arb]:
    """Enclosures of each point's product of distances to the others: in floats, but for the near ones."""
    floats, points = shadows.floats, shadows.points
    products = []
    for rows in blocks(np.arange(len(points))):
        gaps = np.abs(gaps_of(floats[rows], rows, floats, 0))
        near = gaps <= NEAR * np.abs(floats[rows, None])
        mantissas, exponents = row_products(np.where(near, 1, gaps))
        for at, row, mantissa, exponent in zip(
            rows.tolist(), near, mantissas.tolist(), exponents.tolist(), strict=True
        ):
            others = [points[other] for other in np.flatnonzero(row).tolist() if other != at]
            far = len(points) - 1 - len(others)
            product = arb(1, _GAP_ERROR) ** far * mantissa * arb((1, exponent + far * shadows.exponent))
            for other in others:
                product *= abs(points[at] - other)
            products.append(product)
    return products


def _neighbours(shadows: Shadows, radii: list[arb]) -> list[list[int]]:
    """For each box, all the others that it may meet, and perhaps more."""
    floats = shadows.floats
    found = []
    with np.errstate(over="ignore"):
        reaches = _REACH * np.array([to_float(acb(r), shadows.exponent).real for r in radii])
        reaches += NEAR * np.abs(floats)
        for rows in blocks(np.arange(len(floats))):
            within = np.abs(gaps_of(floats[rows], rows, floats, np.nan)) <= reaches[rows, None] + reaches
            found += [np.flatnonzero(row).tolist() for row in within]
    return found

"""Rigorous enclosures of the roots of a polynomial with ball coefficients.

FLINT's own finder needs a squarefree polynomial and stalls on tight clusters, so this one runs Aberth's
iteration on FLINT's evaluation, restarts inside clusters, and proves the result by Weierstrass's discs.
"""

from __future__ import annotations

import cmath
import math
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, ctx

from ..errors import PrecisionError
from .precision import flint_precision
from .values import log2_size

_FIRST_BITS = 128
_BOUND_BITS = 64
_FLOAT_RANGE_BITS = 450


def enclose_roots(coefficients: list[Any]) -> list[tuple[Any, int]]:
    """Balls, each with the number of roots that it holds, ordered by real and then imaginary part.

    A root that is proven real comes as an `arb`. Roots that the precision cannot separate share a ball.
    """
    if coefficients[-1].contains(0) or not all(c.is_finite() for c in coefficients):
        raise PrecisionError("the leading coefficient cannot be told from zero, so the roots are unbounded")
    at_zero = next(power for power, c in enumerate(coefficients) if not c.is_zero())
    found: list[tuple[Any, int]] = [(arb(0), at_zero)] if at_zero else []
    coefficients = coefficients[at_zero:]
    if len(coefficients) == 2:
        found.append((-coefficients[0] / coefficients[1], 1))
    elif len(coefficients) > 2:
        found += _enclose(coefficients)
    return sorted(found, key=lambda root: position(root[0]))


def position(ball: Any) -> tuple[Any, ...]:
    """A sort key under which conjugate roots are neighbours, the lower one first."""
    with flint_precision(40):
        return tuple(arb(0) if x.contains(0) else (x + 0).mid() for x in (ball.real, ball.imag))


def _enclose(coefficients: list[Any]) -> list[tuple[Any, int]]:
    degree = len(coefficients) - 1
    accuracy = max((c.rel_accuracy_bits() for c in coefficients if not c.is_exact()), default=ctx.prec)
    # Rectangular balls widen by half a bit at each step of Horner's rule.
    final_bits = min(max(accuracy, 32), ctx.prec) + degree // 2 + 32
    polynomial = acb_poly(coefficients)
    middle = acb_poly([c.mid() for c in coefficients])
    points = _starting_points([c.abs_upper() for c in coefficients])
    bits = min(_FIRST_BITS + 4 * degree, final_bits)
    with flint_precision(bits):
        points = _by_eigenvalues(middle * 1, points)
    while True:
        with flint_precision(bits):
            rounded = middle * 1
            _aberth(rounded, points)
        if bits == final_bits:
            break
        bits = min(2 * bits, final_bits)
        with flint_precision(bits):
            _restart_clusters(middle * 1, points, _components(_discs(rounded, points)))
    with flint_precision(final_bits):
        discs = _discs(polynomial, points)
        groups = _components(discs)
        if len(groups) < degree:
            _restart_clusters(polynomial, points, groups)
            discs = _discs(polynomial, points)
            groups = _components(discs)
        real = all(c.imag.is_zero() for c in coefficients)
        return [(_hull(discs, group, real), len(group)) for group in groups]


def _hull(discs: list[Any], group: list[int], real: bool) -> Any:
    hull = discs[group[0]]
    for at in group[1:]:
        hull = hull.union(discs[at])
    if real and len(group) == 1 and hull.imag.contains(0):
        mirror = hull.conjugate(exact=True)
        # The conjugate is a root too; if no other disc can hold it, it is this root.
        if not any(mirror.overlaps(disc) for at, disc in enumerate(discs) if at != group[0]):
            return hull.real
    return hull


def _on_circle(center: Any, log2_radius: float, count: int, turn: float) -> list[Any]:
    whole = math.floor(log2_radius)
    angles = [2 * math.pi * n / count + turn for n in range(count)]
    return [(center + acb(cmath.rect(2 ** (log2_radius - whole), a)) * arb((1, whole))).mid() for a in angles]


def _starting_points(moduli: list[Any], center: Any = 0) -> list[Any]:
    """Points on the circles that the Newton polygon predicts for the roots."""
    hull: list[tuple[int, float]] = []
    for power, size in enumerate(map(log2_size, moduli)):
        if size == -math.inf:
            continue
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (power - hull[-2][0]) <= (
            size - hull[-2][1]
        ) * (hull[-1][0] - hull[-2][0]):
            hull.pop()
        hull.append((power, size))
    points: list[Any] = []
    for (low, low_size), (high, high_size) in pairwise(hull):
        points += _on_circle(center, (low_size - high_size) / (high - low), high - low, 0.7 + 2.4 * low)
    return points


def _by_eigenvalues(polynomial: acb_poly, points: list[Any]) -> list[Any]:
    """Better points, by Fortune's iteration: far quicker than Aberth's at finding roots that crowd a curve.

    With Weierstrass's corrections W, the roots are the eigenvalues of ``diag(points) − W·1ᵀ``, and these
    are well conditioned in floats once the points are near the roots.
    """
    sizes = [log2_size(z) for z in points]
    if len(points) < 8 or max(sizes) - min(sizes) > 40:
        return points
    unit = arb((1, round(sum(sizes) / len(sizes))))
    lead = polynomial[len(points)] * unit ** len(points)
    shadows = np.array([complex(z / unit) for z in points])
    with np.errstate(all="ignore"):
        for _ in range(10 + len(points) // 2):
            residuals = [polynomial(acb(z) * unit) / lead for z in shadows.tolist()]
            with flint_precision(64):
                logs = np.array([-math.inf if r.contains(0) else complex(r.mid().log()) for r in residuals])
            gaps = shadows[:, None] - shadows + np.eye(len(points))
            corrections = np.exp(logs - np.log(gaps).sum(axis=1))
            if not np.isfinite(corrections).all():
                return points
            points = [acb(z) * unit for z in shadows.tolist()]
            if (np.abs(corrections) < 1e-7 * np.abs(shadows)).all():
                break
            halves = np.sqrt(corrections)  # the symmetric form is balanced
            shadows = np.linalg.eigvals(np.diag(shadows) - np.outer(halves, halves))
    return points


def _aberth(polynomial: acb_poly, points: list[Any]) -> None:
    """Move the points, in place, until the polynomial cannot be told from zero at any of them."""
    slope = polynomial.derivative()
    sizes = [log2_size(z) for z in points]
    unit = arb((1, round((min(sizes) + max(sizes)) / 2) if min(sizes) > -math.inf else 0))
    in_range = max(sizes) - min(sizes) < _FLOAT_RANGE_BITS
    shadows = np.array([complex(z / unit) if in_range else 0j for z in points])
    moving, resolution = list(range(len(points))), arb((1, 4 - ctx.prec))
    for _ in range(100 + 2 * len(points)):
        still_moving = []
        for at in moving:
            z = points[at]
            value = polynomial(z)
            if value.abs_lower() <= 2 * value.rad():
                continue
            # The pull of the other points needs few digits, so floats do unless one is very near.
            gaps = shadows[at] - shadows
            gaps[at] = math.inf
            if np.abs(gaps).min() > 1e-9 * abs(shadows[at]):
                pull = acb(complex((1 / gaps).sum())) / unit
            else:
                pull = sum((1 / (z - w) for other, w in enumerate(points) if other != at), acb(0)).mid()
            step = value.mid() / (slope(z).mid() - value.mid() * pull).mid()
            if step.is_finite():
                points[at] = (z - step).mid()
                if in_range:
                    shadows[at] = complex(points[at] / unit)
                # A real root's imaginary part would go on shrinking for ever.
                if abs(step) > abs(z) * resolution:
                    still_moving.append(at)
        moving = still_moving
        if not moving:
            return


def _discs(polynomial: acb_poly, points: list[Any]) -> list[Any]:
    """Boxes around Weierstrass's discs: m of them that meet no others hold exactly m roots."""
    degree = len(points)
    residuals = [polynomial(z) for z in points]
    row = np.array(points, dtype=object)
    with flint_precision(_BOUND_BITS):
        lead = abs(polynomial[degree])
        radii = [
            degree * residual.abs_upper() / np.prod(np.abs(np.delete(row, at) - row[at]), initial=lead)
            for at, residual in enumerate(residuals)
        ]
    if not all(radius.is_finite() for radius in radii):
        raise PrecisionError("the roots cannot be separated at this precision")
    return [
        acb(arb(z.real, radius.abs_upper()), arb(z.imag, radius.abs_upper()))
        for z, radius in zip(points, radii, strict=True)
    ]


def _components(discs: list[Any]) -> list[list[int]]:
    groups: list[list[int]] = []
    for at, disc in enumerate(discs):
        met = [group for group in groups if any(disc.overlaps(discs[other]) for other in group)]
        groups = [group for group in groups if group not in met]
        groups.append([at, *(other for group in met for other in group)])
    return groups


def _restart_clusters(polynomial: acb_poly, points: list[Any], groups: list[list[int]]) -> None:
    """Spread each tight cluster anew around its centre, which Aberth's iteration nears only slowly."""
    for group in groups:
        count = len(group)
        center = (sum((points[at] for at in group), acb(0)) / count).mid()
        width = max((points[at] - center).abs_upper() for at in group)
        others = [z for at, z in enumerate(points) if at not in group]
        if count == 1 or width > abs(center) / 8 or any(abs(z - center) < 8 * width for z in others):
            continue
        derivatives = [polynomial]
        for order in range(1, count + 1):
            derivatives.append(derivatives[-1].derivative() * (1 / arb(order)))
        for _ in range(ctx.prec.bit_length() + 4):  # the centre is a simple root of a derivative
            step = derivatives[-2](center).mid() / (count * derivatives[-1](center).mid())
            if not step.is_finite() or abs(step) > 8 * width:
                break
            center = (center - step).mid()
        moduli = [derivative(center).abs_upper() for derivative in derivatives]
        if moduli[-1].is_zero():
            continue
        # Points closer together than rounding can resolve would get huge discs.
        rounding = acb_poly([abs(c) for c in polynomial.coeffs()])(abs(center)) * arb((1, 4 - ctx.prec))
        moduli[0] = (moduli[0] + rounding).abs_upper()
        fresh = _starting_points(moduli, center)
        if len(fresh) == count and all(abs(z - center) < abs(center) / 4 for z in fresh):
            for at, z in zip(group, fresh, strict=True):
                points[at] = z

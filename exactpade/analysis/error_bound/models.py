"""Polynomials that stand for a function within a radius of 0, and bounds on them."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_poly, acb_series, arb, arb_poly, arb_series, ctx

from ...backends import values
from ...backends.precision import flint_precision
from .spans import UnboundedError

_MOST_SPLITS = 400
_PEAK_BITS = 96  # a peak is found to a few digits, however many its coefficients needed


@dataclass(frozen=True)
class TaylorModel:
    """The function is within `remainder` of the polynomial."""

    polynomial: Any
    remainder: arb


def polynomial_of(coefficients: Iterable[Any]) -> Any:
    """FLINT's polynomial, real if possible, since that is four times as fast."""
    found = [values.real_if_possible(c) for c in coefficients]
    return (acb_poly if acb in map(type, found) else arb_poly)(found)


def majorant(coefficients: Any, radius: arb) -> arb:
    """A bound on the modulus of a polynomial within the radius."""
    return arb_poly([c.abs_upper() for c in coefficients])(radius).abs_upper()


def minorant(coefficients: Any, radius: arb) -> arb:
    """A lower bound on it, which may be negative."""
    first, *rest = [*coefficients] or [arb(0)]
    return (first.abs_lower() - radius * majorant(rest, radius)).lower()


def shifted(polynomial: Any, point: Any) -> Any:
    if type(polynomial) is arb_poly and type(point) is not acb:
        return polynomial(arb_poly([point, 1]))
    return acb_poly(polynomial)(acb_poly([point, 1]))


def divided(top: Any, bottom: Any, radius: arb, terms: int, reason: str) -> tuple[TaylorModel, arb]:
    """A model of the quotient of two polynomials, and a lower bound on the modulus of the second.

    If the second may vanish within the radius, an `UnboundedError` gives the reason. Its reciprocal is
    bounded through an approximate one, S: ``|S·bottom − 1| ≤ δ < 1`` gives ``|1/bottom| ≤ |S|/(1 − δ)``.
    """
    if bottom[0].contains(0):
        raise UnboundedError(reason)
    series = arb_series if type(bottom) is arb_poly else acb_series
    with flint_precision(ctx.prec, terms):
        inverse = series([c.mid() for c in bottom.coeffs()], prec=terms).inv()
    reciprocal = type(bottom)([c.mid() for c in inverse.coeffs()])
    room = 1 - majorant((reciprocal * bottom - 1).coeffs(), radius)
    if not room > 0:
        raise UnboundedError(reason)
    product = (top.truncate(terms) * reciprocal).truncate(terms)
    taylor = type(product)([c.mid() for c in product.coeffs()])
    remainder = majorant(((taylor * bottom - top) * reciprocal).coeffs(), radius) / room
    return TaylorModel(taylor, remainder), (room / majorant(reciprocal.coeffs(), radius)).lower()


def peak(polynomial: Any, radius: arb, enough: arb, slack: arb, blur: arb) -> tuple[arb, arb, arb]:
    """A bound on the modulus for real points within the radius, a value that it reaches, and about where.

    It stops when the bound is below `enough`, or above the value by less than its share `slack` or by `blur`.
    """
    heap: list[tuple[arb, int, Any, arb, arb]] = []
    ages, reached, place = itertools.count(), arb(0), arb(0)
    with flint_precision(_PEAK_BITS + max(-int(values.log2_size(slack)), 0)):
        line = type(polynomial)
        halves = {side: line([side / 2, 0.5]) for side in (-1, 1)}
        scaled, dropped = _shortened(polynomial(line([0, radius])), slack / 4)
        waiting = [(scaled, arb(0), radius)]
        for _ in range(_MOST_SPLITS):
            for part, middle, reach in waiting:
                bound, seen = _unit_peak(part.coeffs())
                if seen > reached:
                    reached, place = seen, middle
                heapq.heappush(heap, (-bound, next(ages), part, middle, reach))
            worst, _, part, middle, reach = heapq.heappop(heap)
            if not -worst > max(
                (enough - dropped).mid(), (reached * (1 + slack)).mid(), (reached + blur).mid()
            ):
                break
            waiting = [(part(half), middle + side * reach / 2, reach / 2) for side, half in halves.items()]
        return dropped - worst, (reached - dropped).mid(), place


def _shortened(polynomial: Any, share: arb) -> tuple[Any, arb]:
    """Without the last terms that add up to less than a share of the first few; and a bound on that sum."""
    sizes = [c.abs_upper() for c in polynomial.coeffs()]
    allowed, dropped = max(sizes[:2], default=arb(0)) * share, arb(0)
    while len(sizes) > 1 and dropped + sizes[-1] < allowed:
        dropped += sizes.pop()
    return polynomial.truncate(len(sizes)), dropped.abs_upper()


def _unit_peak(coefficients: list[Any]) -> tuple[arb, arb]:
    """On [−1, 1]. The first three terms are maximised exactly, so that the excess falls as a cube."""
    if len(coefficients) > 1 and type(coefficients[0]) is acb:
        real, imaginary = arb_poly([c.real for c in coefficients]), arb_poly([c.imag for c in coefficients])
        bound, seen = _unit_peak((real * real + imaginary * imaginary).coeffs())
        return bound.sqrt().abs_upper(), seen.sqrt().abs_lower()
    if len(coefficients) < 3:
        first = coefficients[0].abs_lower() if coefficients else arb(0)
        return majorant(coefficients, arb(1)), first
    a, b, c = (x.mid() for x in coefficients[:3])
    rest = majorant([*(x.rad() for x in coefficients[:3]), *coefficients[3:]], arb(1))
    heights = [a + b + c, a - b + c]
    if abs(b) < 2 * abs(c):
        heights.append(a - b * b / (4 * c))
    height = max(x.abs_upper() for x in heights)
    return (height + rest).abs_upper(), max((height - rest).lower(), coefficients[0].abs_lower())

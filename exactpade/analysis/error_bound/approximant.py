"""An approximant as two polynomials in balls, with a bound on what rounding adds when it is evaluated."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_poly, acb_series, arb, arb_poly, ctx

from ...backends import Ball
from ...backends.precision import bits_for, flint_precision
from ...engines.proven import Proven
from ...forms.barycentric import Barycentric
from ...forms.chebyshev import ChebyshevQuotient
from ...forms.quotient import Quotient
from ...results.internals import engine_of, form_of, lowest_terms_of, polynomials_of
from ...results.rational import RationalFunction


class UnboundedError(Exception):
    """No finite bound holds on a piece, or none can be proven; the message is the reason."""


def majorant(coefficients: Any, radius: arb) -> arb:
    """A bound on the modulus of a polynomial within the radius."""
    return arb_poly([c.abs_upper() for c in coefficients])(radius).abs_upper()


def minorant(coefficients: Any, radius: arb) -> arb:
    """A lower bound on it, which may be negative."""
    first, *rest = [*coefficients] or [arb(0)]
    return (first.abs_lower() - radius * majorant(rest, radius)).lower()


def shifted(polynomial: acb_poly, point: Any) -> acb_poly:
    return polynomial(acb_poly([point, 1]))


@dataclass(frozen=True)
class Local:
    """The approximant within a radius of a point."""

    #: A Taylor polynomial, and a bound on the approximant's distance from it.
    taylor: acb_poly
    remainder: arb
    #: A lower bound on the modulus of the denominator.
    least: arb
    #: A bound on the distance between the approximant and its computed values.
    rounding: arb


class Approximant:
    """`top` and `bottom` are in powers of ``t − center``. Make it and use it in the backend's context."""

    def __init__(self, r: RationalFunction, backend: Ball, *, rounding: bool = False) -> None:
        engine, form = engine_of(r), form_of(r)
        ours = form.backend
        if ours.certified and (ours.bits is None or not isinstance(form, Barycentric) or form.degenerate):
            engine = lowest_terms_of(r)
        form = engine.refiner.to(backend.bits).built.form if isinstance(engine, Proven) else engine.form
        self.form = form.converted(backend)
        self.center = self.form.arrays()["center"][0]
        self.top, self.bottom = polynomials_of(self.form)
        self.is_real = all(map(backend.is_real, self.form.arrays().values()))
        #: The relative error of one operation, where they are rounded, and of the last step.
        self.unit = self.last_unit = arb(0)
        if rounding and isinstance(engine, Proven):
            self.last_unit = arb((1, -bits_for(engine.digits + 3)))
        elif rounding and not ours.certified:
            self.unit = arb((1, 1 - (ours.bits or 0)))
            self.last_unit = 8 * self.unit

    def near(self, point: Any, radius: arb, terms: int) -> Local:
        top, bottom = (shifted(x, point - self.center) for x in (self.top, self.bottom))
        least = minorant(bottom.coeffs(), radius)
        if not least > 0:
            raise UnboundedError("r has a pole there, or its denominator cannot be told from zero")
        with flint_precision(ctx.prec, terms):
            above, below = (acb_series([c.mid() for c in x.coeffs()], prec=terms) for x in (top, bottom))
            taylor = acb_poly([c.mid() for c in (above / below).coeffs()])
        remainder = majorant((taylor * bottom - top).coeffs(), radius) / least
        size = majorant(taylor.coeffs(), radius) + remainder
        rounding = size * self.last_unit
        if not self.unit.is_zero():
            above, below = self._perturbations(point, radius, top, bottom)
            if not least > below:
                raise UnboundedError(
                    "r has a pole there, or so nearly one that rounding may swamp its denominator"
                )
            rounding += (above + size * below) / (least - below) * (1 + self.last_unit)
        return Local(taylor, remainder, least, rounding)

    def _perturbations(self, point: Any, radius: arb, top: acb_poly, bottom: acb_poly) -> list[arb]:
        """The computed value is a quotient of numbers that are so near to `top` and `bottom`."""
        form = self.form
        # The point is rounded, and so is its distance from the centre.
        slip = self.unit * (abs(point) + abs(point - self.center) + 2 * radius)
        if isinstance(form, ChebyshevQuotient):
            slip = 4 * (slip + self.unit * sum(map(abs, form.interval)))
        reach = (radius + slip).abs_upper()
        sizes, operations = _term_sizes(form, point, reach)
        if not (self.is_real and point.imag.is_zero()):
            operations *= 3
        growth = (1 + self.unit) ** operations - 1
        return [
            growth * size + slip * majorant(x.derivative().coeffs(), reach)
            for size, x in zip(sizes, (top, bottom), strict=True)
        ]


def _term_sizes(form: Any, point: Any, radius: arb) -> tuple[list[arb], int]:
    """For both polynomials, a bound on the sum of the terms' moduli; and how often a term is rounded."""
    offset = (abs(point - form.center[0]) + radius).abs_upper()
    if isinstance(form, Quotient):
        return [majorant(x, offset) for x in form.coefficients()], 2 * max(form.degree)
    if isinstance(form, ChebyshevQuotient):
        # Clenshaw's partial results are sums of U_n, which is below (n + 1)·ρ^n on Bernstein's ellipse.
        x = 2 * offset / abs(form.interval[1] - form.interval[0])
        rho = (
            x
            + ((x * x).abs_upper() + (-1 if point.imag.is_zero() else 1))
            .nonnegative_part()
            .abs_upper()
            .sqrt()
        ).max(1)
        return [
            majorant([c * (n + 1) ** 2 for n, c in enumerate(part)], rho.abs_upper())
            for part in form.coefficients()
        ], 12
    nodes, rows = form._support
    tiny = arb((1, -ctx.prec))
    gaps = [(abs(acb(point - node)).abs_upper() + radius + tiny) ** form.power for node in nodes]
    product = math.prod(gaps)
    sizes = [
        product * sum(abs(c) / gap for c, gap in zip(row, gaps, strict=True)) * majorant(known, offset)
        for row, known in zip(rows, (form.known_top, form.known_bottom), strict=True)
    ]
    return sizes, len(nodes) + 6 + 2 * max(len(form.known_top), len(form.known_bottom))

"""Enclosures of roots, on polynomials that are built from known roots."""

import math
import random

import numpy as np
import pytest
from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz_poly

import exactpade as ep
from exactpade.backends.precision import flint_precision
from exactpade.backends.roots import enclose_roots
from exactpade.backends.roots.discs import Discs
from exactpade.backends.roots.points import Polynomial, row_products


def enclosed(roots, bits):
    """The enclosures, after checking that each holds just as many of the roots as it says."""
    with flint_precision(10 * bits):
        balls = [acb(*z) if isinstance(z, tuple) else acb(z) for z in roots]
        coefficients = acb_poly.from_roots(balls).coeffs()
    is_real = all(c.imag.contains(0) for c in coefficients)
    with flint_precision(bits):
        found = enclose_roots([+(c.real if is_real else c) for c in coefficients])
    assert [sum(acb(ball).contains(z) for z in balls) for ball, _ in found] == [count for _, count in found]
    assert sum(count for _, count in found) == len(roots)
    return found


TINY = fmpq(1, 10**30)
SEPARABLE = {
    "Wilkinson's": list(range(1, 61)),
    "crowded on a line": [1 + fmpq(k * k, 10**4) for k in range(60)],
    "crowded on a curve": [(1 + fmpq(k * k, 900), s * fmpq(k, 30)) for k in range(1, 31) for s in (1, -1)],
    "not conjugate": [(fmpq(k, 7), fmpq(k * k % 11, 3)) for k in range(1, 40)],
    "of all sizes": [fmpq(10) ** (9 * k) for k in range(-12, 13)],
    "beyond floats": [fmpq(10) ** 900, 3, -(fmpq(10) ** -900), (1, 1), (1, -1)],
    "all beyond floats": [k * fmpq(10) ** 5000 for k in range(1, 12)],
    "a close real pair": [1, 1 + TINY, *range(2, 12)],
    "a pair close to the axis": [(1, TINY), (1, -TINY), *range(2, 12)],
    "a cluster in a cluster": [1, 1 + TINY, 1 + TINY + TINY**2, 1 - TINY, 5, -7],
}


@pytest.mark.parametrize("name", SEPARABLE)
def test_simple_roots_are_separated_and_real_ones_proven_real(name):
    roots = SEPARABLE[name]
    found = enclosed(roots, 900)
    assert len(found) == len(roots) and min(ball.rel_accuracy_bits() for ball, _ in found) > 200
    assert sum(type(ball) is arb for ball, _ in found) == sum(not isinstance(z, tuple) for z in roots)


def test_multiple_roots_share_a_ball():
    found = enclosed([fmpq(1, 3)] * 7 + [(2, 1), (2, -1)] * 2 + [0, 0, 0, *range(3, 20)], 600)
    assert sorted(count for _, count in found) == [1] * 17 + [2, 2, 3, 7]
    assert all(ball.rad() < 1e-15 for ball, _ in found)


@pytest.mark.parametrize("bits", [30, 60, 200])
def test_enclosures_hold_whatever_the_precision(bits):
    chance = random.Random(bits)
    for _ in range(40):
        roots = []
        while len(roots) < chance.randrange(2, 25):
            x, y = (fmpq(chance.randrange(-9, 10), 3) + fmpq(1, 7) ** chance.randrange(1, 40) for _ in "xy")
            roots += chance.choice([[x], [x, x], [(x, y), (x, -y)], [x, x + y / 10**12]])
        enclosed(roots, bits)


def test_the_zeros_of_a_chebyshev_polynomial():
    with flint_precision(500):
        found = enclose_roots([arb(c) for c in fmpz_poly.chebyshev_t(100).coeffs()])
        found.sort(key=lambda root: root[0].mid())
        zeros = [arb.cos_pi_fmpq(fmpq(2 * k + 1, 200)) for k in reversed(range(100))]
    assert all(ball.overlaps(z) and ball.rad() < 1e-90 for (ball, _), z in zip(found, zeros, strict=True))


def test_refinement_stops_at_enough_bits():
    with flint_precision(2000):
        found = enclose_roots([arb(-1), *[arb(0)] * 59, arb(1)], 200)
        unity = [acb(fmpq(k, 30)).exp_pi_i() for k in range(60)]
    assert all(sum(acb(ball).overlaps(z) for ball, _ in found) == 1 for z in unity)
    assert 200 <= min(ball.rel_accuracy_bits() for ball, _ in found) < 600


def test_exact_roots_are_in_order_however_close():
    tiny = fmpq(1, 10**400)
    t = fmpq_poly([0, 1])
    bottom = (t - 1) * (t - 1 - tiny) * (t - 1 + tiny) * ((t - 2) ** 2 + 1) * ((t - 2 - tiny) ** 2 + 4)
    poles = ep.RationalFunction([1], bottom.coeffs(), backend="exact").poles()
    assert poles[0] < poles[1] < poles[2] and [complex(z).imag for z in poles[3:]] == [-1, 1, -2, 2]


def test_the_proof_does_not_trust_the_points():
    with flint_precision(100):
        cubic = Polynomial([arb(c) for c in (-6, 11, -6, 1)])
        for points in ([1.01, 2 + 0.01j, 2.99], [0.5, 0.5 + 1e-13, 7j], [1, 3, 3.5]):
            found = Discs(cubic, [acb(z) for z in points]).enclosures()
            assert [sum(acb(ball).contains(z) for z in (1, 2, 3)) for ball, _ in found] == [
                n for _, n in found
            ]


def test_long_products_leave_the_range_of_floats():
    (mantissa,), (exponent,) = row_products(np.arange(1.0, 3001)[None, :])
    assert math.log2(mantissa) + exponent == pytest.approx(math.lgamma(3001) / math.log(2), abs=1e-9)

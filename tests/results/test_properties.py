"""Every operation on seeded problems, many of them degenerate or symmetric, against an independent oracle.

Exact, proven and ball results must agree with the exact function. Rounded ones must agree with the function
that their stored numbers define. Set EXACTPADE_SEEDS, as in ``100:400``, for a longer sweep.
"""

import math
import os
import warnings

import mpmath
import numpy as np
import pytest
import sympy
from exported import python_function
from flint import acb, arb
from oracle import DIGITS, Oracle, PeriodicOracle
from random_problems import Draws, polynomial, quietly, t
from support import to_mp
from sympy import Rational

import exactpade as ep

SEEDS = range(*map(int, os.environ.get("EXACTPADE_SEEDS", "0:3").split(":")))
POINTS = [Rational(4, 13), Rational(-9, 11) + sympy.I / 3]
PATHS = [(Rational(1, 9), Rational(8, 7)), (Rational(-13, 5), Rational(1, 3) + sympy.I / 7)]
INSIDE = [0.03, 0.41, 0.97]
FLOATS = np.linspace(-2.01, 2.03, 70)


def ascending(part):
    return part.all_coeffs()[::-1]


def written_down(draws):
    """With a common factor, a multiple pole and two close poles, each half of the time."""
    common, multiple, close = (polynomial([*draws.numbers(1), 1]) for _ in range(3))
    common = common ** draws.choice([0, 0, 1, 2])
    pair = (close * (close + Rational(1, 10**14))) ** draws.choice([0, 1])
    top = polynomial([*draws.numbers(draws.randint(0, 4)), 1]) * common
    bottom = multiple ** draws.randint(0, 3) * pair * common
    center = draws.choice([0, Rational(1, 3)])
    return lambda **options: ep.RationalFunction(ascending(top), ascending(bottom), center=center, **options)


def irrational_factor(draws):
    """Rational arithmetic cannot help to find that it cancels."""
    top, bottom = (sympy.Poly([1, *draws.numbers(n)], t) * sympy.Poly(t - sympy.pi, t) for n in (1, 2))

    def build(**options):
        parts = [top, bottom]
        if options == {"backend": "exact"}:
            parts = [part.quo(sympy.Poly(t - sympy.pi, t)) for part in parts]
        return ep.RationalFunction(*map(ascending, parts), **options)

    return build


def fitted(draws):
    count, p = draws.randint(1, 4), draws.randint(1, 3)
    data = draws.numbers(p + 1), draws.nodes(count), draws.numbers(count)
    degree, poles = (p, draws.randint(1, 3)), draws.choice([(), (), (4, 4)])
    return lambda **options: ep.rational(*data, degree=degree, poles=poles, **options)


def pade(draws):
    p, q = draws.randint(0, 3), draws.randint(1, 3)
    series = draws.numbers(p + q + 1)
    return lambda **options: ep.pade(series, (p, q), **options)


def symmetric_data(draws):
    parity, center, half = (
        draws.randint(0, 1),
        draws.choice([0, 1]),
        draws.sample([1, 2, 3, Rational(1, 2)], 2),
    )
    series = [c if n % 2 == parity else 0 for n, c in enumerate(draws.numbers(5))]
    values = draws.numbers(2)
    nodes = [center + sign * x for sign in (1, -1) for x in half]
    return series, nodes, values + [(-1) ** parity * f for f in values], center


def symmetric_quotient(draws):
    *data, center = symmetric_data(draws)
    return lambda **options: ep.rational(*data, center=center, **options)


def symmetric_barycentric(draws):
    *data, center = symmetric_data(draws)
    order = draws.choice([3, 4])
    return lambda **options: ep.barycentric(*data, order=order, center=center, **options)


def barycentric(draws):
    count = draws.randint(2, 5)
    data = draws.numbers(count - 1), draws.nodes(count), draws.numbers(count)
    return lambda **options: ep.barycentric(*data, **options)


def chosen_weights(draws):
    """Half of the time on the values of a polynomial, which Floater and Hormann's weights reproduce."""
    nodes = sorted(draws.sample(range(-4, 6), draws.randint(4, 6)))
    low = polynomial(draws.numbers(3))
    values = draws.choice([draws.numbers(len(nodes)), [sympy.expand(low.eval(x)) for x in nodes]])
    weights = draws.choice(["berrut", "polynomial", "floater-hormann:2", "floater-hormann:1"])
    return lambda **options: ep.barycentric(None, nodes, values, weights=weights, **options)


def chebyshev(draws):
    count = draws.randint(1, 3)
    series, values = ([draws.real() for _ in range(n)] for n in (2 * count + 1, count))
    nodes = draws.sample([Rational(n, 4) for n in range(-3, 12)], count)
    return lambda **options: ep.chebyshev(series, nodes, values, degree=count, interval=(-1, 3), **options)


def combined(draws):
    first, second = pade(draws), barycentric(draws)

    def build(**options):
        r, s = first(**options), second(**options)
        return (r * s + r).derivative() - s**2

    return build


FAMILIES = [
    written_down,
    fitted,
    pade,
    symmetric_quotient,
    symmetric_barycentric,
    barycentric,
    chosen_weights,
]
FAMILIES += [chebyshev, combined]


@pytest.fixture(autouse=True)
def _precise_references():
    with mpmath.workdps(DIGITS):
        yield


def assert_near(found, expected, tolerance, scale=0):
    """A ball must hold the expected number, and any other be near it, relative to it or to `scale`."""
    found, expected = list(found), list(expected)
    assert len(found) == len(expected), (found, expected)
    for x, y in zip(found, expected, strict=True):
        allowed = tolerance * max(abs(y), scale)
        if isinstance(x, arb | acb):
            allowed = 2 * to_mp(x.rad())
        assert abs(to_mp(x) - y) <= allowed + mpmath.mpf("1e-45") * max(abs(y), 1), (found, expected)


def repeated(roots):
    return [root for root, count in roots for _ in range(count)]


def check_values(r, oracle, tolerance, scale=0):
    for x in POINTS:
        expected = [c * math.factorial(n) for n, c in enumerate(oracle.taylor(x, 3))]
        assert_near([r(x), r.derivative(x), r.derivative(x, 2)], expected, tolerance, scale)
        assert_near([r.derivative(n=2)(x)], expected[2:], tolerance, scale)


def check_structure(r, oracle, center, tolerance):
    assert r.reduced().degree == oracle.degree
    assert_near(r.poles(), repeated(oracle.poles), tolerance)
    assert_near(r.zeros(), repeated(oracle.zeros), tolerance)
    assert_near(r.residues(), [c for _, _, c in oracle.terms], tolerance)
    whole, terms = r.partial_fractions()
    assert [term.power for term in terms] == [power for _, power, _ in oracle.terms]
    assert_near(
        whole if oracle.degree != (0, 0) or oracle(2) else [], oracle.polynomial_part(center), tolerance
    )
    if oracle.bottom.eval(center) != 0:
        assert_near(r.series(4), oracle.taylor(center, 4), tolerance)
    for path in PATHS:
        if oracle.distance_from_poles(*path) > 1e-50:
            assert_near([r.integral(*path)], [oracle.integral(*path)], tolerance)
        else:
            with pytest.raises(ep.InputError, match="pole"):
                r.integral(*path)


def check_exports(r, oracle, tolerance):
    """They are right, or they warn."""
    x, expected = POINTS[0], oracle(POINTS[0])
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        expression, (top, bottom) = r.to_sympy(), r.to_numpy()
    if not warned:
        assert_near([sympy.N(expression.subs(t, x), 40)], [expected], tolerance * 10**8, 1)
        assert_near([top(float(x)) / bottom(float(x))], [expected], 1e-8, 1)
    check_source(r, oracle, tolerance)


def check_source(r, oracle, tolerance):
    """On an interval that it is told of, away from poles, exported code has the digits or a warning."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        function = python_function(r, interval=(0, 1))
    for x in [] if warned else INSIDE:
        if abs(oracle(x)) < 1e3:
            assert_near([function(x)], [oracle(x)], max(tolerance * 10**4, 1e-12), 1)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", [*FAMILIES, irrational_factor])
def test_proofs_agree_with_the_exact_function(family, seed):
    build = family(Draws(seed))
    exact = quietly(build, backend="exact")
    oracle = Oracle.of_coefficients(exact)
    assert_near(exact.poles(), repeated(oracle.poles), 1e-40)
    for options in ({"digits": 20}, {"backend": "ball:25"}):
        r = quietly(build, **options)
        if family is not irrational_factor:
            assert r.degree == exact.degree
        assert r == exact
        assert hash(r) == hash(exact)
        check_values(r, oracle, 1e-20)
        check_structure(r, oracle, exact.center, 1e-20)
        check_exports(r, oracle, 1e-20)
        if "digits" in options:
            assert_near(r(FLOATS)[::9], map(oracle, FLOATS[::9]), 2.0**-52)


def stored_function(r):
    if isinstance(r, ep.BarycentricFunction):
        return Oracle.of_weights(r)
    return Oracle.of_chebyshev_sums(r) if hasattr(r, "interval") else Oracle.of_coefficients(r)


def check_rounded_roots(found, true, tolerance):
    """Rounding may bring roots in from infinity, and may split a multiple one or a pole from a zero."""
    true = repeated(true)
    for root in true:
        others = [abs(root - other) for other in true if other is not root]
        if abs(root) < 100 and min(others, default=1) > 1e-2:
            assert min(abs(to_mp(x) - root) for x in found) <= tolerance * max(abs(root), 1), (found, true)
    for x in found:
        assert min(abs(to_mp(x) - root) for root in true) <= 1e-2 * max(abs(x), 1), (found, true)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", FAMILIES[:-1])
def test_rounded_results_agree_with_their_stored_numbers(family, seed):
    backend, tolerance = ("mp:25", 1e-18) if seed % 4 == 1 else ("float64", 1e-9)
    build = family(Draws(seed))
    r = quietly(build, backend=backend)
    oracle = stored_function(r)
    check_values(r, oracle, tolerance, scale=1)
    check_exports(r, oracle, tolerance * 1e-6)
    pairs = [abs(pole - zero) for pole, _ in oracle.poles for zero, _ in oracle.zeros]
    if min(pairs, default=1) > 1e-4:
        check_rounded_roots(quietly(r.poles), oracle.poles, tolerance)
        check_rounded_roots(quietly(r.zeros), oracle.zeros, tolerance)
    for path in PATHS:
        if oracle.distance_from_poles(*path) > 1e-2:
            assert_near([r.integral(*path)], [oracle.integral(*path)], tolerance, scale=1)
    whole, terms = quietly(r.partial_fractions)
    x = to_mp(POINTS[1])
    parts = [to_mp(c) * (x - to_mp(r.center)) ** n for n, c in enumerate(whole)]
    parts += [to_mp(c) / (x - to_mp(pole)) ** power for pole, power, c in terms]
    assert_near([sum(parts)], [oracle(x)], tolerance, scale=max(map(abs, [1, *parts])))


def periodic(draws):
    """Half of the time even or odd. The nodes keep exp(iθ), and so the exact result, rational."""
    count = draws.randint(1, 3)
    cos, sin = ([draws.real() for _ in range(count + 1)] for _ in range(2))
    nodes = draws.sample([0, sympy.pi / 2, sympy.pi, -sympy.pi / 2], count)
    values, conjugate = ([draws.real() for _ in range(count)] for _ in range(2))
    if draws.choice([False, True]):
        nodes, values, conjugate = [sympy.pi / 2, -sympy.pi / 2], values[:1] * 2, conjugate[:1] * 2
        cos, sin, parity = draws.choice([([*cos, 1], None, 1), (None, [*sin, 1], -1)])
        values[1], conjugate[1] = parity * values[1], -parity * conjugate[1]
    return lambda **options: ep.fourier(cos, sin, nodes, values, conjugate=conjugate, **options)


def check_periodic(r, oracle, tolerance):
    for x in POINTS:
        expected = [oracle(x), oracle.derivative(x, 1), oracle.derivative(x, 2)]
        assert_near([r(x), r.derivative(x), r.derivative(n=2)(x)], expected, tolerance, scale=1)
    assert_near([r.conjugate(POINTS[0])], [oracle.conjugate(POINTS[0])], tolerance, scale=1)
    if all(abs(pole.imag) > 0.1 for pole in oracle.poles):
        assert_near([r.integral(-1, 7)], [oracle.integral(-1, 7)], max(tolerance, 1e-15), scale=1)
    expression = quietly(r.to_sympy).subs(t, POINTS[0])
    assert_near([sympy.N(expression, 40)], [oracle(POINTS[0])], tolerance * 10**4, scale=1)
    check_source(r, oracle, tolerance)


@pytest.mark.parametrize("seed", [*SEEDS, 14])  # at 14, a pole of G on the circle is none of its real part
def test_fourier_results_agree_with_the_real_part_of_their_quotient(seed):
    build = periodic(Draws(seed))
    exact = quietly(build, backend="exact")
    oracle = PeriodicOracle(exact.analytic)
    proven = quietly(build, digits=20)
    assert exact.degree == proven.degree == oracle.analytic.degree
    for r in (exact, proven, quietly(build, backend="ball:25")):
        assert r == exact
        assert_near(r.poles(), oracle.poles, 1e-20)
        assert_near(r.zeros(), oracle.zeros, 1e-20)
        check_periodic(r, oracle, 1e-20)
    rounded = quietly(build, backend="float64")
    check_periodic(rounded, PeriodicOracle(rounded.analytic), 1e-9)

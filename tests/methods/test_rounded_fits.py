"""Fits in rounded arithmetics are right, or say that they may not be, whatever the units and the shape."""

import random
import tracemalloc
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from random_problems import quietly
from support import assert_close, to_mp

import exactpade as ep
from exactpade.backends.linear import System

X = np.arange(1.0, 11.0)
Y = (X**4 - 2 * X + 5) / (X**3 + 4 * X + 7)
MATSUBARA = 1j * np.pi / 60 * (2 * np.arange(81) + 1)
ABOVE_THE_AXIS = np.linspace(-5, 5, 101) + 0.01j


def green(z):
    return 0.6 / (z - 2 + 0.25j) + 0.4 / (z + 3 + 0.1j)


def with_warnings(build, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return build(*arguments, **options), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("backend", [None, "float64", "mp:15"])
@pytest.mark.parametrize(
    ("of_values", "of_nodes"), [(1, 1), (1e16, 1), (1e-16, 1), (1e16, 1e8), (1e-200, 1e-8)]
)
def test_a_singular_fit_does_not_depend_on_the_units(backend, of_values, of_nodes):
    r = ep.rational(None, X * of_nodes, Y * of_values, degree=(5, 4), backend=backend)
    assert (r.degree, r.report.unattained) == ((4, 3), ())
    assert r(2.5 * of_nodes) / of_values == pytest.approx(39.0625 / 32.625, rel=1e-9)


def test_the_shortest_solution_of_a_singular_system_is_that_of_the_unscaled_one():
    rows = np.array([[-5.0, 1e8, 2], [-10, 2e8, 4], [15, -3e8, -6]])
    backend = ep.Float64()
    with backend.context():
        found = backend.solve(System(rows, lambda: abs(rows)))
    assert found.rank == 1
    assert found.unknowns == pytest.approx(5 * np.array([1e8, 2]) / (1e16 + 4), rel=1e-12, abs=0)


def test_only_an_unattainable_node_is_called_so():
    _, said = with_warnings(ep.rational, [1, 0], [1], [2], backend="float64")
    assert said == ["the interpolant misses the unattainable node 1"]
    r, said = with_warnings(ep.rational, [1, "1e-20"], [1], [2], backend="float64")
    assert len(r.report.unattained) == 1
    assert "precision of float64 ran out" in said[0] and "unattainable" not in " ".join(said)


def test_the_default_meets_a_node_that_floats_cannot():
    r = ep.rational([1.0, 1e-20], [1.0], [2.0])
    assert (r(1.0), r.report.unattained) == (2.0, ())


@pytest.mark.parametrize(("count", "degree"), [(41, None), (81, None), (81, 20)])
def test_the_default_solves_again_where_floats_keep_no_digit(count, degree):
    z = MATSUBARA[:count]
    r = ep.rational(None, z, green(z), degree=degree)
    assert np.abs(r(ABOVE_THE_AXIS) - green(ABOVE_THE_AXIS)).max() < 1e-11
    assert r.denominator.dtype == r(z).dtype == complex
    assert r.report.digits > 15 and any("repeated with more digits" in note for note in r.report.notes)
    with pytest.warns(ep.AccuracyWarning, match="no digit"):
        plain = ep.rational(None, z, green(z), degree=degree, backend="float64")
    assert np.abs(plain(ABOVE_THE_AXIS) - green(ABOVE_THE_AXIS)).max() > 1e-9


def test_a_fit_that_was_solved_again_is_saved_with_its_digits(tmp_path):
    r = ep.rational(None, MATSUBARA, green(MATSUBARA))
    ep.save(r, tmp_path / "r.json")
    assert ep.load(tmp_path / "r.json")(MATSUBARA) == pytest.approx(green(MATSUBARA), rel=1e-13)


def _nearly_degenerate(seed):
    """Few distinct numbers, often one of them moved a little, and some with a far centre or known roots."""
    rng = random.Random(seed)

    def numbers(count):
        return [Fraction(rng.choice([0, 0, 1, 1, -1, 2, "-3/2"])) for _ in range(count)]

    p, q = rng.randint(0, 4), rng.randint(1, 3)
    nodes = [
        Fraction(x)
        for x in rng.sample(["-3", "-3/2", "-2/5", "1/3", "3/4", "1", "2", "7/3", "5"], q + rng.randint(0, 2))
    ]
    series, values = numbers(p + 1), numbers(len(nodes))
    if rng.random() < 0.5:  # on a line, but for the move
        series[2:] = [Fraction(0)] * (p - 1)
        values = [series[0] + sum(series[1:2]) * x for x in nodes]
    values[0] += rng.choice([0, Fraction(1, 10 ** rng.choice([6, 12, 20, 45]))])
    center = rng.choice([0, 0, Fraction(10**9, 3)])
    options = {"degree": (p, q), "center": center, "poles": rng.choice([(), (), ["17/11"]])}
    return (series, [x + center for x in nodes], values), options


def _right_digits(found, exact):
    """Of the worst coefficient, measured against the largest: never fewer than the report's own count."""
    with mpmath.workdps(80):
        worst = 0
        for ours, theirs in ((found.numerator, exact.numerator), (found.denominator, exact.denominator)):
            a, b = ([*map(to_mp, part), *[0] * 9][:9] for part in (ours, theirs))
            scale = max(map(abs, a + b))
            worst = max(worst, *(abs(x - y) / scale if scale else 0 for x, y in zip(a, b, strict=True)))
        return float(-mpmath.log10(worst)) if worst else np.inf


@pytest.mark.parametrize("backend", ["float64", "mp:25"])
def test_digits_are_not_overstated_and_none_left_is_not_silent(backend):
    known = ([-1, "-3/2", 0, 0, 0], ["3/4", "-2/5"], ["-2.124999999999", "-2/5"]), {"degree": (4, 1)}
    for data, options in [known, *map(_nearly_degenerate, range(250))]:
        r, said = with_warnings(ep.rational, *data, **options, backend=backend)
        right = _right_digits(r, quietly(ep.rational, *data, **options))
        assert r.report.digits <= max(right, 0) + 0.4, (data, options)
        assert right >= 0.6 or any("no digit" in message for message in said), (data, options)


@pytest.mark.parametrize("order", [0, 3, 4])
@pytest.mark.parametrize("unit", [1, "i"])
def test_least_squares_by_blocks_is_the_same(arithmetic, monkeypatch, order, unit):
    nodes = [f"{n}/7" for n in range(1, 31)]
    data = [1, "1/2", "-1/8", "1/16"], nodes, [f"1 + {unit}*{n * n % 11}/9" for n in range(30)]
    whole = ep.rational(*data, degree=2, order=order)
    for kind in (ep.Backend, ep.Float64):
        monkeypatch.setattr(kind, "block_rows", 7)
    r = ep.rational(*data, degree=2, order=order, **arithmetic)
    assert_close([*r.numerator, *r.denominator], [*whole.numerator, *whole.denominator], arithmetic)
    assert (r.report.rank, len(r.report.unattained)) == (whole.report.rank, len(whole.report.unattained))


@pytest.mark.parametrize(("values", "top", "bottom"), [("1/(1+x)", [1], [1, 1]), ("(1+x)/x", [1, 1], [0, 1])])
def test_a_singular_system_by_blocks(arithmetic, monkeypatch, values, top, bottom):
    for kind in (ep.Backend, ep.Float64):
        monkeypatch.setattr(kind, "block_rows", 7)
    r = ep.rational(
        None, range(1, 31), [values.replace("x", str(n)) for n in range(1, 31)], degree=2, **arithmetic
    )
    assert_close([*r.numerator, *r.denominator], top + bottom, arithmetic, float_digits=9)


def test_a_chebyshev_fit_by_blocks_is_the_same(arithmetic, monkeypatch):
    data = (
        [1, "1/2", "1/5", "1/9", "1/20"],
        [f"{n}/31" for n in range(30)],
        [f"{n * n % 11}/9" for n in range(30)],
    )
    whole = ep.chebyshev(*data, degree=2)
    for kind in (ep.Backend, ep.Float64):
        monkeypatch.setattr(kind, "block_rows", 7)
    assert_close(ep.chebyshev(*data, degree=2, **arithmetic).denominator, whole.denominator, arithmetic)


def test_least_squares_never_holds_its_whole_matrix():
    x = np.linspace(0, 3, 400_000)
    y = np.exp(-x) + 1e-3 * np.sin(1e4 * x)
    tracemalloc.start()
    try:
        r = quietly(ep.rational, None, x, y, degree=10)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < len(x) * 22 * 8 and r.report.rank == 21


def test_the_report_points_to_approximate_only_if_a_far_better_fit_exists():
    x = np.linspace(0, 5, 200)
    y, noise = (1 + x) / (1 + x * x), np.random.default_rng(0).normal(size=200)
    assert "`approximate`" in ep.rational(None, x, y + noise / 100, degree=2).report.notes[-1]
    for close in (ep.rational(None, x, y, degree=2), ep.rational(None, x, x + noise / 100, degree=(1, 0))):
        assert "approximate" not in " ".join(close.report.notes)


def test_the_default_solves_again_where_floats_overflow():
    z = 1j * np.pi / 60 * (2 * np.arange(401) + 1)
    r = ep.rational(None, z, green(z))
    assert np.abs(r(ABOVE_THE_AXIS) - green(ABOVE_THE_AXIS)).max() < 1e-11
    with pytest.raises(ep.PrecisionError, match="overflows"):
        ep.rational(None, z, green(z), backend="float64")


@pytest.mark.parametrize(("f", "count"), [("log(1+t)/t", 25), ("exp(t)", 14), ("exp(t)", 40)])
def test_weights_that_were_solved_again_keep_their_degree_and_order(f, count):
    x = np.linspace(0.1, 2, count)
    r, true = (ep.barycentric(f, x, **options) for options in ({}, {"digits": 20}))
    assert r.degree == (count - 1, count - 1) and ep.verify(r).ok
    assert list(r.numerator) == pytest.approx([float(c) for c in true.numerator], rel=1e-12, abs=0)


@pytest.mark.parametrize("unit", [1e200, 1e-200])
def test_coefficients_beyond_the_range_of_floats_are_not_passed_off(unit):
    x = np.arange(1.0, 6.0) * unit
    with pytest.warns(ep.AccuracyWarning, match="beyond the range of float64"):
        r = ep.rational(None, x, [1, 3, 2, 5, 7.0])
    assert r(x) == pytest.approx([1, 3, 2, 5, 7])


@pytest.mark.parametrize("options", [{}, {"digits": 15}], ids=str)
def test_many_samples_of_a_parabola_give_it_back(options):
    x = np.arange(61.0)
    r = ep.rational(None, x, x * x, **options)
    assert (list(r.numerator), list(r.denominator), len(r.poles())) == ([0, 0, 1], [1], 0)


def test_the_digits_of_a_long_table_are_a_bound_that_needs_no_second_fit(monkeypatch):
    x = np.linspace(-1, 1, 300)
    r, true = (ep.rational(None, x, np.exp(x) / (2 + x), degree=3, **o) for o in ({}, {"digits": 20}))
    monkeypatch.delattr("exactpade.engines.accuracy._with_more_digits")
    assert 4 < r.report.digits <= _right_digits(r, true)


@pytest.mark.parametrize("backend", ["float64", "mp:25"])
@pytest.mark.parametrize(
    ("data", "options"),
    [
        (("sin(t) + 1e-40*t^2", ["pi/4", "-pi/4", 1]), {"degree": (2, 1)}),
        (
            ([0, "-e", 0], [f"10^9/3 + {x}" for x in ("5", "7/3", "-3")], ["-5*e", "-7*e/3", "3*e"]),
            {"degree": (2, 3), "center": "10^9/3"},
        ),
    ],
)
def test_digits_of_degenerate_irrational_data_are_not_overstated(backend, data, options):
    r = quietly(ep.rational, *data, **options, backend=backend)
    assert (
        r.report.digits <= max(_right_digits(r, quietly(ep.rational, *data, **options, digits=45)), 0) + 0.4
    )


def test_weights_of_a_rational_formula_leave_no_false_pole():
    r = ep.barycentric("1/(1+t^2)", np.linspace(-0.9, 0.9, 12))
    assert list(r.poles()) == pytest.approx([-1j, 1j]) and ep.verify(r).ok


@pytest.mark.parametrize("options", [{}, {"digits": 20}, {"center": 5}])
def test_a_long_table_of_a_function_of_low_degree_gives_that_function(options):
    x = np.arange(301.0)
    r = ep.rational(None, x, x**2, **options)
    assert r.degree == (2, 0) and r(2.5) == 6.25
    # The solutions of type (150, 150) are t**2/1 times the polynomials of degree 148.
    assert r.report.rank == 301 - 148


def test_a_long_table_that_leaves_a_function_of_low_degree_once_is_not_taken_for_it():
    values = [n * n + (n == 28) for n in range(31)]
    with pytest.warns(ep.UnattainedWarning, match="28"):
        ep.rational(None, range(31), values, digits=20)

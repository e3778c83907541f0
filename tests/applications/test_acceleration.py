import itertools
import math
import pickle
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb
from known_series import HARD, REGULAR, SERIES, distance, partial_sums

import exactpade as ep
from exactpade import accelerate
from exactpade.applications.extrapolation import transforms
from exactpade.backends.precision import flint_precision

LEIBNIZ = list(accumulate(Fraction((-1) ** n, 2 * n + 1) for n in range(25)))


@pytest.mark.parametrize(
    ("name", "count", "error", "method"),
    [
        ("Leibniz", 25, 5e-31, "Levin"),
        ("zeta(1.5)", 40, 7e-36, "Levin"),
        ("Euler's", 30, 4e-16, "Levin"),
        ("zeta(2)", 40, 2e-33, "rational in 1/n"),
        ("sawtooth", 40, 1e-9, "Wynn epsilon"),
    ],
)
def test_each_kind_of_series_finds_its_transformation(name, count, error, method):
    found = accelerate(partial_sums(name, count, 60))
    assert distance(name, found.value) <= min(error, found.error)
    assert found.error < 1e6 * error and found.method.startswith(method)


@pytest.mark.parametrize(("count", "digits"), [(12, None), (42, None), (24, 40)])
def test_the_estimate_covers_the_error_or_there_is_a_warning(count, digits):
    warned = set()
    for name in SERIES:
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = accelerate(partial_sums(name, count, digits))
        if any("not settled" in str(w.message) for w in caught):
            warned.add(name)
        else:
            assert distance(name, found.value) <= found.error, name
    assert len(warned & set(REGULAR)) <= (8 if count < 20 else 2)
    assert len(warned & set(HARD)) >= 5


@pytest.mark.parametrize("digits", [None, 50])
def test_a_sequence_that_no_transformation_fits_is_warned_of(digits):
    with pytest.warns(ep.AccuracyWarning, match="not settled"):
        accelerate(partial_sums("1/(n log² n)", 40, digits))


@pytest.mark.parametrize(
    "term",
    [lambda n: 1 / n, lambda n: n**-0.5, lambda n: 1, lambda n: 2**n, lambda n: 1.7**n / n, math.factorial],
)
def test_growth_without_bound_is_warned_of(term):
    with pytest.warns(ep.AccuracyWarning, match="not settled"):
        accelerate(accumulate(map(term, range(1, 30))))


def test_noise_is_warned_of_or_covered():
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = accelerate(np.random.default_rng(0).normal(size=30))
    assert caught or found.error > 1


def test_the_transformations_against_their_definitions():
    sums, positions = LEIBNIZ[:9], range(1, 10)
    with flint_precision(200):
        balls = [np.array([arb(x.numerator) / x.denominator for x in row]) for row in (sums, positions)]
        ours = [float(f(*balls)[-1]) for f in (transforms.epsilon, transforms.rho, transforms.levin_t)]
    assert ours[0] == pytest.approx(float(ep.pade(np.diff([0, *sums]), 4)(1)), rel=1e-14)
    through = ep.rational(None, [Fraction(1, n) for n in positions], sums, order=0, degree=4)
    assert ours[1] == pytest.approx(float(through(0)), rel=1e-14)
    with mpmath.workdps(40):  # the first term of a sequence is not taken for a step
        weights = [(-1) ** j * math.comb(7, j) * (j + 2) ** 6 / (sums[j + 1] - sums[j]) for j in range(8)]
        assert ours[2] == pytest.approx(float(np.dot(weights, sums[1:]) / sum(weights)), rel=1e-14)


def test_a_long_sequence_of_floats_is_thinned_out():
    found = accelerate(np.cumsum(1 / np.arange(1.0, 10**6) ** 2))
    assert abs(found.value - math.pi**2 / 6) <= found.error < 1e-9
    found = accelerate(partial_sums("log 100", 1000))
    assert abs(found.value - math.log(100)) <= found.error < 1e-8


def test_terms_that_noise_has_swamped_do_no_harm():
    found = accelerate(partial_sums("zeta(1.5)", 100, 50))
    assert distance("zeta(1.5)", found.value) <= found.error < 1e-23


def test_later_terms_overrule_a_tidy_beginning():
    for count in (30, 400):
        terms = [0.5**n + (n >= count // 2) * 0.25 ** (n - count // 2) for n in range(count)]
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = accelerate(np.cumsum(terms))
        assert caught or abs(found.value - 10 / 3) <= found.error


def test_a_late_step_is_not_overlooked():
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = accelerate([0.0, 0.0, 0.0, 1.0])
    assert caught or found.error >= 1


def test_a_sequence_that_has_paused_before_may_move_again():
    with pytest.warns(ep.AccuracyWarning, match="not settled"):
        assert accelerate([1, 1, 2, 2, 2, 2, 2, 2]).value == pytest.approx(2)
    assert accelerate([1, 3, 4, 4, 4, 4]).value == 4


def test_terms_that_are_zero_or_nearly_so():
    found = accelerate(np.cumsum([math.sin(n * math.pi / 2) / n for n in range(1, 40)]))
    assert abs(found.value - math.pi / 4) <= found.error < 1e-9
    for constant in (0, 7.5, "1/3"):
        found = accelerate([constant] * 8)
        assert float(found) == float(Fraction(constant)) and found.error < 1e-13


@pytest.mark.parametrize(
    ("spell", "least", "most"),
    [
        (lambda x: x, 1e-33, 1e-26),
        (sympy.Rational, 1e-33, 1e-26),
        (float, 1e-16, 1e-14),
        (np.float32, 1e-8, 1e-5),
        (lambda x: f"{float(x):.8f}", 1e-9, 1e-5),
        (lambda x: round(float(x), 8), 1e-9, 1e-5),
        (lambda x: Decimal(x.numerator) / x.denominator, 1e-29, 1e-24),
        (lambda x: arb(float(x), 1e-10), 1e-11, 1e-8),
    ],
)
def test_the_estimate_follows_the_rounding_of_the_terms(spell, least, most):
    found = accelerate([spell(x) for x in LEIBNIZ])
    assert distance("Leibniz", found.value) <= found.error and least < found.error < most


def test_an_endless_iterator_is_read_in_part():
    found = accelerate(accumulate((-1) ** n / (2 * n + 1) for n in itertools.count()))
    assert abs(found.value - math.pi / 4) <= found.error < 1e-13


def test_three_terms_are_too_few_to_judge():
    with pytest.warns(ep.AccuracyWarning, match="not settled"):
        assert accelerate([1, 1.5, 1.75]).value == 2


def test_kinds_of_result():
    assert type(accelerate(map(float, LEIBNIZ)).value) is float
    assert type(accelerate(partial_sums("complex logarithm", 20)).value) is complex
    found = accelerate(LEIBNIZ, digits=20)
    assert isinstance(found.value, mpmath.mpf) and distance("Leibniz", found.value) <= found.error < 1e-20
    assert repr(found).startswith("<Acceleration 0.78539816339744830962, error about")
    assert pickle.loads(pickle.dumps(found)) == found and float(found) == math.pi / 4
    found = accelerate([f"sqrt(2) + (-1/3)^{n}" for n in range(6)], digits=200)
    with mpmath.workdps(220):
        assert abs(found.value - mpmath.sqrt(2)) <= found.error < mpmath.mpf("1e-199")


def test_sizes_beyond_floats():
    found = accelerate([x / 10**500 for x in LEIBNIZ])
    with mpmath.workdps(60):
        assert distance("Leibniz", found.value * 10**500) <= found.error * 10**500 < 1e-25


@pytest.mark.parametrize(
    ("sums", "options", "message"),
    [
        ([1, 2], {}, "at least 3"),
        (5, {}, "partial_sums must be a sequence"),
        ([1.0, math.nan, 2.0], {}, r"partial_sums\[1\]"),
        ([1, "1/0", 2], {}, r"partial_sums\[1\]"),
        ([1, 2, sympy.Symbol("a")], {}, "free symbols"),
        (LEIBNIZ, {"digits": 0}, "digits"),
    ],
)
def test_bad_input(sums, options, message):
    with pytest.raises(ep.ExactPadeError, match=message):
        accelerate(sums, **options)

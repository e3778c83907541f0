"""Exported code keeps the digits that it works with, and its comment is true."""

import math
import random
import re
from fractions import Fraction
from functools import cache

import flint
import mpmath
import numpy as np
import pytest
from exported import compiled_values, python_function

import exactpade as ep

LOG = "log(1+t)/t"
POINTS = [-0.9, -0.77, -0.3, 0.6, 1.2]


def logarithm(t):
    """Each interpolant below is within 1e-20 of it at `POINTS`, or has them among its nodes."""
    return math.log1p(t) / t


def stated_error(code):
    comment = " ".join(line.strip("#!/*() ") for line in code.split("\n\n")[0].splitlines())
    return float(re.search(r"relative error is at most (\S+),", comment)[1])


@cache
def hard_results():
    nodes = ep.nodes.chebyshev(40, "-0.9", "1.2")
    return [
        ep.pade(LOG, 40, digits=50),
        ep.pade(LOG, 40, backend="exact"),
        ep.pade(LOG, 40, backend="mp:120"),
        ep.rational(LOG, nodes, digits=15),
        ep.barycentric(LOG, nodes, digits=15),
    ]


@pytest.mark.parametrize("language", ["c", "fortran", "python"])
def test_doubles_keep_their_digits_where_the_coefficients_lose_all(language, tmp_path):
    results = hard_results()
    if language == "python":
        found = [complex(python_function(r)(t)) for r in results for t in POINTS]
    else:
        found = compiled_values(results, language, POINTS, tmp_path)
    assert found == pytest.approx([logarithm(t) for t in POINTS] * len(results), rel=1e-14)


def test_exact_python_stays_exact_and_serves_floats_too():
    r = ep.pade(LOG, 40, backend="exact")
    code = python_function(r)
    assert code(Fraction(-9, 10)) == r("-9/10")
    assert code(np.array(POINTS)) == pytest.approx(list(map(logarithm, POINTS)), rel=1e-14)
    assert "r[t_?MachineNumberQ] := rFloat[t]" in ep.to_source(r, "mathematica")


def test_multiprecision_gets_the_digits_that_horners_rule_loses():
    exact = ep.pade(LOG, 40, backend="exact")("-9/10")
    with mpmath.workdps(80):
        found = python_function(ep.pade(LOG, 40, digits=50))(mpmath.mpf("-0.9"))
        assert abs(found * exact.q / exact.p - 1) < 1e-50


def test_horners_rule_stays_where_it_serves():
    r = ep.pade("exp(t)", (9, 8), digits=15)
    assert "Horner" in ep.to_source(r, "c", interval=(-1, 1))
    assert "Horner" not in ep.to_source(r, "c", interval=(-15, 0))
    assert stated_error(ep.to_source(r, "c", interval=("-inf", 0))) < 3e-14
    with pytest.raises(ep.InputError, match="interval"):
        ep.to_source(r, "c", interval=(1, 0))


@pytest.mark.parametrize(
    ("make", "t", "expected"),
    [
        (lambda: ep.pade("exp(t)", (200, 0), digits=15), -30.0, math.exp(-30)),  # 1/200! is below the doubles
        (lambda: ep.pade("exp(10^40*t)", 20, digits=15), -5e-40, math.exp(-5)),
        (lambda: ep.pade("atan(t)/t", 60, digits=15), 0.9j, math.atanh(0.9) / 0.9),
        (lambda: ep.pade("log(1+(1+i/10)*t)", 60, digits=15), -0.75, np.log(0.25 - 0.075j)),
        (lambda: ep.pade("sin(t)", (21, 20), digits=15), math.pi, math.sin(math.pi)),  # next to a zero
        (lambda: ep.RationalFunction([1], [math.comb(30, k) for k in range(31)]), -0.5, 2.0**30),
    ],
)
def test_extreme_ranges_and_places(make, t, expected):
    assert python_function(make())(t) == pytest.approx(expected, rel=2e-14, abs=0)


def test_a_fourier_result_with_a_jump():
    angles = [k for k in range(-12, 13) if k]
    sines = [0, *(Fraction((-1) ** (n + 1), n) for n in range(1, 25))]
    r = ep.fourier([0] * 25, sines, [f"{k}/5" for k in angles], [f"{k}/10" for k in angles], digits=15)
    assert [python_function(r)(t) for t in (0.2, -1.0, 2.4)] == pytest.approx([0.1, -0.5, 1.2], rel=1e-14)


@pytest.mark.parametrize("seed", range(12))
def test_the_stated_error_holds_at_other_points(seed):
    """Roots on both sides of [-1, 1] and above it make the coefficients cancel there, to a random extent."""
    rng = random.Random(seed)

    def polynomial():
        product = flint.fmpq_poly([1])
        for _ in range(rng.randint(0, 12)):
            a, b = flint.fmpq(rng.randint(110, 300), 100) * rng.choice([1, 1, 1, -1]), rng.randint(0, 1)
            product *= flint.fmpq_poly([a * a + b, -2 * a, 1] if b else [-a, 1])
        return product

    top, bottom = polynomial(), polynomial()
    r = ep.RationalFunction(top.coeffs(), bottom.coeffs(), digits=15)
    code, stated = (
        python_function(r, interval=(-1, 1)),
        stated_error(ep.to_source(r, "python", interval=(-1, 1))),
    )
    points = [rng.uniform(-1, 1) for _ in range(50)]
    exact = [float(top(x) / bottom(x)) for x in (flint.fmpq(*t.as_integer_ratio()) for t in points)]
    assert stated < 5e-14
    assert list(map(code, points)) == pytest.approx(exact, rel=4 * stated + 2e-16, abs=0)


def test_a_latex_formula_that_rounding_spoils_says_so():
    with pytest.warns(ep.AccuracyWarning, match="latex: the rounded coefficients give no correct digit"):
        ep.to_source(ep.pade(LOG, 40, digits=15), "latex")


def test_code_that_cannot_keep_digits_says_so():
    r = ep.RationalFunction([1, flint.arb(1, 1e-4)], [1, 3], digits=15)
    with pytest.warns(ep.AccuracyWarning, match="keeps only about [23] digits"):
        assert stated_error(ep.to_source(r, "c")) > 1e-5
    with pytest.raises(ep.NotApplicableError, match="range of doubles"):
        ep.to_source(ep.pade(["1e400"], 0), "c")


@pytest.mark.parametrize(("f", "interval", "degree"), [("exp(t)", (-1, 1), 10), ("exp(-t)", (0, "inf"), 6)])
def test_the_comment_proves_the_error_of_the_rounded_function(f, interval, degree):
    """The first has a best error of 1e-31, so that rounding is all that remains; the second is a product."""
    code = ep.to_source(ep.minimax(f, interval, degree), "c")
    comment = " ".join(line.strip("/* ") for line in code.split("\n\n")[0].splitlines())
    bound = float(re.search(r"as rounded here.*?at most (\S+)\. ", comment)[1])
    steps = re.findall(r"(?m)^ +(?:(\w) = |return )(.*);", code)
    with mpmath.workdps(50):
        names = {"t": np.array([mpmath.mpf(x) for x in np.linspace(interval[0], 1, 400)])}
        for variable, value in steps:  # the doubles are exact in mpmath, and the last step gives the result
            names[variable] = eval(value, names)
        sign = -1 if "-" in f else 1
        error = max(abs(y - mpmath.exp(sign * t)) for y, t in zip(names[""], names["t"], strict=True))
    assert 0.95 * bound < error <= bound


def test_code_for_the_whole_line_does_not_overflow():
    top, bottom = flint.fmpz_poly([1, 1]) ** 20, flint.fmpz_poly([2, 0, 1]) ** 10
    code = python_function(ep.RationalFunction(top.coeffs(), bottom.coeffs(), digits=15), interval=(0, "inf"))
    assert code(1e90) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("interval", [(0, "1e400"), ("-1e308", "1e308"), (0, "1e-400"), None])
def test_intervals_and_nodes_at_the_ends_of_the_doubles(interval):
    r = ep.rational(None, [0, 1, "1.5e308"], [1, "1/2", "1/(1+1.5e308)"], digits=15)
    assert python_function(r, interval=interval)(3.0) == pytest.approx(1 / 4, rel=1e-15)


def test_a_complex_function_gets_its_proof_too():
    r = ep.approximate("exp(i*t)", interval=(0, 1), tol="1e-8")
    assert "as rounded here" in ep.to_source(r, "fortran")

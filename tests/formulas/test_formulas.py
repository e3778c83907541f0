import cmath
import contextlib
import math
import random
import warnings

import mpmath
import numpy as np
import pytest
import sympy
from support import assert_close, to_mp

import exactpade as ep


def series(f, terms, **options):
    return ep.pade(f, (terms - 1, 0), **options).series(terms)


FUNCTIONS = (
    "exp log sqrt sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh "
    "erf gamma zeta airyai airybi lambertw"
)


@pytest.mark.parametrize("name", FUNCTIONS.split())
@pytest.mark.parametrize("center", ["3/10", "1/2+i/3"])
def test_each_function_against_numerical_derivatives(name, center):
    shift = 1 if name == "acosh" else 0
    with mpmath.workdps(40):
        point = to_mp(center.replace("i", "I"))
        expected = mpmath.taylor(lambda t: getattr(mpmath, name)(shift + t + t * t / 4), point, 4, chop=False)
    assert_close(series(f"{name}({shift} + x + x^2/4)", 5, center=center, digits=30), expected, digits=28)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("tan(4t)/(4t)", "1 0 16/3 0 512/15"),
        ("t/(exp(t)-1)", "1 -1/2 1/12 0 -1/720"),
        ("1/sin(z) - 1/z", "0 1/6 0 7/360"),
        ("(1 - 4*x)**(-1/2)", "1 2 6 20 70"),
        ("lambertw(t)", "0 1 -1 3/2 -8/3"),
        ("-t^2 + 2^3^2", "512 0 -1"),
        ("abs(t-1)", "1 -1 0"),
        ("cos(sqrt(t))", "1 -1/2 1/24 -1/720"),
        ("atan(sqrt(t))/t^(1/2)", "1 -1/3 1/5 -1/7"),
        ("sin(sqrt(-t))*(-t)^(3/2)", "0 0 1 1/6"),
        ("cosh(sqrt(t^2 + t^3))", "1 0 1/2 1/2 1/24"),
    ],
)
def test_rational_series_are_exact(formula, expected):
    assert series(formula, len(expected.split())) == tuple(map(sympy.Rational, expected.split()))


def test_a_long_series():
    assert_close(
        series("tan(t)*pi", 200, digits=120)[199],
        sympy.bernoulli(200) * -(4**100) * (4**100 - 1) / sympy.factorial(200) * sympy.pi,
        digits=120,
    )


def test_a_removable_singularity_at_a_node(arithmetic):
    assert_close(ep.rational("sin(t-1)/(t-1)", [1], **arithmetic)(1), 1, arithmetic)


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(t)",
        "abs(t)",
        "exp(1/t)",
        "log(t)",
        "exp(-1/t^2)",
        "t^t",
        "t^(99/2)",
        "sqrt(t)*sqrt(-t)",
        "exp(sqrt(t))",
        "sqrt(t^2)",
    ],
)
def test_no_taylor_series(arithmetic, formula):
    with pytest.raises(ep.InputError, match="no Taylor series"):
        ep.pade(formula, 1, **arithmetic)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("t + x", "one variable"),
        ("sine(t)", "did you mean sin"),
        ("(1 + t", r"expected '\)'"),
        ("t.real", "unexpected"),
        ("", "ends early"),
        ("1/2t", "could mean either"),
        ("9**9**9", "limit"),
        ("1e999999999", "limit"),
        pytest.param("(" * 100_000, "limit", id="brackets"),
    ],
)
def test_bad_formulas(formula, message):
    with pytest.raises(ep.InputError, match=message):
        ep.pade(formula, 1)


def test_text_is_never_executed(tmp_path):
    witness = tmp_path / "witness"
    for text in (f"open({str(witness)!r}, 'w')", f"__import__('pathlib').Path({str(witness)!r}).touch()"):
        for arguments in ((text, [1]), ("t", [text]), ([1, text], [1], [1])):
            with pytest.raises(ep.InputError):
                ep.rational(*arguments)
    assert not witness.exists()


def _random_formula(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(["t", "t", "0", "1", "2", "-1", "1/2", "pi", "e", "i", "1e30", "1e-30"])
    if rng.random() < 0.5:
        return f"{rng.choice([*FUNCTIONS.split(), 'abs'])}({_random_formula(rng, depth - 1)})"
    return f"({_random_formula(rng, depth - 1)}){rng.choice('+-*/^')}({_random_formula(rng, depth - 1)})"


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_value_or_our_error(seed):
    rng, outcomes = random.Random(seed), []
    for _ in range(60):
        text = list(_random_formula(rng, 3))
        for _ in range(rng.choice([0, 0, 1, 3])):
            text[rng.randrange(len(text))] = rng.choice("()+-*/^,. _e9τ\0\n'−")
        with (
            warnings.catch_warnings(action="ignore", category=ep.ExactPadeWarning),
            contextlib.suppress(ep.ExactPadeError),
        ):
            outcomes.append(ep.pade("".join(text), (2, 0), digits=10).degree)
    assert 10 < len(outcomes) < 60


@pytest.mark.parametrize("f", [np.exp, sympy.exp(sympy.Symbol("z")), lambda t: sympy.exp(t), mpmath.exp])
def test_expressions_and_precise_callables(f):
    assert_close(ep.pade(f, 3, digits=30).denominator, [1, "-1/2", "1/10", "-1/120"], digits=30)


@pytest.mark.parametrize("f", [math.exp, cmath.exp, lambda t: float(np.exp(float(t)))])
def test_a_callable_in_floats_claims_only_the_digits_it_has(f):
    with pytest.warns(ep.AccuracyWarning, match="only in floats"):
        r = ep.pade(f, 2, digits=30)
    assert not r.report.certified and 3 <= r.report.digits < 16
    assert_close(r.denominator, [1, "-1/2", "1/12"], digits=r.report.digits)

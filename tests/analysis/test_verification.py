import copy
import math
import pickle

import mpmath
import pytest
import sympy
from flint import arb
from random_problems import Draws, quietly
from support import Decimals, Fractions
from sympy import Rational

import exactpade as ep

F = "sqrt(1+t)"
TINY = Rational(1, 10**40)
PENROSE = {"Penrose AXA = A", "Penrose XAX = X", "Penrose (AX)* = AX", "Penrose (XA)* = XA"}
AT_NODES = {"interpolation", "node equations"}
ROUTES = {"determinant route", "biorthogonal route", "pinv route"}
ORDER = {"order of contact"}
SQUARE = AT_NODES | ORDER | ROUTES | {"biorthogonality"}
FITTED = ORDER | PENROSE | {"pinv route", "normal equations"}
SHORTEST = FITTED | AT_NODES | {"biorthogonality", "minimum norm"}
BARYCENTRIC = AT_NODES | ORDER | ROUTES | {"barycentric form"}
HERMITE = ORDER | ROUTES - {"biorthogonal route"}
AT_INFINITY = {"order at inf"}
SHOWN = {"shown numbers"}
KNOWN = {"poles": [-2, -2], "zeros": ["-1/7"]}

#: Each result, and exactly the checks that apply to it.
CASES = {
    "square": (ep.rational, (F, [3, 8]), {}, SQUARE),
    "least squares": (ep.rational, (F, [3, 8, 15]), {"degree": 2}, FITTED),
    "minimum norm": (ep.rational, (F, [3]), {"degree": 2}, SHORTEST),
    "centre": (ep.rational, (F, [0, 8]), {"center": 3, "degree": (1, 2)}, SQUARE),
    "known": (ep.rational, (F, [3, 8]), KNOWN | {"reciprocal": True}, SQUARE | {"known factors"}),
    "zero at the centre": (ep.rational, (f"t*{F}", [3, 8]), {"zeros": [0]}, SQUARE | {"known factors"}),
    "high order": (ep.rational, (F, [3]), {"degree": 2, "order": 4}, SQUARE),
    "constrained": (ep.rational, (F, [3, 8]), {"degree": 2, "order": 4}, FITTED - PENROSE),
    "no series": (ep.rational, (F, [0, 3, 8]), {"order": 0}, AT_NODES | ROUTES - {"biorthogonal route"}),
    "pole at the centre": (
        ep.rational,
        ("1/t", [1, 2, 4, 5]),
        {"order": 0, "degree": 1},
        {"normal equations"},
    ),
    "complex": (ep.rational, ([1, "2j", 3], ["1j", 2, 3], [1, "1-1j", 4]), {"degree": 2}, FITTED),
    "singular": (ep.rational, ("2*t+1", [1, 2, 4]), {}, SHORTEST),
    "barycentric": (ep.barycentric, (F, [3, 8, 15]), KNOWN | {"reciprocal": True}, BARYCENTRIC),
    "few coefficients": (ep.barycentric, (F, [3, 8, 15]), {"order": 1}, BARYCENTRIC),
    "many coefficients": (
        ep.barycentric,
        (F, [3, 8, 15]),
        {"order": 4},
        (FITTED | AT_NODES | {"barycentric form"}) - ORDER,
    ),
    "shepard": (ep.barycentric, (F, [0, 3, 8]), {"weights": "shepard"}, AT_NODES | {"barycentric form"}),
    "own weights": (ep.barycentric, (F, [0, 3, 8]), {"weights": [2, -1, 3]}, AT_NODES | {"barycentric form"}),
    "pade": (ep.pade, ("exp(t)", (2, 3)), {}, SQUARE - AT_NODES),
    "two series": (ep.multipoint, (F, {0: 2, 3: 2, 8: 1}), {}, HERMITE | AT_NODES | {"order at 3"}),
    "infinity": (ep.multipoint, ({1: [2, -1, 3], "inf": [1, 5, 2]},), {"growth": -1}, HERMITE | AT_INFINITY),
    "limit": (
        ep.rational,
        ("sqrt((1+t)/(1+4*t))", ["-8/35", "inf"]),
        KNOWN | {"reciprocal": True},
        HERMITE | AT_NODES | AT_INFINITY | {"known factors"},
    ),
    "fitted with a limit": (
        ep.rational,
        ([1, 2, 3], [1, 2, "inf"], [5, 4, 3]),
        {"degree": 2},
        FITTED - PENROSE | AT_INFINITY,
    ),
    "centre at infinity": (ep.pade, ([1, 2, 3, 5, 7], 2), {"center": "inf"}, HERMITE - ORDER | AT_INFINITY),
    "Laurent series": (ep.pade, ("exp(t)/t^2", (2, 4)), {}, SQUARE - AT_NODES | {"known factors"}),
    "two poles": (
        ep.multipoint,
        (f"{F}/(t*(t-3)^2)", {0: 3, 3: 2}),
        {},
        HERMITE | {"order at 3", "known factors"},
    ),
    "pade type": (ep.pade_type, ("exp(t)", [2, -1]), {"poles": [5]}, ORDER | {"known factors"}),
}


def named(verification, status):
    return {check.name for check in verification.checks if check.status == status}


def tampered(r, name, at, change):
    """The result, showing one number that is not the one it was built with."""
    numbers, clone = list(getattr(r, name)), copy.copy(r)
    numbers[at] += change
    vars(clone)[name] = tuple(numbers)
    return clone


@pytest.mark.parametrize("case", CASES)
def test_every_kind_of_result_passes_the_checks_that_apply(case, arithmetic):
    build, data, options, applicable = CASES[case]
    found = ep.verify(build(*data, **options, **arithmetic))
    assert (found.ok, named(found, "passed")) == (True, applicable), found
    for check in found.checks:
        if check.status == "not applicable":
            assert (check.passed, check.residual, bool(check.note)) == (False, None, True)
        elif arithmetic.get("backend") == "exact":
            assert (check.residual, check.tolerance) == (sympy.S.Zero, None)
        elif arithmetic.get("backend") == "ball:80":
            assert check.residual.contains(0)
            assert check.residual.rad() < 1e-60
        else:
            assert check.residual <= check.tolerance < 1e-7
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
def test_a_users_backend(backend):
    assert named(ep.verify(ep.rational(F, [3], degree=2, backend=backend)), "passed") == SHORTEST


@pytest.mark.parametrize("case", CASES)
def test_a_tiny_change_in_any_exact_number_is_caught(case):
    build, data, options, _ = CASES[case]
    r = build(*data, **options)
    of_barycentric_form = ("weights", "nodes", "values") if build is ep.barycentric else ()
    for name in ("numerator", "denominator", *of_barycentric_form):
        for at in range(len(getattr(r, name))):
            assert not ep.verify(tampered(r, name, at, TINY)).ok, (name, at)


@pytest.mark.parametrize(
    ("case", "name", "failing"),
    [
        ("square", "denominator", SQUARE),
        ("least squares", "denominator", FITTED),
        ("minimum norm", "denominator", SHORTEST - {"Penrose (AX)* = AX"}),  # AX is 1 by 1, and real
        ("constrained", "denominator", FITTED - PENROSE),
        ("known", "denominator", SQUARE - {"biorthogonality"} | {"known factors"}),
        ("barycentric", "weights", ROUTES | {"barycentric form"}),
        ("pade type", "denominator", ORDER | {"known factors"}),
    ],
)
def test_each_check_can_fail(case, name, failing):
    build, data, options, _ = CASES[case]
    found = ep.verify(tampered(build(*data, **options), name, 2 if case == "known" else 1, TINY))
    assert named(found, "failed") == failing
    assert all(0 < found[check].residual < 1e-30 for check in failing)


@pytest.mark.parametrize(
    ("options", "change"),
    [
        ({"backend": "float64"}, "1e-9"),
        ({"backend": "mp:50"}, "1e-44"),
        ({"backend": "ball:50"}, "1e-44"),
        ({"digits": 30}, "1e-28"),
    ],
)
def test_a_candidate_in_an_inexact_arithmetic(options, change):
    right = ep.RationalFunction([1, "25/24", "1/6"], [1, "13/24", "1/48"], **options)
    wrong = ep.RationalFunction([1, "25/24", "1/6"], [1, "13/24", f"1/48 + {change}"], **options)
    assert named(ep.verify(right, F, [3, 8]), "passed") == SQUARE
    assert named(ep.verify(wrong, F, [3, 8]), "failed") >= ORDER | {"node equations", "biorthogonality"}


def test_the_residual_is_the_miss():
    candidate = ep.RationalFunction([1, "25/24", "1/6"], [1, "13/24", "1/48"])
    found = ep.verify(candidate, [1, "1/2", "-1/8"], [3, 8], [2, 3 + TINY])
    assert (found["interpolation"].residual, found["interpolation"].note) == (TINY, "at the node 8")
    assert found["order of contact"].passed
    assert not found
    assert ep.verify(candidate, "exp(t)", [3])["interpolation"].residual == sympy.exp(3) - 2
    assert ep.verify(candidate, F, order=4)["order of contact"].note == "at the coefficient c_3"


def test_a_candidate_may_miss_nodes_only_as_the_least_squares_solution():
    best = ep.rational(F, [3, 8, 15], degree=2)
    assert (
        named(ep.verify(ep.RationalFunction(best.numerator, best.denominator), F, [3, 8, 15]), "passed")
        == FITTED
    )
    assert "interpolation" in named(ep.verify(ep.rational(F, [3, 8]), F, [3, 8, 15]), "failed")
    assert not ep.verify(ep.RationalFunction([1, "1/2"], [1]), F, [3]).ok
    # Here A is 0, so that any denominator meets the normal equations.
    assert not ep.verify(ep.RationalFunction([1, 6], [1, 5]), [1, 1], [1, 2], [1, 1]).ok


def test_the_least_norm_is_asked_of_a_candidate_only_with_a_degree():
    candidate = ep.RationalFunction([1, "25/24", "1/6"], [1, "13/24", "1/48"])
    assert ep.verify(candidate, F, [3]).ok
    found = ep.verify(candidate, F, [3], degree=2)
    assert named(found, "failed") == {"pinv route", "minimum norm", "Penrose (XA)* = XA"}


def test_common_factors_and_poles_in_a_candidate():
    assert ep.verify(ep.RationalFunction([0, 1, 1, -2], [0, 1, -1]), "2*t+1", [1, 5]).ok
    # N − fD vanishes at the node, but the function is 1 there.
    assert named(ep.verify(ep.RationalFunction([1, -1], [1, -1]), [1, 0], [1], [2]), "failed") == {
        "interpolation"
    }
    found = ep.verify(ep.RationalFunction([1], [0, 1, -1]), "exp(t)", [1])
    assert found["interpolation"].note == "no finite value at the node 1"
    assert found["order of contact"].note == "the centre is a pole"


def test_data_that_are_given_replace_the_record():
    r = ep.barycentric(F, [3, 8, 15], **KNOWN)
    assert named(ep.verify(r, F, [3, 8, 15]), "passed") == BARYCENTRIC
    assert not ep.verify(r, values=[2, 3, 5]).ok
    assert not ep.verify(r, order=3).ok
    assert ep.verify(r.reduced()).ok
    assert ep.verify(ep.barycentric("1/(1+t)", [1, 2]), nodes=[5, 7, 9], order=9).ok


def test_a_tolerance_admits_copied_decimals():
    copied = ep.RationalFunction([1, "1.041666667", "0.166666667"], [1, "0.541666667", "0.020833333"])
    assert [ep.verify(copied, F, [3, 8], tol=tol).ok for tol in (None, "1e-7", 1e-12)] == [False, True, False]


def test_rounding_noise_in_a_zero_coefficient_is_no_failure():
    found = [
        ep.verify(ep.RationalFunction([1.0], [1, b, 25]), "1/(1+25*t**2)", order=5).ok for b in (1e-16, 1e-8)
    ]
    assert found == [True, False]


def test_nothing_checked_is_not_ok():
    found = ep.verify(ep.RationalFunction([1], [1]), F, order=0)
    assert (found.ok, named(found, "failed")) == (False, set())


def test_ill_conditioning_is_not_passed_off_as_agreement():
    nodes = ep.nodes.equispaced(7, "-0.9", "1.2")
    floats = ep.verify(quietly(ep.rational, "log(1+t)/t", nodes, backend="float64"))
    assert named(floats, "passed") == SQUARE - ROUTES
    assert "ill-conditioned" in floats["pinv route"].note
    assert named(ep.verify(ep.rational("log(1+t)/t", nodes, digits=30)), "passed") == SQUARE


def test_data_that_are_only_known_approximately():
    assert ep.verify(ep.rational(lambda t: mpmath.besselj(0, t + 1), [1, 2], digits=20)).ok
    candidate = ep.RationalFunction([1, 1], [1])
    assert [ep.verify(candidate, [1, 1], [1], [arb(x, 1e-9)]).ok for x in (2, 2.1)] == [True, False]


@pytest.mark.parametrize("seed", range(40))
def test_a_result_is_ok_exactly_if_it_meets_its_conditions(seed):
    draws = Draws(seed)
    k = draws.randint(1, 3)
    series, nodes, values = draws.numbers(k + 1), draws.nodes(k + 1), draws.numbers(k + 1)
    for r, order in (
        (quietly(ep.rational, series, nodes[1:], values[1:]), k + 1),
        (quietly(ep.barycentric, series[:k], nodes, values), k),
    ):
        found = ep.verify(r)
        assert found["interpolation"].passed == (r.report.unattained == ())
        assert found["order of contact"].passed == (r.report.order == order)
        assert named(found, "failed") <= AT_NODES | ORDER | {"biorthogonality"}


def test_chebyshev_fourier_and_piecewise_results(arithmetic):
    c = ep.chebyshev([1, "1/2", "1/4"], [1], [2], **arithmetic)
    assert named(ep.verify(c), "passed") == {"interpolation"} | ORDER | SHOWN
    assert not ep.verify(c, nodes=[1], values=[3]).ok
    fitted = ep.chebyshev([1, "1/2", "1/4"], [1, 0], [2, 1], degree=1, **arithmetic)
    assert named(ep.verify(fitted), "passed") == {"normal equations"} | ORDER | SHOWN
    wave = ep.fourier([1, "1/2"], None, ["pi/2"], [2], conjugate=[1], **arithmetic)
    assert ep.verify(wave).ok
    assert not ep.verify(tampered(wave, "denominator", 1, 1)).ok
    with pytest.raises(ep.InputError, match="no record"):
        ep.verify(wave.derivative())
    many = ep.fourier([1, "1/2"], None, ["pi/2", 0], [2, 1], conjugate=[1, 0], degree=1, **arithmetic)
    assert named(ep.verify(many), "passed") == {"normal equations"} | ORDER | SHOWN
    assert not ep.verify(wave, nodes=["pi/2"], values=[3]).ok
    pieces = ep.verify(ep.piecewise(F, [["-3/4"], [3]], **arithmetic))
    assert pieces.ok
    assert pieces["piece 1: interpolation"].passed


def test_an_approximation_is_checked_against_its_error():
    r = ep.minimax("exp(t)", (0, 1), 2)
    found = ep.verify(r)
    assert named(found, "passed") >= {"error", "no pole"}
    assert found["error"].residual == pytest.approx(r.report.error, rel=1e-3)
    assert named(ep.verify(r, "exp(t) + t*(1-t)/10^6"), "failed") >= {"error"}
    assert ep.verify(ep.approximate("exp(-t^2)", interval=("-inf", "inf"), tol=1e-3)).ok


def test_an_approximation_is_checked_for_the_terms_that_it_keeps():
    f = "sqrt((1+t)/(4+t))"
    r = ep.approximate(f, interval=(0, "inf"), tol=1e-4, order=2, at_infinity=[1, "-3/2"])
    assert named(ep.verify(r), "passed") == ORDER | AT_INFINITY | SHOWN | {"error", "no pole"}
    assert named(ep.verify(tampered(r, "numerator", 0, 1e-7)), "failed") - SHOWN == ORDER
    assert named(ep.verify(tampered(r, "numerator", -1, 1e-7)), "failed") - SHOWN == AT_INFINITY


@pytest.mark.parametrize("name", ["numerator", "denominator", "weights", "nodes", "values"])
def test_a_change_in_any_number_of_an_approximation_is_caught(name):
    r = ep.approximate("exp(t)", interval=(0, 1), tol=1e-6)
    assert ep.verify(r).ok
    assert named(ep.verify(tampered(r, name, 1, 1e-4)), "failed") == SHOWN


def test_a_fit_to_samples_is_measured_against_an_f_that_is_given():
    nodes = [n / 10 for n in range(20)]
    r = ep.approximate(None, nodes, [math.exp(x) for x in nodes], tol=1e-6)
    assert [ep.verify(r, f).ok for f in (None, "exp(t)", "exp(t) + 1e-5")] == [True, True, False]


def test_a_pole_on_the_interval_is_found():
    r = copy.copy(ep.minimax("exp(t)", (0, 1), 1))
    vars(r)["poles"] = lambda: (mpmath.mpf("0.5"),)
    assert ep.verify(r)["no pole"].status == "failed"


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((math.exp,), {}, "r must be a result"),
        ((ep.RationalFunction([1], [1]),), {}, "no record"),
        ((ep.RationalFunction([1], [1]), [1], [2]), {}, "values: they are required"),
        ((ep.RationalFunction([1], [1]), [1]), {"order": 3}, "needs 3 Taylor coefficients"),
        ((ep.RationalFunction([1], [1]), None, [1], [1]), {"order": 1}, "no f"),
        ((ep.RationalFunction([1], [1, 1]), F), {"degree": 0}, "higher degree"),
        ((ep.RationalFunction([1], [1]), F), {"tol": 2}, "tol must lie"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ep.InputError, match=message):
        ep.verify(*arguments, **options)


@pytest.mark.parametrize("f", ["log(1+t)/t", "atan(t)"])
def test_floats_that_were_solved_for_again_with_more_digits(f):
    r = ep.barycentric(f, [0.1 + n / 12 for n in range(24)])
    assert "repeated with more digits" in r.report.notes[0]
    assert ep.verify(r).ok
    assert not ep.verify(tampered(r, "numerator", 1, 1e-6)).ok


def test_points_are_named_plainly_in_a_rounded_arithmetic():
    r = ep.multipoint("exp(t)", {0: 2, "1/3": 2, "1/7": 1}, backend="float64")
    assert ep.verify(r)["order at 1/3"].passed
    assert ep.verify(tampered(r, "numerator", 1, 1e-3))["node equations"].note == "at the node 0.142857"

import pickle
from fractions import Fraction

import pytest
import sympy
from random_problems import Draws, polynomial, quietly, solve_barycentric, solve_rational
from support import Decimals, Fractions, assert_close
from sympy import Rational

import exactpade as ep

ROUTES = ["pinv", "determinant", "biorthogonal"]
EXPLICIT = ROUTES[1:]


@pytest.mark.parametrize("method", ROUTES)
def test_known_results_in_every_arithmetic(method, arithmetic):
    r = ep.rational("sqrt(1+t)", [3, 8], method=method, **arithmetic)
    assert_close([*r.numerator, *r.denominator], [1, "25/24", "1/6", 1, "13/24", "1/48"], arithmetic)
    b = ep.barycentric("sqrt(1+t)", [3, 8, 15], method=method, **arithmetic)
    assert_close(b.weights, [1, "-32/9", "25/9"], arithmetic)
    p = ep.pade("exp(t)", (1, 3), method=method, **arithmetic)
    assert_close([*p.numerator, *p.denominator], [1, "1/4", 1, "-3/4", "1/4", "-1/24"], arithmetic)


@pytest.mark.parametrize("method", ROUTES)
def test_reference_values_are_proven_by_each_route(method):
    r = ep.rational("log(1+t)/t", ep.nodes.equispaced(7, "-0.9", "1.2"), method=method, digits=30)
    assert_close(r.denominator[1], "3.80611831195542465335933040068")
    b = ep.barycentric("log(1+t)/t", ep.nodes.equispaced(8, "-0.9", 4), method=method, digits=30)
    assert_close(b.weights[1], "-944.578132275450253867778378675")


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
@pytest.mark.parametrize("method", ROUTES)
def test_a_users_backend_runs_each_route(method, backend):
    r = ep.rational([1, "1/2", "-1/8"], [3, 8], [2, 3], method=method, backend=backend)
    assert abs(Fraction(r.denominator[2]) - Fraction(1, 48)) < 1e-35


@pytest.mark.parametrize("seed", range(60))
def test_routes_agree_with_sympy_or_the_determinant_vanishes(seed):
    draws = Draws(seed)
    p, q = draws.randint(0, 4), draws.randint(1, 4)
    series, nodes, values = draws.numbers(max(p + 1, q)), draws.nodes(q + 1), draws.numbers(q + 1)
    cases = [
        (ep.rational, (series, nodes[1:], values[1:]), {"degree": (p, q)}),
        (ep.barycentric, (series[:q], nodes, values), {}),
    ]
    answers = solve_rational(*cases[0][1], p, q), solve_barycentric(*cases[1][1])
    for (build, data, options), expected in zip(cases, answers, strict=True):
        # The biorthogonal route makes D(0) = 1, which a barycentric form need not allow.
        has_b_0 = (
            build is ep.rational
            or sum(w / x for w, x in zip(expected.unknowns, nodes, strict=True)).expand(complex=True) != 0
        )
        for method in ["auto", *ROUTES]:
            if method in EXPLICIT and (expected.rank < q or (method == "biorthogonal" and not has_b_0)):
                with pytest.raises(ep.NotApplicableError, match=r"determinant vanishes|force w_0"):
                    build(*data, **options, method=method)
                continue
            r = quietly(build, *data, **options, method=method)
            assert (r.numerator, r.denominator) == expected.quotient


@pytest.mark.parametrize("method", EXPLICIT)
@pytest.mark.parametrize(
    "options",
    [
        {"degree": (3, 3), "order": 5},
        {"center": "5/4", "poles": [-2], "zeros": ["-1/3"]},
        {"degree": (2, 1), "reciprocal": True},
    ],
)
def test_options_go_through_each_route(method, options):
    data = [1, 2, -3, "1/2", 5], [3, 8], [2, 7]
    assert str(ep.rational(*data, **options, method=method)) == str(ep.rational(*data, **options))


class WithoutSolvers(Fractions):
    def solve(self, *_, **__):
        raise AssertionError("a solver was called")

    solve_square = pinv = pivots = solve


class WithoutDeterminants(Fractions):
    def determinant(self, matrix):
        raise AssertionError("a determinant was taken")


class WithNeither(WithoutSolvers, WithoutDeterminants):
    pass


@pytest.mark.parametrize(
    ("method", "backend"),
    [("determinant", WithoutSolvers()), ("biorthogonal", WithNeither()), ("pinv", WithoutDeterminants())],
)
def test_no_route_calls_the_solver_of_another(method, backend):
    options = {"method": method, "backend": backend}
    assert ep.rational("sqrt(1+t)", [3, 8], **options).denominator[2] == Fraction(1, 48)
    assert ep.barycentric("sqrt(1+t)", [3, 8, 15], **options).weights[2] == Fraction(25, 9)
    assert ep.pade("exp(t)", 2, **options).denominator[2] == Fraction(1, 12)


@pytest.mark.parametrize("method", EXPLICIT)
def test_a_vanishing_determinant_is_named_in_every_arithmetic(method, arithmetic):
    singular, forced = {"determinant": ("singular", "b_0 = 0"), "biorthogonal": ("not exist", "falls short")}[
        method
    ]
    with pytest.raises(ep.NotApplicableError, match=f"determinant vanishes.*{singular}"):
        ep.rational("2*t+1", ["1/3", 8], method=method, **arithmetic)
    with pytest.raises(ep.NotApplicableError, match=f"determinant vanishes.*{forced}"):
        ep.rational([1, 1], [1], [1], method=method, **arithmetic)


@pytest.mark.parametrize("method", EXPLICIT)
def test_a_system_that_is_not_square_is_refused(method):
    for nodes in ([3], [3, 8, 15]):
        with pytest.raises(ep.NotApplicableError, match=f"l = k.*not {len(nodes)} on 2"):
            ep.rational("sqrt(1+t)", nodes, degree=2, method=method)
    with pytest.raises(ep.NotApplicableError, match="not 4 on 2"):
        ep.barycentric("sqrt(1+t)", [3, 8, 15], order=4, method=method)
    with pytest.raises(ep.LimitError, match="limited to"):
        ep.pade("exp(t)", 500, method=method)


def test_a_low_order_has_a_determinant_but_no_associated_polynomial():
    data = None, [0, 1, 3], [1, "1/2", "1/4"]
    assert ep.rational(*data, order=0, method="determinant").denominator == (1, 1)
    with pytest.raises(ep.NotApplicableError, match="order above 1"):
        ep.rational(*data, order=0, method="biorthogonal")


@pytest.mark.parametrize("method", ROUTES)
def test_no_method_is_ignored(method):
    with pytest.raises(ep.NotApplicableError, match="denominator is given"):
        ep.pade_type("exp(t)", [1, 2], method=method)
    with pytest.raises(ep.NotApplicableError, match="weights are chosen"):
        ep.barycentric("exp(t)", [1, 2], weights="berrut", method=method)


def test_the_family_in_every_arithmetic(arithmetic):
    family = ep.biorthogonal("sqrt(1+t)", [3, 8], **arithmetic)
    assert (family.degrees, family.missing, family.deficient) == ((0, 1, 2), (), ())
    assert_close(family.polynomials[2], ["1/48", "13/24", 1], arithmetic)
    assert_close(family.associated[2], ["7/48", "1/2"], arithmetic)  # (N − D)/t, reversed
    assert_close(family.functionals[0].moments, [-1, "1/6", "-5/72"], arithmetic)
    assert_close(family.functionals[1](["1/4", 2]), 0, arithmetic)
    assert repr(pickle.loads(pickle.dumps(family))) == repr(family)


@pytest.mark.parametrize("seed", range(40))
def test_the_family_is_that_of_the_papers_determinants(seed):
    draws, k = Draws(2 * seed), 3
    series, nodes, values = draws.numbers(k + 1), draws.nodes(k), draws.numbers(k)
    moments = sympy.Matrix(
        k,
        k + 1,
        lambda i, j: sympy.expand_complex(
            (polynomial(series[: j + 1]).eval(nodes[i]) - values[i]) / nodes[i] ** j
        ),
    )
    family = ep.biorthogonal(series, nodes, values)
    for n in range(1, k + 1):
        block = moments[:n, : n + 1]
        minors = [block[:, [c for c in range(n + 1) if c != j]].det(method="laplace") for j in range(n + 1)]
        expected = polynomial([((-1) ** j * minor).expand() for j, minor in enumerate(minors)])
        assert (n in family.missing) == expected.is_zero
        if expected.is_zero:
            assert family.polynomials[n] is family.associated[n] is None
            continue
        member = family.polynomials[n]
        assert polynomial(member) == expected.monic()
        assert (n in family.deficient) == (expected.degree() < n)
        assert all(functional(member) == 0 for functional in family.functionals[:n])
        wanted = [
            sum(member[j] * series[j - m] for j in range(m + 1, len(member))) for m in range(len(member))
        ]
        assert polynomial(family.associated[n]) == polynomial([sympy.expand(x) for x in wanted])


def test_the_family_carries_on_past_a_gap(arithmetic):
    # With c_1 = 0 and f(1) = c_0, L_1 vanishes on 1 and on x.
    family = ep.biorthogonal([1, 0, 2, 3], [1, 2, 4], [1, 5, 7], **arithmetic)
    assert family.degrees == (0, None, 1, 3)
    assert (family.missing, family.deficient) == ((1,), (2,))
    assert "P_1 does not exist" in repr(family)
    assert "short in degree" in repr(family)
    assert_close(family.polynomials[2], [Rational(-1, 2), 1], arithmetic)


def test_a_family_that_is_lost_in_rounding_says_so():
    nodes = ep.nodes.chebyshev(10, 1, 2)
    with pytest.warns(ep.AccuracyWarning, match="nor which of them exist"):
        ep.biorthogonal("exp(t)", nodes, backend="float64")
    assert ep.biorthogonal("exp(t)", nodes, digits=20).degrees == tuple(range(11))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("exp(t)", [1, 1]), "distinct"),
        (("exp(t)", [0, 1]), "centre"),
        (([1, 1], [1, 2], [3, 4]), "needs 3 Taylor coefficients"),
        (("exp(t)", []), "at least 1"),
    ],
)
def test_bad_input_to_the_family(arguments, message):
    with pytest.raises(ep.InputError, match=message):
        ep.biorthogonal(*arguments)

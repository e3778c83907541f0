import pickle

import pytest
import sympy
from random_problems import quietly
from support import assert_close
from sympy import E, I, Ne, Rational, cos, exp, log, sin

import exactpade as ep

a, b, h, t = sympy.symbols("a b h t")
METHODS = ["auto", "pinv", "determinant", "biorthogonal"]


def assert_same(found, expected):
    assert [sympy.cancel(x - y) for x, y in zip(found, expected, strict=True)] == [0] * len(expected)


@pytest.mark.parametrize("method", METHODS)
def test_a_transcendental_value(method):
    r, slope = ep.rational([1, 1], [1], [E], method=method), 1 / (E - 1)
    assert_same([*r.numerator, *r.denominator], [1, slope, 1, slope - 1])
    assert r.report.conditions == ()
    assert ep.verify(r).ok


@pytest.mark.parametrize("method", METHODS)
def test_a_parameter_in_the_series(method):
    r = ep.pade((1 + t) ** a, 1, method=method)
    assert_same([*r.numerator, *r.denominator], [1, (1 + a) / 2, 1, (1 - a) / 2])


def test_the_report_states_the_conditions():
    # D = 1 + (1 + a·h − b)/(h·(b − 1))·t, which is a·h/(b − 1) at the node.
    r = ep.rational([1, a], [h], [b])
    assert set(r.report.conditions) == {Ne(a, 0), Ne(h, 0), Ne(b - 1, 0)}
    assert "holds if   a != 0, h != 0, b - 1 != 0" in repr(r.report)
    assert pickle.loads(pickle.dumps(r)).report.conditions == r.report.conditions
    positive = sympy.Symbol("p", positive=True)
    assert ep.rational([1, positive], [1], [2]).report.conditions == ()


@pytest.mark.parametrize(
    "build",
    [
        lambda x: ep.rational([1, x, 2], [1, x + 2], [x, 3]),
        lambda x: ep.rational([1, x, 2], [1, 2, 3], [x, 3, 1], degree=2),
        lambda x: ep.rational([x, x, 2], [1], [2], degree=2),
        lambda x: ep.barycentric([1, x], [1, 2, x], [x, 3, 1]),
        lambda x: ep.barycentric([x], [1, 2], [2, 3], reciprocal=True),
        lambda x: ep.pade([1, x, 1, 2, x], 2),
    ],
)
def test_the_result_holds_wherever_its_conditions_do(build):
    general = build(a)
    assert ep.verify(general).ok
    grid = [Rational(n, 2) for n in range(-6, 7)]
    allowed = [x for x in grid if all(condition.subs(a, x) for condition in general.report.conditions)]
    assert len(allowed) >= 6
    for x in allowed:
        particular = build(x)  # which would warn of a missed node or order
        assert particular(Rational(7, 11)) == general(Rational(7, 11)).subs(a, x)
        assert particular.report.rank == general.report.rank


def test_degree_four_with_a_parameter():
    r = ep.rational([a**n / sympy.factorial(n) for n in range(5)], [h, 2, 3, 4], [2, 3, 5, 7])
    particular = ep.rational(
        [Rational(2**n) / sympy.factorial(n) for n in range(5)], [1, 2, 3, 4], [2, 3, 5, 7]
    )
    assert tuple(x.subs({a: 2, h: 1}) for x in r.denominator) == particular.denominator
    assert {check.residual for check in ep.verify(r).checks} == {0, None}


def test_a_parametric_rational_function_is_recovered():
    for build in (ep.rational, ep.barycentric):
        r = build((1 + a * t) / (1 + b * t), [1, 2, 3])
        assert (r.numerator, r.denominator) == ((1, a), (1, b))


@pytest.mark.parametrize("nodes", [ep.nodes.roots_of_unity(5), ep.nodes.chebyshev(4)])
def test_algebraic_nodes(nodes):
    data = [1, 1, 2, 3, 5, 8], nodes, [2, 7, 1, 8, 3][: len(nodes)]
    r = ep.rational(*data, backend="exact")
    assert_close(r.denominator, ep.rational(*data, digits=35).denominator)
    assert {check.residual for check in ep.verify(r).checks} == {0, None}
    assert str(ep.barycentric("1/(3-t)", nodes, backend="exact")) == "1/3/(1 - 1/3*t)"


@pytest.mark.parametrize(
    ("slope", "nodes", "values"),
    [
        (log(2), [1, 2], [log(2), log(4)]),
        (log(6), [1, 2], [log(2) + log(3), log(36)]),
        (E, [E, 1], [exp(2), E]),
        (1 + I, [1 - I, 1 + I], [2, 2 * I]),
        (1, [1, 2], [sin(1) ** 2 + cos(1) ** 2, 2]),
        (sympy.sqrt(2), [sympy.sqrt(3), 1], [sympy.sqrt(6), sympy.sqrt(2)]),
    ],
)
def test_related_generators_do_not_hide_a_singular_system(slope, nodes, values):
    r = ep.rational([0, slope, 0], nodes, values)
    assert (r.degree, r.report.rank) == ((1, 0), 1)
    assert ep.verify(r).ok
    with pytest.raises(ep.NotApplicableError, match="singular"):
        ep.rational([0, slope, 0], nodes, values, method="determinant")
    values = [values[0], values[1] + Rational(1, 10**60)]
    assert quietly(ep.rational, [0, slope, 0], nodes, values).report.rank == 2


def test_a_hidden_zero_weight_loses_its_node():
    with pytest.warns(ep.UnattainedWarning, match="misses the unattainable node 2"):
        r = ep.barycentric([1], [1, 2], [sin(1) ** 2 + cos(1) ** 2, 3])
    assert r.weights == (1, 0)


def test_an_identity_that_cannot_be_proven_is_refused():
    machin = 4 * sympy.atan(Rational(1, 5)) - sympy.atan(Rational(1, 239))
    with pytest.raises(ep.PrecisionError, match="cannot prove"):
        ep.rational(
            [sympy.gamma(Rational(1, 3)) * sympy.gamma(Rational(2, 3)) * machin, 1],
            [1],
            [sympy.pi**2 / sympy.sqrt(12)],
            backend="exact",
        )


@pytest.mark.parametrize(
    "data",
    [
        ("log(1+t)/t", ep.nodes.equispaced(30, "-0.9", "1.2")),
        (sympy.symbols("c:9"), sympy.symbols("x:8"), sympy.symbols("f:8")),
    ],
)
def test_swell_is_refused(data):
    with pytest.raises(ep.LimitError, match="digits="):
        ep.rational(*data, backend="exact")

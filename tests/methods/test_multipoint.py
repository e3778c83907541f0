import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from random_problems import Draws, lowest_terms, polynomial, quietly, t
from support import Decimals, Fractions, assert_close

import exactpade as ep
from exactpade.cli import main

BRIDGE = "sqrt((1+t)/(4+t))"


def coefficients(r):
    return [*r.numerator, *r.denominator]


def local_parts(top, bottom, point, p, q):
    """SymPy polynomials in the local variable of a point, which is 1/t at "inf"."""
    if point != "inf":
        return top.shift(point), bottom.shift(point)
    return [polynomial([part.nth(d - n) for n in range(d + 1)]) for part, d in ((top, p), (bottom, q))]


def by_definition(series, p, q):
    """The one function that a nonzero solution of the linear conditions gives, in powers of t."""
    monomials = [(polynomial([0] * n + [1]), polynomial([0])) for n in range(p + 1)]
    monomials += [(polynomial([0]), polynomial([0] * n + [1])) for n in range(q + 1)]
    columns = []
    for top, bottom in monomials:
        parts = [(given, *local_parts(top, bottom, point, p, q)) for point, given in series.items()]
        columns.append([(a - polynomial(c) * b).nth(n) for c, a, b in parts for n in range(len(c))])
    matrix = sympy.polys.matrices.DomainMatrix.from_Matrix(sympy.Matrix(columns).T).convert_to(sympy.QQ_I)
    solution = list(matrix.nullspace().to_Matrix().row(0))
    return lowest_terms(polynomial(solution[: p + 1]), polynomial(solution[p + 1 :]))


def in_powers_of_t(r):
    return lowest_terms(*(polynomial(part).shift(-r.center) for part in (r.numerator, r.denominator)))


def orders_of(quotient, series, growth):
    """How many terms the function matches at each point."""
    top, bottom = map(polynomial, quotient)
    q = max(bottom.degree(), top.degree() - growth)
    orders = {}
    for point, given in series.items():
        above, below = local_parts(top, bottom, point, q + growth, q)
        misses = [(above - polynomial(given) * below).nth(n) != 0 for n in range(len(given))]
        orders[point] = [*misses, True].index(True) if below.nth(0) else 0
    return orders


def random_series(draws):
    """Series at up to three points, and often at infinity, with the growth that their number fits."""
    series = {point: draws.numbers(draws.randint(1, 3)) for point in draws.nodes(draws.randint(1, 3))}
    if draws.random() < 0.7:
        series["inf"] = draws.numbers(draws.randint(1, 3))
    count = sum(map(len, series.values()))
    growth = draws.choice(range(1 - count, count, 2)) if "inf" in series else (count - 1) % 2
    return series, growth, ((count - 1 + growth) // 2, (count - 1 - growth) // 2)


def test_two_point_approximants(arithmetic):
    r = ep.multipoint(BRIDGE, {0: 3, "inf": 2}, **arithmetic)
    assert_close(coefficients(r), ["1/2", "21/32", "3/16", 1, "15/16", "3/16"], arithmetic)
    assert r.report.orders == {0: 3, "inf": 2}
    r = ep.multipoint({0: [2, -1, 3], "inf": [0, 5]}, **arithmetic)
    assert_close(coefficients(r), [2, 25, 1, 13, 5], arithmetic)


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
def test_a_users_backend(backend):
    r = ep.multipoint({1: [1, 2], 2: [3, 4], "inf": [1, 5, 7]}, backend=backend)
    assert [float(x) for x in r([1, 2, "inf"])] == pytest.approx([1, 3, 1])


@pytest.mark.parametrize("seed", range(60))
def test_random_problems_against_the_definition(seed):
    series, growth, (p, q) = random_series(Draws(seed))
    r = quietly(ep.multipoint, series, growth=growth)
    found = in_powers_of_t(r)
    orders = orders_of(found, series, growth)
    assert [r.report.orders[x if x == "inf" else complex(x)] for x in series] == list(orders.values())
    is_met = all(orders[point] == len(given) for point, given in series.items())
    assert ep.verify(r).ok == is_met
    if not any("force b_0 = 0" in note for note in r.report.notes):
        assert found == by_definition(series, p, q)
    for options in ({"digits": 30}, {"backend": "ball:60"}, {"backend": "mp:60"}):
        other = quietly(ep.multipoint, series, growth=growth, **options)
        assert other.report.orders == r.report.orders
        assert_close(other("7/3"), r("7/3"), digits=25)


@pytest.mark.parametrize("seed", range(40))
def test_one_series_and_values_give_what_rational_gives(seed):
    draws = Draws(seed)
    series, count = draws.numbers(draws.randint(2, 4)), draws.randint(0, 4)
    (center, *nodes), values = draws.nodes(count + 1), draws.numbers(count)
    degree = draws.choice([None, None, (2, 1), 2, (1, 3)])
    ours = quietly(
        ep.multipoint, {x: [y] for x, y in zip(nodes, values, strict=True)} | {center: series}, degree=degree
    )
    theirs = quietly(ep.rational, series, nodes, values, center=center, order=len(series), degree=degree)
    assert (ours.center, coefficients(ours)) == (center, coefficients(theirs))
    assert (ours.report.notes, ours.report.unattained) == (theirs.report.notes, theirs.report.unattained)


def test_symbols():
    a, b = sympy.symbols("a b")
    r = ep.multipoint({0: [1, a], "inf": [b]})
    assert sympy.simplify(r.to_sympy() - (b - 1 + a * b * t) / (b - 1 + a * t)) == 0
    assert sympy.Ne(b - 1, 0) in r.report.conditions
    moving = ep.multipoint({0: [1, 1], a: [2, b], "inf": [3]})
    assert {check.residual for check in ep.verify(moving) if check.status != "not applicable"} == {0}


def test_an_order_that_cannot_be_reached(arithmetic):
    with pytest.warns(ep.UnattainedWarning, match="inf"):
        r = ep.multipoint({0: [1, 0], "inf": [2]}, **arithmetic)
    assert (r.degree, r.report.orders, len(r.report.unattained)) == ((0, 0), {0: 2, "inf": 0}, 1)
    assert ep.verify(r)["order at inf"].status == "failed"


def test_a_function_of_lower_degree_is_found(arithmetic):
    r = ep.multipoint("1/(1+t)", {0: 3, 1: 2, "inf": 2}, **arithmetic)
    assert_close(coefficients(r), [1, 1, 1], arithmetic)


def test_growth():
    r = ep.multipoint("sqrt(1+t^2)", {0: 3, "inf": 3}, growth=1).to_sympy()
    assert sympy.series(r, t, 0, 3).removeO() == 1 + t**2 / 2
    assert sympy.series(r, t, sympy.oo, 2).removeO() == t + 1 / (2 * t)
    assert ep.multipoint("exp(-t)", {0: 4}, growth=-1).degree == (1, 2)


def test_poles_at_the_points_are_counted_in_the_degree(arithmetic):
    r = ep.multipoint("exp(t)/(t*(t-1)^2)", {0: 2, 1: 2}, degree=(2, 4), **arithmetic)
    assert r.degree == (2, 4)
    plain = ep.multipoint("exp(t)", {0: 2, 1: 2}, digits=40)
    with mpmath.workdps(50):
        assert_close(r(3), plain(3) / 12, arithmetic)


def test_a_value_at_a_branch_point():
    assert str(ep.multipoint("sqrt(t)", {0: 1, 1: 1, 4: 1})) == "3/2*t/(1 + 1/2*t)"


def test_series_of_sympy_and_iterators():
    at_zero, far = (sympy.series(sympy.atan(t), t, point, n) for point, n in ((0, 3), (sympy.oo, 2)))
    expected = coefficients(ep.multipoint("atan(t)", {0: 3, "inf": 2}, digits=30))
    assert_close(coefficients(ep.multipoint({0: at_zero, sympy.oo: far})), expected)
    assert_close(
        coefficients(ep.multipoint({0: iter([0, 1, 0]), math.inf: ["pi/2", -1]}, digits=30)), expected
    )


def test_a_laurent_series_of_sympy():
    r = ep.multipoint({0: sympy.series(sympy.exp(t) / t, t, 0, 1), 1: [3]})
    assert (r.numerator, r.denominator) == ((1, sympy.S.Half), (0, 1, -sympy.S.Half))


def test_a_callable_that_can_only_be_sampled(tmp_path):
    r = ep.multipoint(lambda x: mpmath.hyp1f1(1, 1, x) / x, {0: 2, 1: 2, 2: 1}, digits=20)
    expected = coefficients(ep.multipoint("exp(t)/t", {0: 2, 1: 2, 2: 1}, digits=20))
    ep.save(r, tmp_path / "r.json")
    for found in (r, ep.load(tmp_path / "r.json")):
        assert_close(coefficients(found), expected, digits=19)
        assert ep.verify(found).ok


def test_the_result_is_an_ordinary_one(arithmetic, tmp_path):
    r = ep.multipoint(BRIDGE, {0: 3, "1/2": 2, "inf": 2}, **arithmetic)
    ep.save(r, tmp_path / "r.json")
    for copy in (ep.load(tmp_path / "r.json"), pickle.loads(pickle.dumps(r))):
        assert (str(copy), copy.report.orders, ep.verify(copy).ok) == (str(r), r.report.orders, True)
    assert r.condition() > 1


def test_error_bound_and_export():
    r = ep.multipoint(BRIDGE, {0: 3, "inf": 2})
    x = np.linspace(0, 50, 2001)
    largest = np.abs(r(x) - np.sqrt((1 + x) / (4 + x))).max()
    assert largest <= ep.error_bound(r, BRIDGE, (0, 50)) <= 2 * largest
    exec(ep.to_source(r, "python"), names := {})
    assert names["r"](2.0) == pytest.approx(41 / 58)


def test_sensitivity_to_every_coefficient():
    found = ep.multipoint({0: [1, 2], "inf": [3]}).sensitivity(1)
    c = sympy.symbols("c0:3")  # (c_0 + c_2·b·t)/(1 + b·t), with the slope c_1
    value = (c[0] + c[2] * c[1] / (c[2] - c[0])) / (1 + c[1] / (c[2] - c[0]))
    expected = [float(value.diff(x).subs(dict(zip(c, (1, 2, 3), strict=True)))) for x in c]
    assert list(found.coefficients) == pytest.approx(expected)


def test_a_function_from_elsewhere_is_verified_at_each_point():
    series = {0: [2, -1, 3], "inf": [0, 5]}
    assert ep.verify(ep.RationalFunction([2, 25], [1, 13, 5]), series).ok
    assert ep.verify(ep.RationalFunction([27, 25], [19, 23, 5], center=1), series).ok
    wrong = ep.verify(ep.RationalFunction([2, 25], [1, 13, 5]), series | {"inf": [0, "5 + 1e-40"]})
    assert (wrong["order at inf"].status, wrong["order at inf"].note) == ("failed", "at the coefficient c_1")
    assert wrong["order of contact"].passed
    r = ep.multipoint(BRIDGE, {0: 3, "inf": 2})
    assert [ep.verify(r, order={0: 3, "inf": n}).ok for n in (2, 3)] == [True, False]
    assert [ep.verify(r, f).ok for f in (BRIDGE, f"{BRIDGE} + t^3/(1+t^4)")] == [True, False]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (({0: [1, 2, 3], "inf": [1]},), {}, "4 conditions do not fit the growth 0 .* 3 or 5 would fit"),
        (({0: [1], "inf": [1]},), {"growth": 4}, "5 would fit"),
        (({0: [1], "inf": [1]},), {"degree": (0, 1)}, "p − q must equal growth"),
        (({0: [1, 2], 1: [3, 4]},), {"degree": 1}, "can match 3 terms of series, but 4"),
        (({0: [1], "0.0": [2]},), {}, "the same point"),
        (({"inf": [1], "-inf": [1]},), {}, "infinity is given twice"),
        (({},), {}, "no condition"),
        (({0: 3},), {}, r"f\[0\] must be a sequence"),
        (({"nan": [1]},), {}, "the point 'nan'"),
        (({0: [1]}, {0: 1}), {}, "it goes with a formula"),
        (({0: iter(int, 1)},), {}, "endless"),
        (("exp(t)",), {}, "give a mapping"),
        (([1, 2], {0: 2}), {}, "must be a formula"),
        (("exp(t)", {0: -1}), {}, r"orders\[0\] must be at least 0"),
        (("exp(t)", {0: 2, "inf": 1}), {}, "inf"),
        (("log(1+t)/t", {0: 3, "inf": 2}), {}, "log"),
        (("sqrt(1+t^2)", {0: 2, "inf": 1}), {}, "growth is 1"),
        (("sqrt(t)", {1: 2, 0: 2}), {}, "branch point"),
        (("1/t^2", {0: 2}), {"degree": 1}, "at least 2"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ep.InputError, match=message):
        ep.multipoint(*arguments, **options)


def test_the_command(tmp_path, capsys):
    (tmp_path / "weak.txt").write_text("1/2\n3/16\n-21/256\n")
    (tmp_path / "values.csv").write_text("t,f\n1,2\ninf,3\n")
    weak, values = tmp_path / "weak.txt", tmp_path / "values.csv"
    for arguments, value in (
        ([BRIDGE, "--terms", "0:3,inf:2"], "41/58"),
        (["--series", f"0:{weak}", "--coefficients", "inf:1,-3/2"], "41/58"),
        (["--coefficients", "0:1", "--samples", str(values)], "7/3"),
    ):
        assert main(["multipoint", *arguments, "--backend", "exact", "--at", "2"]) == 0
        assert value in capsys.readouterr().out.splitlines()[-1]
    for arguments, message in (
        ([BRIDGE], "--terms"),
        ([BRIDGE, "--terms", "3"], "expected POINT:N"),
        ([BRIDGE, "--terms", "0:1,0:2"], "given twice"),
        (["--series", f"0:{weak}", "--save", str(weak)], "would overwrite"),
    ):
        assert main(["multipoint", *arguments]) == 2
        assert message in capsys.readouterr().err


@pytest.mark.parametrize("backend", ["exact", "float64", "ball:30"])
def test_a_pole_at_the_centre_of_the_other_constructions(backend):
    """Both are 1/t times their result for t·f, here the function exp(t) or sqrt(1+t)."""
    given = ep.pade_type("exp(t)/t", [2, -1], backend=backend)
    weighted = ep.barycentric("sqrt(1+t)/t", [3, 8, 15], backend=backend)
    assert float(given(1)) == pytest.approx(3)
    assert float(weighted(2)) == pytest.approx(float(ep.barycentric("sqrt(1+t)", [3, 8, 15])(2)) / 2)
    assert ep.verify(given).ok and ep.verify(weighted).ok


def test_a_sympy_series_must_be_about_its_point():
    x = sympy.Symbol("x")
    with pytest.raises(ep.InputError, match=r"f\[1\]: the series is about 0, and not this point"):
        ep.multipoint({1: sympy.exp(x).series(x, 0, 3), 2: [1]})

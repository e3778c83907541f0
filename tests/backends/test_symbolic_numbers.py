"""Algebraic numbers, transcendentals and parameters, against mathematics, Arb and SymPy."""

import copy
import json
import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from flint import acb, acb_series, arb, fmpq

from exactpade.backends import symbolic as s
from exactpade.backends.pair import ComplexPair, pair
from exactpade.backends.precision import flint_precision
from exactpade.errors import InputError, LimitError, NotApplicableError, PrecisionError

q = fmpq
i = ComplexPair(q(0), q(1))
pi, e, a, b = s.constant("pi"), s.constant("e"), s.symbol("a"), s.symbol("b")


def function(name):
    return lambda x: s.apply(name, x)


sqrt, exp, log, sin, cos, tan, gamma = map(function, ("sqrt", "exp", "log", "sin", "cos", "tan", "gamma"))


def ball(x):
    return acb(s.enclose(x))


def value_at(coefficients, x):
    result = q(0)
    for c in reversed(coefficients):
        result = result * x + c
    return result


def product(*polynomials):
    result = [q(1)]
    for p in polynomials:
        size = len(result) + len(p) - 1
        result = [
            sum((c * p[k - j] for j, c in enumerate(result) if 0 <= k - j < len(p)), q(0))
            for k in range(size)
        ]
    return result


def chebyshev_zeros(n):
    return [cos(pi * q(2 * j + 1, 2 * n)) for j in range(n)]


def linear_system(series, nodes, values):
    k = len(nodes)
    rows = [
        [x**j * (value_at(series[: k - j + 1], x) - f) for j in range(k + 1)]
        for x, f in zip(nodes, values, strict=True)
    ]
    return [row[1:] for row in rows], [[-row[0]] for row in rows]


def interpolant(series, nodes, values):
    denominator = [q(1), *(row[0] for row in s.solve(*linear_system(series, nodes, values)))]
    return product(series, denominator)[: len(denominator)], denominator


FORMALLY_RATIONAL = [
    (lambda: exp(2) / e**2 + exp(q(1, 2)) ** 2 * exp(-1), 2),
    (lambda: log(4) / log(2) + (log(q(3, 2)) + log(2)) / log(3), 3),
    (lambda: exp(log(a + 1)) - a, 1),
    (lambda: log(exp(q(3, 2))) + sqrt(e) / exp(q(1, 2)), q(5, 2)),
    (lambda: cos(-a) / cos(a) + sin(-1) / sin(1), 0),
    (lambda: sqrt(8) * sqrt(3) / sqrt(6), 2),
    (lambda: sqrt(-2) * sqrt(2), 2 * i),
    (lambda: sqrt(3 + 2 * sqrt(2)) - sqrt(2), 1),
    (lambda: sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3), 0),
    (lambda: sqrt(2 * i), 1 + i),
    (lambda: (1 + i) / sqrt(2) - exp(i * pi / 4), 0),
    (lambda: 4 * cos(pi / 5) - sqrt(5), 1),
    (lambda: tan(pi / 7) * tan(2 * pi / 7) * tan(3 * pi / 7) / sqrt(7), 1),
    (lambda: gamma(q(1, 2)) ** 2 / pi + gamma(q(4, 3)) / gamma(q(1, 3)), q(4, 3)),
    (lambda: s.apply("atan", 1) / pi + s.apply("asin", sqrt(3) / 2) / pi, q(7, 12)),
    (lambda: (log(1 + i) + log(1 - i)) / log(2) + log(sqrt(2)) / log(2), q(3, 2)),
    (lambda: s.apply("zeta", 2) / pi**2, q(1, 6)),
    (lambda: s.power(a, q(1, 2)) * s.power(a, q(1, 3)) / s.power(a, q(5, 6)), 1),
    (lambda: sqrt(a / (a + 1)) ** 2 * (1 + 1 / a), 1),
    (lambda: (a * a + 1) / (a + i) - a, -i),
    (lambda: (a + i * b) * i / (a + i * b), i),
    (lambda: sqrt(a + s.power(a, q(1, 3)) - s.power(a, q(1, 3))) ** 2 / a, 1),
    (lambda: sqrt(b + 7 + sqrt(2) * a - sqrt(2) * a) ** 2 / sqrt(b + 7) ** 2, 1),
    (lambda: s.conjugate(exp(i / 10**60)) * exp(i / 10**60), 1),
    (lambda: s.power(2, a + 1) / s.power(2, a), 2),
    (lambda: s.power(-8, q(1, 3)) - i * sqrt(3), 1),
    (lambda: s.apply("abs", 1 - sqrt(2)) - s.apply("abs", 1 + i), -1),
]


@pytest.mark.parametrize(("make", "expected"), FORMALLY_RATIONAL)
def test_rational_results_come_back_rational(make, expected):
    value = make()
    assert type(value) in (fmpq, ComplexPair) and value == expected


@pytest.mark.parametrize(
    "make",
    [
        lambda: sin(1) ** 2 + cos(1) ** 2 - 1,
        lambda: sin(2 * a) - 2 * sin(a) * cos(a),
        lambda: cos(a + b) - cos(a) * cos(b) + sin(a) * sin(b),
        lambda: sin(1 + pi / 2) - cos(1),
        lambda: tan(1) * cos(1) - sin(1),
        lambda: 2 * s.apply("sinh", 1) - e + 1 / e,
        lambda: 2 * s.apply("atanh", q(1, 2)) - log(3),
    ],
)
def test_hidden_zeros_are_proved(make):
    zero = make()
    assert s.is_zero(zero) and not s.is_zero(zero + q(1, 10**200))
    with pytest.raises(ZeroDivisionError):
        1 / zero


def test_an_unknown_relation_is_refused_not_guessed():
    reflection = gamma(q(1, 4)) * gamma(q(3, 4)) - pi * sqrt(2)
    for attempt in (s.is_zero, lambda x: 1 / x, lambda x: s.det([[x]]), lambda x: s.gcd([x, 1], [0, 1])):
        with pytest.raises(PrecisionError, match="digits="):
            attempt(reflection)
    assert s.det([[reflection, 1], [1, 0]]) == -1


def test_assumptions_are_kept_and_respected():
    n, p = sp.Symbol("n", integer=True), sp.Symbol("p", negative=True)
    assert s.to_sympy(s.symbol(n)) == n and s.parameters(exp(s.symbol(n)) + a) == {n, sp.Symbol("a")}
    assert s.parameters(a + b - b) == {sp.Symbol("a")}
    for zero in (sin(pi * s.symbol(n)), s.apply("abs", s.symbol(p)) + s.symbol(p)):
        with pytest.raises(PrecisionError):
            s.is_zero(zero)
    with pytest.raises(NotApplicableError):
        s.conjugate(s.symbol(sp.Symbol("z", imaginary=True)))
    with pytest.raises(InputError, match="no value"):
        s.enclose(a)


NAMES = "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh erf gamma zeta lambertw"
REFERENCES = {name: getattr(acb, name) for name in NAMES.split()} | {
    "airyai": lambda z: z.airy()[0],
    "airyaiprime": lambda z: z.airy()[1],
    "airybi": lambda z: z.airy()[2],
    "airybiprime": lambda z: z.airy()[3],
    "abs": lambda z: acb(abs(z)),
}


@pytest.mark.parametrize("name", REFERENCES)
def test_functions_agree_with_arb_on_and_off_the_cuts(name):
    points = [
        q(0),
        q(1),
        q(-1),
        q(1, 2),
        q(-5, 2),
        q(4),
        i,
        2 * i,
        -2 * i,
        i / 3 - 2,
        -sqrt(3),
        1 - e,
        i * pi / 3,
    ]
    for x in points:
        with flint_precision(100):
            expected = REFERENCES[name](ball(x))
            if not expected.is_finite():
                with pytest.raises(ZeroDivisionError):
                    s.apply(name, x)
                continue
            value = s.apply(name, x)
            assert abs(ball(value) - expected) < 1e-20, x
            assert abs(ball(s.conjugate(value)) - expected.conjugate()) < 1e-20, x
            assert abs(ball(s.decode(s.encode(value))) - expected) < 1e-20, x
        assert complex(s.to_sympy(value)) == pytest.approx(complex(expected)), x


def test_random_expressions_agree_with_arb():
    source = random.Random(1)
    leaves = [
        q(2, 3),
        1 + i,
        sqrt(2),
        sqrt(3),
        cos(pi / 8),
        exp(i * pi / 3),
        pi,
        e,
        exp(q(-1, 2)),
        log(6),
        sqrt(pi),
    ]
    with flint_precision(200):
        for _ in range(60):
            w, x, y, z = source.sample(leaves, 4)
            value = (w + x) / (y - 3 * z) - w**-2 * y
            expected = (ball(w) + ball(x)) / (ball(y) - 3 * ball(z)) - ball(w) ** -2 * ball(y)
            assert abs(ball(value) - expected) < 1e-45
            assert complex(s.to_sympy(value)) == pytest.approx(complex(expected))
            assert s.is_zero(s.decode(s.encode(value)) - value)


def test_enclosures_are_real_where_they_can_be_and_survive_cancellation():
    with flint_precision(60):
        turn = exp(2 * i * pi / 7)
        assert type(s.enclose(turn + 1 / turn)) is arb and type(s.enclose(turn)) is acb
        assert type(s.enclose(exp(i) + exp(-i))) is arb
        assert s.enclose((sqrt(2) - 1) ** 500).rel_accuracy_bits() > 50


@pytest.mark.parametrize(
    ("name", "x"), [("gamma", q(3)), ("gamma", q(-3, 2)), ("gamma", q(1, 3)), ("zeta", q(0)), ("zeta", q(1))]
)
def test_taylor_coefficients(name, x):
    with flint_precision(100, terms=5):
        t = acb_series([acb(x), 1])
        expected = t.gamma() if name == "gamma" else t.zeta(deflate=x == 1)
        for k, c in enumerate(s.taylor(name, x, 5)):
            assert abs(ball(c) - expected[k]) < 1e-20


def test_operators_leave_other_types_alone():
    assert list(a * np.array([1, q(1, 2)], dtype=object)) == [a, a / 2]
    with pytest.raises(TypeError):
        a + 0.5
    with pytest.raises(ZeroDivisionError):
        a / 0


def test_sympy_forms_are_tidy_and_come_back():
    x = sp.Symbol("a")
    for form in [
        1 / (sp.E - 1),
        sp.sqrt(2) + sp.sqrt(6) / 3,
        sp.cos(3 * sp.pi / 7),
        sp.exp(-sp.Rational(1, 2)),
        sp.sqrt(sp.pi),
        (x + 1) / (2 * x - 3),
        sp.sin(1),
        sp.log(2) + sp.I * sp.pi,
        sp.cbrt(2),
        sp.sqrt(1 + sp.sqrt(2)),
        sp.conjugate(x),
    ]:
        assert s.to_sympy(s.from_sympy(form)) == form
    for index in range(4):
        root = sp.CRootOf(x**4 + x + 1, index)
        assert complex(s.to_sympy(s.from_sympy(root))) == pytest.approx(complex(root.eval_approx(15)))
    for bad in (sp.oo, sp.nan, sp.Catalan, sp.Function("sin")(1), "1"):
        with pytest.raises(InputError):
            s.from_sympy(bad)


def test_encoding_and_pickling_are_exact():
    dummy, positive = s.symbol(sp.Dummy("a")), s.symbol(sp.Symbol("a", positive=True))
    for x in (
        sqrt(2) * 10**5000 + i,
        (dummy + positive) / (a - sqrt(b / (b + 1))),
        exp(sqrt(2) * a),
        q(1, 3),
        i,
    ):
        assert s.is_zero(s.decode(json.loads(json.dumps(s.encode(x)))) - x)
        assert not isinstance(x, s.Symbolic) or pickle.loads(pickle.dumps(x)) == x


@pytest.mark.parametrize(
    "data",
    [
        None,
        1.5,
        "1/0",
        "1e3",
        [],
        ["eval", "1"],
        ["unity", 0],
        ["unity", 10**30],
        ["/", "1", "0"],
        ["^", "2", "9" * 30],
        ["root", ["-1", "0", "0", "1"], 0, []],
        ["root", ["-2", "0", "0", "1"], 3, []],
        ["root", ["-2", "0", "0", "1"], 0, ["1"]],
        ["parameter", "a", {"cls": True}, None],
        ["parameter", "a", {"positive": True, "negative": True}, None],
    ],
)
def test_bad_data_are_refused(data):
    with pytest.raises(InputError):
        s.decode(data)


@pytest.mark.parametrize("gaussian", [False, True])
def test_roots_and_residues_at_degree_30(gaussian):
    source = random.Random(2)
    polynomial = [
        pair(q(source.randrange(10**60)), q(gaussian * source.randrange(10**60))) for _ in range(31)
    ]
    derivative = [k * c for k, c in enumerate(polynomial)][1:]
    found = s.roots(polynomial)
    assert [count for _, count in found] == [1] * 30
    exported = [s.to_sympy(x) for x, _ in found]
    assert sum(map(complex, exported)) == pytest.approx(-complex(s.to_sympy(polynomial[29] / polynomial[30])))
    with flint_precision(200):  # the residues of t^29/p sum to one over the leading coefficient
        residues = sum(ball(x**29 / value_at(derivative, x)) for x, _ in found)
        assert abs(residues * ball(polynomial[30]) - 1) < 1e-40
    x, root = found[-1][0], exported[-1]
    assert value_at(polynomial, x) == 0 and s.is_zero(value_at(polynomial, s.from_sympy(root)))
    assert pickle.loads(pickle.dumps(x)) == x and pickle.loads(pickle.dumps(root)) == root == root.func(
        *root.args
    )
    assert root.is_real is False and complex(root.conjugate()) == complex(root).conjugate()
    assert str(root).startswith("Root(") and "{Root}" in sp.latex(root) and "CRootOf" not in sp.pretty(root)
    assert abs(sp.expand(root.expr.subs("x", root.evalf(300)))) < 1e-100


@pytest.mark.parametrize(
    "factors",
    [
        [([-1, 2], 2), ([-2, 0, 1], 1), ([1, 1, 0, 1], 3), ([1, 1, 1, 1, 1], 1)],
        [([i, 1], 3), ([-i, 1], 1), ([2 + i, 1, 1], 2), ([i, 3, 0, 1], 1)],
        [([sqrt(2), 1], 2), ([-sqrt(2), 1], 1), ([1, sqrt(2), 0, 1], 1)],
        [([a, 1], 2), ([b, 1, a], 1), ([-2, 0, 0, 1], 1)],
        [([sqrt(a), 1], 2)],
    ],
)
def test_roots_with_multiplicities(factors):
    found = s.roots(product(*([q(1) * c for c in f] for f, count in factors for _ in range(count))))
    assert len(found) == sum(len(f) - 1 for f, _ in factors)
    for factor, count in factors:
        assert [n for x, n in found if s.is_zero(value_at(factor, x))] == [count] * (len(factor) - 1)


@pytest.mark.filterwarnings("error")
def test_a_root_serves_where_sympys_own_does():
    x = sp.Symbol("x")
    cubic = x**3 + x + 1
    ours = [s.to_sympy(root) for root, _ in s.roots([1, 1, 0, 1])]
    for root in ours:
        assert sp.minimal_polynomial(root, x) == cubic
        assert sp.minimal_polynomial(2 * root + 1, x) == sp.expand(8 * cubic.subs(x, (x - 1) / 2))
        assert sp.QQ.algebraic_field(root).mod.to_list() == [1, 0, 1, 1]
        for other in (sp.CRootOf(cubic, index) for index in range(3)):
            same = abs(complex(root) - complex(other)) < 1e-9
            assert sp.Eq(root, other) == sp.Eq(other, root) == same
        assert [bool(sp.Eq(root, other)) for other in ours] == [other is root for other in ours]
        assert sp.Eq(root, -1 - root**3) is sp.true and sp.Ne(root, 1) is sp.true
        assert {sp.Eq(root, other) for other in (root.evalf(60), sp.pi, sp.sqrt(2), sp.oo)} == {sp.false}
        assert sp.solve(sp.Eq(2 * x, root), x) == [root / 2]
        assert sp.srepr(root).startswith("Root(") and type(sp.simplify(root + 1) - 1) is type(root)


def test_a_root_is_compared_by_value_although_sympy_numbers_it_differently():
    x = sp.Symbol("x")
    quartic = x**4 + 4 * x**2 + 2  # its roots are ±i·sqrt(2 ± sqrt 2)
    ours = [s.to_sympy(root) for root, _ in s.roots([2, 0, 4, 0, 1])]
    for index in range(4):
        theirs = sp.CRootOf(quartic, index)
        (found,) = [root for root in ours if sp.Eq(root, theirs)]
        assert complex(found) == pytest.approx(complex(theirs))
    radical = sp.I * sp.sqrt(2 + sp.sqrt(2))
    assert [complex(root) for root in ours if sp.Eq(root, radical)] == [pytest.approx(complex(radical))]
    assert not any(sp.Eq(root, radical + sp.Rational(1, 10**80)) for root in ours)


def test_a_root_never_turns_into_sympys_root_of_the_same_index():
    x, t = sp.symbols("x t")
    for root, _ in s.roots([2, 0, 4, 0, 1]):
        ours = s.to_sympy(root)
        theirs = sp.CRootOf(x**4 + 4 * x**2 + 2, ours.index)
        assert ours != theirs and theirs != ours and len({ours, theirs}) == 2
        assert isinstance(ours, sp.CRootOf) and not isinstance(theirs, type(ours))
        for copied in (pickle.loads(pickle.dumps(ours)), copy.deepcopy(ours), ours.func(*ours.args)):
            assert type(copied) is type(ours) and copied == ours and hash(copied) == hash(ours)
        for module in ("math", "numpy"):
            assert sp.lambdify(t, t / ours, module)(1.0) == pytest.approx(1 / complex(ours), rel=1e-15)
    real = s.to_sympy(s.roots([-2, 0, 0, 1 + 10**90])[0][0])
    written = sp.mathematica_code(real)
    assert written.startswith(f"Root[{{(-2) + ({1 + 10**90})*#^3 &, 1.259921") and written.endswith("*^-30}]")


def test_roots_without_a_form_are_refused():
    with pytest.raises(NotApplicableError, match="digits="):
        s.roots([a, 1, 0, 1])


def test_kernels_see_relations():
    for x, square in ((sqrt(2), 2), (sqrt(a), a), (e, exp(2)), (sin(1), 1 - cos(1) ** 2)):
        singular = [[x, square, 1], [1, x, 0], [2, 2 * x, 5]]
        assert s.solve(singular, [[1], [0], [0]]) is None and s.det(singular) == 0
        assert s.pivots(singular) == ([0, 1], [0, 2])
        assert s.gcd([-square, 0, 1], product([x, 1], [3, 1])) == [x, 1]
    nodes = [a, 1 / b, sqrt(2), q(0)]
    vandermonde = [[x**k for k in range(4)] for x in nodes[::-1]]
    assert s.det(vandermonde) == math.prod(nodes[j] - nodes[k] for k in range(4) for j in range(k))
    assert s.det([[0, a], [b, 0]]) == -a * b


def test_the_example_with_e():
    numerator, denominator = interpolant([q(1), q(1)], [q(1)], [e])
    assert s.to_sympy(numerator[1]) == 1 / (sp.E - 1) and denominator[1] == 1 / (e - 1) - 1


def exponential_series(n, rate=1):
    return [rate**k * q(1, math.factorial(k)) for k in range(n + 1)]


SMALL = [q(1), q(2), q(3), q(4)]
PROBLEMS = {
    "parameter in the series": lambda: (exponential_series(4, a), SMALL, [q(2), q(7), q(1, 3), q(5)]),
    "parameter in the nodes": lambda: (exponential_series(4), [a * x for x in SMALL], SMALL),
    "parameter in the values": lambda: (exponential_series(4), SMALL, [1 / (a + x) for x in SMALL]),
    "exp": lambda: (exponential_series(3), SMALL[:3], [exp(x) for x in SMALL[:3]]),
    "log": lambda: ([q(0), q(1), q(-1, 2), q(1, 3)], SMALL[:3], [log(1 + x) for x in SMALL[:3]]),
    "unity": lambda: (
        exponential_series(8),
        (t := [exp(i * pi * q(k, 4)) for k in range(8)]),
        [1 / (3 - x + i) for x in t],
    ),
    "chebyshev": lambda: (exponential_series(10), (t := chebyshev_zeros(10)), [1 / (2 + x) for x in t]),
    "chebyshev and parameter": lambda: (
        exponential_series(4),
        (t := chebyshev_zeros(4)),
        [1 / (a + x) for x in t],
    ),
    "exp on chebyshev": lambda: (
        exponential_series(3),
        (t := chebyshev_zeros(4)[:3]),
        [exp(x) for x in t],
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_interpolants_interpolate(name):
    series, nodes, values = PROBLEMS[name]()
    numerator, denominator = interpolant(series, nodes, values)
    assert s.gcd(numerator, denominator) == [1]
    assert [value_at(numerator, x) / value_at(denominator, x) for x in nodes] == values
    assert all(isinstance(s.to_sympy(c), sp.Expr) for c in numerator + denominator)


def test_runge_data_have_rank_two():
    nodes = chebyshev_zeros(20)
    series = [q(0 if k % 2 else (-25) ** (k // 2)) for k in range(21)]
    matrix, _ = linear_system(series, nodes, [1 / (1 + 25 * x * x) for x in nodes])
    assert len(s.pivots(matrix)[0]) == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: interpolant(exponential_series(12), (t := chebyshev_zeros(12)), [exp(x) for x in t]),
        lambda: exp(q(1, 10**9)) + e,
        lambda: sum(sqrt(p) for p in (2, 3, 5, 7, 11, 13, 17)),
        lambda: cos(pi / 10**20),
        lambda: s.power(2, q(1, 10**9)),
        lambda: s.power(3, 10**12),
        lambda: (1 + sqrt(2)) ** 10**12,
        lambda: (1 + a + b + pi) ** 10**4,
        lambda: gamma(10**12),
        lambda: s.taylor("zeta", 3, 2),
    ],
)
def test_swelling_is_refused(make):
    with pytest.raises(LimitError, match="digits="):
        make()


def test_results_do_not_depend_on_the_global_precision():
    with flint_precision(2):
        assert sqrt(7 + 2 * sqrt(10)) - sqrt(5) - sqrt(2) == 0
        assert not s.is_zero(exp(pi * sqrt(163)) - 262537412640768744)


def test_algebraic_arithmetic_does_not_import_sympy():
    code = "import sys, exactpade.backends.symbolic as s; s.apply('sqrt', 2) / s.constant('pi')"
    code += "; assert 'sympy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)

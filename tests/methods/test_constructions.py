"""The rational, barycentric and Padé constructions against known values and the definition."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from support import ARITHMETICS, assert_close, reference_fit, to_mp

import exactpade as ep
from exactpade.nodes import chebyshev, equispaced

INEXACT = pytest.mark.parametrize(
    "arithmetic", [ARITHMETICS[n] for n in ARITHMETICS if n != "exact"], ids=str
)
BAD_COEFFICIENTS = pytest.mark.filterwarnings("ignore:no digit .* in float64")
LOG = "log(1+t)/t"


@pytest.mark.parametrize("method", ["auto", "pinv"])
@pytest.mark.parametrize(
    ("nodes", "denominator"),
    [
        ([3, 8], [1, "13/24", "1/48"]),
        ([3, 8, 15], [1, "3069539/6442572", "81469/6442572"]),
        ([3], [1, "5/444", "-5/74"]),
    ],
)
def test_square_least_squares_and_least_norm(arithmetic, method, nodes, denominator):
    r = ep.rational("sqrt(1+t)", nodes, degree=2, method=method, **arithmetic)
    assert_close(r.denominator, denominator, arithmetic, digits=39)
    assert r.report.rank == min(len(nodes), 2)


def test_exact_results_are_exact():
    r = ep.rational([1, "1/2", "-1/8"], [3, 8], [2, 3])
    assert r.numerator == (1, Fraction(25, 24), Fraction(1, 6))
    assert (r.report.residual, r.report.digits, r.report.certified) == (0, float("inf"), True)


@BAD_COEFFICIENTS
@pytest.mark.parametrize(
    ("form", "f", "nodes", "degree", "at", "value"),
    [
        (ep.rational, LOG, (7, "-0.9", "1.2"), 7, 2, "0.549306145214256865259184580412"),
        (ep.rational, LOG, (3, "-0.9", "1.2"), 7, 2, "0.549793189079300009387143667968"),
        (ep.barycentric, LOG, (8, "-0.9", 4), None, 2, "0.549306144332917053113049561853"),
        (ep.rational, "exp(t)", (4, "0.1", "0.8"), 4, 1, "2.7182818228027372846105076853"),
        (ep.barycentric, "exp(t)", (5, "0.1", "0.8"), None, 1, "2.71828182553822758267479234351"),
        (ep.rational, "tan(4t)/(4t)", (8, -1, 1), 8, "1.1", "0.703703812401894094300048108216"),
    ],
)
def test_the_papers_examples(arithmetic, form, f, nodes, degree, at, value):
    r = form(f, equispaced(*nodes), **({"degree": degree} if degree else {}), **arithmetic)
    assert_close(r(at), value, arithmetic, digits=28, float_digits=6)


@INEXACT
def test_the_papers_examples_with_too_many_logarithms_to_be_exact(arithmetic):
    r = ep.rational(LOG, equispaced(14, "-0.9", "1.2"), degree=7, **arithmetic)
    assert_close(r(2), "0.549306145258351665276439902395", arithmetic, float_digits=8)
    assert r.report.rank == 7


@pytest.mark.parametrize(
    "arithmetic", [ARITHMETICS[name] for name in ("mp", "exact", "ball", "digits")], ids=str
)
def test_the_papers_coefficients(arithmetic):
    b_1 = ep.rational(LOG, equispaced(7, "-0.9", "1.2"), **arithmetic).denominator[1]
    assert_close(b_1, "3.80611831195542465335933040068")
    w_1 = ep.barycentric(LOG, equispaced(8, "-0.9", 4), **arithmetic).weights[1]
    assert_close(w_1, "-944.578132275450253867778378675")


@pytest.mark.parametrize("seed", range(12))
def test_any_type_centre_and_shape_follows_the_definition(arithmetic, seed):
    rng = random.Random(seed)

    def number():
        return f"{rng.randint(1, 9)}/{rng.randint(2, 7)}" + (f"+{rng.randint(1, 5)}*i/3" if seed % 2 else "")

    p, q, count = rng.randint(0, 4), rng.randint(1, 3), rng.randint(1, 5)
    series, values, center = [number() for _ in range(p + 1)], [number() for _ in range(count)], number()
    offsets = [f"{n}/3" for n in rng.sample([-4, -2, -1, 1, 2, 4, 5], count)]
    nodes = [f"{center}+{offset}" for offset in offsets]
    r = ep.rational(series, nodes, values, degree=(p, q), center=center, **arithmetic)
    with mpmath.workdps(100):
        data = ([to_mp(x.replace("i", "I")) for x in part] for part in (series, offsets, values))
        top, bottom = reference_fit(*data, p, q)
    assert_close([*r.numerator, *r.denominator], top + bottom, arithmetic, digits=39, float_digits=9)


def test_a_rank_deficient_system_gives_the_function_it_came_from(arithmetic):
    r = ep.rational("(1+t)/(1-t/3)", [1, 2, 4], **arithmetic)
    assert r.report.rank == 1
    assert_close([*r.numerator, *r.denominator], [1, 1, 1, "-1/3"], arithmetic)


@pytest.mark.filterwarnings("ignore::exactpade.ExactPadeWarning")
def test_a_direct_solve_beats_the_pseudo_inverse_in_floats():
    t = np.linspace(0.5, 100, 500)
    errors = {
        method: np.abs(
            ep.rational("sqrt(1+t)", chebyshev(20, "0.5", 100), method=method, backend="float64")(t)
            - np.sqrt(1 + t)
        ).max()
        for method in ("auto", "pinv")
    }
    assert errors["auto"] < 1e-6 and errors["pinv"] > 1e-3


def test_barycentric_with_enough_fewer_and_more_coefficients(arithmetic):
    nodes, values = [3, 8, 15], [2, 3, 4]
    # By hand: the rows are (1/3, 1/4, 1/5), then (-1/18, -1/32, -1/50), or with c_1 = 0, (1/9, 1/32, 1/75).
    assert_close(
        ep.barycentric([1, "1/2"], nodes, values, **arithmetic).weights, [1, "-32/9", "25/9"], arithmetic
    )
    assert_close(
        ep.barycentric([1], nodes, values, **arithmetic).weights, [1, "-128/21", "125/21"], arithmetic
    )
    # Two nodes, two rows: w_1 = -(1/12 + 1/576)/(1/16 + 1/1024).
    assert_close(
        ep.barycentric([1, "1/2"], nodes[:2], values[:2], **arithmetic).weights, [1, "-784/585"], arithmetic
    )


def test_barycentric_at_a_node_beside_it_and_at_infinity(arithmetic):
    r = ep.barycentric([1, "1/2"], [3, 8, 15], [2, 3, 4], **arithmetic)
    assert_close(r(8), 3, arithmetic)
    assert r(np.array([np.nextafter(8, 0), 8, np.nextafter(8, 9)])) == pytest.approx(3, rel=1e-15)
    assert_close(r("inf"), 11, arithmetic)  # Σ w f / Σ w
    assert r(np.array([1e300, np.inf, -np.inf])) == pytest.approx(11, rel=1e-12)


@pytest.mark.parametrize(
    ("series", "degree", "top", "bottom"),
    [
        ([1] * 5, 2, [1], [1, -1]),
        ([Fraction(3, 10) ** n + Fraction(7, 10) ** n for n in range(7)], 3, [2, -1], [1, -1, "0.21"]),
        ([5], 0, [5], [1]),
        ([2, "3i"], (0, 1), [2], [1, "-1.5*I"]),
        ([0, 0, 0], 1, [0], [1]),
        ("exp(t)", (2, 1), [1, "2/3", "1/6"], [1, "-1/3"]),
    ],
)
def test_pade_is_reduced_when_its_system_is_singular(arithmetic, series, degree, top, bottom):
    r = ep.pade(series, degree, **arithmetic)
    assert_close(r.numerator, top, arithmetic)
    assert_close(r.denominator, bottom, arithmetic)
    assert r.report.order == (2 * degree if isinstance(degree, int) else sum(degree)) + 1


def test_rounded_data_leave_no_false_pole():
    assert ep.pade([0.3**n + 0.7**n for n in range(7)], 3).poles() == pytest.approx([1 / 0.7, 1 / 0.3])


def test_an_order_that_is_not_reached_is_reported(arithmetic):
    with pytest.warns(ep.UnattainedWarning, match="order 3 was not reached"):
        r = ep.pade("cos(t)", 1, **arithmetic)
    assert (r.degree, r.report.order) == ((0, 0), 2)
    assert_close(r(5), 1, arithmetic)


def test_pade_type_keeps_the_denominator(arithmetic):
    r = ep.pade_type("exp(t)", [2, -1], degree=2, **arithmetic)
    assert_close([*r.numerator, *r.denominator], [1, "1/2", 1, "-1/2"], arithmetic)  # the t² term cancels
    assert r.report.order == 3


def test_an_unattainable_node_is_reported(arithmetic):
    with pytest.warns(ep.UnattainedWarning, match="node 1"):
        r = ep.rational([1, 0], [1], [2], **arithmetic)
    assert_close(r.report.unattained, [1])
    assert_close(r.report.residual, 1)


def test_idle_samples_add_no_condition(arithmetic):
    r = ep.rational([1, "1/2", "-1/8"], [3, 0, 8, "3.0"], [2, 1, 3, 2], **arithmetic)
    assert_close(r.denominator, [1, "13/24", "1/48"], arithmetic)
    assert sum("adds no condition" in note for note in r.report.notes) == 2


def test_integer_arrays_do_not_overflow():
    nodes = np.array([10**6, 2 * 10**6, 3 * 10**6, 5 * 10**6])
    r = ep.rational(np.array([1, 2, 3, 4, 6]), nodes, np.array([7, 1, 8, 2], dtype=np.int8))
    assert list(r(nodes)) == [7, 1, 8, 2]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, float("nan")], [1], [2]), {}, r"f\[1\].*nan"),
        (([1, 1], [1, np.nan], [2, 3]), {}, r"nodes\[1\].*nan"),
        (([1, 1], [1], ["x"]), {}, r"values\[0\]"),
        (([1, 1], [1, 2], [2]), {}, "2 nodes but 1 value"),
        (([1, 1], [1, 2], [2, 3]), {}, "needs 3 Taylor coefficients, but 2"),
        (([1, 1, 1], [1, "2/2"], [2, 3]), {}, r"nodes\[0\] and nodes\[1\].*two different values"),
        (([1, 1], [0, 1], [2, 3]), {}, r"nodes\[0\] is the centre"),
        (([1, 1], [1]), {}, "values"),
        (("exp(t)", [[1, 2]]), {}, r"nodes\[0\]"),
        (("exp(t)", [1]), {"degree": -1}, "degree"),
        (("exp(t)", [1]), {"degree": 1.5}, "degree"),
        (("exp(t)", [1]), {"degree": 10**8}, "degree.*limit"),
        (("exp(t)", [1]), {"method": "svd"}, "method"),
        (("exp(t)", [1]), {"digits": 0}, "digits"),
        (("exp(t)", [1]), {"digits": 10, "backend": "exact"}, "not both"),
        (("log(1+t)", [-1]), {}, "node -1"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(ep.InputError, match=message) as caught:
        ep.rational(*arguments, **options)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize("known", [{"zeros": ["pi/2"]}, {"poles": ["pi/2"]}])
def test_a_node_that_rounding_puts_on_a_known_root(known):
    with pytest.raises(ep.InputError, match="cannot be told from the known"):
        ep.rational("exp(t)", [np.pi / 2, 1], **known)


@pytest.mark.parametrize("options", [{"digits": 30}, {"backend": "ball:150"}, {"backend": "mp:150"}], ids=str)
@pytest.mark.parametrize("known", [{}, {"poles": ["pi/8", "-pi/8"]}], ids=str)
def test_an_even_barycentric_interpolant_sheds_its_common_root_at_the_centre(options, known):
    nodes = chebyshev(16)
    with pytest.warns(ep.UnattainedWarning, match="order 15 was not reached"):
        r = ep.barycentric("tan(4t)/(4t)", nodes, **known, **options)
    assert (r.report.order, r.degree) == (14, (14, 14 + len(known.get("poles", ()))))
    assert_close([r(0), r.derivative(0, 2), r.series(3)[2]], [1, "32/3", "16/3"])
    assert_close(r(nodes[0]), "tan(4*cos(pi/32))/(4*cos(pi/32))")
    assert min(abs(complex(pole)) for pole in r.poles()) == pytest.approx(np.pi / 8)
    assert "order" in repr(r.report)


def test_a_hidden_zero_does_not_count_in_the_degree():
    one = "sin(1)^2 + cos(1)^2"
    assert ep.barycentric([0, 1], [1, 2, 3], [one, 2, 3], backend="exact").degree == (1, 0)

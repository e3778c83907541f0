"""What balls cannot decide is settled exactly, or warned of. It is never passed off as proven."""

import flint
import mpmath
import pytest
from support import assert_close, to_mp

import exactpade as ep
from exactpade.engines.escalation import Computed, escalate
from exactpade.engines.recipe import StoredForm
from exactpade.nodes import chebyshev

IN_BALLS = pytest.mark.parametrize("options", [{"digits": 30}, {"backend": "ball:30"}], ids=str)
#: Zero by the reflection formula, which exact arithmetic does not know.
HIDDEN_ZERO = "gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3)"
#: About -6.4e-4346, which is below what is tried before a coefficient is given as 0.
TINY = "erf(100) - 1"


def test_weights_that_reproduce_a_parabola_leave_no_pole(arithmetic):
    r = ep.barycentric(None, range(5), [0, 1, 4, 9, 16], weights="floater-hormann:2", **arithmetic)
    assert (len(r.poles()), r.degree) == (0, (2, 0))
    assert_close(r.integral(0, 3), 9, arithmetic)


@IN_BALLS
def test_a_common_root_of_irrational_sums_is_no_pole(options):
    nodes, series = [-2, -1, 1, 2], [1, 0, -0.5, 0]
    with mpmath.workdps(50):
        rows = mpmath.matrix(
            [
                [(mpmath.cos(x) - sum(c * x**n for n, c in enumerate(series[:j]))) / x**j for x in nodes]
                for j in range(1, 5)
            ]
        )
        terms = list(zip([1, *mpmath.qr_solve(rows[:, 1:], -rows[:, 0])[0]], nodes, strict=True))

        def bottom(t):
            return sum(w / (t - x) for w, x in terms)

        def function(t):
            return sum(w * mpmath.cos(x) / (t - x) for w, x in terms) / bottom(t)

        assert abs(bottom(mpmath.mpf("0.5"))) < 1e-45
        poles = [mpmath.findroot(bottom, mpmath.mpc(0, side)) for side in (-3, 3)]
        integral = mpmath.quad(function, [0, 0.7, 1], method="gauss-legendre")
    r = ep.barycentric("cos(t)", [-2, -1, 1, 2], order=4, **options)
    assert_close([*r.poles(), r.integral(0, 1)], [*poles, integral], digits=25)


@IN_BALLS
def test_an_irrational_common_factor_is_cancelled(options):
    r = ep.RationalFunction(["-pi", 1], ["-pi", "1-pi", 1], **options)
    assert_close([*r.poles(), *r.zeros(), *r.residues(), r("pi")], [-1, 1, "1/(1+pi)"])
    assert r.reduced().degree == (0, 1)


@IN_BALLS
def test_a_pole_very_near_a_zero_is_kept(options):
    r = ep.RationalFunction(["-pi - 1e-300", 1], ["-pi", 1], **options)
    assert_close(r.poles(), ["pi"])


@IN_BALLS
def test_a_cancellation_that_cannot_be_proven_is_warned_of_each_time(options):
    r = ep.RationalFunction([f"-2 + {HIDDEN_ZERO}", 1], [-2, -1, 1], **options)
    for _ in range(2):
        with pytest.warns(ep.AccuracyWarning, match="taken to cancel"):
            assert_close(r.poles(), [-1])


def test_uncertain_data_warn_of_a_pole_that_may_cancel():
    with pytest.warns(ep.AccuracyWarning, match="may not exist"):
        ep.RationalFunction([-1, 1], [flint.arb(-1, "1e-20"), 0, 1], digits=10).poles()
    assert_close(
        ep.RationalFunction([-3, 1], [flint.arb(-1, "1e-20"), 0, 1], digits=10).poles(), [-1, 1], digits=10
    )


@pytest.mark.filterwarnings("ignore::exactpade.AccuracyWarning")
def test_uncertain_data_are_not_refined_without_end():
    r = ep.barycentric([1, 1], [1, 2, 3], [flint.arb(n, "1e-15") for n in (3, 7, 20)], digits=30)
    assert len({r.poles() for _ in range(20)}) == 1


@pytest.mark.parametrize("options", [{"digits": 20}, {"backend": "ball:20"}], ids=str)
@pytest.mark.parametrize(("pole", "gap"), [("1", "1e-12"), ("pi", "1e-40"), ("pi", "1e-700")])
def test_close_poles_have_their_own_residues(options, pole, gap):
    r = ep.RationalFunction([1], [f"{pole}*({pole} + {gap})", f"-2*{pole} - {gap}", 1], **options)
    assert_close(r.residues(), [f"-1/{gap}", f"1/{gap}"], digits=18)


def test_floats_that_are_written_down_keep_close_poles_apart():
    gap = 2.0**-21
    assert list(ep.RationalFunction([1.0], [1 + gap, -2 - gap, 1]).poles()) == pytest.approx(
        [1, 1 + gap], 1e-8
    )


@IN_BALLS
def test_a_multiple_pole_is_proven_or_warned_of(options):
    assert_close(ep.RationalFunction([1], ["pi^2", "-2*pi", 1], **options).residues(), [0, 1])
    known = ep.rational("exp(t)/(1-t)^2", chebyshev(4, 2, 3), poles=[1, 1], **options)
    assert [term.power for term in known.partial_fractions().terms].count(2) == 1
    with pytest.warns(ep.AccuracyWarning, match="one multiple pole"):
        ep.RationalFunction([1], [f"1 + {HIDDEN_ZERO}", -2, 1], **options).residues()


def test_a_coefficient_that_is_given_as_zero_carries_its_bound():
    r = ep.RationalFunction([1, TINY], [1], digits=15)
    assert r.degree == (0, 0)
    with mpmath.workdps(30):
        tiny = mpmath.erfc(100)
        assert tiny < r.report.zero_bound < mpmath.mpf("1e-1000")
        assert_close(r("1e4400"), 1 - tiny * to_mp("1e4400"), digits=15)
        assert_close(ep.RationalFunction([1], [1, TINY], digits=15).poles(), [1 / tiny], digits=15)


@IN_BALLS
def test_a_degree_that_is_not_proven_is_warned_of(options):
    with pytest.warns(ep.AccuracyWarning, match="takes as 0"):
        assert_close(ep.RationalFunction([1], [1, 1, HIDDEN_ZERO], **options).poles(), [-1])


def test_zeros_by_symmetry_and_by_a_theorem_need_no_warning():
    assert_close(ep.rational("cos(t)", chebyshev(20, -1, 1), digits=30).series(4), [1, 0, "-1/2", 0])
    assert ep.barycentric("exp(t)", chebyshev(30, -1, 1), weights="polynomial", digits=15).poles() == ()


@pytest.mark.filterwarnings("ignore::exactpade.UnattainedWarning")
def test_an_even_barycentric_problem_about_another_centre_has_coefficients():
    shifted = ep.barycentric("cos(t-1)", chebyshev(12, -1, 3), center=1, digits=20)
    plain = ep.barycentric("cos(t)", chebyshev(12, -2, 2), digits=20)
    assert shifted.degree == (10, 10)
    assert_close(shifted.numerator, plain.numerator, digits=20)


@pytest.mark.parametrize("middle", [0, 1])
def test_a_ball_that_never_narrows_is_refused(middle):
    ball = flint.acb(middle, flint.arb(0, 3))
    with pytest.raises(ep.PrecisionError, match="does not get more accurate"):
        escalate(lambda bits: Computed([ball]), lambda symbolically: False, StoredForm(None), 53, 100)


def test_a_wide_ball_round_zero_is_narrowed_until_it_shows_its_number():
    def attempt(bits):
        return Computed([flint.arb(1, flint.arb((1, 20_000 - bits)))])

    (found,) = escalate(attempt, lambda symbolically: False, StoredForm(None), 53, 100)[0].results
    assert found.rel_accuracy_bits() >= 53


@pytest.mark.parametrize(
    ("denominator", "poles"),
    [
        ([2, -1, 1], ["1/2 - sqrt(7)/2*I", "1/2 + sqrt(7)/2*I"]),
        ([10, -14, 11, -4, 1], ["1-2*I", "1-I", "1+I", "1+2*I"]),
    ],
)
def test_roots_with_equal_real_parts_ascend(arithmetic, denominator, poles):
    if arithmetic == {"backend": "float64"} or "mp" in str(arithmetic):
        found = ep.RationalFunction([1], denominator, **arithmetic).poles()
        assert list(found) == sorted(found, key=lambda z: (z.real, z.imag))
    else:
        assert_close(ep.RationalFunction([1], denominator, **arithmetic).poles(), poles)


def test_an_exact_function_at_a_short_mpf_has_mpmaths_precision():
    r = ep.pade("exp(t)", 2)
    with mpmath.workdps(50):
        found = r(mpmath.mpf(1)), r.derivative(mpmath.mpf(0)), r([mpmath.mpc(1)])[0]
    assert_close(found, ["19/7", 1, "19/7"], digits=50)


def test_a_large_number_field_is_not_built_merely_to_spare_a_warning():
    r = ep.rational("sqrt(2+t)", ep.nodes.chebyshev(4, -1, 1))
    with pytest.warns(ep.AccuracyWarning, match="only proven to be below"):
        assert (r * r + r - r * (1 + r)).degree == (0, 0)
    # Exact arithmetic that the user asks for has its whole range afterwards: this field has degree 32.
    total = "sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)"
    assert float(ep.RationalFunction([total], [1], backend="exact")(0)) == pytest.approx(11.344708449)

"""The rows of a study and its advice, against an independent solve in mpmath."""

import math
import pickle
import re

import mpmath
import numpy as np
import pandas
import pytest
from support import Decimals, reference_fit

import exactpade as ep

LOG, INTERVAL = "log(1+t)/t", ("-0.9", "1.2")


@pytest.fixture(scope="module")
def sweep():
    return ep.study(LOG, [6, 10, 20], interval=INTERVAL, backends=["float64", "mp:100"])


def test_reference_values():
    rows = ep.study(LOG, [10, 20, 40], interval=INTERVAL, backends="float64").rows
    assert [f"{row.approximation_error:.2e}" for row in rows] == ["1.04e-07", "2.96e-15", "2.37e-30"]
    assert [f"{row.condition:.2e}" for row in rows] == ["3.54e+34", "8.71e+55", "6.55e+129"]


def test_the_three_sources_against_mpmath(sweep):
    row, k = sweep.rows[0], 6
    points = np.linspace(-0.9, 1.2, 300)
    r = ep.rational(LOG, ep.nodes.chebyshev(k, *INTERVAL), backend="float64")
    with mpmath.workdps(60):
        nodes = [
            mpmath.mpf("0.15") - mpmath.mpf("1.05") * mpmath.cospi(mpmath.mpf(2 * n + 1) / 12)
            for n in range(k)
        ]
        data = (
            [mpmath.mpf(-1) ** n / (n + 1) for n in range(k + 1)],
            nodes,
            [mpmath.log1p(x) / x for x in nodes],
        )
        fits = (
            reference_fit(*data, k, k),
            reference_fit(*([mpmath.mpf(float(x)) for x in xs] for xs in data), k, k),
        )
        true, rounded = (
            np.array([mpmath.polyval(top[::-1], t) / mpmath.polyval(bottom[::-1], t) for t in points])
            for top, bottom in fits
        )
        f = np.array([mpmath.log1p(t) / t for t in points])
        for name, gaps in [
            ("error", r(points) - f),
            ("approximation_error", true - f),
            ("data_error", rounded - true),
            ("arithmetic_error", r(points) - rounded),
        ]:
            assert row[name] == pytest.approx(float(np.abs(gaps).max()), rel=0.01)
        pairs = zip([*r.numerator, *r.denominator], [*fits[0][0], *fits[0][1]], strict=True)
        digits = float(-mpmath.log10(max(abs(x / y - 1) for x, y in pairs)))
    assert digits - 0.1 <= row.correct_digits <= digits


def test_a_peak_between_grid_points_is_found():
    r = ep.rational("exp(t)", ep.nodes.equispaced(6, 1, 3), digits=30)
    points = np.linspace(2.6, 3, 2001)
    (row,) = ep.study("exp(t)", 6, interval=(1, 3), nodes="equispaced", backends="mp:50").rows
    assert row.error == pytest.approx(np.abs(r(points) - np.exp(points)).max(), rel=1e-4)


def test_every_choice_is_swept():
    def lopsided(n, a, b):
        return ep.nodes.equispaced(n, "1/3", b)

    rows = ep.study(
        "exp(I*t)",
        np.array([3, 2, 3]),
        interval=(0, 2),
        center="0.7",
        nodes=[ep.nodes.chebyshev, "roots_of_unity", lopsided],
        form=["rational", "barycentric", "pade"],
        method=["auto", "pinv"],
        backends=["float64", "ball:30", Decimals()],
    ).rows
    assert len({row.cell for row in rows}) == len(rows) == 2 * 7 * 2 * 3
    assert {row.nodes for row in rows} == {"chebyshev", "roots-of-unity", "lopsided", "none"}
    for row in rows:
        assert row.failure is None
        assert row.correct_digits > 8
        assert row.approximation_error < 0.05
        assert (
            abs(row.error - row.approximation_error)
            <= row.data_error + row.arithmetic_error + 1e-5 * row.error
        )


def test_an_unattainable_node():
    """The series 1, 0 gives N = D whatever the value is, so the interpolant is the constant 1."""
    (row,) = ep.study("cos(t)", 1, interval=(0, 1), backends="float64").rows
    assert row.correct_digits > 15
    assert row.error == pytest.approx(1 - math.cos(1), rel=1e-5)
    assert "node" in row.note


def test_a_rational_function_is_reproduced():
    rows = ep.study("1/(3-t)", [1, 3], interval=(-1, 2), nodes="equispaced", backends="exact").rows
    assert [(row.condition, row.error, row.correct_digits) for row in rows] == [
        (1, 0, math.inf),
        (math.inf, 0, math.inf),
    ]


@pytest.mark.parametrize(
    ("f", "interval", "nodes", "form"),
    [
        (LOG, INTERVAL, "chebyshev", "rational"),
        (LOG, INTERVAL, "chebyshev", "barycentric"),
        ("tan(4*t)/(4*t)", (-1, 1), "roots-of-unity", "rational"),
    ],
)
@pytest.mark.filterwarnings("ignore::exactpade.errors.ExactPadeWarning")
def test_spurious_poles_are_those_of_the_full_search(f, interval, nodes, form):
    rows = ep.study(f, [7, 12, 17], interval=interval, nodes=nodes, form=form, backends="float64").rows
    for row in rows:
        count = row.degree + (form == "barycentric")
        points = (
            ep.nodes.chebyshev(count, *interval) if nodes == "chebyshev" else ep.nodes.roots_of_unity(count)
        )
        r = getattr(ep, form)(f, points, backend="float64")
        assert row.spurious_poles == len(ep.spurious_poles(r, f, interval, artefacts=False))
    assert any(row.spurious_poles for row in rows)


def test_the_papers_spurious_pole():
    def nodes(n, a, b):
        return ep.nodes.equispaced(n, "-pi/2", "pi/8")

    for left, expected in [("-2.87", 1), ("-2.86", 0)]:  # it lies at -2.8644
        study = ep.study("cos(t)", 5, interval=(left, 1), nodes=nodes, backends="mp:40", accuracy=1e9)
        assert study.rows[0].spurious_poles == expected
        assert ("spurious pole" in study.advice) == bool(expected)


def test_true_poles_are_noted_but_not_spurious():
    (row,) = ep.study("tan(4*t)/(4*t)", 8, interval=(-1, 1), backends="mp:50").rows
    assert row.spurious_poles == 0
    assert "singular near t = -0.3927" in row.note


def test_a_failure_is_a_row_and_the_sweep_goes_on():
    class Broken(Decimals):
        def solve_square(self, matrix, rhs):
            raise RuntimeError("no\nluck")

    study = ep.study(
        LOG, 12, interval=(-1, 2), nodes=["equispaced", "chebyshev"], backends=[Broken(), "mp:90"]
    )
    assert all("no finite value at the node -1" in row.failure for row in study.rows[:2])
    broken, good = study.rows[2:]
    assert (broken.failure, broken.error, good.failure) == ("RuntimeError: no luck", None, None)
    assert broken.condition == good.condition > 1e20
    assert "failed: RuntimeError" in str(study)


def test_rows(sweep):
    row = sweep.rows[1]
    assert row["degree"] == row.degree == 6
    assert not hasattr(row, "colour")
    with pytest.raises(TypeError):
        row["degree"] = 7
    assert pickle.loads(pickle.dumps(sweep)).rows == sweep.rows
    frame = pandas.DataFrame(sweep.rows)
    assert list(frame.columns) == list(row)
    assert frame.error.dtype == float
    assert list(frame.degree) == [6, 6, 10, 10, 20, 20]
    assert str(sweep).endswith(sweep.advice)


@pytest.mark.parametrize(("accuracy", "degree"), [("1e-6", 10), (1e-14, 20)])
def test_the_advice_works(sweep, accuracy, degree):
    advice = sweep.advise(accuracy)
    k, digits = map(int, re.search(r"degree (\d+) and a working precision of (\d+) digits", advice).groups())
    assert (k, digits < 70) == (degree, True)
    r = ep.rational(LOG, ep.nodes.chebyshev(k, *INTERVAL), backend=f"mp:{digits}")
    points = np.linspace(-0.9, 1.2, 500)
    assert np.abs(r(points) - np.log1p(points) / points).max() < float(accuracy)


def test_the_advice_names_what_to_change(sweep):
    assert "degree 6; float64 is enough" in sweep.advise("1e-3")
    assert "raise the degree" in sweep.advise("1e-400")
    assert "float64 stops at" in sweep.advice


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"f": [1, 2, 3]}, "f: a study measures errors against f"),
        ({"f": "log(t)"}, "no Taylor series"),
        ({"degrees": []}, "degrees: at least one"),
        ({"degrees": [2.5]}, "degrees: each must be a whole number"),
        ({"degrees": range(10**12)}, "degrees is longer than the limit"),
        ({"interval": (1, 1)}, "a must be less than b"),
        ({"interval": (0, 1j)}, "must be real"),
        ({"interval": (0, 1, 2)}, "interval must be a pair"),
        ({"nodes": "random"}, "nodes: expected one of chebyshev"),
        ({"form": "thiele"}, "form: expected"),
        ({"method": "lu"}, "method: expected"),
        ({"backends": ["mp"]}, "backend: expected"),
        ({"accuracy": 0}, "accuracy must be a positive number"),
        ({"executor": 4}, "executor must be"),
        ({"out": 4}, "out must be a path"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ep.InputError, match=message):
        ep.study(**{"f": LOG, "degrees": [2], "interval": INTERVAL} | change)


def test_the_figure_shows_the_rows(sweep):
    from matplotlib.figure import Figure

    figure = Figure()
    errors, conditions, digits = axes = figure.subplots(1, 3)
    assert ep.plot(sweep, ax=axes) is figure
    assert 10 ** conditions.lines[0].get_ydata()[1] == pytest.approx(3.54e34, rel=2e-3)
    assert 10 ** errors.lines[0].get_ydata()[2] == pytest.approx(2.96e-15, rel=2e-3, abs=0)
    assert list(digits.lines[1].get_ydata()) == [row.correct_digits for row in sweep.rows[1::2]]
    with pytest.raises(ep.InputError, match="three axes"):
        ep.plot(sweep, ax=errors)


def test_the_best_nodes_beat_chebyshevs_and_reach_the_known_best_error():
    forms = ["rational", "barycentric"]
    rows = ep.study(
        "exp(t)", [0, 3], interval=(1, 2), nodes=["best", "chebyshev"], form=forms, backends="mp:40"
    ).rows
    error = {row.cell[:3]: row.error for row in rows}
    assert all(error[3, form, "best"] < error[3, form, "chebyshev"] / 1.5 for form in forms)
    # The best constant lies halfway between e and e².
    assert error[0, "barycentric", "best"] == pytest.approx((math.e**2 - math.e) / 2, rel=1e-5)

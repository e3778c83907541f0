import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from support import assert_close

import exactpade as ep
from exactpade.formulas.expressions import number
from exactpade.problem.sources import Formula, Sampled, source_of


def sinc_or_one(t):
    try:
        return math.sin(t) / t
    except Exception:
        return 1.0


def clipped(t):
    try:
        if t > 1000:
            return 0.0
    except TypeError:
        pass
    return np.exp(-t)


IMPOSTORS = {
    "imag": lambda t: np.imag(np.exp(1j * t)),
    "real": lambda t: np.real(np.exp(1j * t)),
    "real far away": lambda t: np.asarray(np.sqrt(1e6 - t)).real,
    "imag of an array": lambda t: np.asarray(np.exp(1j * t)).imag,
    "norm": lambda t: np.linalg.norm(t - 3),
    "norm of a list": lambda t: np.linalg.norm([np.exp(1j * t), 1]),
    "nan_to_num": lambda t: np.nan_to_num(np.sqrt(1e6 - t)),
    "iscomplexobj": lambda t: 1 + t if np.iscomplexobj(1j * t) else 1 - t,
    "isinstance": lambda t: np.exp(t) if isinstance(t, float | complex) else np.cos(t),
    "caught conversion": sinc_or_one,
    "caught comparison": clipped,
}


@pytest.mark.parametrize("name", IMPOSTORS)
def test_a_callable_that_treats_the_stand_in_differently_is_sampled(name):
    assert isinstance(source_of(IMPOSTORS[name], number(0)), Sampled)


def test_the_sampled_impostor_is_right_and_claims_no_proof():
    r = ep.pade(IMPOSTORS["imag"], (3, 2))
    assert "traced" in ep.pade(np.sin, (3, 2)).report.notes[0]
    assert not r.report.certified and r(0.1) == pytest.approx(math.sin(0.1), abs=1e-9)
    with pytest.raises(ep.ExactPadeError):
        ep.error_bound(r, IMPOSTORS["imag"], (0, 2))


def test_the_formula_is_checked_at_and_between_the_points():
    def f(t):
        return 0.0 if isinstance(t, float) and 1010 < t < 1090 else 1 / (1 + t)

    assert isinstance(source_of(f, number(0), [2, 3]), Formula)
    assert isinstance(source_of(f, number(0), [2, 1050]), Sampled)
    assert isinstance(source_of(f, number(0), [1000, 1100]), Sampled)


@pytest.mark.parametrize(
    "f",
    [
        np.arcsin,
        np.arctanh,
        np.sinc,
        lambda t: np.arcsin(t / 100 + 0j),
        lambda t: (np.exp(t) - 1 - t) / t**2,
        lambda t: np.exp(-t * t * 1e3) * 1e300,
        lambda t: np.log1p(np.asarray(t)) / t,
        lambda t: np.polyval([1, 2, 3], t) * np.ones_like(t),
        lambda t: np.float32(0.1) * t + 1,
        lambda t: (1 + t) ** 0.5,
        lambda t: t.exp(),
        lambda t: sympy.cos(t) / 3,
        lambda t: sympy.exp(sympy.Symbol("a") * t),
        lambda t: 2,
    ],
)
def test_an_honest_callable_is_traced_and_says_so(f):
    source = source_of(f, number(0), [1e-9, "1/2", 30])
    assert isinstance(source, Formula) and "traced" in source.notes[0]


@pytest.mark.parametrize("f", [mpmath.exp, mpmath.fresnelc, math.exp])
def test_a_sampled_source_pickles(f):
    source = source_of(f, number(0))
    source.floats(np.array([0.5]))
    assert_close(pickle.loads(pickle.dumps(source)).floats(np.array([0.25])), [f(0.25)], digits=15)


def test_a_caught_conversion_to_float_is_not_traced():
    def cut_off(t):
        try:
            return 0.0 if float(t) > 500 else np.exp(-t)
        except TypeError:
            return np.exp(-t)

    assert not ep.pade(cut_off, 1).report.certified

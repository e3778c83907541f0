"""An expansion must hold the true value at every x of its tail."""

import mpmath
import pytest
from flint import arb, fmpq

from exactpade.analysis.error_bound.asymptotic import Tail
from exactpade.analysis.error_bound.beside import expansion_of
from exactpade.analysis.error_bound.search import Piece
from exactpade.analysis.error_bound.surrogate import Surrogate
from exactpade.backends import Ball
from exactpade.formulas.parser import parse

m = mpmath
FORMULAS = {
    "erfc(t)": m.erfc,
    "erfc(-t)": lambda t: m.erfc(-t),
    "exp(t^2)*erfc(t)": lambda t: m.exp(t * t) * m.erfc(t),
    "erf(-t/3)": lambda t: m.erf(-t / 3),
    "expint(1, t)": m.e1,
    "expint(3, t)": lambda t: m.expint(3, t),
    "ei(t)": m.ei,
    "ei(-t)": lambda t: m.ei(-t),
    "si(t)": m.si,
    "ci(t)": m.ci,
    "besselj(0, t)": lambda t: m.besselj(0, t),
    "bessely(3, t)": lambda t: m.bessely(3, t),
    "besseli(0, t)": lambda t: m.besseli(0, t),
    "besseli(-1/2, t)": lambda t: m.besseli(-0.5, t),
    "besselk(1, t)": lambda t: m.besselk(1, t),
    "besselk(7, t)": lambda t: m.besselk(7, t),
    "airyai(t)": m.airyai,
    "airybi(t)": m.airybi,
    "airyai(-t)": lambda t: m.airyai(-t),
    "gamma(t)": m.gamma,
    "zeta(t)": m.zeta,
    "lambertw(t)": m.lambertw,
    "atan(t) + asinh(-t) + acosh(t)": lambda t: m.atan(t) - m.asinh(t) + m.acosh(t),
    "tanh(t/5)": lambda t: m.tanh(t / 5),
    "1/sinh(pi*t)": lambda t: 1 / m.sinh(m.pi * t),
    "log(log(t))": lambda t: m.log(m.log(t)),
    "log(1 - 1/t)": lambda t: m.log(1 - 1 / t),
    "(1 - 1/t)^(-7/2)": lambda t: (1 - 1 / t) ** -3.5,
    "exp(2/t)": lambda t: m.exp(2 / t),
    "tan(1/t) + atanh(1/t)": lambda t: m.tan(1 / t) + m.atanh(1 / t),
    "acos(1/t - 1) + 3*asin(1 - 1/t)": lambda t: m.acos(1 / t - 1) + 3 * m.asin(1 - 1 / t),
    "ellipe(1 - 1/t)": lambda t: m.ellipe(1 - 1 / t),
    "(sin(t) - 2)^-3": lambda t: (m.sin(t) - 2) ** -3,
    "abs(sin(t) + 1/t)^(1/3)": lambda t: m.cbrt(abs(m.sin(t) + 1 / t)),
    "t^(1/t^4) + t^-pi": lambda t: t ** (t**-4) + t**-m.pi,
}


def range_at(expansion, x):
    def number(end):
        return m.ldexp(*map(int, end.man_exp())) if end.is_finite() else m.inf if end > 0 else -m.inf

    def basis(level):
        return (
            x ** (m.mpf(level.numerator) / level.denominator)
            if level > 0
            else m.log(m.log(x) if level else x)
        )

    low = high = 0
    for scale, span in expansion.terms:
        size = m.exp(sum(basis(level) * weight.numerator / weight.denominator for level, weight in scale))
        low, high = low + size * number(span.low), high + size * number(span.high)
    return low, high


@pytest.mark.parametrize("length", [2, 5])
@pytest.mark.parametrize("f", FORMULAS)
def test_expansions_hold_the_true_values(f, length):
    backend = Ball(40)
    with backend.context(), m.workdps(60):
        expansion = expansion_of(parse(f), Tail(arb(8), length).x(), backend)
        for x in map(m.mpf, (8, 9.5, 13, 50, 1000)):
            low, high = range_at(expansion, x)
            true = FORMULAS[f](x)
            assert low - abs(true) * 1e-50 <= true <= high + abs(true) * 1e-50


@pytest.mark.parametrize("terms", [4, 12])
@pytest.mark.parametrize(
    ("f", "function", "place", "piece"),
    [
        ("exp(t^2)*erfc(t)", FORMULAS["exp(t^2)*erfc(t)"], (None, 1), (9, 11)),
        ("exp(-t)*ei(t) + exp(t/2)", lambda t: m.exp(-t) * m.ei(t) + m.exp(t / 2), (None, -1), (-70, -60)),
        ("exp(1/t^2)*erfc(-1/t)", lambda t: m.exp(t**-2) * m.erfc(-1 / t), (fmpq(0), -1), (-0.125, -0.1)),
    ],
)
def test_a_model_made_from_an_expansion_holds_the_true_values(f, function, place, piece, terms):
    backend = Ball(40)
    with backend.context(), m.workdps(60):
        whole = Piece(*map(arb, piece))
        model = Surrogate(parse(f), [place], backend).model(whole, terms, arb(0))
        assert model.remainder < 1e-4
        for t in map(float, m.linspace(*piece, 7)):
            assert abs(model.polynomial(t - whole.middle) - arb(str(function(m.mpf(t))))) <= model.remainder

"""Numbers as written."""

import random
import sys
from fractions import Fraction

import pytest
from flint import fmpq, fmpz

from exactpade.backends.pair import ComplexPair
from exactpade.errors import ExactPadeError, InputError, LimitError
from exactpade.formulas.literals import parse_literal

REALS = {
    fmpq(1, 3): ["1/3", " 1 / 3 ", "+2/6", "-1/-3", "0.5/1.5", "1⁄3"],
    fmpq(3, 2000): [
        *["1.5D-03", "1.5Q-03", "1.5d-3", "1.5*^-3", "1.5 E-3", "15e-4", "0.001_5", "1.5`20.*^-3"],
        *["1.5*10^-3", "1.5*10^(-3)", "1.5*10**-3", "1.5 × 10⁻³", "1.5x10^-3", "1.5e−3", "1.5e-0000000003"],
    ],
    fmpq(5, 4): ["1.25`30", "1.25`", "1.25``30.5", ".125e+1", "1.25+0j", "(1.25,0)", "１.２５"],
    fmpq(1, 800): [".125e-2"],
    fmpq(10000): ["1e+004", "10_000", "10000.", "1.e4", "010000"],
    fmpq(-1, 10): ["-0.1", "−0.1", "–.1", "- 0.1", "\xa0-0.1\n"],
    fmpq(0): ["0", "-0.0", "0.E-38", "0/5", "0j"],
}
COMPLEXES = {
    (1, 2): ["1+2j", "1+2i", "1 + 2*I", "(1.0,2.0)", "( 1 , 2 )", "(1+2j)", "2i+1", "1 + 2 I", "1.0 + 2.0im"],
    (1, -2): ["1+-2j", "1−2J", "1-I*2", "1e0-2e+0j", "-2*I + 1"],
    (0, 1): ["I", "i", "1j", "+I"],
    (fmpq(1, 2), fmpq(-3, 4)): ["1/2-3/4*I", "1/2 - 3*I/4", "1/2 - (3*I)/4", "1/2 + (-3/4)*I", "(1/2,-3/4)"],
}


@pytest.mark.parametrize(("text", "value"), [(text, x) for x, texts in REALS.items() for text in texts])
def test_real_spellings(text, value):
    assert parse_literal(text) == value
    assert type(parse_literal(text)) is fmpq


@pytest.mark.parametrize(("text", "parts"), [(text, z) for z, texts in COMPLEXES.items() for text in texts])
def test_complex_spellings(text, parts):
    value = parse_literal(text, fortran=True)
    assert (value.real, value.imag) == parts
    assert type(value.real) is type(value.imag) is fmpq


def test_an_exponent_without_a_letter_needs_the_keyword():
    tiny = fmpq(25, 10**121)
    assert parse_literal("2.5-120") is None
    assert parse_literal("2.5-120", fortran=True) == tiny
    assert parse_literal("(2.5-120,-1.0+100)", fortran=True) == ComplexPair(tiny, fmpq(-(10**100)))
    assert parse_literal("2.5-120j", fortran=True) == ComplexPair(fmpq(5, 2), fmpq(-120))
    assert parse_literal("2024-120", fortran=True) is None
    assert parse_literal("2.5-1", fortran=True) is None


@pytest.mark.parametrize(
    "text",
    [
        *["", ".", "-", "e5", "1e", "1 2", "1,5", "1__0", "_1", "1_", "1.2.3", "-pi/2", "2²", "1+2", "--1"],
        *["1/2i", "1/2/3", "1/2*10^3", "2*10^3^2", "(5)", "(1,2,3)", "i+i", "1+i+1", "1+", "info", "2 e-3"],
    ],
)
def test_other_text_is_left_to_the_caller(text):
    assert parse_literal(text) is None


@pytest.mark.parametrize(
    "text", ["nan", "-NaN", "+Inf", "Infinity", "∞", "-1.#IND00", "-nan(ind)", "(nan+nanj)", "(1,inf)", "-oo"]
)
def test_nan_and_infinity_are_refused(text):
    with pytest.raises(InputError, match="not a finite number"):
        parse_literal(text)


@pytest.mark.parametrize("text", ["1/0", "0/0.0", "1+I/0"])
def test_a_zero_denominator_is_refused(text):
    with pytest.raises(InputError, match="zero denominator"):
        parse_literal(text)


@pytest.mark.parametrize(
    "text", ["1e999999999", "1e-1000001", "1+1*^9999999*I", pytest.param("1e" + "9" * 10_000, id="long")]
)
def test_a_huge_exponent_is_refused(text):
    with pytest.raises(LimitError, match="exponent"):
        parse_literal(text)


def test_long_numbers_keep_every_digit():
    limit = sys.get_int_max_str_digits()
    power = fmpz(10) ** 20_000
    assert parse_literal("0." + "3" * 20_000) == fmpq(power - 1, 3 * power)
    assert parse_literal("-1/" + "9" * 20_000) == fmpq(-1, power - 1)
    assert parse_literal("0" * 20_000 + "7") == 7
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize("piece", ["1", "1_", "1 ", "(", "1.", "+", "1`", "nan(", "⁻", "1/"])
def test_long_near_misses_end(piece):
    assert parse_literal(piece * 100_000 + "?") is None


def test_decimals_agree_with_the_standard_library():
    rng = random.Random(1)
    for _ in range(1000):
        text = f"{rng.randint(-999, 999)}.{rng.randrange(10**25):030}e{rng.randint(-700, 700)}"
        assert parse_literal(text) == fmpq(*Fraction(text).as_integer_ratio())


def test_any_text_gives_a_value_or_a_refusal():
    rng = random.Random(2)
    pieces = [*"0011259..++--eEdq*/^`_ (),ijIx−²٣\0\ud800", "*^", "*10^", " E", "nan", "inf", "im"]
    for _ in range(30_000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 9)))
        try:
            value = parse_literal(text, fortran=rng.random() < 0.5)
        except ExactPadeError:
            continue
        assert value is None or isinstance(value, fmpq | ComplexPair)

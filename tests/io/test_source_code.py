import re
import subprocess
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from exported import FLAGS, compiled_values, compiler, python_function
from result_cases import KINDS
from support import assert_close
from sympy.parsing.mathematica import parse_mathematica

import exactpade as ep
from exactpade.cli import main

FLOATS = [-0.3, 0.25, 1.0, 3.0, 3.5]


@pytest.mark.parametrize("kind", KINDS)
def test_python_output_runs(kind, arithmetic):
    r = KINDS[kind](**arithmetic)
    points = FLOATS if kind not in ("reduced", "doublet removed") else FLOATS[:2]
    assert [complex(python_function(r)(t)) for t in points] == pytest.approx(list(r(points)), rel=1e-11)


def test_python_output_keeps_exactness_digits_and_arrays():
    exact = python_function(ep.rational("sqrt(1+t)", [3, 8]), name="root")
    assert exact(Fraction(1)) == Fraction(106, 75)
    assert exact(np.array([3.0, 8.0])).tolist() == [2, 3]
    precise = python_function(ep.rational("exp(t)", [1, 2], digits=50))
    assert_close(precise(mpmath.mpf(2)), "exp(2)", digits=49)
    assert python_function(ep.pade([1, Fraction(7**12000, 3)], (1, 0)))(Fraction(3)) == 1 + 7**12000


def test_many_far_nodes_do_not_overflow():
    nodes = 1e6 * np.cos(np.linspace(0, np.pi, 300))
    r = ep.barycentric(None, nodes, np.sin(nodes / 1e5), weights="polynomial")
    assert python_function(r)(1e5) == pytest.approx(np.sin(1))


@pytest.mark.parametrize("language", ["c", "fortran"])
@pytest.mark.parametrize("options", [{"backend": "exact"}, {"backend": "float64"}, {"digits": 30}], ids=str)
def test_compiled_output_runs(language, options, tmp_path):
    results = [make(**options) for make in KINDS.values()]
    found = compiled_values(results, language, FLOATS[:2], tmp_path)
    assert found == pytest.approx([r(t) for r in results for t in FLOATS[:2]], rel=1e-11)


@pytest.mark.parametrize("in_module", [False, True])
def test_piecewise_fortran_compiles_alone_and_in_a_module(in_module, tmp_path):
    code = ep.to_source(KINDS["piecewise"](digits=15), "fortran")
    (tmp_path / "r.f90").write_text(f"module m\ncontains\n{code}end module\n" if in_module else code)
    subprocess.run([compiler("fortran"), *FLAGS["fortran"], "-c", "r.f90"], cwd=tmp_path, check=True)
    assert (tmp_path / "r.o").exists()


def test_each_float_goes_to_its_own_piece():
    r = ep.piecewise(None, [ep.pade([1], 0), ep.pade([2], 0)], breaks=["3/10"], digits=15)
    assert [python_function(r)(t) for t in (0.3, np.nextafter(0.3, 1))] == [
        1,
        2,
    ]  # the float 0.3 is below 3/10


@pytest.mark.parametrize("kind", ["pade", "complex", "barycentric", "chebyshev"])
def test_fortran_output_has_the_right_arithmetic_in_legal_lines(kind):
    r = KINDS[kind](digits=30)
    text = ep.to_source(r, "fortran")
    assert max(map(len, text.splitlines())) <= 132
    assert not re.search(
        r"[-+*/] ?[-+]", re.sub(r"d[-+]", "d", text)
    )  # Fortran allows no two operators in a row
    assert not re.search(r"\.\d+(?![\dd])", text)  # a literal without d is single precision
    names = {"t": 0.25}
    for variable, value in re.findall(r"^ +(\w+) = (.*)", text, re.MULTILINE):
        value = re.sub(
            r"\(([^\s(]+), ([^\s)]+)\)",
            lambda pair: f"complex({pair[1]}, {pair[2]})",
            value.replace("d", "e"),
        )
        names[variable] = eval(value, names)
    assert names["y"] == pytest.approx(r(0.25), rel=1e-12)


@pytest.mark.parametrize("kind", ["rational", "complex", "irrational", "barycentric", "chebyshev"])
def test_mathematica_output_is_exact(kind):
    r, names = KINDS[kind](backend="exact"), {sympy.Symbol("t"): sympy.Rational(1, 4)}
    *steps, result = (line.strip(" ;") for line in ep.to_source(r, "mathematica").splitlines()[3:-1])

    def value(text):
        return parse_mathematica(text).subs(sympy.Symbol("E"), sympy.E).subs(names)

    for step in steps:
        variable, text = step.split(" = ")
        names[sympy.Symbol(variable)] = value(text)
    assert sympy.simplify(value(result) - r("1/4")) == 0


def test_mathematica_numbers_carry_their_precision():
    assert "1.0`30*^-20" in ep.to_source(ep.RationalFunction(["1e-20"], [1], digits=30), "mathematica")


def test_names_stay_text():
    r = ep.pade([1, sympy.Symbol("Run[\\input]")], (1, 0))
    for language in ("latex", "python", "c", "fortran", "mathematica"):
        with pytest.raises(ep.NotApplicableError, match="symbol"):
            ep.to_source(r, language)
    for name in ("f(); g", "p", "def", ""):
        with pytest.raises(ep.InputError, match="name"):
            ep.to_source(ep.pade([1], 0), "c", name=name)


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("c", ["int", "sin", "expf", "main", "I", "t"]),
        ("fortran", ["kind", "Sin", "REAL", "T", "P"]),
        ("python", ["lambda", "Fraction", "mpf"]),
        ("mathematica", ["Sin", "N", "Module", "my_f"]),
    ],
)
def test_a_name_of_the_language_is_refused(language, names):
    for name in names:
        with pytest.raises(ep.InputError, match="name"):
            ep.to_source(ep.pade([1], 0), language, name=name)
    with pytest.raises(ep.InputError, match="variable"):
        ep.to_source(ep.pade([1], 0), language, variable=names[0])


@pytest.mark.parametrize("variable", ["x", "y", "P", "a_variable_with_a_very_long_na"])
def test_the_variable_may_have_the_name_of_one_of_ours(variable, tmp_path):
    results = [
        KINDS[kind](digits=15) for kind in ("complex", "barycentric", "chebyshev", "fourier", "piecewise")
    ]
    expected = pytest.approx([r(0.25) for r in results], rel=1e-13)
    assert [python_function(r, variable=variable, name="my_f")(0.25) for r in results] == expected
    assert compiled_values(results, "fortran", [0.25], tmp_path, variable=variable) == expected


def test_exports_keep_t_unless_they_are_given_a_name():
    r = ep.pade("exp(x)", 1)
    assert "def r(t)" in ep.to_source(r, "python")
    assert ep.to_source(r, "latex") == "\\frac{1 + \\frac{1}{2} t}{1 - \\frac{1}{2} t}\n"
    assert ep.to_source(r, "latex", variable="s") == "\\frac{1 + \\frac{1}{2} s}{1 - \\frac{1}{2} s}\n"


def test_parameters_are_not_taken_for_mathematicas_own_names():
    e, i, p = sympy.symbols("E I p")
    code = ep.to_source(ep.pade([e, i * sympy.E, p * sympy.I], (2, 0)), "mathematica")
    assert "The parameter E is called myE." in code and "Module[{p0, q}" in code
    found = parse_mathematica(re.search(r"p0 = (.*);", code)[1]).subs(sympy.Symbol("E"), sympy.E)
    my_e, my_i, t = sympy.symbols("myE myI t")
    assert sympy.expand(found - (my_e + my_i * sympy.E * t + p * sympy.I * t**2)) == 0
    with pytest.raises(ep.NotApplicableError, match="variable="):
        ep.to_source(ep.pade([1, t], (1, 0)), "mathematica")


def test_numbers_longer_than_python_prints():
    r = ep.pade("exp(t)/3", 1, digits=5000)
    with mpmath.workdps(5010):
        assert abs(python_function(r)(mpmath.mpf(1)) - 1) < mpmath.mpf(10) ** -4999
    assert "0." + "3" * 5000 in ep.to_source(r, "mathematica")
    long = sympy.Integer(10**5000 + 1)
    digits = "1" + "0" * 4999 + "1"
    assert digits in ep.to_source(ep.pade([1, long * sympy.sqrt(2) + 1 / long], (1, 0)), "mathematica")
    assert digits in ep.to_source(ep.pade([1, long * sympy.Symbol("a")], (1, 0)), "mathematica")


def test_the_command_prints_the_function_alone(capsys):
    line = ["fit", "exp(t)", "--form", "pade", "--degree", "1", "--backend", "exact", "--format"]
    assert main([*line, "latex"]) == 0
    assert capsys.readouterr().out == "\\frac{1 + \\frac{1}{2} t}{1 - \\frac{1}{2} t}\n"
    assert main([*line, "cobol"]) == 2 and "fortran" in capsys.readouterr().err

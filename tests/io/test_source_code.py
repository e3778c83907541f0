import re
import shutil
import subprocess
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from result_cases import KINDS
from support import assert_close
from sympy.parsing.mathematica import parse_mathematica

import exactpade as ep
from exactpade.cli import main

FLOATS = [-0.3, 0.25, 1.0, 3.0, 3.5]


def python_function(r, **options):
    names = {}
    exec(ep.to_source(r, "python", **options), names)
    return names[options.get("name", "r")]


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


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
@pytest.mark.parametrize("options", [{"backend": "exact"}, {"backend": "float64"}, {"digits": 30}], ids=str)
def test_c_output_compiles_and_runs(options, tmp_path):
    results = [make(**options) for make in KINDS.values()]
    calls = [f"f{at}({t})" for at in range(len(results)) for t in FLOATS[:2]]
    prints = "".join(f'printf("%.17g%+.17gj\\n", creal({call}), cimag({call}));\n' for call in calls)
    functions = "".join(ep.to_source(r, "c", name=f"f{at}") for at, r in enumerate(results))
    source = f"{functions}#include <complex.h>\n#include <stdio.h>\nint main(void) {{\n{prints}return 0; }}\n"
    (tmp_path / "r.c").write_text(source)
    subprocess.run(
        ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "r.c", "-o", "r", "-lm"], cwd=tmp_path, check=True
    )
    printed = subprocess.run([tmp_path / "r"], capture_output=True, text=True, check=True).stdout
    assert list(map(complex, printed.split())) == pytest.approx(
        [r(t) for r in results for t in FLOATS[:2]], rel=1e-11
    )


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


def test_the_command_prints_the_function_alone(capsys):
    line = ["fit", "exp(t)", "--form", "pade", "--degree", "1", "--backend", "exact", "--format"]
    assert main([*line, "latex"]) == 0
    assert capsys.readouterr().out == "\\frac{1 + \\frac{1}{2} t}{1 - \\frac{1}{2} t}\n"
    assert main([*line, "cobol"]) == 2 and "fortran" in capsys.readouterr().err

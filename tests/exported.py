"""Runs exported code, in Python or through a compiler."""

import shutil
import subprocess

import pytest

import exactpade as ep

FLAGS = {
    "c": ["-std=c99", "-Wall", "-Wextra", "-Werror"],
    "fortran": ["-std=f95", "-Wall", "-Wno-unused-dummy-argument", "-Werror"],
}


def python_function(r, **options):
    names = {}
    exec(ep.to_source(r, "python", **options), names)
    return names[options.get("name", "r")]


def compiler(language):
    return shutil.which({"c": "cc", "fortran": "gfortran"}[language]) or pytest.skip(
        f"no {language} compiler"
    )


def compiled_values(results, language, points, folder, **options):
    """The value of each result at each real point."""
    codes = [ep.to_source(r, language, name=f"f{at}", **options) for at, r in enumerate(results)]
    source = folder / ("r.c" if language == "c" else "r.f90")
    source.write_text((_c_program if language == "c" else _fortran_program)(codes, points))
    subprocess.run([compiler(language), *FLAGS[language], source, "-o", "r", "-lm"], cwd=folder, check=True)
    printed = subprocess.run([folder / "r"], capture_output=True, text=True, check=True).stdout
    return [complex(*map(float, line.split())) for line in printed.splitlines()]


def _c_program(codes, points):
    calls = [f"f{at}({t!r})" for at in range(len(codes)) for t in points]
    prints = "".join(f'printf("%.17g %.17g\\n", creal({call}), cimag({call}));\n' for call in calls)
    return (
        f"{''.join(codes)}#include <complex.h>\n#include <stdio.h>\nint main(void) {{\n{prints}return 0; }}\n"
    )


def _fortran_program(codes, points):
    prints = ""
    for at, code in enumerate(codes):
        is_complex = "complex(kind(1d0)), intent(in)" in code
        for t in points:
            literal = f"{t:.17e}".replace("e", "d")
            argument = f"({literal}, 0d0)" if is_complex else literal
            prints += f"print '(2es27.17e3)', f{at}({argument}) + (0d0, 0d0)\n"
    return f"module m\ncontains\n{''.join(codes)}end module\nprogram main\nuse m\n{prints}end program\n"

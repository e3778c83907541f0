"""Each form as a run of assignments, written once for all languages."""

from __future__ import annotations

import keyword
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpz

from ...backends import Float64, values
from ...backends.linear import Array
from ...backends.precision import flint_precision
from ...errors import AccuracyWarning, InputError, excerpt, warn
from ...forms.barycentric import Barycentric
from ...forms.chebyshev import ChebyshevQuotient
from ...forms.form import Form
from ...forms.fourier import RealPart
from ...forms.quotient import Quotient
from ...formulas.evaluation import constant
from ...results.fourier import FourierFunction
from ...results.internals import engine_of, form_of, recipe_of
from ...results.piecewise.function import PiecewiseFunction
from ...results.rational import RationalFunction
from .languages import VARIABLES, C, Fortran, Language, Mathematica, Python, Routine, check_symbols

LANGUAGES = ("latex", "python", "c", "fortran", "mathematica")
_LINE_WIDTH = 90
_LARGEST_INTEGER_BITS = 500  # whole coefficients must leave Horner's rule room in floats
_FEW_DIGITS = 10
_TAKEN_NAMES = (*VARIABLES, "i", "exp", "cexp", "creal", "real", "mpf", "workdps", "fraction", "double")


def to_source(r: Any, language: str, *, name: str = "r") -> str:
    """The function as text to paste: a formula in "latex", or a function of t called `name`.

    A quotient is in Horner form, a Chebyshev one uses Clenshaw's recurrence, and a barycentric one keeps its
    nodes and weights. "c" and "fortran" are in double precision. "python" and "mathematica" keep rational
    coefficients exact, and all the digits of precise ones.

    Examples
    --------
    >>> import exactpade as ep
    >>> print(to_source(ep.pade("exp(t)", 2), "python"))
    # A rational function of degree (2, 2), from exactpade (exact).
    <BLANKLINE>
    def r(t):
        p = 12 + t*(6 + t*1)
        q = 12 + t*(-6 + t*1)
        return p/q
    <BLANKLINE>
    """
    if not isinstance(r, RationalFunction | FourierFunction | PiecewiseFunction):
        raise InputError(f"r must be a function that exactpade built, not {excerpt(repr(r))}")
    chosen = check_request(language)
    pieces: Sequence[Any] = r.pieces if isinstance(r, PiecewiseFunction) else [r]
    if chosen == "latex":
        for piece in pieces:
            for x in (*piece.numerator, *piece.denominator, getattr(piece, "center", 0)):
                check_symbols(x, r"\w+", ("t",))
        return r._repr_latex_().strip("$").removeprefix("\\displaystyle ") + "\n"
    if (
        not re.fullmatch("[A-Za-z][A-Za-z0-9]{0,29}", str(name))
        or keyword.iskeyword(name)
        or name.lower() in _TAKEN_NAMES
    ):
        raise InputError(
            f"name must be letters and digits that the code does not use already, not {excerpt(str(name))}"
        )
    engine, forms = engine_of(pieces[0]), [form_of(piece) for piece in pieces]
    backend, piecewise = forms[0].backend, isinstance(r, PiecewiseFunction)
    with backend.context():
        breaks = [backend.portable(constant(x, backend)) for x in getattr(r, "_breaks", ())]
        numbers = [backend.portable(x) for form in forms for array in form.arrays().values() for x in array]
    rational = {*map(type, numbers + breaks)} == {fmpq} and not isinstance(r, FourierFunction)
    writers: dict[str, Any] = {"c": C, "fortran": Fortran, "mathematica": Mathematica}
    writer = Python(engine.digits, rational) if chosen == "python" else writers[chosen](engine.digits)
    names = [f"{name}Piece{at}" for at in range(len(forms))] if piecewise else [name]
    routines = [_Writing(writer, form, own).routine() for form, own in zip(forms, names, strict=True)]
    if piecewise:
        routines = _joined(writer, routines, breaks, name)
    kind = "piecewise rational" if piecewise else "rational"
    remarks = [f"A {kind} function of degree {r.degree}, from exactpade ({_plain(engine.name)})."]
    if writer.rounds_to_double and (digits := min(map(_digits_in_doubles, pieces))) < _FEW_DIGITS:
        remarks.append(f"In double precision it keeps only about {digits} digits near its nodes.")
        warn(
            f"in double precision this code keeps only about {digits} digits near the nodes", AccuracyWarning
        )
    return writer.program(routines, remarks)


def check_request(language: Any, **names: str) -> str:
    if not isinstance(language, str) or language.lower() not in LANGUAGES:
        raise InputError(f"the format must be one of {', '.join(LANGUAGES)}, not {excerpt(str(language))}")
    return language.lower()


def _plain(text: str) -> str:
    """A custom backend's name must not end the comment that it is in."""
    return re.sub(r"[^\w:= ]", "", text, flags=re.ASCII)


def _joined(writer: Language, routines: list[Routine], breaks: list[Any], name: str) -> list[Routine]:
    is_complex = any(routine.is_complex for routine in routines)
    calls = [writer.call.format(routine.name) for routine in routines]
    cases = list(zip(map(writer.number, breaks), calls, strict=False))
    whole = Routine(name, [], calls[-1], cases)
    return [replace(routine, is_complex=is_complex, real_argument=True) for routine in (*routines, whole)]


def _digits_in_doubles(r: Any) -> int:
    """How far the form in floats agrees with the function, halfway between the nodes."""
    form, floats, nodes = form_of(r), Float64(), recipe_of(r).nodes()
    if form.backend.dtype is not object or len(nodes) < 2 or isinstance(form, RealPart):
        return _FEW_DIGITS
    with floats.context():
        points = np.sort(nodes.take(range(0, len(nodes), len(nodes) // 50 + 1)).elements(floats))
        points = (points[1:] + points[:-1]) / 2
        found, wanted = (
            form.converted(floats).formula(points),
            engine_of(r).values(replace(nodes, items=points)),
        )
        sizes = np.abs(wanted) + np.median(np.abs(wanted))
        errors = np.nan_to_num(np.abs(found - wanted) / sizes, nan=1)[np.isfinite(sizes) & (sizes > 0)]
    return max(math.floor(-math.log10(errors.max(initial=1e-16))), 0)


def _sum(first: str, *others: str) -> str:
    return " + ".join([first, *others]).replace("+ -", "- ")


def _factor(text: str) -> str:
    return f"({text})" if " " in text or re.fullmatch(r"-.*|\d+/\d+", text) else text


class _Writing:
    def __init__(self, language: Language, form: Form, name: str) -> None:
        self.language, self.form, self.backend = language, form, form.backend
        self.found = Routine(name)

    def routine(self) -> Routine:
        form: Any = self.form
        forms: dict[type, Any] = {
            Quotient: self._quotient,
            Barycentric: self._barycentric,
            ChebyshevQuotient: self._chebyshev,
            RealPart: self._fourier,
        }
        with self.backend.context():
            self.found.is_complex = not all(map(self._is_real, form.arrays().values()))
            self.found.result = forms[type(form)](form)
        return self.found

    def _is_real(self, array: Array) -> bool:
        return isinstance(self.language, Python | Mathematica) or self.backend.is_real(array)

    def _text(self, element: Any) -> str:
        return self.language.number(self.backend.portable(element)).replace("+ -", "- ")

    def _set(self, variable: str, value: str) -> str:
        self.found.steps.append((variable, value))
        return variable

    def _offset(self, point: Any) -> str:
        return "t" if self.backend.is_literal_zero(point) else _sum("t", self._text(-point))

    def _horner(self, variable: str, coefficients: Array, x: str) -> None:
        value = self._text(coefficients[-1])
        for text in map(self._text, coefficients[-2::-1]):
            if len(value) + len(text) > _LINE_WIDTH:
                value = self._set(variable, value)
            value = f"{text} + {x}*{_factor(value)}"
        self._set(variable, value)

    def _whole(self, *arrays: Array) -> Sequence[Array]:
        """Rationals over their common denominator: Python's integers are exact, and suit arrays too."""
        if not (isinstance(self.language, Python) and self.language.rational):
            return arrays
        rationals = [self.backend.portable(x) for array in arrays for x in array]
        common = fmpz(1)
        for x in rationals:
            common = common.lcm(x.q)
        small = max((x * common).height_bits() for x in rationals) < _LARGEST_INTEGER_BITS
        return [array * int(common) for array in arrays] if small else arrays

    def _ratio(self, form: Form, x: str) -> str:
        for variable, coefficients in zip("pq", self._whole(*form.coefficients()), strict=True):
            self._horner(variable, coefficients, x)
        return "p/q"

    def _quotient(self, form: Quotient) -> str:
        x = self._offset(form.center[0])
        return self._ratio(form, x if x == "t" or form.degree == (0, 0) else self._set("x", x))

    def _fourier(self, form: RealPart) -> str:
        self.found.is_complex = self.found.real_argument = self.found.real_result = True
        return self.language.real_part.format(self._ratio(form, self._set("x", self.language.on_circle)))

    def _chebyshev(self, form: ChebyshevQuotient) -> str:
        radius = self._text((form.interval[1] - form.interval[0]) / 2)
        self._set("x", f"{_factor(self._offset(form.center[0]))}/{_factor(radius)}")
        for variable, coefficients in zip("pq", self._whole(*form.coefficients()), strict=True):
            newer, older = self._set("u0", "0"), self._set("u1", "0")
            for c in coefficients[:0:-1]:
                newer, older = self._set(older, f"{self._text(c)} + 2*x*{newer} - {older}"), newer
            self._set(variable, f"{self._text(coefficients[0])} + x*{newer} - {older}")
        return "p/q"

    def _barycentric(self, form: Barycentric) -> str:
        """Both sums times the product of the distances, so that a node needs no test."""
        nodes, rows = form._support
        scale = (
            _capacity_scale(list(map(self.backend.portable, nodes)))
            if self.language.rounds_to_double
            else None
        )
        for variable, start in zip("pqv", "001", strict=True):
            self._set(variable, start)
        for node, *terms in zip(nodes, *self._whole(*rows), strict=True):
            self._set(
                "x",
                f"({self._offset(node)})*{self.language.number(arb(scale))}" if scale else self._offset(node),
            )
            if form.power == 2:
                self._set("x", "x*x")
            for variable, term in zip("pq", terms, strict=True):
                self._set(variable, _sum(f"{variable}*x", f"{self._text(term)}*v"))
            self._set("v", "v*x")
        if form._factor is None:
            return "p/q"
        self._set("v", "p/q")
        return f"v*{self._quotient(form._factor)}"


def _capacity_scale(nodes: list[Any]) -> float | None:
    """A factor, if one is needed, that keeps the product of the distances within the range of doubles."""
    with flint_precision(128):
        balls = list(map(values.to_ball, nodes))
        point = balls[len(balls) // 2]
        mean = sum(values.log2_size(x - point) for x in balls if not (x - point).contains(0)) / len(balls)
    return None if abs(mean) * len(nodes) < 200 else float(2**-mean)

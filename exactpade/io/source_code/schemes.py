"""How each form is evaluated, written once for all languages."""

from __future__ import annotations

from typing import Any

from flint import arb, fmpz

from ...backends import values
from ...backends.linear import Array
from ...backends.precision import flint_precision
from ...forms.barycentric import Barycentric
from ...forms.chebyshev import ChebyshevQuotient
from ...forms.form import Form
from ...forms.fourier import RealPart
from ...forms.quotient import Quotient
from .routine import DOUBLE, ON_CIRCLE, Precision, Routine, T, Term, number

_LARGEST_INTEGER_BITS = 500  # whole coefficients must leave Horner's rule room in floats
#: A running product is scaled back to 1 when it drifts so many bits away, to stay in the range of doubles.
LARGEST_DRIFT_BITS = 200
_NODE_BITS = 128


def from_form(form: Form, precision: Precision, whole_numbers: bool = False) -> Routine:
    """The form's own scheme. With `whole_numbers`, rationals are put over their common denominator."""
    writer = _FormWriter(form, Routine(precision), whole_numbers)
    with form.backend.context():
        writer.routine.result = writer.value()
    return writer.routine


class _FormWriter:
    def __init__(self, form: Form, routine: Routine, whole_numbers: bool) -> None:
        self.form, self.backend, self.routine, self.whole_numbers = form, form.backend, routine, whole_numbers

    def value(self) -> Term:
        match self.form:
            case Barycentric():
                self.routine.scheme = "the barycentric formula"
                return self._barycentric(self.form)
            case ChebyshevQuotient():
                self.routine.scheme = "Clenshaw's recurrence"
                return self._clenshaw(self.form)
        self.routine.scheme = "Horner's rule"
        if isinstance(self.form, RealPart):
            return Term("real part", (self._horner(self.form, self.routine.let("x", ON_CIRCLE)),))
        return self._quotient(self.form.quotient())

    def _number(self, element: Any) -> Term:
        return number(self.backend.portable(element))

    def _offset(self, point: Any) -> Term:
        return T if self.backend.is_literal_zero(point) else T + self._number(-point)

    def _numbers(self, *arrays: Array) -> list[list[Term]]:
        """Arrays that may be scaled together. Python's integers are exact, and suit NumPy's arrays too."""
        if self.whole_numbers:
            rationals = [self.backend.portable(x) for array in arrays for x in array]
            common = fmpz(1)
            for x in rationals:
                common = common.lcm(x.q)
            if max((x * common).height_bits() for x in rationals) < _LARGEST_INTEGER_BITS:
                arrays = tuple(array * int(common) for array in arrays)
        return [list(map(self._number, array)) for array in arrays]

    def _quotient(self, form: Quotient) -> Term:
        x = self._offset(form.center[0])
        return self._horner(form, x if x is T or form.degree == (0, 0) else self.routine.let("x", x))

    def _horner(self, form: Form, x: Term) -> Term:
        sums = []
        for variable, coefficients in zip("pq", self._numbers(*form.coefficients()), strict=True):
            total = self.routine.let(variable, coefficients[-1])
            for c in coefficients[-2::-1]:
                self.routine.let(variable, c + x * total)
            sums.append(total)
        return sums[0] / sums[1]

    def _clenshaw(self, form: ChebyshevQuotient) -> Term:
        let, sums = self.routine.let, []
        x = let("x", self._offset(form.center[0]) / self._number((form.interval[1] - form.interval[0]) / 2))
        for variable, coefficients in zip("pq", self._numbers(*form.coefficients()), strict=True):
            newer, older = let("u0", number(0)), let("u1", number(0))
            for c in coefficients[:0:-1]:
                newer, older = let(older.args[0], c + number(2) * x * newer - older), newer
            sums.append(let(variable, coefficients[0] + x * newer - older))
        return sums[0] / sums[1]

    def _barycentric(self, form: Barycentric) -> Term:
        """Both sums times the product of the distances, so that a node needs no test."""
        let, (nodes, rows) = self.routine.let, form.support
        in_doubles = self.routine.precision == DOUBLE
        scale = _capacity_scale(list(map(self.backend.portable, nodes)), form.power) if in_doubles else None
        p, q, v = let("p", number(0)), let("q", number(0)), let("v", number(1))
        for node, top, bottom in zip(nodes, *self._numbers(*rows), strict=True):
            x = let("x", self._offset(node) * number(scale) if scale else self._offset(node))
            if form.power == 2:
                let("x", x * x)
            let("p", p * x + top * v)
            let("q", q * x + bottom * v)
            let("v", v * x)
        return p / q if form.factor is None else let("v", p / q) * self._quotient(form.factor)


def _capacity_scale(nodes: list[Any], power: int) -> Any:
    """A factor, if one is needed, that keeps the product of the distances within the range of doubles."""
    with flint_precision(_NODE_BITS):
        balls = list(map(values.to_ball, nodes))
        point = balls[len(balls) // 2]
        mean = sum(values.log2_size(x - point) for x in balls if not (x - point).contains(0)) / len(balls)
        return None if abs(mean) * len(nodes) * power < LARGEST_DRIFT_BITS else (2 ** arb(-mean)).mid()

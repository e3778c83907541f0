"""The ways to evaluate a rational function, each written once for all languages."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from flint import acb, arb, fmpz

from ...backends import values
from ...backends.linear import Array
from ...backends.precision import bits_for, flint_precision
from ...forms.barycentric import Barycentric
from ...forms.chebyshev import ChebyshevQuotient
from ...forms.form import Form
from ...forms.fourier import RealPart
from ...forms.quotient import Quotient
from ...formulas.numbers import to_expr
from ...results.fourier import FourierFunction
from ...results.internals import with_proven_digits
from .routine import DOUBLE, ON_CIRCLE, Precision, Routine, T, Term, as_double, number

_LARGEST_INTEGER_BITS = 500  # whole coefficients must leave Horner's rule room in floats
#: A running product is scaled back to 1 when it drifts so many bits away, to stay in the range of doubles.
_LARGEST_DRIFT_BITS = 200
_ROOT_DIGITS = 34  # those of two doubles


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
    with flint_precision(bits_for(_ROOT_DIGITS)):
        balls = list(map(values.to_ball, nodes))
        point = balls[len(balls) // 2]
        mean = sum(values.log2_size(x - point) for x in balls if not (x - point).contains(0)) / len(balls)
        return None if abs(mean) * len(nodes) * power < _LARGEST_DRIFT_BITS else (2 ** arb(-mean)).mid()


def from_roots(r: Any, inside: complex) -> list[Routine]:
    """A constant times the product of ``t − zero`` over ``t − pole``, in doubles.

    No factor cancels against another, so this keeps its digits whatever the coefficients do. In the second
    routine each root is a sum of two doubles, which keeps them next to a root too.

    `inside` is a point near those where the code will be used, and not a root.
    """
    is_periodic = isinstance(r, FourierFunction)
    function = with_proven_digits(r.analytic if is_periodic else r, _ROOT_DIGITS)
    point = to_expr(complex(inside)).value
    with flint_precision(2 * bits_for(_ROOT_DIGITS)):
        zeros, poles = (list(map(_ball, roots)) for roots in (function.zeros(), function.poles()))
        at, gain = values.to_ball(point), _ball(function(point))
        for root in zeros:
            gain /= at - root
        for root in poles:
            gain *= at - root
        is_real = abs(gain.imag) < abs(gain) / 10 ** (_ROOT_DIGITS // 2) and all(
            map(_in_pairs, (zeros, poles))
        )
        product = _Product(gain.real if is_real else gain, at, is_real, is_periodic)
        return [product.routine(zeros, poles, split) for split in (False, True)]


def _ball(x: Any) -> Any:
    return acb(values.to_ball(to_expr(x).value))


def _in_pairs(roots: list[Any]) -> bool:
    """Whether, as doubles, they are the roots of a real polynomial."""
    doubles = [complex(as_double(root)) for root in roots]
    return sorted((z.real, z.imag) for z in doubles) == sorted((z.real, -z.imag) for z in doubles)


class _Product:
    def __init__(self, gain: Any, at: Any, is_real: bool, is_periodic: bool) -> None:
        self.gain, self.at, self.is_real, self.is_periodic = gain, at, is_real, is_periodic

    def routine(self, zeros: Sequence[Any], poles: Sequence[Any], split: bool) -> Routine:
        """Zeros and poles take turns, from the smallest, so that the running product stays moderate."""
        routine = Routine(DOUBLE, "a product over its zeros and poles")
        x = routine.let("x", ON_CIRCLE) if self.is_periodic else T
        start, v = len(routine.steps), Term("name", ("v",))
        drift, shifted = 0.0, 0
        for zero, pole in zip_longest(self._factors(zeros), self._factors(poles)):
            value = v
            if zero is not None:
                value, drift = value * self._factor(routine, "p", x, zero, split), drift + self._bits(zero)
            if pole is not None:
                value, drift = value / self._factor(routine, "q", x, pole, split), drift - self._bits(pole)
            if abs(drift) > _LARGEST_DRIFT_BITS:
                value, shifted, drift = value * number(arb((1, -round(drift)))), shifted + round(drift), 0.0
            routine.let("v", value)
        routine.steps.insert(start, ("v", number(self.gain * arb((1, shifted)))))
        routine.result = Term("real part", (v,)) if self.is_periodic else v
        return routine

    def _is_pair(self, root: Any) -> bool:
        return self.is_real and isinstance(as_double(root), complex)

    def _factors(self, roots: Sequence[Any]) -> list[Any]:
        """In real code, the upper root of a conjugate pair stands for both."""
        kept = [root for root in roots if not (self._is_pair(root) and root.imag < 0)]
        return sorted(kept, key=lambda root: (self._is_pair(root), values.log2_size(root)))

    def _bits(self, root: Any) -> float:
        return values.log2_size(self.at - root) * (1 + self._is_pair(root))

    def _factor(self, routine: Routine, variable: str, x: Term, root: Any, split: bool) -> Term:
        """``x − root``, or for a pair ``(x − Re root)² + (Im root)²``."""
        place = root.real if self.is_real else root
        offset = x if place.is_zero() else x + number(-place)
        if split and (rest := as_double(place - acb(as_double(place)))):
            offset += number(-acb(rest))
        if not self._is_pair(root):
            return offset
        if offset is not x:
            offset = routine.let(variable, offset)
        return offset * offset + number(root.imag**2)

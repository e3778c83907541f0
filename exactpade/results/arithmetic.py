"""Sums, products, powers and derivatives of results."""

from __future__ import annotations

import numbers
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from flint import acb, arb, fmpq, fmpq_poly, fmpz

from ..backends import Backend, Exact, Float64, Multiprecision, values
from ..backends.linear import Array
from ..backends.precision import bits_for, digits_for, users_mpmath_bits
from ..engines import guarding
from ..engines.choice import DEFAULT_DIGITS
from ..engines.combination import Combination
from ..engines.engine import Engine
from ..engines.fixed import Fixed
from ..engines.floats import are_many_floats
from ..engines.proven import Proven
from ..engines.recipe import Facts, GivenCoefficients, Recipe, StoredForm
from ..engines.refinement import DerivedRecipe, Refiner, try_exactly
from ..errors import InputError, excerpt
from ..forms.barycentric import Barycentric
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..formulas import evaluation
from ..formulas.expressions import Expr, Origin, number
from ..formulas.numbers import Numbers
from ..formulas.scalars import Number, is_sympy, to_expr
from ..limits import MAX_DEGREE, check_count
from .base import BaseResult
from .equality import Compared, are_equal, is_difference_zero
from .report import Report

#: What the terms of a product of rounded polynomials may cancel by, in bits for each degree.
_LOSS_PER_DEGREE = 3
#: A root of higher multiplicity brings no further guard digits, which would make every value slow.
_MOST_GUARDED_MULTIPLICITY = 64
#: At fewer floats, or if its degree would be higher, a derivative is found point by point.
_FEWEST_POINTS, _HIGHEST_DEGREE_FORMED = 500, 200
ROUNDED_NOTE = "this is made from rounded results, so it has their errors, which `digits` does not count"

#: An arithmetic, or a number of digits to prove.
Arithmetic = Backend | int


class WithArithmetic(BaseResult):
    """The operators of a rational function."""

    #: So that a NumPy number leaves ``number * r`` to us.
    __array_ufunc__ = None

    @property
    @abstractmethod
    def _quotient(self) -> Engine:
        """The engine of the function in powers of ``t − center``."""

    @staticmethod
    @abstractmethod
    def _made(engine: Engine, report: Report) -> Any:
        """The result that users get."""

    def _operand(self) -> Operand:
        return Operand.of_function(self._engine, self._as_quotient(), self.report._recipe)

    def _as_quotient(self) -> Engine:
        return self._engine if isinstance(self._engine.form, Quotient) else self._quotient

    def _made_from(self, operand: Operand) -> Any:
        return self._made(*operand.realised())

    def _differentiated(self, order: int) -> Any:
        top, bottom = map(len, self._as_quotient().form.coefficients())
        check_count((order + 1) * (bottom - 1), "the degree of the derivative", 0, 2 * MAX_DEGREE)
        steps = order if bottom > 1 else min(order, top)  # a polynomial soon becomes 0
        return self._made_from(self._operand().then("derivative", steps))

    def _is_zero(self) -> bool:
        form = self._as_quotient().form
        backend, top = form.backend, form.coefficients()[0]
        with backend.context():
            return bool(backend.vanishes(top, lambda: backend.zeros(len(top))).all())

    def _with(self, operation: str, other: Any, *, reflected: bool = False) -> Any:
        if isinstance(other, WithArithmetic):
            operand, is_zero = other._operand(), other._is_zero
        elif (tree := _number(other)) is not None:
            variable = self.report._recipe.variable_name
            if is_sympy(other) and variable in map(str, other.free_symbols):
                raise InputError(f"{variable} is the function's own variable; use r({variable}) with SymPy")
            operand, is_zero = Operand.of_number(tree), lambda: bool(evaluation.is_zero(tree))
        else:
            return NotImplemented
        if operation == "/" and (self._is_zero if reflected else is_zero)():
            raise DivisionError("division by zero")
        return self._made_from(self._operand().joined(operation, operand, reflected=reflected))

    def __add__(self, other: Any) -> Any:
        return self._with("+", other)

    def __sub__(self, other: Any) -> Any:
        return self._with("-", other)

    def __rsub__(self, other: Any) -> Any:
        return self._with("-", other, reflected=True)

    def __mul__(self, other: Any) -> Any:
        return self._with("*", other)

    def __truediv__(self, other: Any) -> Any:
        return self._with("/", other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._with("/", other, reflected=True)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if (tree := _number(exponent)) is None:
            return NotImplemented
        if not isinstance(whole := tree.rational, fmpq) or whole.q != 1:
            raise InputError(
                f"the power {excerpt(str(exponent))} is not an integer, so the result is not rational"
            )
        check_count(abs(int(whole.p)), "the exponent", 0, 2 * MAX_DEGREE)
        if whole < 0 and self._is_zero():
            raise DivisionError("the zero function has no negative powers")
        return self._made_from(self._operand().then("power", int(whole.p)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WithArithmetic):
            return are_equal(self._for_comparison, other._for_comparison)
        try:
            tree = None if isinstance(other, str) else _number(other)
        except InputError:  # such as a NaN
            return False
        if tree is None:
            return NotImplemented
        constant = Operand.of_number(tree).recipe.terms[0]
        return is_difference_zero(
            self._for_comparison, Compared(Proven(constant, DEFAULT_DIGITS), tree.origin)
        )

    def __hash__(self) -> int:
        return self._for_comparison.hash

    @cached_property
    def _for_comparison(self) -> Compared:
        """The outcome of arithmetic on rounded results is compared as it was before its own rounding."""
        engine, recipe = self._engine, self.report._recipe
        is_rounded_outcome = isinstance(recipe, Combination) and not engine.form.backend.certified
        return Compared(
            Proven(Refiner(recipe), DEFAULT_DIGITS) if is_rounded_outcome else engine, recipe.origin
        )


class DivisionError(InputError, ZeroDivisionError):
    """A function was divided by zero."""


def derivatives_at(engine: Engine, points: Numbers, order: int) -> Array:
    """At many floats it pays to form the derivative, whose values are proven for whole arrays at once."""
    if (
        are_many_floats(points, _FEWEST_POINTS)
        and (order + 1) * (engine.form.size + 1) <= _HIGHEST_DEGREE_FORMED
        and not engine.refiner.recipe.origin & (Origin.BALL | Origin.PARAMETER)
    ):
        derivative = Combination((engine.refiner,)).then("derivative", order)
        return Proven(Refiner(derivative), DEFAULT_DIGITS).values(points)
    return engine.at_points(lambda form, where: [form.derivative(x, order) for x in where], points)


def _number(x: Any) -> Expr | None:
    """None for what is no kind of number, so that Python can ask the other operand."""
    is_number = isinstance(x, numbers.Number | str | arb | acb | fmpq | fmpz | Number) or is_sympy(x)
    return to_expr(x) if is_number or hasattr(x, "_mpf_") or hasattr(x, "_mpc_") else None


@dataclass(frozen=True)
class Operand:
    recipe: Combination
    arithmetic: Arithmetic
    #: By how much its terms cancel beyond those of the form that it came from.
    loss: int = 0
    #: A number has a say in the arithmetic only beside an exact function.
    is_number: bool = False

    @classmethod
    def of_function(cls, stored: Engine, quotient: Engine, recipe: Recipe) -> Operand:
        """From a result's engine, that in powers of ``t − center``, and the recipe in its report."""
        if not isinstance(recipe, Combination):
            term = stored.refiner if _is_only_rounded_again(stored.form, quotient.form) else quotient.refiner
            if recipe.origin & Origin.PARAMETER:
                term = Refiner(StoredForm(quotient.form, Origin.PARAMETER))
            recipe = Combination((term,), name=recipe.variable_name)
        arithmetic = quotient.backend if isinstance(quotient, Fixed) else quotient.digits or DEFAULT_DIGITS
        return cls(recipe, arithmetic, getattr(quotient.form.backend, "cancellation_bits", 0))

    @classmethod
    def of_number(cls, tree: Expr) -> Operand:
        given = GivenCoefficients(Numbers("the number", (tree,)), Numbers("1", (number(1),)), number(0))
        arithmetic: Arithmetic = Exact()
        if tree.origin & Origin.BALL:
            arithmetic = DEFAULT_DIGITS
        elif tree.origin & Origin.FLOAT:
            arithmetic = Float64()
        elif tree.origin & Origin.MPMATH:
            arithmetic = Multiprecision(digits_for(users_mpmath_bits()))
        return cls(Combination((Refiner(given),)), arithmetic, is_number=True)

    def then(self, operation: str, count: int) -> Operand:
        loss = self.loss * (abs(count) + (operation == "derivative"))
        return replace(self, recipe=self.recipe.then(operation, count), loss=loss)

    def joined(self, operation: str, other: Operand, *, reflected: bool = False) -> Operand:
        recipe = self.recipe.joined(operation, other.recipe, reflected=reflected)
        rivals = [self.arithmetic]
        if not other.is_number or _is_exact(self.arithmetic):
            rivals.append(other.arithmetic)
        return Operand(recipe, min(rivals, key=_strength), self.loss + other.loss)

    def realised(self) -> tuple[Engine, Report]:
        """The function and its report. In balls, a common factor is looked for only when that matters."""
        recipe, arithmetic, facts = self.recipe, self.arithmetic, Facts()
        if recipe.origin & Origin.PARAMETER and not _is_exact(arithmetic):
            raise InputError("arithmetic with free symbols needs exact results and exact numbers")
        engine: Engine
        if isinstance(arithmetic, int):
            engine = Proven(Refiner(recipe), arithmetic)
            engine.refiner.to(bits_for(arithmetic))  # so that a refusal comes now
        elif arithmetic.encloses:
            engine = Fixed.enclosing(Refiner(recipe), arithmetic)
        elif arithmetic.bits is None:
            with arithmetic.context():
                form = recipe.build(arithmetic).form.derived("reduced")
            engine, recipe = Fixed(form, arithmetic), _collapsed(recipe, form)
        else:
            engine, recipe = self._rounded(arithmetic)
            facts = Facts(notes=(ROUNDED_NOTE,))
        return engine, Report(recipe, engine, facts)

    def _rounded(self, backend: Backend) -> tuple[Engine, Combination]:
        """Rounded numbers are rational, so the result is found exactly. It keeps the digits that it needs."""
        recipe, bits = self.recipe, backend.bits or 0
        form = try_exactly(lambda exact: recipe.build(exact).form.derived("reduced"), False)
        if form is not None:
            form = replace(form, backend=Exact())
            # The terms of a product cancel by more than its factors' do, even if its coefficients are exact.
            is_no_larger = _length(form) <= max(_length(term.form_for(form.backend)) for term in recipe.terms)
            recipe = _collapsed(recipe, form)
            if is_no_larger and not self.loss and _holds_exactly(backend, form):
                return Fixed(form.converted(backend), backend), recipe
        else:
            form = Refiner(recipe).to(bits).with_zeros
        guarded = guarding.guarded(bits, self.loss + _LOSS_PER_DEGREE * max(form.degree))
        if form.backend.bits is not None:
            form = Refiner(DerivedRecipe(Refiner(recipe), "reduced")).to(guarded.bits).with_zeros
        else:  # a number may lie within one rounding of an m-fold root, where the terms cancel by m·bits
            needed = bits * (min(_highest_multiplicity(form), _MOST_GUARDED_MULTIPLICITY) + 1)
            guarded = replace(guarded, dps=max(guarded.dps, digits_for(needed + guarded.cancellation_bits)))
        return Fixed(form.converted(guarded), backend), recipe


def _is_only_rounded_again(stored: Form, in_powers: Any) -> bool:
    """Whether the way into powers rounded the numbers of a form, but left no coefficient out."""
    keeps_degree = not isinstance(stored, Barycentric) or in_powers.degree == stored.highest_degrees
    return keeps_degree and not stored.backend.certified


def _is_exact(arithmetic: Arithmetic) -> bool:
    return isinstance(arithmetic, Backend) and arithmetic.bits is None


def _strength(arithmetic: Arithmetic) -> tuple[int, int]:
    """A result is in the weaker arithmetic: rounded, then balls, then proven digits, then exact."""
    if isinstance(arithmetic, int):
        return 2, arithmetic
    if arithmetic.bits is None:
        return 3, 0
    return int(arithmetic.certified), arithmetic.bits


def _collapsed(recipe: Combination, exact: Form) -> Combination:
    """An exact result has no use for the way by which it came."""
    return Combination((Refiner(StoredForm(exact, recipe.origin & Origin.PARAMETER)),), name=recipe.name)


def _length(form: Form) -> int:
    return max(map(len, form.coefficients()))


def _highest_multiplicity(exact: Form) -> int:
    """Among the poles and zeros. For complex coefficients it may be twice too high."""
    found = 0
    for coefficients in exact.coefficients():
        pairs = [(*values.parts(x), 0) for x in coefficients]
        real, imaginary = (fmpq_poly([pair[part] for pair in pairs]) for part in (0, 1))
        polynomial = real if imaginary.is_zero() else real**2 + imaginary**2
        found = max([found, *(power for _, power in polynomial.factor_squarefree()[1])])
    return found


def _holds_exactly(backend: Backend, exact: Form) -> bool:
    rounded = exact.converted(backend)
    if not all(backend.finite(array).all() for array in rounded.arrays().values()):
        return False
    back = rounded.converted(exact.backend).arrays()
    return all(list(array) == list(back[name]) for name, array in exact.arrays().items())

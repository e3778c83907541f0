"""What `exactpade.fourier` gives users."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..aliases import NumberLike, PointsLike
from ..backends.formatting import Spec
from ..engines.engine import Engine
from ..engines.points import Points, elements_of, of_the_same_kind
from ..engines.recipe import Facts
from ..errors import InputError, LimitError
from ..formulas.numbers import Numbers
from ..formulas.real_line import check_real
from ..limits import MAX_DEGREE, MAX_TERMS, check_count
from .arithmetic import ROUNDED_NOTE
from .base import BaseResult
from .conversion import sympy_variable
from .display import name_text
from .rational import RationalFunction
from .report import Report
from .roots import Roots


@dataclass(frozen=True, eq=False, repr=False)
class FourierFunction(BaseResult):
    """An immutable function of period 2π: ``Re G(exp(iθ))``, where G is the rational function `analytic`."""

    _engine: Engine
    report: Report

    def __reduce__(self) -> tuple[Any, ...]:
        return FourierFunction, (self._engine, self.report)

    @cached_property
    def analytic(self) -> RationalFunction:
        """G, the interpolant of ``F(z) = Σ (cos[n] − i·sin[n])·z**n``."""
        found = RationalFunction._of(self._engine.derived("quotient"), self.report)
        vars(found)["_variable"] = "t"  # the user's name is that of the angle
        return found

    @cached_property
    def numerator(self) -> Any:
        """That of G, in ascending powers of z."""
        return self._engine.field("numerator")

    @cached_property
    def denominator(self) -> Any:
        """That of G, in ascending powers of z. The first coefficient is 1."""
        return self._engine.field("denominator")

    @property
    def degree(self) -> tuple[int, int]:
        """That of G."""
        return self._engine.form.quotient().degree

    def __call__(self, theta: PointsLike) -> Any:
        """The value at an angle, or at each entry of an array. Floats give floats; a pole gives infinity."""
        if self._is_variable(theta):
            return self.to_sympy(theta)
        points = Points.of(theta, "theta")
        return _arranged(points, self._engine.values(points.finite))

    def conjugate(self, theta: PointsLike) -> Any:
        """``Im G(exp(iθ))``, which approximates the conjugate function."""
        points = Points.of(theta, "theta")
        return _arranged(points, self._imaginary_part.values(points.finite))

    @cached_property
    def _imaginary_part(self) -> Engine:
        return self._engine.derived("imaginary_part")

    def derivative(self, theta: PointsLike | None = None, n: int = 1) -> Any:
        """The `n`-th derivative in the angle, at `theta`. Without `theta`, it is a function."""
        order = check_count(n, "n", 0, MAX_TERMS)
        if theta is None:
            return self._differentiated(order) if order else self
        if self._is_variable(theta):
            return self.derivative(n=order)(theta)
        points = Points.of(theta, "theta")
        found = self._engine.at_points(
            lambda form, at: [form.derivative(x, order) for x in at], points.finite
        )
        return _arranged(points, found)

    def _differentiated(self, order: int) -> FourierFunction:
        if self.degree[1] << order > 2 * MAX_DEGREE:  # each step squares the denominator
            raise LimitError(f"the degree of the result is beyond the limit of {2 * MAX_DEGREE}")
        engine = self._engine
        for _ in range(order):
            engine = engine.derived("differentiated")
        facts = Facts(notes=() if engine.form.backend.certified else (ROUNDED_NOTE,))
        return FourierFunction(engine, Report(engine.refiner.recipe, engine, facts))

    def integral(self, a: NumberLike, b: NumberLike) -> Any:
        """The integral between two real angles, over any number of periods."""
        given = [Points.of(a, "a"), Points.of(b, "b")]
        if any(end.shape or end.special for end in given):
            raise InputError("a and b must each be one finite number")
        ends = check_real(Numbers("(a, b)", tuple(end.finite[0] for end in given)))
        return self._engine.at_points(
            lambda form, _: [form.integral(*elements_of(ends, form.backend))], of_the_same_kind(given)
        )[0]

    @property
    def _roots(self) -> Roots:
        return Roots(self._engine, self._engine, self.report._recipe)

    def poles(self) -> Any:
        """The poles in the complex θ-plane with real part in (−π, π], repeated by multiplicity.

        Their real parts locate the jumps and kinks of f.
        """
        return self._roots.of("denominator")

    def zeros(self) -> Any:
        """The zeros, like `poles`."""
        return self._roots.of("numerator")

    def to_sympy(self, symbol: Any = None) -> Any:
        """A quotient of real trigonometric polynomials in `symbol`, by default ``Symbol("t")``."""
        import sympy

        angle = sympy_variable(symbol)
        z = sympy.Dummy()
        top, bottom = (
            sympy.Poly(part, z).all_coeffs()[::-1] for part in self.analytic.to_sympy(z).as_numer_denom()
        )

        def times_conjugate_of_bottom(coefficients: list[Any]) -> Any:
            modes: dict[int, Any] = {}
            for m, a in enumerate(coefficients):
                for n, b in enumerate(bottom):
                    modes[m - n] = modes.get(m - n, 0) + sympy.expand(a * sympy.conjugate(b))
            return sympy.Add(
                *(
                    sympy.re(c) * sympy.cos(n * angle) - sympy.im(c) * sympy.sin(n * angle)
                    for n, c in modes.items()
                )
            )

        return sympy.factor_terms(times_conjugate_of_bottom(top) / times_conjugate_of_bottom(bottom))

    def __eq__(self, other: object) -> bool:
        """Whether both have the same G."""
        return self.analytic == other.analytic if isinstance(other, FourierFunction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.analytic)

    def _formula(self, latex: bool, variable: str, spec: Spec | None = None) -> str:
        """`variable` is the angle's name. The letter t is taken by G's variable, so it stands for theta."""
        angle = name_text("theta" if variable == "t" else variable, latex=latex)
        inner = self.analytic._formula(latex, "t", spec)
        if latex:
            exponent = "i" + " " * (not angle.startswith("\\")) + angle
            return rf"\operatorname{{Re}}\left[{inner}\right]_{{t = e^{{{exponent}}}}}"
        return f"Re[{inner}] at t = exp(i*{angle})"

    def __repr__(self) -> str:
        return f"<FourierFunction of degree {self.degree}, {self._engine.name}>"


def _arranged(points: Points, found: Any) -> Any:
    """A periodic function has no limit at infinity."""
    return points.arrange(found, dict.fromkeys(points.special.values(), np.nan))

"""What rational and Fourier results have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from ..backends.formatting import Spec
from ..engines.engine import Engine
from ..formulas.expressions import Origin
from ..formulas.scalars import is_sympy
from .report import Report


class BaseResult(ABC):
    """A function, with the report of its fit."""

    _engine: Engine
    #: The record of the fit.
    report: Report

    def _is_variable(self, point: Any) -> bool:
        """Whether a point asks for an expression. With parameters, a symbol is a number like any other."""
        is_symbolic = is_sympy(point) and bool(point.free_symbols)
        return is_symbolic and not self.report._recipe.origin & Origin.PARAMETER

    # Conditioning

    def condition(self, *, scaling: str = "none") -> Any:
        """The 2-norm condition number of the fit's system: its largest singular value over its smallest.

        The matrix is that of the paper's unknowns, without the column of ``b_0 = 1`` or ``w_0 = 1``, and of
        the true data, so the number is the same on every backend. It has ten correct digits, and is infinite
        only if the system is proven singular. It is a float, or an `mpmath.mpf` beyond the range of floats.

        Parameters
        ----------
        scaling
            "none"; "rows" or "columns", to give each a 2-norm of 1 first; or "equilibrated", for the rows and
            then the columns.

        Examples
        --------
        >>> import exactpade as ep
        >>> round(ep.rational("log(1+t)/t", ["-0.9", "-0.1"]).condition(), 1)
        32492.7
        """
        return self.report._recipe.conditioning().condition(scaling)

    def singular_values(self, *, scaling: str = "none") -> tuple[Any, ...]:
        """Those of the matrix that `condition` describes, descending. The smallest are as accurate as any."""
        return self.report._recipe.conditioning().singular_values(scaling)

    # Text

    @cached_property
    def _variable(self) -> str:
        return self.report._recipe.variable_name

    @abstractmethod
    def _formula(self, latex: bool, variable: str, spec: Spec | None = None) -> str:
        """The function as text or as LaTeX, with its numbers in the format `spec`."""

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """A precision and a type, as in ``.5g``, apply to each coefficient, and a width to the whole."""
        parsed = Spec.of(spec.removesuffix("s"))
        return parsed.padded(self._formula(False, self._variable, parsed), usual="<")

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._formula(True, self._variable)}$"

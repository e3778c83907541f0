"""What a theorem says of a function, and balls could never prove."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..backends import Backend
from ..backends.linear import Array


@dataclass(frozen=True)
class Structure:
    """Each field's default claims nothing."""

    #: Whether the numerator and the denominator are each even or odd in ``t − center``.
    symmetric: bool = False
    #: By how much the denominator's degree falls short of what the nodes of a barycentric form allow.
    lost_degree: int = 0
    #: How many of the poles repeat another one: 2 for a triple pole, or for two double ones.
    repeated_poles: int = 0
    #: The function as an exact `Quotient` in lowest terms, if a barycentric form is known to equal one.
    quotient: Any = None

    def with_symmetry(self, backend: Backend, polynomial: Array) -> Array:
        """A polynomial in balls, with an exact 0 for each coefficient that the symmetry rules out."""
        if not (self.symmetric and backend.encloses):
            return polynomial
        parities = {power % 2 for power, c in enumerate(polynomial) if not backend.enclose(c).contains(0)}
        if len(parities) != 1:
            return polynomial
        polynomial = polynomial.copy()
        polynomial[1 - parities.pop() :: 2] = backend.convert(0)
        return polynomial

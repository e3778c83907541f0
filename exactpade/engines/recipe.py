"""A recipe builds a form in any arithmetic, so that a result can be made again with more digits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from ..backends import Backend, special, values
from ..backends.linear import Array
from ..errors import ExactPadeError, NotApplicableError
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..forms.structure import Structure
from ..formulas import evaluation
from ..formulas.expressions import Expr
from ..formulas.numbers import Numbers
from ..formulas.scalars import blaming


class RouteError(NotApplicableError):
    """The `method` asked for does not apply to this problem."""


@dataclass(frozen=True)
class Facts:
    """What a construction found out, in plain Python values."""

    rank: int | None = None
    order: int | None = None
    #: Positions, among the problem's nodes, of those that are missed.
    missed: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    #: The ways in which the result falls short of what was asked for; each becomes a warning.
    shortfalls: tuple[str, ...] = ()
    #: Whether the arithmetic left a question open, such as whether the denominator vanishes at a node.
    undecided: bool = False
    #: In a rounded arithmetic: whether the system was taken as singular, and a cautious count of digits.
    singular: bool = False
    safe_digits: float | None = None
    #: The order reached at each further point of the problem that has a series, infinity among them.
    orders: tuple[int, ...] = ()


@dataclass(frozen=True)
class BuiltForm:
    form: Form
    facts: Facts = field(default_factory=Facts)


class Recipe(ABC):
    """Recipes are immutable and picklable."""

    #: What to suggest when no precision is enough.
    advice = ""

    @abstractmethod
    def build(self, backend: Backend) -> BuiltForm:
        """Call it inside the backend's context. It gives no warning: the facts carry them."""

    def build_quickly(self, backend: Backend) -> BuiltForm:
        """By a route that may need more precision, for `digits=`, which raises it at will."""
        return self.build(backend)

    @property
    def origin(self) -> int:
        """The `Origin` flags of the data."""
        return 0

    @property
    def reduces(self) -> bool:
        """Whether `build` gives lowest terms wherever the arithmetic can tell."""
        return False

    @property
    def size(self) -> int:
        """The number of unknowns, which foretells the loss of digits."""
        return 0

    @property
    def equations(self) -> int:
        return self.size

    def held_entries(self, *, quickly: bool) -> int:
        """How many numbers `build`, or `build_quickly`, holds at once for its equations."""
        return self.equations * self.size

    @property
    def structure(self) -> Structure:
        """What is known beforehand of the function that `build` gives in balls."""
        return Structure()

    @property
    def parents(self) -> tuple[Any, ...]:
        """The refiners of the functions from which this one is made."""
        return ()

    @property
    def variable_name(self) -> str:
        """What the user called the variable."""
        return str(getattr(getattr(self, "problem", None), "variable_name", "t"))

    def later_notes(self, form: Form) -> tuple[str, ...]:
        """Notes for the report that cost too much to find before they are read."""
        return ()

    def trees(self) -> Iterator[Expr]:
        """Everything that the user wrote."""
        return iter(())

    @cached_property
    def scale_bits(self) -> int:
        """The bits of the longest, largest or smallest constant in the data: they can hide a tiny result."""
        largest = 0.0
        for tree in self.trees():
            for node in tree.walk():
                if node.op == "number":
                    largest = max(largest, special.height(node.value))
                elif not node.varies:
                    try:
                        ball = evaluation.ball_for(node, 32, settle_zeros=False)
                    except (ExactPadeError, ZeroDivisionError):
                        continue
                    if ball.is_finite() and not ball.contains(0):
                        largest = max(largest, abs(values.log2_size(ball)))
        return int(largest)

    def expected_loss(self) -> int:
        """A first guess at the bits that `build_quickly` loses."""
        return 14 * self.size

    def greatest_loss(self) -> int:
        """More bits than a regular problem of this size and scale is thought to lose."""
        return 160 * self.size + 4 * self.scale_bits

    def stabilised(self) -> Self:
        """The same problem by the most accurate route, as a reference."""
        return self

    def nodes(self) -> Numbers:
        return Numbers("nodes", ())

    def points(self, backend: Backend) -> Array:
        """Where the rational function takes `values_at_nodes`. These are the nodes, if not angles."""
        return self.nodes().elements(backend)

    def values_at_nodes(self, form: Form) -> list[Any]:
        """What the form was meant to take at `nodes`."""
        nodes = self.nodes()
        return form.values(nodes.elements(form.backend)) if len(nodes) else []

    def misses(self, form: Form) -> list[Any]:
        """By how much the form misses each condition that it was meant to meet."""
        return []

    def divisors(self, form: Form) -> list[Any]:
        """For data with parameters: elements that `build` took to be finite and not zero."""
        return []

    def conditioning(self) -> Any:
        """What the result's `condition`, `singular_values` and `sensitivity` are read from."""
        raise NotApplicableError(
            "this function was not fitted by solving a system, so it has no condition number"
        )


@dataclass(frozen=True, eq=False)
class GivenCoefficients(Recipe):
    """A quotient that the user wrote down."""

    numerator: Numbers
    denominator: Numbers
    center: Expr

    @property
    def origin(self) -> int:
        return self.numerator.origin | self.denominator.origin | self.center.origin

    def trees(self) -> Iterator[Expr]:
        return iter((*self.numerator, *self.denominator, self.center))

    def build(self, backend: Backend) -> BuiltForm:
        with blaming("center"):
            center = evaluation.constant(self.center, backend)
        top: Array = self.numerator.elements(backend)
        return BuiltForm(Quotient.normalised(backend, center, top, self.denominator.elements(backend)))


@dataclass(frozen=True, eq=False)
class StoredForm(Recipe):
    """A form whose numbers are taken as they stand."""

    form: Form
    flags: int = 0

    @property
    def origin(self) -> int:
        return self.flags

    def build(self, backend: Backend) -> BuiltForm:
        return BuiltForm(self.form.converted(backend))

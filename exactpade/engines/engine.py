"""An engine runs an operation on a form and hands back what users get."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from ..backends import Backend, Float64, values
from ..backends.bounds import bound_text
from ..backends.linear import Array
from ..backends.precision import BITS_PER_DIGIT
from ..errors import AccuracyWarning, warn
from ..forms.form import Form, Infinite
from ..formulas.numbers import Numbers
from .containers import NumberTuple
from .escalation import Computed
from .refinement import Refiner, zero_bound

#: From a form, its elements (or `Infinite`), with plain data about them, and whether balls left a doubt.
Operation = Callable[[Any], Computed]
#: From a form and points, one element for each.
Pointwise = Callable[[Any, Array], Sequence[Any]]

_FLOATS = Float64()


class Engine(ABC):
    """Engines are immutable but for their caches, and picklable."""

    #: How many digits of a result are worth printing; None if it is exact.
    digits: int | None
    #: The function in balls, to any accuracy. Rounded numbers are taken as exact, just as stored.
    refiner: Refiner

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def form(self) -> Form:
        """The form as it stands."""

    @abstractmethod
    def run(self, operation: Operation, roots: int = 0) -> tuple[Any, Any]:
        """The operation's results as users get them, and its payload. It finds about `roots` roots."""

    @abstractmethod
    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        """One result for each point: floats for floats, else what users get."""

    @abstractmethod
    def derived(self, step: str) -> Engine:
        """The engine of the form that the form's method `step` returns."""

    @abstractmethod
    def lowest_terms(self) -> Engine:
        """The engine of this quotient without a common factor."""

    @property
    @abstractmethod
    def doubts(self) -> tuple[str, ...]:
        """What had to be presumed to derive the form, as warnings for whoever relies on it."""

    def values(self, points: Numbers) -> Array:
        return self.at_points(lambda form, t: form.values(t), points)

    def collect(self, exported: Sequence[Any]) -> Any:
        """Exported numbers as the immutable sequence that users get."""
        return NumberTuple(exported)

    def field(self, name: str) -> Any:
        """One of the form's arrays, as users get it."""
        return self.run(lambda form: Computed(list(getattr(form, name))))[0]


def to_floats(results: Sequence[Any], backend: Backend) -> Array:
    return _FLOATS.array(
        [
            _FLOATS.infinity(x.direction) if isinstance(x, Infinite) else _FLOATS.convert(backend.portable(x))
            for x in results
        ]
    )


def warn_if_short(results: Sequence[Any], wanted: int, culprit: str) -> None:
    balls = [x for x in results if isinstance(x, values.BALL)]
    worst = min((int(x.rel_accuracy_bits()) for x in balls if not x.contains(0)), default=wanted)
    if worst < wanted:
        digits = max(int(worst / BITS_PER_DIGIT), 0)
        warn(f"{culprit} support only {digits} digits of this result", AccuracyWarning)
    elif (bound := zero_bound(balls)) is not None and not bound < 2.0**-wanted:
        warn(
            f"{culprit} only bound this result: its modulus is below {bound_text(bound)}",
            AccuracyWarning,
        )

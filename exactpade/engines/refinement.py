"""A recipe's form in balls to any accuracy, or exactly when balls cannot settle it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.exact import Rationals
from ..backends.precision import digits_for, flint_precision
from ..errors import LimitError, NotApplicableError, PrecisionError
from ..formulas.expressions import Origin
from .escalation import Computed, accuracy, escalate
from .recipe import BuiltForm, Recipe, RouteError


def zero_bound(results: Sequence[Any]) -> Any:
    """A bound on the modulus of every ball that may or may not be zero; None if there is none."""
    with flint_precision(32):
        bounds = [x.abs_upper() for x in results if isinstance(x, values.BALL) and values.straddles_zero(x)]
    return max(bounds, default=None)


def try_exactly(build: Callable[[Backend], Any], symbolically: bool) -> Any:
    """What `build` gives in exact arithmetic, or None if the data do not allow it."""
    backend = Exact() if symbolically else Rationals()
    try:
        with backend.context():
            return build(backend)
    except RouteError:
        raise  # it is proven, so no other arithmetic can do better
    except (NotApplicableError, LimitError, PrecisionError):
        return None


@dataclass(frozen=True)
class BallForm:
    """An outcome in balls whose coefficients have `bits` good bits, those that may be zero set to zero."""

    built: BuiltForm
    bits: int
    loss: int
    zero_bound: Any  # encoded, or None


class Refiner:
    """A recipe's form in balls, to any accuracy. It remembers the best so far and the exact one, if found."""

    def __init__(self, recipe: Recipe, best: BallForm | None = None, exact: BuiltForm | None = None) -> None:
        self.recipe, self.best, self.exact = recipe, best, exact

    def go_exact(self, symbolically: bool) -> bool:
        if self.exact is None and (found := try_exactly(self.recipe.build, symbolically)):
            self.exact = replace(found, form=replace(found.form, backend=Exact()))
        return self.exact is not None

    def _attempt(self, bits: int) -> Computed:
        backend = Ball(digits_for(bits) + 1)
        if self.exact is not None:
            built = replace(self.exact, form=self.exact.form.converted(backend))
        else:
            # Uncertain data cannot make up for a route that widens their balls.
            build = self.recipe.build if self.recipe.origin & Origin.BALL else self.recipe.build_quickly
            with backend.context():
                built = build(backend)
        return Computed(
            [x for array in built.form.coefficients() for x in array], built, built.facts.undecided
        )

    def to(self, wanted: int) -> BallForm:
        best = self.best
        if best is None or best.bits < wanted:
            loss = self.recipe.expected_loss() if best is None else best.loss
            computed, bits = escalate(self._attempt, self.go_exact, self.recipe, wanted, wanted + loss + 32)
            best = self.best = self._ball_form(computed, wanted, bits)
        return best

    def _ball_form(self, computed: Computed, wanted: int, working: int) -> BallForm:
        form, bound = computed.payload.form, zero_bound(computed.results)
        accuracies = [min(accuracy(x), working) for x in computed.results if not x.contains(0)] or [working]
        reached = max(min(accuracies), wanted)
        if not self.recipe.origin & Origin.BALL:
            if bound is not None:
                reached = min(reached, wanted + 1000)
                form = form.with_coefficients(lambda x: 0 * x.mid() if x.contains(0) else x)
            # Digits beyond the radii would only slow every later step.
            form = form.converted(Ball(digits_for(min(reached + 64, working)) + 1))
        loss = 0 if self.exact else max(working - min(accuracies), 0)
        return BallForm(
            replace(computed.payload, form=form),
            reached,
            loss,
            None if bound is None else values.encode(bound),
        )


@dataclass(frozen=True, eq=False)
class DerivedRecipe(Recipe):
    """The form that a method of another recipe's form returns."""

    parent: Refiner
    step: str

    @property
    def origin(self) -> int:
        return self.parent.recipe.origin

    @property
    def size(self) -> int:
        return self.parent.recipe.size

    @property
    def scale_bits(self) -> int:
        return self.parent.recipe.scale_bits

    def expected_loss(self) -> int:
        return 0

    def build(self, backend: Backend) -> BuiltForm:
        if backend.bits is None and not self.parent.go_exact(not isinstance(backend, Rationals)):
            raise InexpressibleError("the data are not exact")
        # A common factor shows only in exact arithmetic, so the step is taken there if that is at hand.
        exact = self.parent.exact
        form = exact.form if exact else self.parent.to(backend.bits or 0).built.form
        with form.backend.context():
            return BuiltForm(getattr(form, self.step)().converted(backend))

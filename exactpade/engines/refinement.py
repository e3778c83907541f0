"""A recipe's form in balls to any accuracy, or exactly when balls cannot settle it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.exact import Rationals
from ..backends.precision import digits_for, flint_precision
from ..backends.presuming import Presuming
from ..errors import InputError, LimitError, NotApplicableError, PrecisionError
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..forms.structure import Structure
from ..formulas.expressions import Origin
from .escalation import Computed, accuracy, escalate
from .recipe import BuiltForm, Facts, Recipe, RouteError

#: Added to the expected loss for a first attempt.
_SPARE_BITS = 32
#: Kept beyond the radii. More would only slow every later step.
_KEPT_BITS = 64
#: A form with a coefficient that may be zero serves for this many bits more than were asked of it.
_REUSE_BITS = 1000
_MAY_CANCEL = "the data are too uncertain to tell each pole from the zeros, so some of both may not exist"


def zero_bound(results: Sequence[Any]) -> Any:
    """A bound on the modulus of every ball that may or may not be zero; None if there is none."""
    with flint_precision(32):
        bounds = [x.abs_upper() for x in results if isinstance(x, values.BALL) and values.straddles_zero(x)]
    return max(bounds, default=None)


def _coefficients(form: Form) -> list[Any]:
    return [x for array in form.coefficients() for x in array]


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


def presuming(compute: Callable[[Any], Any], form: Form, root_bits: int | None = None) -> tuple[Any, str]:
    """What `compute` gives on a form in balls, and what it had to presume, if anything."""
    assert isinstance(form.backend, Ball)
    backend = Presuming(form.backend.dps, root_bits=root_bits)
    try:
        with backend.context():
            return compute(replace(form, backend=backend)), "".join(backend.doubts[:1])
    except InputError as refusal:
        if not backend.doubts:
            raise
        raise PrecisionError(f"{refusal}, as far as can be told") from None


@dataclass(frozen=True)
class BallForm:
    """A form in balls. Each coefficient has `bits` good bits if the data allow, or is a tiny ball round 0."""

    built: BuiltForm
    bits: int
    loss: int
    zero_bound: Any  # encoded, or None

    @cached_property
    def with_zeros(self) -> Form:
        """With 0 for each coefficient that may be zero. It is for showing: no proof may start from it."""
        form = self.built.form
        if self.zero_bound is None:
            return form
        return form.with_coefficients(lambda x: 0 * x.mid() if x.contains(0) else x)


class Refiner:
    """A recipe's form in balls, to any accuracy. It remembers the best so far and the exact one, if found."""

    def __init__(self, recipe: Recipe, best: BallForm | None = None, exact: BuiltForm | None = None) -> None:
        self.recipe, self.best, self.exact = recipe, best, exact

    def go_exact(self, symbolically: bool) -> bool:
        if self.exact is None and (found := try_exactly(self.recipe.build, symbolically)):
            self.exact = replace(found, form=replace(found.form, backend=Exact()))
            if self.best and (self.best.zero_bound is not None or self.best.built.facts.shortfalls):
                self.best = replace(self.best, bits=0)  # the exact form settles what this one left open
        return self.exact is not None

    @property
    def size(self) -> int:
        """The number of unknowns, or of the form's terms if those are more."""
        return max(self.recipe.size, self.best.built.form.size if self.best else 0)

    def form_for(self, backend: Backend) -> Form:
        """The form, exact or in balls, that is good enough for another recipe to use in this arithmetic."""
        if backend.bits is not None:
            return self.to(backend.bits).built.form
        if not self.go_exact(symbolically=not isinstance(backend, Rationals)) or self.exact is None:
            raise InexpressibleError("the data are not exact")
        return self.exact.form

    @property
    def doubts(self) -> tuple[str, ...]:
        """What the form presumes. Those of a fit are not among them, since its report has them."""
        if self.exact is not None:
            return ()
        is_derived = isinstance(self.recipe, DerivedRecipe)
        own = self.best.built.facts.shortfalls if self.best and is_derived else ()
        return tuple(dict.fromkeys([*own, *(x for parent in self.recipe.parents for x in parent.doubts)]))

    @property
    def has_unreported_zeros(self) -> bool:
        """Whether it may have zeros that the fit, whose report bounds its own, did not bring."""
        return isinstance(self.recipe, DerivedRecipe) and not any(
            parent.best and parent.best.zero_bound is not None for parent in self.recipe.parents
        )

    def _attempt(self, bits: int) -> Computed:
        recipe, backend = self.recipe, Ball(digits_for(bits) + 1)
        if self.exact is not None:
            built = replace(self.exact, form=self.exact.form.converted(backend))
        else:
            # Uncertain data cannot make up for a route that widens their balls.
            build = recipe.build if recipe.origin & Origin.BALL else recipe.build_quickly
            with backend.context():
                built = build(backend)
            if zero_bound(_coefficients(built.form)) is not None:
                built = replace(built, form=built.form.with_symmetry(recipe.structure))
        coefficients = _coefficients(built.form)
        doubt = "".join(built.facts.shortfalls) if isinstance(recipe, DerivedRecipe) else ""
        if self.has_unreported_zeros and zero_bound(coefficients) is not None:
            doubt = doubt or "a coefficient may be zero"
        return Computed(coefficients, built, built.facts.undecided, doubt=doubt)

    @property
    def _has_exhausted_the_data(self) -> bool:
        """Whether their radii kept the best form from the bits that were asked of it."""
        best = self.best
        if best is None or not self.recipe.origin & Origin.BALL:
            return False
        return any(x.rel_accuracy_bits() < best.bits for x in _coefficients(best.built.form))

    def to(self, wanted: int) -> BallForm:
        best = self.best
        if best is None or (best.bits < wanted and not self._has_exhausted_the_data):
            start = wanted + (self.recipe.expected_loss() if best is None else best.loss) + _SPARE_BITS
            computed, bits = escalate(self._attempt, self.go_exact, self.recipe, wanted, start)
            best = self.best = self._ball_form(computed, wanted, bits)
        return best

    def _ball_form(self, computed: Computed, wanted: int, working: int) -> BallForm:
        form, bound = computed.payload.form, zero_bound(computed.results)
        accuracies = [min(accuracy(x), working) for x in computed.results if not x.contains(0)] or [working]
        reached = max(min(accuracies), wanted)
        if not self.recipe.origin & Origin.BALL:
            if bound is not None:
                reached = min(reached, wanted + _REUSE_BITS)
            form = form.converted(Ball(digits_for(min(reached + _KEPT_BITS, working)) + 1))
        # A 0 that the user has seen keeps its bound, even if it has been settled since.
        earlier = self.best.zero_bound if self.best else None
        return BallForm(
            replace(computed.payload, form=form),
            reached,
            0 if self.exact else max(working - min(accuracies), 0),
            earlier if bound is None else values.encode(bound),
        )


@dataclass(frozen=True, eq=False)
class DerivedRecipe(Recipe):
    """The form that a method of another recipe's form returns. Its shortfalls are what that presumes."""

    parent: Refiner
    step: str

    @property
    def parents(self) -> tuple[Refiner, ...]:
        return (self.parent,)

    @property
    def origin(self) -> int:
        return self.parent.recipe.origin

    @property
    def size(self) -> int:
        return self.parent.size

    @property
    def scale_bits(self) -> int:
        return self.parent.recipe.scale_bits

    @property
    def structure(self) -> Structure:
        """Exact arithmetic may have cancelled a factor that the parent's structure counts."""
        return Structure() if self.parent.exact else self.parent.recipe.structure

    def expected_loss(self) -> int:
        return 0

    def _take_step(self, form: Form) -> Form:
        return form.derived(self.step, self.structure if form.backend.encloses else Structure())

    def build(self, backend: Backend) -> BuiltForm:
        """It presumes nothing, so in balls it cancels nothing."""
        form = self.parent.form_for(backend)
        with form.backend.context():
            found = self._take_step(form)
            unsure = self.step == "reduced" and self.origin & Origin.BALL
            shortfalls = (
                (_MAY_CANCEL,) if unsure and isinstance(found, Quotient) and found.may_cancel() else ()
            )
        return BuiltForm(found.converted(backend), Facts(shortfalls=shortfalls))

    def build_quickly(self, backend: Backend) -> BuiltForm:
        found, doubt = presuming(self._take_step, self.parent.form_for(backend))
        return BuiltForm(found.converted(backend), Facts(shortfalls=(doubt,) if doubt else ()))

"""What a quotient of Chebyshev sums attains."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from ....algebra import chebyshev as sums
from ....algebra import polynomials
from ....backends.linear import Array
from ....forms.chebyshev import ChebyshevQuotient, to_standard
from ....forms.form import Form
from .conditions import Attained, Conditions, leading_count, missed_nodes
from .solved import Solved


def remainder(form: Form, series: Array, p: int) -> Array:
    """The first p + 1 Chebyshev coefficients of ``f·D − N``."""
    top, bottom = form.coefficients()
    products = sums.product_matrix(series, p, len(bottom) - 1)
    return products @ bottom - polynomials.pad(form.backend, top, p + 1)


@dataclass(frozen=True)
class ChebyshevConditions(Conditions):
    """Values, and the first p + 1 Chebyshev coefficients of ``f·D − N``."""

    p: int
    #: The solution before any factor is cancelled, whose numerator matches those coefficients as it is made.
    unreduced: ChebyshevQuotient

    def attained(self, form: ChebyshevQuotient, solved: Solved) -> Attained:
        backend = form.backend

        def denominator(x: Array) -> tuple[Array, Array]:
            def sizes() -> Array:
                return backend.magnitude(sums.table(backend, x, form.size)) @ backend.magnitude(
                    form.denominator
                )

            found = sums.clenshaw(form.denominator, x)
            return found, backend.vanishes(found, sizes)

        standard = replace(self.data, offsets=to_standard(backend, form.interval, self.data.nodes))
        numerator = partial(sums.clenshaw, form.numerator)
        missed, presumes = missed_nodes(solved, standard, numerator, denominator)
        order = self.p + 1 if form is self.unreduced else self._order(form)
        short = f"order {self.p + 1} was not reached: f·D − N has only {order} leading coefficients of 0"
        return Attained(order, missed, (short,) if order <= self.p else (), presumes)

    def _order(self, form: ChebyshevQuotient) -> int:
        backend, series = form.backend, self.data.series
        matched = backend.vanishes(
            remainder(form, series, self.p),
            lambda: backend.magnitude(series).max() * backend.magnitude(form.denominator).sum(),
            loosely=True,
        )
        return leading_count(matched)

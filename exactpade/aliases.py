"""Names for the kinds of argument that the public functions take, for editors and type checkers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, SupportsComplex, SupportsFloat, TypeAlias


class SympyExpression(Protocol):
    """Described by what it has, since SymPy is slow to import."""

    @property
    def free_symbols(self) -> Any: ...


#: A number of Python, NumPy, mpmath, gmpy2, FLINT or SymPy, or text such as "1/3" or "-pi/2".
NumberLike: TypeAlias = str | complex | SupportsFloat | SupportsComplex | SympyExpression
#: Nodes, values or ascending coefficients: a list, a tuple, an array or any other iterable of numbers.
# `Any`, since a checker takes a list such as [1, "1/2"] for a list of objects.
NumbersLike: TypeAlias = Iterable[NumberLike | Any]
#: A formula as text, a SymPy expression, a callable, or ascending Taylor coefficients.
FunctionLike: TypeAlias = str | SympyExpression | Callable[[Any], Any] | NumbersLike
#: One point, or an array of points of any shape.
PointsLike: TypeAlias = NumberLike | Iterable[Any]
#: The ends (a, b) of a real interval.
IntervalLike: TypeAlias = Sequence[NumberLike]

"""A list of exact nodes to which NumPy's functions can be applied."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from .expressions import Expr
from .scalars import WithNumpyFunctions, nearest, to_user

#: NumPy's ufuncs that work on exact numbers, and so keep them exact.
_EXACT_UFUNCS = frozenset(
    "add subtract multiply divide power square negative positive absolute maximum minimum "  # noqa: SIM905
    "equal not_equal less less_equal greater greater_equal".split()
)
#: NumPy's other functions are left to treat the nodes as objects, but these would fail or take them as real.
_NEEDING_FLOATS = frozenset(
    "real imag angle iscomplex isreal real_if_close sinc i0 round around isclose allclose interp polyfit "  # noqa: SIM905
    "norm sort_complex".split()
)


def _staying_a_node(name: str) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = getattr(Fraction, name)(*operands)
        return RationalNode(result) if type(result) is Fraction else result

    return method


class RationalNode(Fraction, WithNumpyFunctions):
    """A `Fraction` that NumPy's functions accept, alone or in an array."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(Fraction(self))


for _name in "add radd sub rsub mul rmul truediv rtruediv pow neg pos abs".split():  # noqa: SIM905
    setattr(RationalNode, f"__{_name}__", _staying_a_node(f"__{_name}__"))


class NodeList(list[Any]):
    @classmethod
    def of(cls, trees: Iterable[Expr]) -> NodeList:
        return cls(RationalNode(x) if type(x) is Fraction else x for x in map(to_user, trees))

    def __getitem__(self, at: Any) -> Any:
        found = super().__getitem__(at)
        return NodeList(found) if isinstance(at, slice) else found

    def __add__(self, other: Any) -> Any:
        return NodeList([*self, *other]) if isinstance(other, list) else NotImplemented

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        plain = _as_objects if ufunc.__name__ in _EXACT_UFUNCS else _as_floats
        return getattr(ufunc, method)(*map(plain, inputs), **options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        plain = _as_floats if function.__name__ in _NEEDING_FLOATS else _as_objects
        return function(*map(plain, inputs), **{name: plain(x) for name, x in options.items()})


def _as_objects(x: Any) -> Any:
    """Without any `NodeList`, even inside a sequence of arrays."""
    if isinstance(x, NodeList):
        return list(x)
    return type(x)(map(_as_objects, x)) if type(x) in (list, tuple) else x


def _as_floats(x: Any) -> Any:
    return np.array(list(map(nearest, x))) if isinstance(x, NodeList) else _as_objects(x)

"""Tuples and arrays of users' numbers whose parts NumPy can take.

`numpy.imag` asks for an attribute `imag`, and failing that takes every array of objects as real.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..backends.linear import Array
from ..formulas.scalars import is_sympy

_BLIND_TO_OBJECTS = (np.real, np.imag, np.angle, np.iscomplex, np.isreal, np.real_if_close, np.sort_complex)


def _part(x: Any, at: int) -> Any:
    return x.as_real_imag()[at] if is_sympy(x) else (x.real, x.imag)[at]


def _parts(array: Array, at: int) -> Array:
    return np.fromiter((_part(x, at) for x in array.flat), dtype=object).reshape(array.shape)


class ObjectArray(np.ndarray):
    """An array of objects whose `real` and `imag` are those of its entries, with all their digits."""

    @property  # type: ignore[misc]
    def real(self) -> Array:
        return _parts(self, 0) if self.dtype == object else np.asarray(self).real

    @property  # type: ignore[misc]
    def imag(self) -> Array:
        return _parts(self, 1) if self.dtype == object else np.asarray(self).imag

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """A sum is a number, and a comparison a plain array."""
        if not array.ndim:
            return array[()]
        return array.view(ObjectArray if array.dtype == object else np.ndarray)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


class NumberTuple(tuple[Any, ...]):
    """A tuple whose `real` and `imag` are arrays of the parts of its entries, with all their digits."""

    __slots__ = ()

    def _array(self) -> Array:
        return np.fromiter(self, dtype=object).view(ObjectArray)

    @property
    def real(self) -> Array:
        return self._array().real

    @property
    def imag(self) -> Array:
        return self._array().imag

    def __getitem__(self, at: Any) -> Any:
        found = super().__getitem__(at)
        return type(self)(found) if isinstance(at, slice) else found

    def __add__(self, other: Any) -> Any:
        return type(self)((*self, *other)) if isinstance(other, tuple) else NotImplemented


class PlottableTuple(NumberTuple):
    """Poles, zeros or residues. NumPy gives their parts, moduli and angles as floats, barring parameters."""

    __slots__ = ()

    def _array(self) -> Array:
        try:
            return np.array([complex(x) for x in self], dtype=complex)
        except TypeError:
            return super()._array()

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        """The functions that treat objects as real get floats, and the others see a plain tuple."""
        if function in _BLIND_TO_OBJECTS:
            return function(self._array(), *args[1:], **{k: v for k, v in kwargs.items() if v is not self})
        return function._implementation(*args, **kwargs)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **kwargs: Any) -> Any:
        if ufunc is np.absolute:
            return ufunc(self._array(), **kwargs)
        arrays = (NumberTuple._array(x) if isinstance(x, NumberTuple) else x for x in inputs)
        return getattr(ufunc, method)(*arrays, **kwargs)


def plottable(numbers: Any) -> Any:
    """An array of floats is that already."""
    return PlottableTuple(numbers) if isinstance(numbers, tuple) else numbers

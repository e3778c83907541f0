"""The exact numbers that are not Gaussian rationals: algebraic numbers, transcendentals and parameters.

A number lives in one embedded number field, extended by formal generators such as a parameter, pi or log 2.
What is formally zero is zero. What is formally non-zero is proved so, by a theorem or by a ball, or else the
question is refused with `PrecisionError`. Generators may be related, as sin 1 and cos 1 are, so a `Symbolic`
can be zero: ask `is_zero`. SymPy is imported only for parameters and for conversion.

Every function takes ``int``, ``fmpq``, ``ComplexPair`` and `Symbolic` alike.
"""

from .balls import enclose
from .codec import decode, encode
from .conditions import conditions
from .conjugation import conjugate
from .element import Symbolic, parameters
from .elimination import det, pivots, solve
from .euclid import gcd
from .exponentials import power
from .functions import apply
from .leaves import constant, symbol
from .solving import roots
from .special import taylor
from .sympy_bridge.from_sympy import from_sympy
from .sympy_bridge.to_sympy import to_sympy
from .zero_test import is_zero

__all__ = [
    "Symbolic",
    "apply",
    "conditions",
    "conjugate",
    "constant",
    "decode",
    "det",
    "enclose",
    "encode",
    "from_sympy",
    "gcd",
    "is_zero",
    "parameters",
    "pivots",
    "power",
    "roots",
    "solve",
    "symbol",
    "taylor",
    "to_sympy",
]

import flint
import mpmath
import pytest
from support import ARITHMETICS


@pytest.fixture(params=list(ARITHMETICS))
def arithmetic(request):
    """Keyword arguments that choose each arithmetic in turn."""
    return ARITHMETICS[request.param]


@pytest.fixture(autouse=True)
def _global_precision_is_untouched():
    before = flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec
    yield
    assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == before

"""Extrapolation, Laplace inversion, piecewise fits and the examples of the paper."""

import lazy_loader

# `exactpade.laplace` is looked up here, and must load only then.
__getattr__ = lazy_loader.attach(__name__, ["laplace"])[0]

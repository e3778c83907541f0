"""Exceptions and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType


class ExactPadeError(Exception):
    """Base of every refusal."""


class InputError(ExactPadeError, ValueError):
    """The input is wrong; the message names the argument and the cause."""


class LimitError(InputError):
    """The input is beyond a stated limit, or exact arithmetic on it would swell without bound."""


class NotApplicableError(ExactPadeError):
    """The route or operation asked for does not exist for this problem."""


class PrecisionError(ExactPadeError, ArithmeticError):
    """The arithmetic cannot decide something that the answer depends on, such as whether a number is zero."""


class ExactPadeWarning(UserWarning):
    """Base of every warning: the answer may not be what was asked for."""


class AccuracyWarning(ExactPadeWarning):
    """The answer has fewer digits than were asked for, or none."""


class UnattainedWarning(ExactPadeWarning):
    """The interpolant misses a node or the order of contact."""


def warn(message: str, category: type[ExactPadeWarning] = ExactPadeWarning) -> None:
    """Warn, pointing at the first caller outside the package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def excerpt(text: str, width: int = 60) -> str:
    """Quote users' text for a one-line message."""
    return repr(text if len(text) <= width else text[: width - 3] + "...")

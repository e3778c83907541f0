"""Median times, taken in turn, and peak memory."""

from __future__ import annotations

import ctypes
import gc
import os
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

Work = Callable[[], Any]
_SHORTEST_SAMPLE = 0.05  # seconds; quicker work is repeated to fill it


def seconds(work: Work, repeats: int = 1) -> float:
    gc.collect()
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def median_seconds(contenders: Sequence[Work], rounds: int) -> list[float]:
    """The contenders alternate, so that a change in the machine's load hits them alike."""
    repeats = [max(1, int(_SHORTEST_SAMPLE / seconds(work))) for work in contenders]
    samples = [[seconds(work, n) for work, n in zip(contenders, repeats, strict=True)] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*samples, strict=True)]


def _status_megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def peak_megabytes(work: Work) -> float:
    """By how much one call raises the resident memory, C libraries included. NaN unless on Linux."""
    if not os.access("/proc/self/clear_refs", os.W_OK):
        return float("nan")
    gc.collect()
    getattr(ctypes.CDLL(None), "malloc_trim", int)(0)  # or freed pages would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before = _status_megabytes("VmRSS")
    work()
    return max(_status_megabytes("VmHWM") - before, 0.0)


class Trial(NamedTuple):
    answer: Any
    seconds: float
    megabytes: float


def trial(work: Work) -> Trial:
    """One call, for work that is too long to repeat."""
    found: list[tuple[Any, float]] = []

    def timed() -> None:
        start = time.perf_counter()
        found.append((work(), time.perf_counter() - start))

    megabytes = peak_megabytes(timed)
    if not found:  # where memory cannot be measured
        timed()
    return Trial(*found[0], megabytes)

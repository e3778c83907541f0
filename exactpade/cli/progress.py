"""Shows that a long computation is alive, and lets Ctrl-C end it at once."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_PATIENCE = 0.5  # seconds before anything is shown
_ERASE_LINE = "\r\x1b[K"


@contextmanager
def working(task: str) -> Iterator[None]:
    """Around a computation that writes nothing, so that ending it anywhere loses nothing."""
    done = threading.Event()
    clock = threading.Thread(target=_show_time, args=(task, done), daemon=True)
    if sys.stderr.isatty():
        clock.start()
    # Python would see Ctrl-C only after FLINT returns, which can take minutes.
    ours = threading.current_thread() is threading.main_thread()
    replaced = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if replaced:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        if replaced:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        done.set()
        if clock.is_alive():
            clock.join()


def _show_time(task: str, done: threading.Event) -> None:
    start, shown = time.monotonic(), False
    while not done.wait(_PATIENCE):
        shown = True
        # The cursor goes back to the margin, so that a warning overwrites the line.
        print(
            f"{_ERASE_LINE}{task}... {time.monotonic() - start:.0f} s", end="\r", file=sys.stderr, flush=True
        )
    if shown:
        print(_ERASE_LINE, end="", file=sys.stderr, flush=True)

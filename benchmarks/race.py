"""What a race is: one piece of work, done by us and by peers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from shutil import which
from typing import Any

from measure import Work


@dataclass(frozen=True)
class Peer:
    name: str
    work: Work
    #: The ratio of its time to ours that we aim at.
    target: float


@dataclass(frozen=True)
class Race:
    title: str
    ours: Work
    peers: list[Peer]
    #: Whether our answer and a peer's are the same.
    agree: Callable[[Any, Any], bool]


#: The packages and programs that were asked for and not found.
MISSING: set[str] = set()


def installed(name: str) -> bool:
    """Whether a peer's package or program is here. If it is not, the run says so at its end."""
    found = bool(find_spec(name) or which(name))
    if not found:
        MISSING.add(name)
    return found

"""Race exactpade against its peers, and print Markdown tables. The `bench` extra has the peers."""

from __future__ import annotations

import argparse
import compileall
import platform
import sys
from importlib.metadata import PackageNotFoundError, version

import growth
import high_degree
import minimax
import mpmath
import races
import roots
from measure import median_seconds, peak_megabytes, trial
from race import MISSING, Race

import exactpade

RACES = [*races.RACES, *high_degree.RACES, *roots.RACES, *minimax.RACES]
_LONGEST_REPEATED = 5  # seconds; longer work of ours is timed once
_PACKAGES = ("python-flint", "numpy", "mpmath", "gmpy2", "sympy", "scipy", "baryrat", "cypari")


def _version(package: str) -> str | None:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return None


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def _row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def _heading(*names: str) -> None:
    print()
    _row(*names)
    _row(*["---"] * len(names))


def _run(race: Race, rounds: int, *, targets: bool) -> None:
    works = [race.ours, *(peer.work for peer in race.peers)]
    first, *others = trials = [trial(work) for work in works]
    for peer, other in zip(race.peers, others, strict=True):
        if not race.agree(first.answer, other.answer):
            sys.exit(f"{race.title}: the answer of {peer.name} differs from ours")
    is_long = first.seconds > _LONGEST_REPEATED
    ours, *theirs = [x.seconds for x in trials] if is_long else median_seconds(works, rounds)
    # A first call also loads modules and fills caches.
    memory = [x.megabytes for x in trials] if is_long else list(map(peak_megabytes, works))
    for peer, time, megabytes in zip(race.peers, theirs, memory[1:], strict=True):
        ratio = time / ours
        target = f"{peer.target:.3g}×" + ("" if ratio >= peer.target else ", **missed**")
        cells = _time(ours), _time(time), f"{ratio:.3g}×", f"{memory[0]:.0f} / {megabytes:.0f}"
        _row(race.title, peer.name, *cells, *[target] * targets)


def main() -> None:
    names = [race.__name__ for race in RACES] + ["growth"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="NAME", help=f"some of: {', '.join(names)}")
    parser.add_argument("--rounds", type=int, default=5, help="how many times the medians are taken over")
    parser.add_argument("--targets", action="store_true", help="also print the ratio that we aim at")
    options = parser.parse_args()
    if unknown := set(options.only) - set(names):
        parser.error(f"unknown: {', '.join(sorted(unknown))}")
    if mpmath.libmp.BACKEND != "gmpy":
        print(
            "mpmath is not using gmpy2, which makes it slower than it can be: those races are unfair to it."
        )
    print(f"Python {platform.python_version()}, " + ", ".join(filter(None, map(_version, _PACKAGES))))
    compileall.compile_dir(exactpade.__path__[0], quiet=1)  # as pip did for the peers
    chosen = options.only or names
    if entered := [race for race in RACES if race.__name__ in chosen]:
        _heading(
            "Work", "Peer", "Ours", "Theirs", "Ratio", "Peak MB, ours / theirs", *["Target"] * options.targets
        )
    for race in entered:
        if (contest := race()) and contest.peers:
            _run(contest, options.rounds, targets=options.targets)
    if "growth" in chosen:
        _heading("Work", "Size", "Time", "Peak MB")
        for title, size, work in growth.steps():
            memory = peak_megabytes(work)
            _row(title, size, _time(median_seconds([work], min(options.rounds, 3))[0]), f"{memory:.0f}")
    if MISSING:
        print(f"\nSkipped the races against {', '.join(sorted(MISSING))}: not installed.")


if __name__ == "__main__":
    main()

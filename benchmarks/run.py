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
from measure import median_seconds, peak_megabytes
from race import MISSING, Race

import exactpade

RACES = [*races.RACES, *high_degree.RACES, *roots.RACES, *minimax.RACES]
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


def _run(race: Race, rounds: int) -> None:
    answer = race.ours()
    for peer in race.peers:
        if not race.agree(answer, peer.work()):
            sys.exit(f"{race.title}: the answer of {peer.name} differs from ours")
    ours, *theirs = median_seconds([race.ours, *(peer.work for peer in race.peers)], rounds)
    for peer, time in zip(race.peers, theirs, strict=True):
        ratio = time / ours
        target = f"{peer.target:.3g}×" + ("" if ratio >= peer.target else ", **missed**")
        memory = f"{peak_megabytes(race.ours):.0f} / {peak_megabytes(peer.work):.0f}"
        _row(race.title, peer.name, _time(ours), _time(time), f"{ratio:.3g}×", target, memory)


def main() -> None:
    names = [race.__name__ for race in RACES] + ["growth"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="NAME", help=f"some of: {', '.join(names)}")
    parser.add_argument("--rounds", type=int, default=5, help="how many times the medians are taken over")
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
        _heading("Work", "Peer", "Ours", "Theirs", "Ratio", "Target", "Peak MB, ours / theirs")
    for race in entered:
        if (contest := race()) and contest.peers:
            _run(contest, options.rounds)
    if "growth" in chosen:
        _heading("Work", "Size", "Time", "Peak MB")
        for title, size, work in growth.steps():
            memory = peak_megabytes(work)
            _row(title, size, _time(median_seconds([work], min(options.rounds, 3))[0]), f"{memory:.0f}")
    if MISSING:
        print(f"\nSkipped the races against {', '.join(sorted(MISSING))}: not installed.")


if __name__ == "__main__":
    main()

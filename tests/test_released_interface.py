"""A program written against a release keeps working: its names, arguments and flags are all still here.

`data/released-interface.json` was written by `describe()` from the release itself. A later release adds
its own entries to that file, and changes none.
"""

import importlib
import inspect
import json
from pathlib import Path

import pytest

import exactpade as ep
from exactpade.cli.app import COMMANDS, build

RECORD = Path(__file__).parent / "data" / "released-interface.json"
MODULES = {
    "exactpade.nodes": ["chebyshev", "equispaced", "roots_of_unity"],
    "exactpade.conformance": ["CHECKS", "check"],
}
#: Objects that users get but do not import.
RETURNED = {
    "report": lambda: ep.pade("exp(t)", 1).report,
    "partial_fractions": lambda: ep.pade("exp(t)", 1).partial_fractions(),
    "sensitivity": lambda: ep.pade("exp(t)", 1).sensitivity(1),
    "verify": lambda: ep.verify(ep.pade("exp(t)", 1)),
    "biorthogonal": lambda: ep.biorthogonal("sqrt(1+t)", [3, 8]),
    "extrapolate": lambda: ep.extrapolate("sqrt(1+t)", [3, 8], None, 15),
    "piecewise report": lambda: ep.piecewise("sqrt(1+t)", [["-3/4", "-5/9"], [3, 8]]).report,
}


def _arguments(thing):
    """Each as `name`, `name=default` or `*name`; a lone `*` comes before those passed by keyword only."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    found = []
    for p in parameters:
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            continue
        if p.kind == p.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        found.append(p.name if p.default is p.empty else f"{p.name}={p.default!r}")
    return found


def _members(prefix, thing):
    kind = thing if inspect.isclass(thing) else type(thing)
    own = [name for base in kind.__mro__ if base.__module__.startswith("exactpade") for name in vars(base)]
    names = {*own, *getattr(kind, "__dataclass_fields__", ())}
    for name in sorted(names):
        if not name.startswith("_") or name == "__call__":
            member = getattr(kind, name, None)
            yield f"{prefix}.{name}", _arguments(member) if inspect.isroutine(member) else None


def describe():
    """Every public name, with its arguments if it can be called."""
    found = {}
    exported = {"exactpade": ep, "exactpade.laplace": ep.laplace}
    exported["exactpade.analysis.spurious"] = importlib.import_module("exactpade.analysis.spurious")
    exported |= {name: importlib.import_module(name) for name in MODULES}
    for home, module in exported.items():
        for name in MODULES.get(home) or module.__all__:
            thing = getattr(module, name)
            found[f"{home}.{name}"] = _arguments(thing)
            if inspect.isclass(thing):
                found |= _members(f"{home}.{name}", thing)
    for name, make in RETURNED.items():
        found |= _members(name, make())
    for name, command in build(list(COMMANDS)).commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                found[f"exactpade {name} {flag}"] = None
    return found


def _split(arguments):
    at = arguments.index("*") if "*" in arguments else len(arguments)
    return arguments[:at], arguments[at + 1 :]


def accepts(now, released):
    """Whether every call that fitted the released arguments means the same now."""
    (positional, keywords), (old_positional, old_keywords) = _split(now), _split(released)

    def serves(new, old):  # an argument may gain a default
        return new == old or new.startswith(old + "=")

    others = positional[len(old_positional) :] + keywords
    return (
        len(positional) >= len(old_positional)
        and all(map(serves, positional, old_positional))
        and all(any(serves(new, old) for new in others) for old in old_keywords)
        and all("=" in new or new in old_keywords for new in others)
    )


def test_released_names_arguments_and_flags_still_work():
    released, now = json.loads(RECORD.read_text(encoding="utf-8")), describe()
    assert [name for name in released if name not in now] == []
    changed = {
        name: (arguments, now[name])
        for name, arguments in released.items()
        if arguments is not None and not accepts(now[name] or [], arguments)
    }
    assert changed == {}


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        (["f", "n=1", "*", "tol=None"], True),
        (["f=None", "n=1", "m=2", "*", "more=0", "tol=None"], True),
        (["g", "n=1", "*", "tol=None"], False),
        (["f", "n=2", "*", "tol=None"], False),
        (["f", "*", "n=1", "tol=None"], False),
        (["f", "n=1"], False),
        (["f", "n=1", "*", "tol=None", "required"], False),
    ],
)
def test_a_break_is_told_from_an_addition(now, fits):
    assert accepts(now, ["f", "n=1", "*", "tol=None"]) == fits

import dataclasses
import json
import math
import os
import random
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest
import sympy
from numpy.polynomial.chebyshev import chebval
from numpy.polynomial.polynomial import polyval
from result_cases import KINDS, OTHERS, POINTS
from support import Decimals, assert_close

import exactpade as ep
from exactpade.cli import main
from exactpade.io.storage import files, schema

FIXTURES = Path(__file__).parents[1] / "data" / "saved-v1"


def bits(x):
    if isinstance(x, flint.acb):
        return bits(x.real), bits(x.imag)
    if isinstance(x, flint.arb):
        return x.mid().man_exp(), x.rad().man_exp()
    return type(x), getattr(x, "_mpf_", getattr(x, "_mpc_", x))


def fingerprint(r):
    pieces = getattr(r, "pieces", [r])
    numbers = [
        x for piece in pieces for x in (*piece.numerator, *piece.denominator, *getattr(piece, "weights", ()))
    ]
    points = POINTS if "Fourier" not in type(r).__name__ else ["pi/3", "pi/2"]
    return type(r), r.degree, repr(r.report), [bits(x) for x in (*numbers, *r(points), r(0.3))]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "r.json"


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_comes_back_bit_for_bit(kind, arithmetic, path):
    r = KINDS[kind](**arithmetic)
    ep.save(r, path)
    assert fingerprint(ep.load(path)) == fingerprint(r)


@pytest.mark.parametrize("kind", OTHERS)
def test_other_data_come_back_too(kind, path):
    r = OTHERS[kind]()
    before = fingerprint(r)
    ep.save(r, path)
    assert fingerprint(ep.load(path)) == before


X = np.linspace(0, 3, 20)
CHOSEN_OR_DERIVED = {
    "on an interval": lambda: ep.approximate(
        "exp(x)", interval=(0, "pi"), tol="1e-20", order=2, relative=True
    ),
    "on a half-line": lambda: ep.approximate("exp(-x)", interval=(0, "inf"), tol="1e-3"),
    "of samples": lambda: ep.approximate(None, X, 1 / (1 + X) + np.sin(99 * X) / 1e3, sigma=1e-3),
    "minimax": lambda: ep.minimax("exp(x)", (-1, 1), (2, 1), order=1),
    "multipoint": lambda: ep.multipoint("sqrt((1+x)/(4+x))", {0: 3, "inf": 2}),
    "Laurent": lambda: ep.pade("exp(-2*s)/s", (3, 4)),
    "robust": lambda: ep.pade(1 + np.sin(np.arange(11)) / 1e10, 5, tol=1e-8),
    "arithmetic": lambda: (
        ep.pade("exp(x)", 2, digits=30) / (1 + ep.pade("atan(x)", (1, 2), digits=20)) * "pi"
    ),
    "piecewise derivative": lambda: KINDS["piecewise"](digits=20).derivative(),
}


@pytest.mark.parametrize("kind", CHOSEN_OR_DERIVED)
def test_chosen_and_derived_results_come_back_with_their_reports(kind, path):
    r = CHOSEN_OR_DERIVED[kind]()
    ep.save(r, path)
    copy = ep.load(path)
    assert fingerprint(copy) == fingerprint(r) and (copy, str(copy)) == (r, str(r))
    assert (copy.report.error, copy.report.least_error) == (r.report.error, r.report.least_error)


def test_parameters_balls_and_huge_numbers(path):
    a = sympy.Symbol("a", positive=True)
    ep.save(ep.rational([1, a], [1], [3]), path)
    assert sympy.simplify(ep.load(path)(1) - 3) == 0 and ep.load(path).denominator[1].free_symbols == {a}
    ep.save(ep.pade([1, flint.arb(1, "1e-40"), "1/2"], 1), path)
    assert_close(ep.load(path)(1), 3, digits=15)
    ep.save(ep.pade([1, 7**12000], (1, 0)), path)
    assert ep.load(path).numerator[1] == 7**12000


def value_from(plain, t):
    """The formulas of docs/saving.md, as another program would write them."""

    def numbers(name):
        return np.array([complex(text) for text in plain[name]])

    def ratio(evaluate, x, prefix=""):
        return evaluate(x, numbers(prefix + "numerator")) / evaluate(x, numbers(prefix + "denominator"))

    match plain["form"]:
        case "quotient":
            return ratio(polyval, t - complex(plain["center"]))
        case "chebyshev":
            a, b = numbers("interval")
            return ratio(chebval, (2 * t - a - b) / (b - a))
        case "fourier":
            return ratio(polyval, np.exp(1j * t)).real
        case "piecewise":
            return value_from(plain["pieces"][sum(float(x) <= t for x in plain["breaks"])], t)
    terms = numbers("weights") / (t - numbers("nodes")) ** plain["power"]
    factor = ratio(polyval, t - complex(plain["center"]), "factor_") if "center" in plain else 1
    return factor * terms @ numbers("values") / terms.sum()


@pytest.mark.parametrize("options", [{"backend": "exact"}, {"backend": "float64"}, {"digits": 20}], ids=str)
def test_other_programs_can_read_the_numbers(options, path):
    for make in KINDS.values():
        r = make(**options)
        ep.save(r, path)
        plain = json.loads(path.read_text())["coefficients"]
        assert [value_from(plain, t) for t in (-0.3, 0.25)] == pytest.approx(list(r([-0.3, 0.25])), rel=1e-12)


def test_the_plain_numbers_come_first_and_have_all_their_digits(path):
    ep.save(ep.pade("exp(t)", 2), path)
    document = json.loads(path.read_text())
    assert list(document)[:3] == ["format", "version", "coefficients"]
    assert document["coefficients"]["denominator"] == ["1.0", "-0.5", "0.08" + "3" * 49]
    assert document["coefficients"]["exact"]["denominator"] == ["1", "-1/2", "1/12"]
    ep.save(ep.pade("exp(t)", 2, digits=5000), path)
    assert json.loads(path.read_text())["coefficients"]["numerator"][2].startswith("0.08" + "3" * 4999)
    ep.save(ep.pade([1, sympy.Symbol("a")], (1, 0)), path)
    assert json.loads(path.read_text())["coefficients"]["numerator"] == ["1.0", None]


def test_the_problem_comes_along(path):
    ep.save(ep.rational("log(1+t)/t", ep.nodes.equispaced(7, "-0.9", "1.2"), digits=30), path)
    r = ep.load(path)
    assert ep.verify(r).ok and r.condition() > 1e10
    # Beside a pole, this needs more digits than the file holds.
    pole = r.poles()[0]
    with mpmath.workdps(60):
        assert abs(r(pole)) > 1e25


def test_a_backend_of_ones_own_must_be_supplied(path):
    r = ep.pade("exp(t)", 3, backend=Decimals())
    ep.save(r, path)
    with pytest.raises(ep.InputError, match=r"Decimals.*backend="):
        ep.load(path)
    assert ep.load(path, backend=Decimals()).denominator == r.denominator


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.json")), ids=lambda path: path.stem)
def test_version_1_files_still_open(fixture):
    stored = ep.load(fixture)
    kind = fixture.stem.rpartition("-")[0].replace("-", " ")
    fresh = KINDS[kind](digits=20) if kind in KINDS else OTHERS[kind]()
    assert (type(stored), stored.degree) == (type(fresh), fresh.degree)
    assert_close(stored(POINTS), fresh(POINTS), digits=9)
    assert (stored.report.rank, stored.report.order) == (fresh.report.rank, fresh.report.order)


def test_a_coefficient_that_version_1_took_as_0_gets_its_bound_back():
    """The function is 1 + c·t + t²/2, where c is erf(1) + erfc(1) − 1 in disguise."""
    r = ep.load(FIXTURES.with_name("saved-v1-bounded-coefficient.json"))
    assert r.numerator == (1, 0, 0.5)
    with pytest.warns(ep.AccuracyWarning, match="only proven to be below"):
        assert r.derivative(0) == 0


@pytest.mark.parametrize(
    ("name", "t", "value"),
    [
        ("multipoint", 5, math.sqrt(6 / 9)),
        ("multipoint", math.inf, 1),
        ("truncated-series", 1, 3),  # (2 + t)/(2 − t)
        ("combination", 1, math.e**2 + 1),
        ("fourier-derivative", 1, math.cos(1)),
        ("approximate-interval", 0, 1),
        ("approximate-samples", 9, 1 / 10),
        ("bessel", 1, 3 / 4),  # 1 − t²/4
    ],
)
def test_version_2_files_still_open(name, t, value):
    assert ep.load(FIXTURES.with_name("saved-v2") / f"{name}.json")(float(t)) == pytest.approx(
        value, rel=1e-14
    )


def test_a_version_2_file_keeps_its_errors():
    """The best line for exp on [0, 1] has the slope e − 1, and the error (2 − e + (e − 1)·log(e − 1))/2."""
    report = ep.load(FIXTURES.with_name("saved-v2") / "minimax.json").report
    best = (2 - math.e + (math.e - 1) * math.log(math.e - 1)) / 2
    assert (report.error_proven, report.interval) == (True, (0, 1))
    assert best - 1e-6 < report.least_error <= best + 1e-15 and best - 1e-15 <= report.error < best + 1e-6


def test_the_fixtures_cover_every_record():
    text = "".join(path.read_text() for path in FIXTURES.parent.glob("saved-v*/*.json"))
    assert [kind for kind in schema.BY_KIND if f'"kind":"{kind}"' not in text] == []


def test_the_schema_stores_every_field():
    for record in schema.BY_KIND.values():
        if dataclasses.is_dataclass(record.cls):
            fields = {field.name for field in dataclasses.fields(record.cls)}
            assert set(record.attributes.values()) == fields - {"traced"}  # the report keeps that as a note


@pytest.fixture
def text(path):
    ep.save(ep.rational("exp(t)", [1, 2], digits=20), path)
    return path.read_text()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: "", "empty"),
        (lambda text: "1\n2\n", "not a saved"),
        (lambda text: "[" * 100_000, "not a saved"),
        (lambda text: '{"values": []}', "not a saved"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "version 3, newer"),
        (lambda text: text.replace('"version": 2', '"version": "2"'), "version"),
        (lambda text: text.replace('"digits": 20', '"digits": 21'), "checksum"),
        (lambda text: text.replace('"1.0"', '"2.0"', 1), "checksum"),
        (lambda text: text.replace('"version": 2', '"version": 1'), "checksum"),
    ],
)
def test_a_bad_file_gets_a_clear_error(text, path, spoil, message):
    path.write_text(spoil(text))
    with pytest.raises(ep.InputError, match=rf"r\.json.*{message}"):
        ep.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_may_be_laid_out_anew(text, path, encoding):
    path.write_text(json.dumps(json.loads(text), sort_keys=True, indent=4), encoding=encoding, newline="\r\n")
    assert_close(ep.load(path)(2), "exp(2)", digits=20)


def test_a_forged_file_builds_only_what_the_schema_names(text, path):
    words = ['"exp"', '"rational fit"', '"variable"', '"ball"', '"proven"', '"auto"']
    rng = random.Random(0)
    for word in words:
        document = json.loads(text.replace(word, rng.choice(['"eval"', '"os.system"', '"__class__"'])))
        path.write_text(json.dumps(document | {"checksum": files._checksum(document)}))
        with pytest.raises(ep.InputError, match="damaged"):
            ep.load(path)


def test_a_failed_write_leaves_the_old_file(text, path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(ep.InputError, match="No space"):
        ep.save(ep.pade([1], 0), path)
    assert path.read_text() == text and list(path.parent.iterdir()) == [path]


def test_bad_arguments(path):
    with pytest.raises(ep.InputError, match="r must be"):
        ep.save(str(path), ep.pade([1], 0))
    with pytest.raises(ep.InputError, match="cannot be written"):
        ep.save(ep.pade([1], 0), path / "inside")
    with pytest.raises(ep.InputError, match=r"r\.json"):
        ep.load(path)


def test_fit_saves_and_eval_reads(path, capsys):
    assert (
        main(["fit", "log(1+t)/t", "--nodes", "equispaced:7:-0.9:1.2", "--digits", "30", "--save", str(path)])
        == 0
    )
    described = capsys.readouterr().out
    assert main(["eval", str(path), "--at", "2"]) == main(["eval", str(path)]) == 0
    assert capsys.readouterr().out == "R(2) = 0.549306145214256865259184580412\n" + described


@pytest.mark.parametrize("kind", ["chebyshev", "fourier", "piecewise"])
def test_eval_describes_every_kind(kind, path, capsys):
    r = KINDS[kind](digits=15)
    ep.save(r, path)
    assert main(["eval", str(path)]) == 0 and "report" in capsys.readouterr().out
    assert main(["eval", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["degree"] == list(r.degree)

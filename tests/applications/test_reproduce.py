import csv
import json
import math
import subprocess
import sys

import numpy as np
import pytest

from exactpade.applications import paper
from exactpade.applications.paper.numbers import agrees
from exactpade.cli import main
from exactpade.io.plots.paper import FIGURES, paper_figures


@pytest.fixture(scope="module")
def arithmetics():
    return paper.in_floats(), paper.proven()


@pytest.fixture(scope="module")
def rows(arithmetics):
    return paper.compare(*arithmetics)


def row(rows, quantity):
    (found,) = (one for one in rows if one.quantity == quantity)
    return found


@pytest.mark.parametrize(
    "quantity, true, tolerance",
    [
        ("R(1.1), rational", 0.703703812401894094, 1e-14),
        ("R(1.1), partial rational", 0.703709943979001135, 1e-14),
        ("R(2), 7 nodes", 0.549306145214256865, 1e-14),
        ("R(2), 3 nodes", 0.549793189079300009, 1e-14),
        ("R(2), 14 nodes", 0.549306145258351665, 1e-14),
        ("R(2), Padé-type weights", 0.549306144332917053, 1e-14),
        ("R(1), rational", 2.718281822802737284, 1e-14),
        ("R(1), Padé [4/4]", 2721 / 1001, 1e-14),
        ("R(1), barycentric", 2.718281825538227582, 1e-14),
        ("the real pole", -2.864370881512487952, 1e-14),
        ("limit at infinity", 25.27064444338543422, 1e-13),
        ("the real pole after removal", -4.072, 1e-3),
        ("R(5.3010)", 0.555206332603, 1e-12),
        ("inverse at s = 5", 2 * (1 - math.cos(5)) / 5 - 2.0e-8, 1e-9),
        ("condition, left piece", 32492.7, 0.1),
        ("condition, 4 nodes, k = 3", 7.99363e6, 10),
    ],
)
def test_proven_numbers(rows, quantity, true, tolerance):
    assert float(row(rows, quantity).proven) == pytest.approx(true, abs=tolerance, rel=0)


def test_floats_give_the_papers_pole_and_the_proof_does_not(rows):
    for found in (row(rows, "the real pole"), row(rows, "limit at infinity")):
        assert float(found.float64) == pytest.approx(float(found.printed), abs=1e-3)
        assert found.verdict == "differs" and "rounding artefact" in found.cause


def test_every_difference_has_a_cause(rows):
    differing = [one for one in rows if one.verdict == "differs"]
    assert len(differing) == 11 and all(one.cause for one in differing)
    assert all(bool(one.verdict) == bool(one.printed) for one in rows)


def test_agreement_is_to_the_last_place():
    assert agrees("3.25e4", "32492.7") and agrees("0.39269908", "0.392699089") and agrees("840", "840")
    assert not (agrees("3.25e4", "32399") or agrees("25.269", "25.2706") or agrees("8", "8.5"))


def test_the_figures_show_true_errors(arithmetics):
    figures = dict(paper_figures(arithmetics[1:]))
    assert len(figures) == 11
    t, errors = figures["figure-07-exp"].axes[0].lines[1].get_data()
    top = np.polynomial.Polynomial([1680, 840, 180, 20, 1])
    assert errors == pytest.approx(abs(top(t) / top(-t) - np.exp(t)), abs=1e-14)
    s, errors = figures["figure-10-laplace"].axes[0].lines[2].get_data()
    assert errors[np.isin(s, [1, 5, 10])] == pytest.approx([5.6e-15, 2.0e-8, 1.0e-4], rel=0.05, abs=0)


def test_the_command_writes_everything(tmp_path, capsys):
    folder = tmp_path / "new" / "folder"
    assert main(["reproduce", "--out", str(folder), "--json"]) == 0
    with (folder / "numbers.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.DictReader(file)) == json.loads(capsys.readouterr().out)
    images = [path.read_bytes() for path in folder.glob("figure-*.png")]
    assert len(set(images)) == len(FIGURES) and all(image.startswith(b"\x89PNG") for image in images)


def test_a_file_is_not_taken_for_the_folder(tmp_path, capsys):
    (tmp_path / "taken").write_text("kept")
    assert main(["reproduce", "--out", str(tmp_path / "taken")]) == 2
    assert "is not a folder" in capsys.readouterr().err and (tmp_path / "taken").read_text() == "kept"


def test_without_matplotlib_the_numbers_are_still_written(tmp_path):
    script = "import sys; sys.modules['matplotlib'] = None; from exactpade.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, "reproduce", "--out", str(tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "exactpade[plot]" in done.stderr and "-2.8636" in done.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["numbers.csv"]

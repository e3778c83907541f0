"""Measured data: imaginary axes, factors, error bars, labels and workbooks."""

import datetime
import io
import math
import re
import sys
import zipfile
from fractions import Fraction as F

import numpy as np
import pytest

import exactpade as ep
from exactpade import limits
from exactpade.backends.pair import ComplexPair
from exactpade.io.tables import load


def read(text, columns=None, **options):
    return ep.read_samples(io.StringIO(text), columns, **options)


def stored(array):
    file = io.BytesIO()
    np.lib.format.write_array(file, array, version=(3, 0))
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    ("head", "columns"), [("", "t.im=1,f.im=2"), ("", "t.im,f.im"), ("Im z,Im G\n", None)]
)
def test_a_missing_part_is_zero(head, columns):
    assert read(head + "1,-0.5\n3,2\n", columns) == ([1j, 3j], [-0.5j, 2j])


def test_a_missing_part_in_arrays_and_series():
    nodes, values = ep.read_samples(stored(np.array([[1.0, 2], [3, 4]])), "t.im=1,f=2")
    assert (nodes.tolist(), values.tolist()) == ([1j, 3j], [2, 4])
    assert ep.read_series(io.StringIO("1\n2\n"), columns="c.im=1") == [1j, 2j]


def test_a_column_picked_by_its_name_is_taken_as_it_stands():
    assert read("t,Re f,Im f\n1,2,3\n", "t,Im f") == ([1], [3])


def test_a_factor_on_the_nodes_is_exact():
    text = "0.1,1\n3,2\n"
    assert read(text, node_factor="1e3*i").nodes == [ComplexPair(0, F(100)), ComplexPair(0, F(3000))]
    assert read(text, node_factor="2*pi*i").nodes == ["pi*i/5", "6*pi*i"]
    assert ep.read_samples(stored(np.ones((2, 2))), node_factor="2*pi*i").nodes[0] == 2j * math.pi
    for bad in (0, "x"):
        with pytest.raises(ep.InputError, match="node_factor"):
            read(text, node_factor=bad)


def test_only_a_node_may_be_infinite():
    assert read("1,2\ninf,3\n-Infinity,4\n").nodes == [1, math.inf, -math.inf]
    for text in ("1,2\n3,inf\n", "1,2\nnan,3\n"):
        with pytest.raises(ep.InputError, match=r"line 2.*finite"):
            read(text)


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("", "t=1,f=2,sigma=3"),
        ("", "t,f,err"),
        ("t,f,sigma\n", None),
        ("Time (s),Signal (V),Std. error (V)\n", None),
        ("time,signal,error\n", "time,signal,error"),
        ("x,y,dy\n", "t=x,f=y,sigma=dy"),
    ],
)
def test_error_bars(head, columns):
    samples = read(head + "1,2,0.1\n3,4,0.25\n", columns)
    assert (samples, samples.sigma) == (([1, 3], [2, 4]), [F(1, 10), F(1, 4)])


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("", "t.im,f.re,sigma.re,f.im,sigma.im"),
        ("Im z,Re G,err,Im G,err\n", None),
        ("Im z,Re G,Re err,Im G,Im err\n", None),
    ],
)
def test_each_part_may_have_its_own_error_bar(head, columns):
    samples = read(head + "1,2,0.5,3,0.25\n", columns)
    assert (samples, samples.sigma) == (([1j], [2 + 3j]), [0.5 + 0.25j])


def test_what_is_no_error_bar():
    samples = read("T,sigma\n1,2\n3,4\n")
    assert (samples, samples.sigma) == (([1, 3], [2, 4]), None)
    for head in ("x,y,dy", "x,y,x err"):
        with pytest.raises(ep.InputError, match="cannot tell"):
            read(head + "\n1,2,3\n")
    with pytest.raises(ep.InputError, match="line 3: an error bar"):
        read("t,f,sigma\n1,2,1\n3,4,0\n")


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1,2\n", (None, None)),
        ("Time (s),Signal (V)\n1,2\n", ("Time (s)", "Signal (V)")),
        ("f,t\nV,s\n1,2\n", ("t (s)", "f (V)")),
        ("t,f\n-,-\n1,2\n", ("t", "f")),
        ("t;f\n[-];[-]\n1;2\n", ("t", "f")),
        ("Frequency (Hz),Re(Z) (ohm),Im(Z) (ohm)\n1,2,3\n", ("Frequency (Hz)", "Z (ohm)")),
        ("t,G_re,G_im\n1,2,3\n", ("t", "G")),
        ("Re z,Im z,Re G,Im G\n0,1,2,3\n", ("Im z", "G")),
        ("Re z,Im z,Re G,Im G\n1,1,2,3\n", ("z", "G")),
    ],
)
def test_labels_and_units(text, labels):
    samples = read(text)
    assert (samples.labels, len(samples.nodes)) == (labels, 1)


@pytest.mark.parametrize(("factor", "label"), [("2*pi*i", "6.283 × t"), ("i", "t"), ("1/1000", "0.001 × t")])
def test_the_label_of_the_nodes_has_their_factor(factor, label):
    assert ep.read_samples(io.StringIO("t,f\n1,2\n"), node_factor=factor).labels[0] == label


@pytest.mark.parametrize(
    "header",
    [
        "x,y,relative error",
        "x,y,error (%)",
        "x,y,error^2",
        "x,y (V),error (mV)",
        "x,y,error\ns,V,mV",
        "x,y,error\ns,V,%",
    ],
)
def test_a_bar_that_is_not_an_absolute_error_in_the_values_unit_is_not_guessed(header):
    with pytest.raises(ep.InputError, match="cannot tell"):
        read(f"{header}\n1,2,3\n")


@pytest.mark.parametrize("header", ["x,y,std dev", "x,U (V),Error of U (V)", "x,y,error\ns,V,V", "x,y,y_err"])
def test_a_plain_bar_is_found(header):
    assert read(f"{header}\n1,2,3\n").sigma == [3]


def test_a_lone_dash_is_a_missing_coefficient():
    with pytest.raises(ep.InputError, match="line 2"):
        ep.read_series(io.StringIO("c\n-\n1\n"))


def test_the_names_in_a_version_3_array_are_utf_8():
    array = np.array([(1.0, 2.0)], dtype=[("σήμα", float), ("τ", float)])
    samples = ep.read_samples(stored(array), "t=τ,f=σήμα")
    assert (samples.nodes[0], samples.values[0], samples.labels) == (2, 1, ("τ", "σήμα"))


@pytest.mark.parametrize(
    ("start", "row", "end"),
    [("# R&D\nt,f\n", "1,2\n", ""), ("[", "[1, 2],", "]"), ("", '{"t": 1, "f": 2}\n', "")],
)
def test_one_row_too_many_is_refused_before_any_is_split(start, row, end, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 50)
    assert len(read(start + row * 50 + end).nodes) == 50
    for reader in ("read_delimited", "read_brackets", "read_json"):
        monkeypatch.delattr(load, reader)
    with pytest.raises(ep.LimitError, match="50 rows"):
        read(start + row * 51 + end)


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return io.BytesIO(file.getvalue())


def test_a_workbook_is_read_as_it_was_typed():
    rows = [
        ["Run (A & B"],
        [],
        [None, "f", "t", "note"],
        [None, 0.1, 1],
        [],
        [None, "1/3", 2.5e-20, "odd; (see"],
    ]
    assert ep.read_samples(workbook(About=[["Made by hand"]], Data=rows)) == (
        [1, F("2.5e-20")],
        [F(1, 10), F(1, 3)],
    )
    assert ep.read_series(workbook(Data=[[1.5], ["2,25"]]), decimal=",") == [1.5, 2.25]


def test_one_of_several_sheets_must_be_chosen():
    sheets = {"One": [[1], [2]], "Two": [[3], [4]]}
    assert [ep.read_series(workbook(**sheets), sheet=name) for name in ("Two", 2, "1")] == [
        [3, 4],
        [3, 4],
        [1, 2],
    ]
    with pytest.raises(ep.InputError, match=r"'One', 'Two'.*--sheet"):
        ep.read_series(workbook(**sheets))
    with pytest.raises(ep.InputError, match="no sheet 'Three'"):
        ep.read_series(workbook(**sheets), sheet="Three")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=A1/2", "A2 has no stored result"),
        (None, "line 2: a number is missing"),
        (datetime.date(2024, 1, 2), "line 2: '2024-01-02"),  # what a spreadsheet makes of 1/2
        ("#DIV/0!", "line 2"),
    ],
)
def test_no_cell_of_a_workbook_is_passed_over(cell, message):
    with pytest.raises(ep.InputError, match=message):
        ep.read_series(workbook(Data=[[1], [cell], [3]]))


def test_a_formula_gives_its_stored_result():
    changed = rewritten(
        workbook(Data=[[1], ["=A1/2"]]), lambda xml: re.sub(rb"<v\s*/>|<v></v>", b"<v>0.5</v>", xml)
    )
    assert ep.read_series(changed) == [1, 0.5]


def rewritten(file, change):
    changed = io.BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets" in name else old.read(name))
    return io.BytesIO(changed.getvalue())


def test_a_workbook_that_cannot_be_read(monkeypatch):
    with pytest.raises(ep.InputError, match="damaged"):
        ep.read_series(rewritten(workbook(Data=[[1]]), lambda xml: xml[:-60]))
    file = workbook(Data=[[1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ep.NotApplicableError, match=r"exactpade\[xlsx\]"):
        ep.read_series(file)

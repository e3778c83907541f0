import pytest

import exactpade as ep
from exactpade.methods import rational
from exactpade.methods.barycentric import assembly as barycentric_form
from exactpade.methods.barycentric import interpolant as barycentric
from exactpade.methods.routes import determinant, functionals


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_the_properties_are_proven(degree):
    steps = []
    proof = ep.prove(degree, progress=lambda *step: steps.append(step))
    assert proof.ok
    assert [(check.status, check.residual) for check in proof.checks] == [("passed", 0)] * 10
    assert {check.name.split(":")[0] for check in proof.checks} == {f"Property {n}" for n in (1, 2, 3, 5)}
    assert steps == [(done, 10, check.name) for done, check in enumerate(proof.checks)]


def with_a_slip(formula):
    def wrong(*arguments):
        found = formula(*arguments).copy()
        found.flat[-1] = found.flat[-1] * 2
        return found

    return wrong


@pytest.mark.parametrize(
    ("module", "name", "failing"),
    [
        (rational, "node_rows", {"1: interpolation", "2: biorthogonality", "5: rational form"}),
        (
            determinant,
            "numerator",
            {"1: interpolation", "1: order of contact", "2: numerator", "5: rational form"},
        ),
        (functionals, "moments", {"2: biorthogonality"}),
        (functionals, "annihilated", {"2: denominator"}),
        (functionals, "associated", {"2: numerator"}),
        (barycentric, "weight_rows", {"3: order of contact", "5: barycentric form"}),
        (barycentric_form, "weights_of", {"5: barycentric form"}),
        (
            determinant,
            "lagrangian_row",
            {"3: the two formulas agree", "3: interpolation", "5: barycentric form"},
        ),
    ],
)
def test_a_wrong_formula_is_caught(module, name, failing, monkeypatch):
    monkeypatch.setattr(module, name, with_a_slip(getattr(module, name)))
    proof = ep.prove(2)
    assert not proof.ok
    assert {check.name.removeprefix("Property ") for check in proof.checks if check.residual} == failing


def test_zero_equal_to_zero_is_no_proof(monkeypatch):
    monkeypatch.setattr(rational, "node_rows", lambda backend, *data: backend.zeros((2, 3)))
    proof = ep.prove(2)
    for name in ("Property 1: interpolation", "Property 5: rational form"):
        assert (proof[name].status, proof[name].note) == ("failed", "a denominator is identically zero")


@pytest.mark.parametrize(
    ("degree", "message"), [(0, "at least 1"), (2.0, "whole number"), (6, "limit of 5"), (10**9, "limit")]
)
def test_bad_degrees(degree, message):
    with pytest.raises(ep.InputError, match=message):
        ep.prove(degree)

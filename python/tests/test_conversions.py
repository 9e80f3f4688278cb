"""What goes in, and what comes out."""

import doctest
import pickle
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import seedgrow
from seedgrow import Action, System

sympy = import_module("sympy")
sparse = import_module("scipy.sparse")

WEIGHTS = [[1, 0, 1], [0, 1, 1]]
PAPER = Action(WEIGHTS, 3)
TYPES = ["?", "i1", "u1", "i2", "u2", ">i4", "u4", "i8", "u8", "f4", "f8", "O"]


@pytest.mark.parametrize(
    "weights",
    [
        *(np.array(WEIGHTS, dtype) for dtype in TYPES),
        np.asfortranarray(WEIGHTS),
        np.array([[1, 9, 1, 9, 0], [1, 9, 0, 9, 1]])[::-1, ::-2],
        [np.array(row, np.uint8) for row in WEIGHTS],
        sympy.Matrix(WEIGHTS),
        sympy.ImmutableSparseMatrix(WEIGHTS),
        sparse.csr_array(WEIGHTS),
        ((1.0, Fraction(6, 2), Decimal(4)), (sympy.Float(3), np.int8(-2), 3**99 + 1)),
        np.array([[2**64 - 3, 0, 1], [0, 1, 1]], np.uint64),
    ],
)
def test_matrices(weights: Any) -> None:
    assert Action(weights, orders=3).weights.tolist() == WEIGHTS


@pytest.mark.parametrize(
    "orders",
    [
        np.uint8(3),
        np.array(3),
        np.array([3, 3]),
        sympy.Integer(3),
        sympy.Matrix([3, 3]),
    ],
)
def test_orders(orders: Any) -> None:
    assert Action(WEIGHTS, orders) == PAPER


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("weights[1][0] is 0.5", lambda: Action([[1, 2], [0.5, 1]], 3)),
        ("weights[0][1] is", lambda: Action(np.array([[1, np.nan]]), 3)),
        ("weights[0][0] is inf", lambda: Action([[float("inf")]], 3)),
        ("weights[0][1] is 1/2", lambda: Action(sympy.Matrix([[2, 1]]) / 2, 3)),
        ("weights[0][0] is x", lambda: Action([[sympy.Symbol("x")]], 3)),
        ("weights[0][0] is '1'", lambda: Action([["1"]], 3)),
        ("weights[0][0] is [1]", lambda: Action(np.ones((1, 1, 1), int), 3)),
        ("weights[0][1] is None", lambda: Action([[1, None]], 3)),
        ("may be rounded", lambda: Action([[float(2**53 + 1)]], 3)),
        ("may be rounded", lambda: Action([[float(-(2**53) - 1)]], 3)),
        ("may be rounded", lambda: Action(np.array([[2**24 + 1]], np.float32), 3)),
        ("weights[1] has 1 entries", lambda: Action([[1, 2], [1]], 3)),
        ("weights[1] is 1, which is not a row", lambda: Action([[1], 1], 3)),
        ("not a matrix", lambda: Action("1 2", 3)),
        ("not a matrix", lambda: Action({1, 2}, 3)),
        ("weights has no rows", lambda: Action([], 3)),
        ("weights[0][1] does not fit", lambda: Action([[1, -(2**63) - 1]], 0)),
        ("weights[0][0] does not fit", lambda: Action(np.array([2**63], "u8"), 0)),
        ("orders[1] must be from 0", lambda: Action(WEIGHTS, [3, -3])),
        ("past the limit", lambda: Action(WEIGHTS, 2**40)),
        ("3 orders for 2 rows", lambda: Action(WEIGHTS, [3, 3, 3])),
        ("3 different names", lambda: Action(WEIGHTS, 3, names=["x", "x", "y"])),
        ("character has 1 entries", lambda: PAPER.generators(character=1)),
        ("max_degree is 2.5", lambda: PAPER.generators(max_degree=2.5)),
        ("max_degree must be", lambda: PAPER.count(max_degree=-1)),
        ("max_exponent[0] must be", lambda: PAPER.count(max_exponent=2**32)),
        ("2 bounds", lambda: PAPER.count(max_exponent=[1, 1])),
        ("no shard 2 of 2", lambda: PAPER.generators(shard=(2, 2))),
        ("no shard 2 of 2", lambda: list(PAPER.stream(shard=(2, 2)))),
        ("one row", lambda: PAPER.generators(degrees=WEIGHTS)),
        ("does not apply", lambda: PAPER.seeds(max_degree=3)),
        ("does not apply", lambda: PAPER.describe(max_degree=3)),
        ("does not apply", lambda: PAPER.series(max_degree=3)),
        ("apply", lambda: PAPER.hironaka(max_exponent=1)),
        ("character", lambda: list(PAPER.stream_relations(character=[1, 1]))),
        ("made with", lambda: seedgrow.grow(PAPER.seeds(), character=[1, 1])),
        ("not 3", lambda: PAPER.monomials([[1, 2]])),
        ("positive modulus", lambda: System(congruences=[[1, 0]])),
        ("signs[1] must be", lambda: System(signs=[1, 256])),
        ("2 in equations, 1 in signs", lambda: System(equations=[[1, 1]], signs=[1])),
        ("unclear: no rows", System),
        ("at_least has 2", lambda: System(inequalities=[[1]], at_least=[1, 1])),
        ("needs an action", lambda: System(signs=[-1]).seeds()),
        ("line 2", lambda: seedgrow.parse("1 2\n1 1.5\n", 3)),
        ("absent.mat", lambda: seedgrow.read("absent.mat")),
    ],
)
def test_bad_input(message: str, call: Callable[[], object]) -> None:
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


def test_a_misspelt_keyword_is_not_ignored() -> None:
    with pytest.raises(TypeError, match="no keyword 'maxdegree'"):
        PAPER.generators(maxdegree=3)  # type: ignore[call-arg]


def test_a_file_keeps_its_whole_question(tmp_path: Path) -> None:
    (tmp_path / "a.mat").write_text("1 3\n1 1 1\n")
    (tmp_path / "a.sign").write_text("1 3\n1 1 1\n")
    (tmp_path / "a.rhs").write_text("1 1\n2\n")
    (tmp_path / "a.ub").write_text("1 3\n1 * 0\n")
    system = pickle.loads(pickle.dumps(seedgrow.read(tmp_path / "a.mat")))
    assert system.generators().tolist() == [[0, 2, 0], [1, 1, 0]]
    assert system.generators(max_exponent=1).tolist() == [[1, 1, 0]]
    assert system.generators(character=1).tolist() == [[0, 1, 0], [1, 0, 0]]

    cone = "amb_space 2\ninequalities 2\n0 1\n2 -3\ngrading\n1 0\n"
    (tmp_path / "b.in").write_text(cone)
    system = pickle.loads(pickle.dumps(seedgrow.read(tmp_path / "b.in")))
    assert system.generators().tolist() == [[1, 0], [2, 1], [3, 2]]
    assert system.count_by_degree() == {1: 1, 2: 1, 3: 1}


def test_text() -> None:
    assert seedgrow.parse("1 0\n0 1\n1 1\n", 3, transpose=True) == PAPER
    assert seedgrow.parse("a b; 1 1", 2) == Action([1, 1], 2, names=["a", "b"])
    with pytest.warns(UserWarning, match='"character" is ignored'):
        seedgrow.parse('{"orders": [2], "weights": [[1]], "character": [1]}')


def test_sympy() -> None:
    generators = dict(zip(sympy.symbols("y1:6"), PAPER.monomials().to_sympy()))
    x1, x2, x3, t = sympy.symbols("x1 x2 x3 t")
    assert list(generators.values())[3:] == [x1 * x2 * x3**2, x1**2 * x2**2 * x3]
    relations = PAPER.relations().to_sympy()
    assert all(relations) and [r.subs(generators) for r in relations] == [0, 0, 0]
    assert PAPER.series().to_sympy() == (1 + t**4 + t**5) / (1 - t**3) ** 3
    assert Action([2], 0).series(character=1).to_sympy() == 0
    assert PAPER.monomials([-1, 0, 2]).to_sympy() == [x3**2 / x1]


def test_notebook() -> None:
    action = Action([1, 1], 2)
    assert action.monomials()._repr_latex_() == "$[x_{2}^{2}, x_{1} x_{2}, x_{1}^{2}]$"
    assert action.relations()._repr_latex_() == "$[y_{2}^{2} - y_{1} y_{3}]$"
    assert action.series()._repr_latex_() == r"$\frac{1 + t^{2}}{(1 - t^{2})^{2}}$"
    long = Action([1, 1], 99).monomials()
    assert repr(long).endswith("x1^39*x2^60, ... (60 more)]")
    assert long._repr_latex_().endswith(r"\dots (60\text{ more})]$")


def test_names_stay_text() -> None:
    names = ["1/0", "$<b>\\end{", "E"]
    monomials = Action([0, 0, 0], 2, names=names).monomials(np.eye(3))
    assert monomials.to_sympy() == [sympy.Symbol(name) for name in names]
    assert repr(monomials) == r"['1/0', '$<b>\\end{', E]"
    assert monomials._repr_latex_() == (
        r"$[\mathit{1\unicode{47}0}, \mathit{\unicode{36}\unicode{60}b\unicode{62}"
        r"\unicode{92}end\unicode{123}}, E]$"
    )


@pytest.mark.parametrize("name", ["", "._files", "._results", "._seeds", "._system"])
def test_docstrings(name: str) -> None:
    results = doctest.testmod(import_module("seedgrow" + name), globs=vars(seedgrow))
    assert results.attempted and not results.failed


def test_the_page() -> None:
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(
        page.replace("```", ""), {}, "python.md", None, 0
    )
    results = doctest.DocTestRunner().run(examples)
    assert results.attempted and not results.failed

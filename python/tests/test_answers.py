"""The answers, against brute force."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import comb, lcm
from typing import NamedTuple

import numpy as np
import pytest
import seedgrow
from hypothesis import given
from hypothesis import strategies as st
from seedgrow import Action, System

Point = tuple[int, ...]


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(a, b, strict=True))


def minimal(
    points: Iterable[Point], exponents: Callable[[Point], Point] = tuple
) -> list[list[int]]:
    """The points whose exponents are minimal, in canonical order."""
    kept: list[Point] = []
    for point in sorted(points, key=lambda x: (sum(exponents(x)), exponents(x))):
        own = exponents(point)
        if not any(all(a <= b for a, b in zip(exponents(y), own)) for y in kept):
            kept.append(point)
    return list(map(list, kept))


class Case(NamedTuple):
    weights: list[list[int]]
    orders: list[int]
    character: list[int] | None

    def action(self) -> Action:
        return Action(self.weights, self.orders)

    def solutions(self, most: int) -> list[Point]:
        rows = list(zip(self.weights, self.orders, self.character or [0, 0]))
        return [
            x
            for x in product(range(most + 1), repeat=len(self.weights[0]))
            if not any((dot(w, x) - c) % n if n else dot(w, x) - c for w, n, c in rows)
        ]

    def generators(self) -> list[list[int]]:
        # Lambert's bound for one equation, with its right-hand side as one more weight.
        most = 4 if self.orders == [0] else lcm(*self.orders)
        return minimal(x for x in self.solutions(most) if self.character or any(x))


def rows(count: int, width: int, size: int) -> st.SearchStrategy[list[list[int]]]:
    row = st.lists(st.integers(-size, size), min_size=width, max_size=width)
    return st.lists(row, min_size=count, max_size=count)


@st.composite
def cases(draw: st.DrawFn, characters: bool = True) -> Case:
    orders = draw(st.sampled_from([[0], [0], [1], [5], [6], [2, 4], [3, 3]]))
    weights = draw(rows(len(orders), draw(st.integers(1, 4)), 4))
    has_character = characters and draw(st.booleans())
    return Case(
        weights, orders, draw(rows(1, len(orders), 4))[0] if has_character else None
    )


@given(cases(), st.integers(1, 3))
def test_every_way_to_the_generators(case: Case, parts: int) -> None:
    action, c, expected = case.action(), case.character, case.generators()
    found = action.generators(character=c)
    assert found.tolist() == expected
    assert found.dtype == np.int64 and found.shape[1] == len(case.weights[0])
    seeds = pickle.loads(pickle.dumps(action.seeds(character=c)))
    assert seedgrow.grow(seeds).tolist() == expected
    streamed = [row for batch in action.stream(character=c) for row in batch.tolist()]
    assert sorted(streamed) == sorted(expected)
    split = [action.generators(character=c, shard=(i, parts)) for i in range(parts)]
    assert sorted(np.concatenate(split).tolist()) == sorted(expected)
    shards = [action.shard(i, parts, character=c) for i in range(parts)]
    assert seedgrow.merge(shards).tolist() == expected
    assert action.count(character=c) == len(expected)
    assert action.count_by_degree(character=c) == Counter(map(sum, expected))


@given(cases(), st.data())
def test_bounds_and_degrees(case: Case, data: st.DataObject) -> None:
    n, c = len(case.weights[0]), case.character
    bounds = data.draw(st.lists(st.none() | st.integers(0, 3), min_size=n, max_size=n))
    degrees = data.draw(st.lists(st.integers(1, 3), min_size=n, max_size=n))
    most = data.draw(st.integers(0, 9))
    expected = [
        x
        for x in case.generators()
        if dot(x, degrees) <= most
        and all(b is None or e <= b for e, b in zip(x, bounds))
    ]
    options = seedgrow.Options(
        character=c, max_exponent=bounds, degrees=degrees, max_degree=most
    )
    assert case.action().generators(**options).tolist() == expected
    by_degree = Counter(dot(x, degrees) for x in expected)
    assert case.action().count_by_degree(**options) == by_degree


@given(cases(characters=False))
def test_seeds_grow_from_their_vectors_alone(case: Case) -> None:
    seeds = case.action().seeds()
    again = pickle.loads(pickle.dumps(seedgrow.Seeds(seeds.vectors, seeds.modulus)))
    assert seedgrow.grow(again).tolist() == case.generators()


@given(cases())
def test_series(case: Case) -> None:
    action, c = case.action(), case.character
    dimensions = Counter(map(sum, case.solutions(5)))
    expected = [dimensions[degree] for degree in range(6)]
    series = pickle.loads(pickle.dumps(action.series(character=c)))
    expanded = [series.numerator.get((degree,), 0) for degree in range(6)]
    for (step,) in series.denominator:
        for degree in range(step, 6):
            expanded[degree] += expanded[degree - step]
    assert series.terms(6) == expanded == expected
    assert action.hilbert_function(5, character=c) == expected[5]


@given(cases(characters=False))
def test_relations_hold(case: Case) -> None:
    action = case.action()
    relations = pickle.loads(pickle.dumps(action.relations()))
    assert relations.generators.tolist() == case.generators()
    assert len(relations) == action.count(relations=True)
    assert action.count_by_degree(relations=True) == Counter(relations.degrees.tolist())
    streamed = [
        row for part in action.stream_relations() for row in part.to_scipy().toarray()
    ]
    listed = relations.to_scipy().toarray().tolist()
    assert sorted(map(list, streamed)) == sorted(listed)
    rank = len(relations.generators) - action.describe().dimension
    for found in relations, action.relations(groebner=True):
        dense = found.to_scipy().toarray()
        assert not (dense @ found.generators).any()
        assert ((dense.clip(0) @ found.generators).sum(axis=1) == found.degrees).all()
        assert (np.linalg.matrix_rank(dense) if len(dense) else 0) == rank


@given(cases(characters=False).filter(lambda case: 0 not in case.orders))
def test_hironaka(case: Case) -> None:
    primary, secondary = case.action().hironaka()
    assert primary.tolist() == [x for x in case.generators() if sum(x) == max(x)]
    powers = primary.sum(axis=0)
    expected = [x for x in case.solutions(powers.max()) if (x < powers).all()]
    assert sorted(map(tuple, secondary.tolist())) == expected


@given(
    rows(2, 2, 3).filter(lambda a: a[0][0] * a[1][1] != a[0][1] * a[1][0]), st.data()
)
def test_plane_cones(forms: list[list[int]], data: st.DataObject) -> None:
    ((a, b),), modulus = data.draw(rows(1, 2, 3)), data.draw(st.integers(1, 3))

    def values(x: Point) -> Point:
        return tuple(dot(form, x) for form in forms)

    box = product(range(-18, 19), repeat=2)
    inside = (x for x in box if min(values(x)) >= 0 and dot(x, [a, b]) % modulus == 0)
    expected = sorted(minimal(filter(any, inside), values))
    cone = System(inequalities=forms, congruences=[[a, b, modulus]])
    copy = pickle.loads(pickle.dumps(cone))
    assert copy == cone
    assert sorted(copy.generators().tolist()) == expected
    assert sorted(np.concatenate(list(cone.stream())).tolist()) == expected
    assert sorted(seedgrow.merge(cone.shard(i, 2) for i in (0, 1)).tolist()) == expected
    relations = cone.relations()
    assert sorted(relations.generators.tolist()) == expected
    assert not (relations.to_scipy() @ relations.generators).any()


def test_variables_are_nonnegative_unless_there_are_inequalities_or_signs() -> None:
    basis = seedgrow.hilbert_basis
    assert basis(equations=[[1, -2]]).tolist() == [[2, 1]]
    assert basis(congruences=[[1, 1, 2]]).tolist() == [[0, 2], [1, 1], [2, 0]]
    assert basis(lattice=[[2, 4]]).tolist() == [[2, 4]]
    assert basis(equations=[[1, 2]]).tolist() == []
    assert basis(equations=[[1, 2]], inequalities=[[0, 1]]).tolist() == [[-2, 1]]
    assert basis(equations=[[1, 2]], signs=[1, -1]).tolist() == [[2, -1]]
    both = basis(equations=[[1, 1]], congruences=[[1, 0, 2]], character=[3, 1])
    assert both.tolist() == [[1, 2], [3, 0]]


def test_an_answer_modulo_lines_says_so() -> None:
    half_plane = System(inequalities=[[1, 1]])
    with pytest.warns(UserWarning, match="modulo System.lineality"):
        assert half_plane.generators().sum(axis=1).tolist() == [1]
    assert half_plane.lineality().tolist() in ([[1, -1]], [[-1, 1]])


def test_no_rows_and_no_variables() -> None:
    assert Action(np.zeros((0, 2), int), []).generators().tolist() == [[0, 1], [1, 0]]
    assert Action([[]], 3).generators().shape == (0, 0)
    assert Action([[]], 3).generators(character=0).shape == (1, 0)


def test_large_integers() -> None:
    assert Action([1] * 100, 50).count() == comb(149, 50)
    assert Action([1] * 100, 50).hilbert_function(50) == comb(149, 50)
    large = 2**31 - 1
    assert Action([1, -large], 0).generators().tolist() == [[large, 1]]
    assert seedgrow.hilbert_basis(equations=[[1, 2**40]], signs=[0, 1]).tolist() == [
        [-(2**40), 1]
    ]


@pytest.mark.parametrize("threads", [1, 3])
def test_answers_of_many_blocks(threads: int) -> None:
    # The Veronese ring of degree 2: every pair of variables.
    n = 100
    found = Action([1] * n, 2).generators(threads=threads)
    unit = np.eye(n, dtype=int)[::-1]
    pairs = [unit[i] + unit[j] for i in range(n) for j in range(i + 1)]
    assert np.array_equal(found, pairs)

    # The rational normal curve: a quadric for each pair of its d columns.
    d = 400
    relations = Action([1, 1], d).relations(threads=threads)
    matrix = relations.to_scipy()
    assert matrix.shape == (comb(d, 2), d + 1) and matrix.has_canonical_format
    assert np.shares_memory(matrix.data, relations.data)
    assert not (matrix @ relations.generators).any()
    assert (abs(matrix).sum(axis=1) == 4).all() and (relations.degrees == 2 * d).all()
    rows = np.split(relations.indices, relations.indptr[1:-1])
    assert len({row.tobytes() for row in rows}) == len(relations)

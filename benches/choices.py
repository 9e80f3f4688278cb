"""Tori of the kinds on which the methods differ most, drawn from a seed."""

import itertools
import random
from collections.abc import Callable, Iterator

from cases import Case
from tori import Rows, torus


def small_rows(rng: random.Random, height: int, width: int, largest: int) -> Rows:
    span = range(-largest, largest + 1)
    return [rng.choices(span, k=width) for _ in range(height)]


def projective(rng: random.Random) -> Case:
    """The weights of a weighted projective space, and minus their sum."""
    largest = rng.choice([20, 60, 400])
    row = [round(largest ** rng.random()) for _ in range(rng.randint(4, 8))]
    parts = [sum(row)]
    if rng.random() < 0.5:
        parts = [cut := rng.randint(1, sum(row) // 2), sum(row) - cut]
    return torus("projective", [sorted(row) + [-part for part in parts]])


def cyclic(rng: random.Random) -> Case:
    """A torus, with a cyclic factor whose weights are small or random."""
    order, width = round(64 * 156.36 ** rng.random()), rng.randint(5, 8)
    rows = small_rows(rng, rng.randint(1, 2), width, rng.randint(1, 5))
    finite = rng.choices(range(rng.choice([9, order])), k=width)
    return Case("cyclic", [order] + [0] * len(rows), [finite, *rows])


def small_group(rng: random.Random) -> Case:
    """A torus, with a group of order up to 64."""
    orders = rng.choice([[2], [5], [12], [61], [2, 2], [4, 4], [6, 6], [2] * 5])
    height = rng.randint(1, 6)
    width = height + rng.randint(5, 11)
    rows = small_rows(rng, height, width, rng.randint(1, 6 // height + 1))
    finite = [rng.choices(range(order), k=width) for order in orders]
    return Case("small-group", orders + [0] * height, finite + rows)


def reactions(rng: random.Random) -> Case:
    """Each reaction turns one or two species into others. The last closes a cycle of all."""
    species = rng.randint(8, 24)
    width = species + rng.randint(4, 9)
    rows = [[0] * width for _ in range(species)]
    for column in range(width - 1):
        for place, row in enumerate(rng.sample(rows, rng.randint(2, 4))):
            row[column] = (-1) ** place * rng.choice([1, 1, 1, 2])
    return torus("reactions", [[*row[:-1], -sum(row)] for row in rows])


def slack(rng: random.Random) -> Case:
    """Inequalities that hold at (1, ..., 1), each with a slack variable."""
    width, height = rng.randint(4, 7), rng.randint(5, 25)
    rows = small_rows(rng, height, width, rng.randint(1, 3))
    rows = [row if sum(row) >= 0 else [-w for w in row] for row in rows]
    units = ([-(i == j) for j in range(height)] for i in range(height))
    return torus("slack", [row + unit for row, unit in zip(rows, units)])


def plain(rng: random.Random) -> Case:
    height = rng.randint(1, 3)
    largest = rng.choice([[40, 150], [4, 9], [2, 4]][height - 1])
    return torus("", small_rows(rng, height, height + rng.randint(4, 8), largest))


def character(rng: random.Random) -> Case:
    case = rng.choice([plain, plain, cyclic, projective])(rng)
    monomial = rng.choices(range(4), k=case.variables)
    case.character = [sum(w * e for w, e in zip(row, monomial)) for row in case.weights]
    case.name = "character"
    return case


def bounded(rng: random.Random) -> Case:
    case = rng.choice([plain, plain, cyclic, projective, slack, character])(rng)
    case.name, case.max_degree = "bounded", round(8 * 40 ** rng.random())
    return case


def wide(rng: random.Random) -> Case:
    """Many variables, under a low bound."""
    width, largest = rng.randint(16, 60), rng.choice([3, 10, 100, 1000])
    case = torus("wide", small_rows(rng, rng.randint(1, 4), width, largest))
    case.max_degree = rng.randint(3, 9)
    return case


KINDS: list[Callable[[random.Random], Case]] = [
    projective,
    cyclic,
    reactions,
    slack,
    character,
    bounded,
    wide,
    small_group,
]


def draws(seed: int) -> list[Iterator[Case]]:
    """Endless cases of each kind."""

    def cases(kind: Callable[[random.Random], Case]) -> Iterator[Case]:
        rng = random.Random(f"{seed} {kind.__name__}")
        for number in itertools.count():
            case = kind(rng)
            case.family, case.name = case.name, f"{case.name}-{number}"
            yield case

    return [cases(kind) for kind in KINDS]

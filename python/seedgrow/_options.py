"""The keywords that every question takes."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, TypedDict

from . import _native
from ._integers import Integer, Matrix, Vector, entries, natural, vector, words

UNBOUNDED = 2**32 - 1


class Options(TypedDict, total=False):
    """The keywords of every question. One that does not apply to it is an error.

    max_degree
        Only generators, or relations, up to this degree. It prunes the search.
    max_exponent
        A bound on every exponent, or one for each variable, with None for no bound.
    character
        Semi-invariants: the right-hand side, with an entry for each row of weights.
    degrees
        A degree for each variable, in place of 1. A series may have several rows.
    shard
        (i, n) for part i of n, from 0. `System.shard` gives parts that can be merged.
    threads
        At most this many. The default is one for each core.
    max_memory
        The budget in bytes. The default is half of what the process may use.
    progress
        True for a tqdm bar, or a function that is given the number found so far.
    """

    max_degree: Integer
    max_exponent: Integer | Vector
    character: Vector
    degrees: Vector | Matrix
    shard: tuple[Integer, Integer] | None
    threads: Integer
    max_memory: Integer
    progress: bool | Callable[[int], object] | None


KEYWORDS = Options.__optional_keys__


def refuse(options: Options, keywords: str, answer: str) -> None:
    for keyword in keywords.split():
        if options.get(keyword) is not None:
            raise ValueError(f"{keyword} does not apply to {answer}")


def character(given: Vector, orders: Sequence[int]) -> list[int]:
    row = vector(given, "character")
    if len(row) != len(orders):
        raise ValueError(f"character has {len(row)} entries for {len(orders)} rows")
    return words([c % n if n else c for c, n in zip(row, orders)], "character")


def bounds(given: Integer | Vector) -> list[int]:
    return [
        UNBOUNDED if e is None else natural(e, f"max_exponent[{j}]", UNBOUNDED - 1)
        for j, e in enumerate(entries(given))
    ]


class Call:
    """The checked options, and a progress bar for as long as the `with` lasts.

    The caller has checked the character, and sees to the degrees.
    """

    def __init__(self, options: Options) -> None:
        if unknown := options.keys() - KEYWORDS:
            raise TypeError(
                f"there is no keyword {min(unknown)!r}: "
                f"the options are {', '.join(sorted(KEYWORDS))}"
            )
        get = options.get
        most, bound = get("max_degree"), get("max_exponent")
        threads, memory = get("threads"), get("max_memory")
        self.bar: Any = None
        self.native = _native.Call(
            None if most is None else natural(most, "max_degree"),
            None if bound is None else bounds(bound),
            options.get("character"),
            _shard(get("shard")),
            0 if threads is None else natural(threads, "threads"),
            0 if memory is None else natural(memory, "max_memory"),
            self._reporter(get("progress")),
        )

    def _reporter(
        self, progress: object
    ) -> Callable[[int, tuple[int, int] | None], object] | None:
        if callable(progress):
            return lambda found, _: progress(found)
        if not progress:
            return None
        tqdm = import_module("tqdm.auto").tqdm
        bar = self.bar = tqdm(desc="seedgrow", unit=" found", miniters=0, leave=False)

        def draw(found: int, pivot: tuple[int, int] | None) -> None:
            lifting = f"lifting pivot {pivot[0]} of {pivot[1]}" if pivot else ""
            bar.set_postfix_str(lifting, refresh=False)
            bar.update(found - bar.n)

        return draw

    def __enter__(self) -> _native.Call:
        return self.native

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()


def _shard(given: Vector) -> tuple[int, int]:
    if given is None:
        return 0, 1
    pair = entries(given)
    if len(pair) != 2:
        raise ValueError("shard must be a pair: the index, and the number of shards")
    return natural(pair[0], "the shard's index"), natural(pair[1], "the shards' number")

"""Reads actions, and merges the results of shards."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._integers import Array, Integer, Vector
from ._notation import numbered
from ._options import Call, Options, refuse
from ._system import Action, Problem, System, row_orders

if TYPE_CHECKING:
    from typing_extensions import Unpack

File: TypeAlias = str | os.PathLike[str]


def read(
    path: File, orders: Integer | Vector = None, *, transpose: bool = False
) -> System:
    """An action or a system, from any file that the command line reads.

    Its right-hand side is the default `character`, and its bounds always hold.
    With `transpose`, the matrix has a row for each variable. A torus row with
    fractions is multiplied by their denominator, and a `character` that you give
    is in the units of the resulting `weights`.
    """
    return _read(os.fspath(path), None, orders, transpose)


def parse(
    text: str, orders: Integer | Vector = None, *, transpose: bool = False
) -> System:
    """As `read`, from a text.

    >>> parse("1/7(1,2,4)") == parse("1 2 4", orders=7) == Action([1, 2, 4], 7)
    True
    """
    if not isinstance(text, str):
        raise TypeError("parse takes a str")
    return _read(None, text, orders, transpose)


def all_weights(orders: Integer | Vector) -> System:
    """The action with a variable for each nonzero element of a finite group.

    >>> all_weights([2, 2]).weights
    array([[0, 1, 1],
           [1, 0, 1]])
    """
    return _read(None, None, row_orders(orders), False)


def _read(
    path: str | None, text: str | None, orders: Integer | Vector, transpose: bool
) -> System:
    listed = None if orders is None else ",".join(map(str, row_orders(orders)))
    notes, result = _native.read(path, text, listed, bool(transpose))
    for note in notes:
        warnings.warn(note, stacklevel=3)
    heading = json.loads(result)
    names, constraints = tuple(heading["variables"]), heading.get("constraints")
    if constraints:
        constraints["inequalities"] = list(map(tuple, constraints["inequalities"]))
    system = System.__new__(System if constraints else Action)
    system.__setstate__(
        Problem(
            heading["orders"],
            len(names),
            heading["weights"],
            constraints,
            None if names == numbered("x", len(names)) else names,
            heading["character"],
            heading.get("max_exponents"),
        )
    )
    return system


def merge(parts: Iterable[bytes | File], **options: Unpack[Options]) -> Array:
    """The generators, from every `System.shard` or file of the command line's JSON.

    A part that is missing, repeated, altered or of another question is a ValueError.
    """
    merged = _merge(parts, options)
    if isinstance(merged, dict):
        raise ValueError("these parts are counts: use merge_counts")  # noqa: TRY004
    return merged


def merge_counts(
    parts: Iterable[bytes | File], **options: Unpack[Options]
) -> dict[int, int]:
    """As `merge`, for shards that count. It gives the counts by degree.

    >>> merge_counts(all_weights(5).shard(i, 2, counting=True) for i in range(2))
    {2: 2, 3: 4, 4: 4, 5: 4}
    """
    merged = _merge(parts, options)
    if not isinstance(merged, dict):
        raise ValueError("these parts are generators: use merge")  # noqa: TRY004
    return merged


def _merge(parts: Iterable[bytes | File], options: Options) -> Array | dict[int, int]:
    refuse(options, "max_degree max_exponent character degrees shard", "merging")
    if isinstance(parts, (bytes, str, os.PathLike)):
        parts = [parts]
    named = []
    for i, part in enumerate(parts):
        if isinstance(part, bytes):
            named.append((f"parts[{i}]", part))
        elif isinstance(part, (str, os.PathLike)):
            named.append((os.fspath(part), Path(part).read_bytes()))
        else:
            raise TypeError(f"parts[{i}] is not a result of System.shard, or a path")
    with Call(options) as call:
        return _native.merge(call, named)

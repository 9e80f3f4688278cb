"""Exact integers from whatever holds them. An error names the entry."""

import operator
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.int64]
# SymPy's and Sage's types have nothing in common that could be named here.
Integer: TypeAlias = Any
Vector: TypeAlias = Any
Matrix: TypeAlias = Any

WORD = 2**63


def integer(value: Integer, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        pass
    try:
        whole = int(value)
        is_whole = not is_list(value) and bool(value - whole == 0)
    except (TypeError, ValueError, ArithmeticError):
        is_whole = False
    if not is_whole:
        raise ValueError(f"{what} is {reprlib.repr(value)}, which is not an integer")
    if int(abs(value) + 1) != abs(whole) + 1:
        raise ValueError(f"{what} is {value}, a float so large that it may be rounded")
    return whole


def natural(value: Integer, what: str, most: int = WORD - 1) -> int:
    whole = integer(value, what)
    if not 0 <= whole <= most:
        raise ValueError(f"{what} must be from 0 to {most}")
    return whole


def is_list(value: Any) -> bool:
    if type(value) in (list, tuple):
        return True
    has_entries = hasattr(value, "__iter__") or hasattr(value, "__len__")
    is_other = isinstance(value, (str, bytes, Mapping, set, frozenset))
    return has_entries and not is_other and getattr(value, "ndim", 1) != 0


def entries(value: Any) -> list[Any]:
    """The entries of a list. Anything else is one entry."""
    if isinstance(value, np.ndarray) and value.ndim and value.dtype.kind in "biu":
        return list(value.tolist())
    return list(value) if is_list(value) else [value]


def vector(value: Vector, what: str) -> list[int]:
    row = entries(value)
    if set(map(type, row)) <= {int}:
        return row
    return [integer(entry, f"{what}[{j}]") for j, entry in enumerate(row)]


def words(row: list[int], what: str) -> list[int]:
    """The row, if its entries fit 64 bits."""
    if row and not (min(row) >= -WORD and max(row) < WORD):
        j = next(j for j, entry in enumerate(row) if not -WORD <= entry < WORD)
        raise ValueError(f"{what}[{j}] does not fit a signed integer of 64 bits")
    return row


def reduced(row: list[int], order: int, what: str) -> list[int]:
    return [entry % order for entry in row] if order else words(row, what)


class Rows(NamedTuple):
    rows: list[list[int]]
    # An empty list does not say.
    columns: int | None


def matrix(value: Matrix, what: str) -> Rows:
    """The rows of a matrix. A flat list is one row."""
    columns = None
    if type(value) not in (list, tuple):
        value, columns = _unwrapped(value)
        if not is_list(value):
            raise ValueError(f"{what} is {reprlib.repr(value)}, which is not a matrix")
    listed = entries(value)
    if listed and not any(map(is_list, listed)):
        return Rows([vector(listed, what)], len(listed))
    rows = []
    for i, row in enumerate(listed):
        if not is_list(row):
            raise ValueError(f"{what}[{i}] is {reprlib.repr(row)}, which is not a row")
        rows.append(vector(row, f"{what}[{i}]"))
        if len(rows[i]) != len(rows[0]):
            raise ValueError(
                f"{what}[{i}] has {len(rows[i])} entries, "
                f"but {what}[0] has {len(rows[0])}"
            )
    return Rows(rows, len(rows[0]) if rows else columns)


def _unwrapped(value: Any) -> tuple[Any, int | None]:
    """Something that iterates by rows, and its number of columns if it states one."""
    if hasattr(value, "ncols"):  # Sage
        return value.rows(), value.ncols()
    if hasattr(value, "toarray"):  # SciPy
        value = value.toarray()
    elif hasattr(value, "itertuples"):  # pandas, which iterates by column labels
        return list(value.itertuples(index=False)), value.shape[1]
    elif isinstance(value, np.matrix):
        value = np.asarray(value)
    shape: Sequence[int] = getattr(value, "shape", ())
    if hasattr(value, "tolist") and not isinstance(value, np.ndarray):  # SymPy
        value = value.tolist()
    return value, shape[1] if len(shape) == 2 else None


def word_rows(rows: list[list[int]], what: str) -> list[list[int]]:
    return [words(row, f"{what}[{i}]") for i, row in enumerate(rows)]


def array(rows: Sequence[Sequence[int]], columns: int) -> Array:
    return np.array(rows, dtype=np.int64).reshape(len(rows), columns)

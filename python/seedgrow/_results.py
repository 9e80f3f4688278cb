"""The answers that are more than an array or a number."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _notation
from ._integers import Array, Integer
from ._notation import Algebra, Latex, Powers, Terms, Text, numbered

# The monomials, relations or terms that are displayed.
SHOWN = 40


def _listing(items: Iterable[str], count: int, notation: Text) -> str:
    rest = [f"{notation.dots} ({count - SHOWN} more)"] * (count > SHOWN)
    return ", ".join([*islice(items, SHOWN), *rest])


def _latex(listing: str) -> str:
    return "$[" + listing.replace(" more)", r"\text{ more})") + "]$"


class _Rows(ABC):
    """Rows that each stand for a polynomial in the `names`."""

    if TYPE_CHECKING:  # At run time it would be the default of a dataclass's field.

        @property
        def names(self) -> tuple[str, ...]: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _each(self, notation: Text | Algebra) -> Iterator[Any]: ...

    def to_sympy(self) -> list[Any]:
        """An expression in SymPy's symbols for each row."""
        return list(self._each(_notation.sympy(self.names)))

    def to_sage(self, ring: Any = None) -> list[Any]:
        """An element of `ring` for each row. By default it is over QQ."""
        return list(self._each(_notation.sage(self.names, ring)))

    def __repr__(self) -> str:
        text = Text(self.names)
        return f"[{_listing(self._each(text), len(self), text)}]"

    def _repr_latex_(self) -> str:
        latex = Latex(self.names)
        return _latex(_listing(self._each(latex), len(self), latex))


@dataclass(frozen=True, eq=False, repr=False)
class Monomials(_Rows):
    """Rows of exponents, with the variables' names. `System.monomials` makes them.

    >>> found = Action([1, 1], orders=2, names=["x", "y"]).monomials()
    >>> found
    [y^2, x*y, x^2]
    >>> found.to_sympy()
    [y**2, x*y, x**2]
    """

    exponents: Array
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.exponents)

    def _each(self, notation: Text | Algebra) -> Iterator[Any]:
        return (notation.monomial(enumerate(row.tolist())) for row in self.exponents)


@dataclass(frozen=True, eq=False, repr=False)
class Relations(_Rows):
    """Binomials in y1, y2, ..., which stand for the rows of `generators`.

    `data`, `indices` and `indptr` are a compressed sparse row matrix. A relation is
    a row: its first term's exponents minus its second's. `degrees` has each one's.

    >>> relations = Action([1, 1], orders=2).relations()
    >>> relations
    [y2^2 - y1*y3]
    >>> relations.to_scipy().toarray()
    array([[-1,  2, -1]])
    """

    generators: Array
    data: Array
    indices: Array
    indptr: Array
    degrees: Array

    def __len__(self) -> int:
        return len(self.degrees)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of relations and of generators."""
        return len(self), len(self.generators)

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each generator."""
        return numbered("y", len(self.generators))

    def _each(self, notation: Text | Algebra) -> Iterator[Any]:
        for start, end in zip(self.indptr, self.indptr[1:]):
            columns, data = self.indices[start:end], self.data[start:end]
            row = list(zip(columns.tolist(), data.tolist()))
            first = [(j, e) for j, e in row if e > 0]
            second = [(j, -e) for j, e in row if e < 0]
            yield notation.polynomial([(1, first), (-1, second)])

    def to_scipy(self) -> Any:
        """A `scipy.sparse.csr_array` of the same arrays."""
        arrays = self.data, self.indices, self.indptr
        return import_module("scipy.sparse").csr_array(arrays, shape=self.shape)


@dataclass(frozen=True, repr=False)
class Series:
    """A Hilbert series, as a rational function that need not be in lowest terms.

    A degree is a tuple, with an entry for each of the `names`. `numerator` maps
    degrees to coefficients, and `denominator` has an e for each factor 1 - t^e.

    >>> series = Action([1, 1, 0], orders=3).series()
    >>> series
    (1 + 2*t^3)/((1 - t)*(1 - t^3)^2)
    >>> series.numerator
    {(0,): 1, (3,): 2}
    >>> series.terms(5)
    [1, 1, 1, 5, 5]
    """

    names: tuple[str, ...]
    numerator: dict[tuple[int, ...], int]
    denominator: list[tuple[int, ...]]
    _terms: Callable[[Integer], list[int]] = field(compare=False)

    def terms(self, count: Integer) -> list[int]:
        """The coefficients in degrees 0 to `count` - 1."""
        return self._terms(count)

    def _above(self) -> Iterator[tuple[int, Powers]]:
        return ((c, enumerate(degree)) for degree, c in self.numerator.items())

    def _below(self) -> Iterator[tuple[Terms, int]]:
        for degree, times in Counter(sorted(self.denominator)).items():
            yield [(1, []), (-1, enumerate(degree))], times

    def _quotient(self, ring: Algebra) -> Any:
        factors = (ring.polynomial(factor) ** times for factor, times in self._below())
        return ring.polynomial(self._above()) / math.prod(factors, start=ring.one)

    def to_sympy(self) -> Any:
        """The quotient, in SymPy's symbol t; or t1, t2, ... for a multigrading."""
        return self._quotient(_notation.sympy(self.names))

    def to_sage(self, ring: Any = None) -> Any:
        """The quotient of two elements of `ring`. By default it is over QQ."""
        return self._quotient(_notation.sage(self.names, ring))

    def _written(self, notation: Text) -> tuple[str, str]:
        above = notation.polynomial(islice(self._above(), SHOWN))
        above += f" + {notation.dots}" * (len(self.numerator) > SHOWN)
        below = (
            notation.raised(f"({notation.polynomial(factor)})", times)
            for factor, times in self._below()
        )
        return above, notation.times.join(below) or "1"

    def __repr__(self) -> str:
        return "({})/({})".format(*self._written(Text(self.names)))

    def _repr_latex_(self) -> str:
        return r"$\frac{{{}}}{{{}}}$".format(*self._written(Latex(self.names)))


class Description(NamedTuple):
    """What kind of ring the invariants are.

    `class_group` has the invariant factors, and then a 0 for each factor Z.
    """

    dimension: int
    class_group: tuple[int, ...]
    gorenstein: bool


class Hironaka(NamedTuple):
    """Each invariant monomial is, in one way, a secondary one times primary ones."""

    primary: Array
    secondary: Array

"""Actions and systems of constraints, and the questions that they can be asked."""

from __future__ import annotations

import warnings
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._integers import (
    Array,
    Integer,
    Matrix,
    Vector,
    array,
    entries,
    is_list,
    matrix,
    natural,
    reduced,
    vector,
    word_rows,
    words,
)
from ._notation import numbered
from ._options import UNBOUNDED, Call, Options, bounds, character, refuse
from ._results import Description, Hironaka, Monomials, Relations, Series
from ._seeds import Seeds

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem(NamedTuple):
    """All that defines a system, as in the heading of a JSON result."""

    orders: list[int]
    variables: int
    weights: list[list[int]]
    constraints: dict[str, Any] | None = None
    names: tuple[str, ...] | None = None
    # A file may state these.
    character: list[int] | None = None
    max_exponents: list[int | None] | None = None


class System:
    """The integer solutions x of linear constraints, each given as a matrix's row.

    As in Normaliz, x is at least 0 unless there are `inequalities` or `signs`.

    inequalities
        row·x >= 0; or, with `at_least`, row·x is at least that row's entry.
    equations, congruences
        row·x = 0. A congruence's row ends with its modulus. A question's `character`
        gives right-hand sides: the equations', and then the congruences'.
    signs
        For each variable, 1 if it is at least 0, -1 if at most 0, and 0 if free.
    lattice
        Rows whose span holds x.

    Every question takes the keywords of `Options`.

    >>> System(inequalities=[[1, 0], [0, 1], [1, 1]], at_least=[0, 0, 2]).generators()
    array([[0, 2],
           [1, 1],
           [2, 0]])
    """

    def __init__(
        self,
        *,
        inequalities: Matrix = None,
        at_least: Vector = None,
        equations: Matrix = None,
        congruences: Matrix = None,
        signs: Vector = None,
        lattice: Matrix = None,
        names: Iterable[object] | None = None,
    ) -> None:
        widths = {}

        def rows(value: Matrix, what: str, extra: int = 0) -> list[list[int]]:
            found = matrix([] if value is None else value, what)
            if found.columns is not None:
                widths[what] = found.columns - extra
            return found.rows

        forms = word_rows(rows(inequalities, "inequalities"), "inequalities")
        weights = word_rows(rows(equations, "equations"), "equations")
        span = word_rows(rows(lattice, "lattice"), "lattice")
        orders = [0] * len(weights)
        for i, row in enumerate(rows(congruences, "congruences", 1)):
            if not row or row[-1] < 1:
                raise ValueError(f"congruences[{i}] must end with a positive modulus")
            orders.append(natural(row[-1], f"the modulus of congruences[{i}]"))
            weights.append([entry % row[-1] for entry in row[:-1]])
        if signs is not None:
            signs = vector(signs, "signs")
            widths["signs"] = len(signs)
            for j, sign in enumerate(signs):
                if abs(sign) > 1:
                    raise ValueError(f"signs[{j}] must be 1, 0 or -1")
        if len(set(widths.values())) != 1 or min(widths.values()) < 0:
            each = ", ".join(f"{n} in {what}" for what, n in widths.items())
            raise ValueError(f"the number of variables is unclear: {each or 'no rows'}")
        (variables,) = set(widths.values())
        least = [0] * len(forms) if at_least is None else vector(at_least, "at_least")
        if len(least) != len(forms):
            raise ValueError(
                f"at_least has {len(least)} entries for {len(forms)} inequalities"
            )
        constraints = None
        if any(given is not None for given in (inequalities, signs, lattice)):
            constraints = {
                "signs": signs or [int(inequalities is None)] * variables,
                "inequalities": list(zip(map(_terms, forms), words(least, "at_least"))),
                "lattice": None if lattice is None else list(map(_terms, span)),
                "grading": None,
            }
        names = _names(names, variables)
        self.__setstate__(Problem(orders, variables, weights, constraints, names))

    def __getstate__(self) -> Problem:
        return self._problem

    def __setstate__(self, problem: Problem) -> None:
        self._problem = problem
        self._native = _native.System(*problem[:4])
        self._lines: list[list[int]] | None = None if problem.constraints else []

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._problem == other._problem

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self._problem.weights)))

    def __repr__(self) -> str:
        kind, rows = type(self).__name__, f"rows of orders {self._problem.orders}"
        return f"<{kind} on {self._problem.variables} variables, with {rows}>"

    @property
    def weights(self) -> Array:
        """The rows of the equations and congruences, reduced modulo their orders."""
        return array(self._problem.weights, self._problem.variables)

    @property
    def orders(self) -> tuple[int, ...]:
        """The modulus of each row of `weights`, with 0 for a torus or an equation."""
        return tuple(self._problem.orders)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names, by default x1, x2, ..."""
        return self._problem.names or numbered("x", self._problem.variables)

    def _character(self, options: Options) -> list[int] | None:
        given = options.get("character")
        if given is None:
            return self._problem.character
        return character(given, self._problem.orders)

    def _call(self, options: Options) -> Call:
        """Adds what a file stated, and warns if the answer will be modulo lines."""
        problem, options = self._problem, options.copy()
        options["character"] = self._character(options)
        if problem.max_exponents:
            given = options.get("max_exponent")
            options["max_exponent"] = _tightest(problem.max_exponents, given)
        if self._lines is None:
            self.lineality(
                threads=options.get("threads"), max_memory=options.get("max_memory")
            )
        if self._lines:
            warnings.warn(
                "the cone holds lines, and the answer is modulo System.lineality()",
                stacklevel=3,
            )
        return Call(options)

    def _graded(self, options: Options) -> _native.System:
        rows = _degrees(options)
        if rows is None:
            return self._native
        if len(rows) != 1:
            raise ValueError("degrees must be one row, except for a series")
        return self._native.graded(rows[0])

    def seeds(self, **options: Unpack[Options]) -> Seeds:
        """A basis of the exponents of an action's invariants, for `grow`.

        >>> Action([[1, 0, 1], [0, 1, 1]], orders=3).seeds()
        Seeds([[2, 2, 1]], modulus=3)
        """
        refuse(options, "max_degree max_exponent degrees shard", "seeds")
        if self._problem.max_exponents:
            raise ValueError("the file's bounds on the exponents do not apply to seeds")
        weight = options["character"] = self._character(options)
        with self._call(options) as call:
            return Seeds._of(self._native.seeds(call), self, weight)

    def generators(self, **options: Unpack[Options]) -> Array:
        """The minimal generators, a row for each, by degree and then by exponents.

        >>> Action([1, 2], orders=5).generators(character=-1)
        array([[0, 2],
               [2, 1],
               [4, 0]])
        """
        with self._call(options) as call:
            return self._graded(options).generators(call)

    def monomials(self, rows: Matrix = None, **options: Unpack[Options]) -> Monomials:
        """The generators, or these rows, with names: to show, or for SymPy or Sage."""
        if rows is None:
            return Monomials(self.generators(**options), self.names)
        refuse(options, " ".join(options), "rows that are given")
        variables = self._problem.variables
        if type(rows) is not np.ndarray or rows.dtype != np.int64 or rows.ndim != 2:
            found = word_rows(matrix(rows, "rows").rows, "rows")
            rows = array(found, len(found[0]) if found else variables)
        if rows.shape[1] != variables:
            raise ValueError(f"the rows have {rows.shape[1]} entries, not {variables}")
        return Monomials(rows, self.names)

    def count(self, *, relations: bool = False, **options: Unpack[Options]) -> int:
        """The number of generators, or of relations, found without listing them.

        >>> Action([[1] * 100], orders=50).count()
        13419107273154621529493489587286210498760
        """
        native = self._graded(options)
        if options.get("max_degree") is None:
            # A total needs no grading, and is then right where degrees are negative.
            native = native.graded(None)
        with self._call(options) as call:
            return sum(native.count(call, bool(relations)).values())

    def count_by_degree(
        self, *, relations: bool = False, **options: Unpack[Options]
    ) -> dict[int, int]:
        """The same for each degree that has any.

        >>> all_weights(5).count_by_degree()
        {2: 2, 3: 4, 4: 4, 5: 4}
        """
        with self._call(options) as call:
            return self._graded(options).count(call, bool(relations))

    def relations(
        self, *, groebner: bool = False, **options: Unpack[Options]
    ) -> Relations:
        """Minimal relations, or their reduced reverse lexicographic Gröbner basis.

        >>> G = Action([1, 2, 4], orders=7)
        >>> len(G.relations()), len(G.relations(groebner=True))
        (54, 66)
        """
        with self._call(options) as call:
            generators, arrays = self._graded(options).relations(call, bool(groebner))
        return Relations(generators, *arrays)

    def stream(self, **options: Unpack[Options]) -> Generator[Array, None, None]:
        """The generators in batches, as they are found, and in no fixed order.

        The search waits for the reader. Dropping or closing the iterator stops it.

        >>> sum(len(batch) for batch in all_weights(11).stream())
        347
        """
        with (
            self._call(options) as call,
            closing(self._graded(options).stream(call, False)) as stream,
        ):
            while (batch := stream.take(call)) is not None:
                if len(batch):
                    yield batch

    def stream_relations(
        self, **options: Unpack[Options]
    ) -> Generator[Relations, None, None]:
        """As `stream`, for the relations. The batches share their `generators`."""
        with (
            self._call(options) as call,
            closing(self._graded(options).stream(call, True)) as stream,
        ):
            generators = stream.take(call)
            while (arrays := stream.take(call)) is not None:
                if batch := Relations(generators, *arrays):
                    yield batch

    def shard(
        self,
        index: Integer,
        count: Integer,
        *,
        counting: bool = False,
        **options: Unpack[Options],
    ) -> bytes:
        """Part `index`, from 0, of `count` parts, as the command line's JSON.

        `merge` joins the parts. With `counting`, they are for `merge_counts`.

        >>> G = all_weights(11)
        >>> len(merge(G.shard(i, 3) for i in range(3)))
        347
        """
        refuse(options, "shard", "System.shard, whose arguments give it")
        options["shard"] = index, count
        with self._call(options) as call:
            names = self._problem.names
            return self._graded(options).shard(call, names, bool(counting))

    def series(self, **options: Unpack[Options]) -> Series:
        """The Hilbert series.

        >>> Action([1, -1], orders=0).series(degrees=[[1, 0], [0, 1]], character=3)
        (t1^3)/((1 - t1*t2))
        """
        degrees = _degrees(options)
        with self._call(options) as call:
            rank, numerator, denominator = self._native.series(call, degrees)
        # The series keeps these, and must not change with the caller's lists.
        options["degrees"], options["progress"] = degrees, None
        options["character"] = self._character(options)
        names = ("t",) if rank == 1 else numbered("t", rank)
        terms = partial(self.hilbert_terms, **options)
        return Series(names, numerator, list(map(tuple, denominator)), terms)

    def hilbert_terms(self, count: Integer, **options: Unpack[Options]) -> list[int]:
        """The first terms of the series, even where it is out of reach as a whole.

        >>> Action([1, 1], orders=2).hilbert_terms(5)
        [1, 0, 3, 0, 5]
        """
        with self._call(options) as call:
            return self._native.terms(call, _degrees(options), natural(count, "count"))

    def hilbert_function(
        self, degree: Integer | Vector, **options: Unpack[Options]
    ) -> int:
        """The dimension of one graded piece.

        >>> Action([1, 1], orders=2).hilbert_function(1000)
        1001
        """
        row = words(vector(degree, "degree"), "degree")
        with self._call(options) as call:
            return self._native.piece(call, _degrees(options), row)

    def describe(self, **options: Unpack[Options]) -> Description:
        """What kind of ring the invariants are. It needs no generators.

        >>> Action([1, 2, 4], orders=7).describe()
        Description(dimension=3, class_group=(7,), gorenstein=True)
        """
        refuse(options, "degrees", "a description of the ring")
        with self._call(options) as call:
            dimension, class_group, gorenstein = self._native.describe(call)
        return Description(dimension, tuple(class_group), gorenstein)

    def hironaka(self, **options: Unpack[Options]) -> Hironaka:
        """The primary and secondary invariants of a finite action.

        >>> Action([1, 1], orders=2).hironaka().secondary
        array([[0, 0],
               [1, 1]])
        """
        refuse(options, "degrees", "a Hironaka decomposition")
        with self._call(options) as call:
            return Hironaka(*self._native.hironaka(call))

    def lineality(self, **options: Unpack[Options]) -> Array:
        """A basis of the lines in the cone. If there are any, answers are modulo them.

        >>> System(signs=[1, 0]).lineality()
        array([[0, 1]])
        """
        refuse(options, "max_degree max_exponent character degrees shard", "the lines")
        with Call(options) as call:
            if self._lines is None:
                self._lines = self._native.lineality(call)
        return array(self._lines, self._problem.variables)


class Action(System):
    """A diagonal action, whose weights have a column for each variable.

    `orders` has each row's order, with 0 for a torus, or one order for all the rows.

    >>> G = Action([[1, 0, 1], [0, 1, 1]], orders=[3, 3], names=["x", "y", "z"])
    >>> G.monomials()
    [z^3, y^3, x^3, x*y*z^2, x^2*y^2*z]
    """

    def __init__(
        self,
        weights: Matrix,
        orders: Integer | Vector,
        *,
        names: Iterable[object] | None = None,
    ) -> None:
        rows, variables = matrix(weights, "weights")
        if variables is None:
            raise ValueError(
                "weights has no rows: use an array of shape (0, variables)"
            )
        each = row_orders(orders)
        if len(each) == 1:
            each *= len(rows)
        elif len(each) != len(rows):
            raise ValueError(f"there are {len(each)} orders for {len(rows)} rows")
        rows = [reduced(row, each[i], f"weights[{i}]") for i, row in enumerate(rows)]
        self.__setstate__(
            Problem(each, variables, rows, None, _names(names, variables))
        )


def row_orders(given: Integer | Vector) -> list[int]:
    return [natural(order, f"orders[{i}]") for i, order in enumerate(entries(given))]


def hilbert_basis(
    *,
    inequalities: Matrix = None,
    at_least: Vector = None,
    equations: Matrix = None,
    congruences: Matrix = None,
    signs: Vector = None,
    lattice: Matrix = None,
    **options: Unpack[Options],
) -> Array:
    """The generators of the `System` of these constraints.

    >>> hilbert_basis(inequalities=[[0, 1], [2, -3]]).tolist()
    [[1, 0], [2, 1], [3, 2]]
    """
    system = System(
        inequalities=inequalities,
        at_least=at_least,
        equations=equations,
        congruences=congruences,
        signs=signs,
        lattice=lattice,
    )
    return system.generators(**options)


def _terms(row: Sequence[int]) -> list[list[int]]:
    return [[j, entry] for j, entry in enumerate(row) if entry]


def _names(given: Iterable[object] | None, variables: int) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = tuple(map(str, given)) if is_list(given) else ()
    if not len(names) == len(set(names)) == variables or "" in names:
        raise ValueError(f"names must be a list of {variables} different names")
    return names


def _degrees(options: Options) -> list[list[int]] | None:
    given = options.get("degrees")
    if given is None:
        return None
    return word_rows(matrix(given, "degrees").rows, "degrees")


def _tightest(own: list[int | None], given: Integer | Vector) -> list[int | None]:
    asked = bounds(given)
    if len(asked) not in (1, len(own)):
        raise ValueError(f"max_exponent has {len(asked)} entries, not 1 or {len(own)}")
    least = map(min, bounds(own), asked * len(own) if len(asked) == 1 else asked)
    return [None if bound == UNBOUNDED else bound for bound in least]

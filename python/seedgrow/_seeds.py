"""The paper's two steps: seeds, and their growth."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from . import _native
from ._integers import Array, Integer, Matrix, matrix, natural, reduced
from ._options import Call, Options, character, refuse

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._system import System

# The entries that are displayed.
SHOWN = 1000


class Seeds:
    """Rows that, with `modulus` times each unit vector, span a lattice of exponents.

    They need not be independent or reduced. `System.seeds` gives an action's.
    """

    def __init__(self, vectors: Matrix, modulus: Integer = 0) -> None:
        rows, variables = matrix(vectors, "vectors")
        if variables is None:
            raise ValueError(
                "vectors has no rows: use an array of shape (0, variables)"
            )
        modulus = natural(modulus, "modulus")
        rows = [reduced(row, modulus, f"vectors[{i}]") for i, row in enumerate(rows)]
        self._native = _native.Seeds(modulus, variables, rows)
        self._action: System | None = None
        self._character: list[int] | None = None

    @classmethod
    def _of(
        cls, native: _native.Seeds, action: System, character: list[int] | None
    ) -> Seeds:
        seeds = cls.__new__(cls)
        seeds._native, seeds._action, seeds._character = native, action, character
        return seeds

    def __reduce__(self) -> tuple[Any, ...]:
        # An action's seeds know more than their vectors.
        if self._action:
            return partial(self._action.seeds, character=self._character), ()
        return Seeds, (self.vectors, self.modulus)

    @property
    def vectors(self) -> Array:
        """A row for each seed. With a torus, exponents may be negative."""
        return self._native.vectors(Call({}).native)

    @property
    def modulus(self) -> int:
        """For the seeds of an action, p if the group is (Z/p)^k, and otherwise 0."""
        return self._native.modulus

    def __len__(self) -> int:
        return self._native.shape[0]

    def __repr__(self) -> str:
        rows, columns = self._native.shape
        is_short = rows * columns <= SHOWN
        vectors = self.vectors.tolist() if is_short else f"<{rows} by {columns}>"
        return f"Seeds({vectors}, modulus={self.modulus})"


def grow(seeds: Seeds, **options: Unpack[Options]) -> Array:
    """The minimal nonzero points of the seeds' lattice that have no negative entry.

    Seeds that were made with a character grow to its semi-invariants.

    >>> grow(Seeds([[1, 1]], modulus=2)).tolist()
    [[0, 2], [1, 1], [2, 0]]
    """
    if not isinstance(seeds, Seeds):
        raise TypeError("grow takes Seeds: use Seeds(vectors, modulus) or G.seeds()")
    refuse(options, "degrees", "the growth of seeds")
    action, given = seeds._action, options.get("character")
    if given is not None and not (
        action and character(given, action.orders) == seeds._character
    ):
        raise ValueError("a character needs seeds that were made with that character")
    options["character"] = seeds._character
    with Call(options) as call:
        return seeds._native.grow(call)

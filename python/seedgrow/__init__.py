"""Minimal monomial generators of the invariant ring of a diagonal group action.

>>> G = Action([[1, 0, 1], [0, 1, 1]], orders=[3, 3])
>>> G.generators()
array([[0, 0, 3],
       [0, 3, 0],
       [3, 0, 0],
       [1, 1, 2],
       [2, 2, 1]])
>>> G.count(max_degree=3), len(G.relations()), G.describe().dimension
(3, 3, 3)
>>> G.series().terms(7)
[1, 0, 0, 3, 1, 1, 6]

`System` has the questions, and `Options` their keywords. Bad input, or an answer past
one of the library's limits, is a ValueError. A spent budget is a MemoryError.
"""

from ._files import all_weights, merge, merge_counts, parse, read
from ._native import VERSION as __version__
from ._options import Options
from ._results import Description, Hironaka, Monomials, Relations, Series
from ._seeds import Seeds, grow
from ._system import Action, System, hilbert_basis

__all__ = [
    "Action",
    "Description",
    "Hironaka",
    "Monomials",
    "Options",
    "Relations",
    "Seeds",
    "Series",
    "System",
    "__version__",
    "all_weights",
    "grow",
    "hilbert_basis",
    "merge",
    "merge_counts",
    "parse",
    "read",
]

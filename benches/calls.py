"""calls.py SOLVER CASE THREADS: time one question within Python, and print JSON.

The solver is `seedgrow`, or a mode of PyNormaliz. Each has an interpreter of its own.
"""

import ctypes
import hashlib
import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

# A short call is repeated for this many seconds, so that it finds the caches warm.
TURN = 0.002


def medians(calls: dict[str, Callable[[], object]]) -> dict[str, object]:
    """The calls take turns, so that any disturbance falls on them all."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    end = time.perf_counter() + len(calls)
    while time.perf_counter() < end:
        for name, call in calls.items():
            start, repeats = time.perf_counter(), 0
            while (spent := time.perf_counter() - start) < TURN or not repeats:
                call()
                repeats += 1
            times[name].append(spent / repeats)
    return {name: statistics.median(each) for name, each in times.items()}


def digest(rows: list[list[int]]) -> dict[str, object]:
    text = repr(sorted(rows)).encode()
    return {"rows": len(rows), "digest": hashlib.sha256(text).hexdigest()}


def ours(case: dict[str, Any], threads: int) -> dict[str, object]:
    seedgrow, numpy = import_module("seedgrow"), import_module("numpy")
    # The extension holds the C interface too, so both calls run the same machine code.
    library, size = ctypes.CDLL(seedgrow._native.__file__), ctypes.c_size_t
    action = seedgrow.Action(case["weights"], case["orders"])
    orders, weights = numpy.array(action.orders, "u8"), action.weights
    is_list = case["family"] == "generators"
    answer = getattr(action, case["family"])()

    def made(function: str, *arguments: object) -> ctypes.c_void_p:
        handle = ctypes.c_void_p()
        if getattr(library, f"seedgrow_{function}")(*arguments, ctypes.byref(handle)):
            sys.exit(f"seedgrow_{function} failed")
        return handle

    options = made("options_new")
    library.seedgrow_options_set_threads(options, size(threads))
    own = made("action_new", orders.ctypes, weights.ctypes, *map(size, weights.shape))

    def bare(shape: tuple[int, int] | None = None) -> None:
        found = made(case["family"], own, options)
        if shape:
            out = numpy.empty(shape, "u4")
            copy = size(0), size(len(out)), out.ctypes, size(out.size)
            if library.seedgrow_monomials_copy(found, *copy):
                sys.exit("seedgrow_monomials_copy failed")
        kind = "monomials" if is_list else "binomials"
        getattr(library, f"seedgrow_{kind}_free")(found)

    def whole() -> object:
        action = seedgrow.Action(case["weights"], case["orders"])
        return getattr(action, case["family"])(threads=threads)

    figures = digest(answer.tolist()) if is_list else {"rows": len(answer)}
    calls: dict[str, Callable[[], object]] = {"library": bare, "python": whole}
    if is_list:
        calls["copied"] = partial(bare, answer.shape)
    del answer
    return figures | medians(calls)


def normaliz(mode: str, case: dict[str, Any], threads: int) -> dict[str, object]:
    module = import_module("PyNormaliz")
    module.NmzSetNumberOfNormalizThreads(threads)
    rows = list(zip(case["weights"], case["orders"]))
    given = {
        "equations": [row for row, order in rows if not order],
        "congruences": [[*row, order] for row, order in rows if order],
    }
    basis = []

    def call() -> None:
        nonlocal basis
        cone = module.NmzCone(**{kind: rows for kind, rows in given.items() if rows})
        module.NmzCompute(cone, ["HilbertBasis", mode])
        basis = module.NmzResult(cone, "HilbertBasis")

    return medians({"python": call}) | digest(basis)


if __name__ == "__main__":
    solver, case, threads = sys.argv[1], json.loads(sys.argv[2]), int(sys.argv[3])
    is_ours = solver == "seedgrow"
    print(
        json.dumps(ours(case, threads) if is_ours else normaliz(solver, case, threads))
    )

"""Calls from Python, beside the library's own time and PyNormaliz's.

SEEDGROW_PYTHON and PYNORMALIZ_PYTHON, if set, name interpreters that have those packages.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import measure
from cases import Case
from measure import HERE, RESULTS, Failure, expect
from report import Report, duration, ratio
from settings import Settings

PAPER = Case("The paper's 2×3", [3, 3], [[1, 0, 1], [0, 1, 1]], "generators")
CASES = [
    PAPER,
    Case("Z/13, all weights", [13], [list(range(1, 13))], "generators"),
    Case("Z/21, all weights", [21], [list(range(1, 21))], "generators"),
    Case("Z/1009 on 6", [1009], [[1, 58, 211, 389, 602, 877]], "generators"),
    Case("Relations of Z/11", [11], [list(range(1, 11))], "relations"),
    Case("Torus, ±1 to ±12", [0], [[w for w in range(-12, 13) if w]], "generators"),
    Case("Z/31, all weights", [31], [list(range(1, 31))], "generators"),
    Case("Relations of Z/13", [13], [list(range(1, 13))], "relations"),
]


def prepare(*command: str | Path) -> None:
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        raise Failure(f"this failed: {' '.join(map(str, command))}")


def our_python() -> str:
    if given := os.environ.get("SEEDGROW_PYTHON"):
        return given
    python = RESULTS / "tools/python/bin/python"
    prepare(sys.executable, "-m", "venv", python.parents[1])
    prepare(python, "-m", "pip", "install", "--quiet", HERE.parent)
    return str(python)


def their_python() -> str | None:
    if given := os.environ.get("PYNORMALIZ_PYTHON"):
        return given
    python = RESULTS / "tools/pynormaliz/bin/python"
    conda = shutil.which("micromamba") or shutil.which("conda")
    if conda and not python.exists():
        where = ["--prefix", str(python.parents[1]), "--channel", "conda-forge"]
        prepare(conda, "create", "--quiet", "--yes", *where, "pynormaliz=2.23")
    return str(python) if python.exists() else None


def timed(python: str, solver: str, case: Case, threads: int, cap: float) -> Any:
    """What calls.py prints, or None if it passes the cap."""
    words = [solver, json.dumps(vars(case)), str(threads)]
    done = measure.run([python, HERE / "calls.py", *words], cap)
    if done.capped and solver != "seedgrow":
        return None
    done.required(f"{solver} on {case.name}")
    return json.loads(measure.output().read_text())


def run(settings: Settings, report: Report) -> None:
    ours, theirs, cap = our_python(), their_python(), settings.cap_or(8, 3)

    def peer(case: Case, found: Any) -> list[str]:
        if not theirs or case.family != "generators":
            return ["not measured", ""]
        runs = [timed(theirs, m, case, 1, cap) for m in ("PrimalMode", "DualMode")]
        report.raw(case=case.name, pynormaliz=runs)
        for done in filter(None, runs):
            expect(f"generators of {case.name}", found["digest"], done["digest"])
        best = min((done["python"] for done in runs if done), default=None)
        if best is None:
            return [f"not done in {cap:g} s", ""]
        return [duration(best), ratio(best / found["python"])]

    rows, overheads, small = [], [], 0.0
    for case in CASES[: 5 if settings.quick else None]:
        for threads in [1] if case is PAPER else sorted({1, os.cpu_count() or 1}):
            found = timed(ours, "seedgrow", case, threads, 120)
            report.raw(case=case.name, threads=threads, **found)
            library, python = found["library"], found["python"]
            times = [duration(library), duration(python), ratio(python / library)]
            times.append(ratio(python / found["copied"]) if "copied" in found else "")
            others = peer(case, found) if threads == 1 else ["", ""]
            rows.append([case.name, found["rows"], threads, *times, *others])
            if case is PAPER:
                small = python
            elif found["rows"] > 10_000:
                overheads.append(python / library)

    report.text(
        "Python's time runs from lists of weights to the arrays. The library's is that of "
        "its C function alone, through ctypes. Its copy is to 32 bits, as a C caller "
        "makes it. PyNormaliz has the faster of its primal and dual modes."
    )
    heads = ["Case", "Rows", "Threads", "Library", "Python", "Python / library"]
    report.table(
        [*heads, "Python / library and copy", "PyNormaliz", "PyNormaliz / Python"], rows
    )
    worst = max(overheads)
    report.targets(
        ("The paper's example", "50 µs", duration(small), small < 50e-6),
        ("Python / library, over 10,000 rows", "1.2×", ratio(worst), worst <= 1.2),
    )

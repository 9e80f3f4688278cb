"""The paper's 30 table rows inside Macaulay2, against InvariantRing's two strategies."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator

import tools
from families import PAPER
from measure import HERE, PROGRAM, Failure
from report import Report, duration, ratio
from settings import Settings

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]
# Seconds by strategy, matrix and prime; a capped run has no entry.
Times = dict[tuple[str, str, int], float]


def measure(cap: int, report: Report) -> Times:
    suffix = "dylib" if sys.platform == "darwin" else "so"
    env = {
        **os.environ,
        "SEEDGROW_LIBRARY": str(PROGRAM.with_name(f"libseedgrow.{suffix}")),
    }
    lists = (
        json.dumps([list(PAPER.values()), PRIMES, cap])
        .replace("[", "{")
        .replace("]", "}")
    )
    command = ["M2", "--script", str(HERE / "paper.m2"), str(HERE.parent / "m2"), lists]
    script = subprocess.run(
        command, env=env, capture_output=True, text=True, check=False
    )
    if script.returncode:
        raise Failure(f"Macaulay2: {script.stderr.strip()}")
    version, *lines = script.stdout.splitlines()
    report.text(f"{version}; Derksen-Gandini stops at its first run over {cap} s.")
    times = {}
    for strategy, index, p, seconds in map(str.split, lines):
        name = list(PAPER)[int(index)]
        times[strategy, name, int(p)] = float(seconds)
        report.raw(strategy=strategy, matrix=name, p=int(p), seconds=float(seconds))
    return times


def run(settings: Settings, report: Report) -> None:
    tools.need_matplotlib()
    from plot import draw  # Only now can matplotlib be imported.

    cap = max(1, round(settings.cap_or(10, 1)))
    times = measure(cap, report)
    leads = {
        (name, p): times["Default", name, p] / times["Elementary", name, p]
        for name in PAPER
        for p in PRIMES
    }

    def rows() -> Iterator[list[object]]:
        for (name, p), lead in leads.items():
            ours, old = (
                times["Elementary", name, p],
                times.get(("DerksenGandini", name, p)),
            )
            default = duration(times["Default", name, p]), ratio(lead)
            stock = duration(old or cap, not old), ratio((old or cap) / ours, not old)
            skipped = [q for q in PRIMES if ("DerksenGandini", name, q) not in times][
                1:
            ]
            if p in skipped:
                stock = "not run", ""
            yield [name, p, duration(ours), *default, *stock]

    heads = ["Matrix", "p", "seedgrow", "Default", "Ratio", "Derksen-Gandini", "Ratio"]
    report.table(heads, rows())
    least, (name, p) = min((lead, row) for row, lead in leads.items())
    last = leads["2×5", 29]
    report.targets(
        (
            f"Worst row against the default, {name} at p = {p}",
            "2×",
            ratio(least),
            least >= 2,
        ),
        ("2×5 at p = 29", "300×", ratio(last), last >= 300),
    )
    picture = report.folder / "paper-tables.png"
    draw(times, cap, picture)
    if not settings.quick:
        shutil.copy(picture, HERE.parent / "docs")

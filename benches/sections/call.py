"""A small call from C, beside an empty one."""

import subprocess
import sys

from measure import HERE, PROGRAM, Failure, compiled
from report import Report, duration
from settings import Settings

COUNTED = ["malloc", "calloc", "realloc", "posix_memalign", "pthread_create"]


def run(settings: Settings, report: Report) -> None:
    counting = sys.platform == "linux"
    library = str(PROGRAM.with_name("libseedgrow.a"))
    flags = [f"-I{HERE.parent / 'include'}", library, "-lpthread", "-ldl", "-lm"]
    if counting:
        flags += ["-DCOUNTING", *(f"-Wl,--wrap={name}" for name in COUNTED)]
    program = [compiled("call", *flags), "2000" if settings.quick else "20000"]
    calls = subprocess.run(program, capture_output=True, text=True, check=False)
    if calls.returncode:
        raise Failure(f"the C program failed: {calls.stderr.strip()}")
    rows = [line.split("\t") for line in calls.stdout.splitlines()]
    report.raw(rows=rows)
    report.table(
        ["Call", "Time", "Allocations", "Threads started"],
        (
            [
                what,
                duration(float(seconds)),
                *(counts if counting else ["not counted"] * 2),
            ]
            for what, seconds, *counts in rows
        ),
    )
    if counting:
        threads = max(float(row[-1]) for row in rows)
        report.targets(("Threads started", "0", f"{threads:g}", threads == 0))

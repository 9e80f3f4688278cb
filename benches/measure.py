"""Time whole processes, seedgrow's among them."""

import atexit
import functools
import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from cases import Case

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")).resolve()
RESULTS = TARGET / "bench"
PROGRAM = Path(os.environ.get("SEEDGROW_PROGRAM", TARGET / "release/seedgrow"))
CAPPED, LIMIT = -1, 3
# With this in its environment, seedgrow reports each phase as "name seconds".
PHASES = {"SEEDGROW_TIMES": "1"}


class Failure(Exception):
    """A wrong answer, or a program that failed."""


def expect(what: str, found: object, known: object) -> None:
    if known is not None and found != known:
        raise Failure(f"WRONG {what}: {found}, not {known}")


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    status: int
    errors: str

    @property
    def done(self) -> bool:
        return self.status == 0

    @property
    def capped(self) -> bool:
        return self.status == CAPPED

    def phase(self, name: str) -> float:
        """The seconds that a run with PHASES spent to "compute" or to "write"."""
        return float(dict(map(str.split, self.errors.splitlines()))[name])

    def methods(self) -> list[str]:
        """The methods that answered, in a run with PHASES."""
        lines = map(str.split, self.errors.splitlines())
        return [line[1] for line in lines if line[:1] == ["method"]]

    def required(self, what: str) -> "Run":
        """This run, which had to finish."""
        if not self.done:
            cause = "out of time" if self.capped else self.errors.strip()
            raise Failure(f"{what}: status {self.status}: {cause}")
        return self


@functools.cache
def scratch() -> Path:
    RESULTS.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="scratch-", dir=RESULTS))
    atexit.register(shutil.rmtree, folder)
    return folder


def output() -> Path:
    """The standard output of the last run."""
    return scratch() / "output"


@functools.cache
def compiled(name: str, *flags: str) -> str:
    """The program built from benches/NAME.c."""
    program = str(scratch() / name)
    source = str(HERE / f"{name}.c")
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O2", source, "-o", program, *flags], check=True)
    return program


def run(
    command: Sequence[str | Path],
    cap: float,
    env: Mapping[str, str] | None = None,
    to: Path | None = None,
) -> Run:
    to = to or output()
    # Overwriting a file makes some file systems flush it when it is closed.
    to.unlink(missing_ok=True)
    timed = subprocess.run(
        [compiled("timed"), f"{cap:f}", to, *command],
        env={**os.environ, **(env or {})},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    if timed.returncode:
        raise Failure(timed.stderr.strip())
    seconds, peak, status = timed.stdout.split()
    return Run(float(seconds), int(peak), int(status), timed.stderr)


def repeat(once: Callable[[], Run], times: int, budget: float) -> list[Run]:
    """Runs from fastest to slowest, until the budget is spent; or one that failed."""
    runs: list[Run] = []
    while not runs or (len(runs) < times and sum(r.seconds for r in runs) < budget):
        runs.append(once())
        if not runs[-1].done:
            return runs[-1:]
    return sorted(runs, key=lambda r: r.seconds)


def median(once: Callable[[], Run], times: int = 11, budget: float = 0.4) -> Run:
    runs = repeat(once, times, budget)
    return runs[(len(runs) - 1) // 2]


def seedgrow(
    case: Case,
    *arguments: str,
    cap: float = 60,
    threads: int = 1,
    env: Mapping[str, str] | None = None,
) -> Callable[[], Run]:
    """A run of the program, ready to repeat. By default it writes the generators."""
    verb, *flags = arguments or ("generators", "--format", "matrix")
    flags += case.flags()

    def once() -> Run:
        action = scratch() / "action.json"
        action.write_text(case.action())
        return run([PROGRAM, verb, action, *flags, "--threads", str(threads)], cap, env)

    return once


def count(case: Case, *flags: str, cap: float = 60) -> tuple[Run, int | None]:
    """A run of `seedgrow count`, and its total unless time or memory ran out."""
    counted = seedgrow(case, "count", *flags, cap=cap)()
    if counted.status in (CAPPED, LIMIT):
        return counted, None
    return counted.required(case.name), int(output().read_text())


def answer() -> tuple[int, str]:
    """The number of lines that the last run wrote, and their SHA-256 digest."""
    lines, digest = 0, hashlib.sha256()
    with output().open("rb") as file:
        while block := file.read(1 << 20):
            lines += block.count(b"\n")
            digest.update(block)
    return lines, digest.hexdigest()

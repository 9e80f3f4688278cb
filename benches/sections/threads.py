"""Two threads against one, on cases of each family that take over 0.2 s."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from cases import Case
from ladders import LADDERS, ladder
from measure import PHASES, PROGRAM, Run, answer, expect, scratch, seedgrow
from measure import run as timed
from report import Report, duration, ratio
from settings import Settings

TURNS = 7


def slow_cases(family: str, settings: Settings) -> Iterator[Case]:
    """The first cases on the family's ladder to take 0.25 s and, unless quick, 0.8 s."""
    cases = ladder(family, settings.seed)
    for seconds in [0.25] if settings.quick else [0.25, 0.8]:
        yield next(c for c in cases if seedgrow(c, cap=seconds)().capped)


def side_by_side(case: Case) -> Run:
    """The slower of two runs at once, on one thread each: what the machine's cores allow."""
    action = scratch() / "action.json"
    action.write_text(case.action())
    command = [
        str(PROGRAM),
        "generators",
        str(action),
        "--format=matrix",
        "--threads=1",
    ]
    files = [scratch() / name for name in ("first", "second")]
    with ThreadPoolExecutor() as pool:
        both = pool.map(lambda file: timed(command, 60, to=file), files)
        return max((run.required(case.name) for run in both), key=lambda r: r.seconds)


def in_turns(case: Case) -> list[Run]:
    """The median runs on one thread, on two, and side by side. They alternate, since speed drifts."""
    runs: list[list[Run]] = [[], [], []]
    first = None
    for turn in range(TURNS):
        for threads in (1, 2):
            once = seedgrow(case, threads=threads, env=PHASES)
            runs[threads - 1].append(once().required(case.name))
            if turn == 0:
                expect(f"{case.name} on two threads", found := answer(), first)
                first = found
        runs[2].append(side_by_side(case))
    return [sorted(made, key=lambda r: r.seconds)[TURNS // 2] for made in runs]


def run(settings: Settings, report: Report) -> None:
    gains, limits = [], []

    def rows() -> Iterator[list[object]]:
        for family in LADDERS:
            for case in slow_cases(family, settings):
                one, two, pair = in_turns(case)
                report.raw(family=family, case=case, one=one, two=two, pair=pair)
                gain = one.seconds / two.seconds
                gains.append(gain)
                limits.append(2 * one.seconds / pair.seconds)
                times = duration(one.seconds), duration(two.seconds)
                phases = (one.phase(p) / two.phase(p) for p in ("compute", "write"))
                ratios = map(ratio, [gain, *phases, limits[-1]])
                yield [f"`{case.name}`", family, answer()[0], *times, *ratios]

    gain_columns = ["Gain", "In computing", "In writing", "Of two processes"]
    columns = ["Case", "Family", "Generators", "One thread", "Two", *gain_columns]
    report.table(columns, rows())
    report.text(f"Two separate processes gain {ratio(median(limits))} in the median.")
    middle = median(gains)
    report.targets(("Median gain", "1.8×", ratio(middle), middle >= 1.8))

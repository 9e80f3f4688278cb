"""Two threads against one, on cases of each family that take over 0.2 s."""

from collections.abc import Iterator
from statistics import median

from cases import Case
from ladders import LADDERS, ladder
from measure import PHASES, Run, answer, expect, seedgrow
from report import Report, duration, ratio
from settings import Settings

TURNS = 7


def slow_cases(family: str, settings: Settings) -> Iterator[Case]:
    """The first cases on the family's ladder to take 0.25 s and, unless quick, 0.8 s."""
    cases = ladder(family, settings.seed)
    for seconds in [0.25] if settings.quick else [0.25, 0.8]:
        yield next(c for c in cases if seedgrow(c, cap=seconds)().capped)


def in_turns(case: Case) -> tuple[Run, Run]:
    """The median runs on one thread and on two. They alternate, since speed drifts."""
    runs: dict[int, list[Run]] = {1: [], 2: []}
    first = None
    for turn in range(TURNS):
        for threads, made in runs.items():
            once = seedgrow(case, threads=threads, env=PHASES)
            made.append(once().required(case.name))
            if turn == 0:
                expect(f"{case.name} on two threads", found := answer(), first)
                first = found
    one, two = (sorted(r, key=lambda x: x.seconds)[TURNS // 2] for r in runs.values())
    return one, two


def run(settings: Settings, report: Report) -> None:
    gains = []

    def rows() -> Iterator[list[object]]:
        for family in LADDERS:
            for case in slow_cases(family, settings):
                one, two = in_turns(case)
                report.raw(family=family, case=case, one=one, two=two)
                gain = one.seconds / two.seconds
                gains.append(gain)
                times = duration(one.seconds), duration(two.seconds)
                phases = (one.phase(p) / two.phase(p) for p in ("compute", "write"))
                ratios = map(ratio, [gain, *phases])
                yield [f"`{case.name}`", family, answer()[0], *times, *ratios]

    gain_columns = ["Gain", "In computing", "In writing"]
    columns = ["Case", "Family", "Generators", "One thread", "Two", *gain_columns]
    report.table(columns, rows())
    middle = median(gains)
    report.targets(("Median gain", "1.8×", ratio(middle), middle >= 1.8))

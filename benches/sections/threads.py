"""Two threads against one, on cases of each family that take over 0.2 s."""

from collections.abc import Iterator

from cases import Case
from ladders import LADDERS, ladder
from measure import answer, expect, median, seedgrow
from report import Report, duration, ratio
from settings import Settings


def slow_cases(family: str, settings: Settings) -> Iterator[Case]:
    """The first cases on the family's ladder to take 0.25 s and, unless quick, 0.8 s."""
    cases = ladder(family, settings.seed)
    for seconds in [0.25] if settings.quick else [0.25, 0.8]:
        yield next(c for c in cases if seedgrow(c, cap=seconds)().capped)


def run(settings: Settings, report: Report) -> None:
    gains = []

    def rows() -> Iterator[list[object]]:
        for family in LADDERS:
            for case in slow_cases(family, settings):
                one = median(seedgrow(case), 5, 1.5).required(case.name)
                first = answer()
                two = median(seedgrow(case, threads=2), 5, 1.5).required(case.name)
                expect(f"{case.name} on two threads", answer(), first)
                report.raw(family=family, case=case, one=one, two=two)
                gain = one.seconds / two.seconds
                gains.append((gain, case.name))
                times = duration(one.seconds), duration(two.seconds)
                yield [f"`{case.name}`", family, first[0], *times, ratio(gain)]

    report.table(["Case", "Family", "Generators", "One thread", "Two", "Gain"], rows())
    least, name = min(gains)
    report.targets((f"Least gain, `{name}`", "1.7×", ratio(least), least >= 1.7))

"""Time and memory for each generator, as the answer grows 10 and 100 times."""

from collections.abc import Iterator

from families import all_weights
from ladders import LADDERS, growing
from measure import answer, expect, median, seedgrow
from report import Report, duration, figure, megabytes
from settings import Settings


def run(settings: Settings, report: Report) -> None:
    idle = median(seedgrow(all_weights([2]))).required("one generator")
    report.text(
        f"A run with one generator takes {duration(idle.seconds)} and "
        f"{megabytes(idle.peak_bytes)}, which the figures per generator leave out."
    )

    def rows() -> Iterator[list[object]]:
        for family in LADDERS:
            for case in growing(
                family, settings.seed, settings.quick, settings.cap_or(20, 3)
            ):
                ours = median(seedgrow(case), 5, 1).required(case.name)
                count, _ = answer()
                expect(f"count of {case.name}", count, case.count)
                report.raw(family=family, case=case, ours=ours, idle=idle)
                each = duration((ours.seconds - idle.seconds) / count)
                size = figure((ours.peak_bytes - idle.peak_bytes) / count)
                yield [
                    family,
                    f"`{case.name}`",
                    count,
                    duration(ours.seconds),
                    each,
                    size,
                ]

    heads = ["Family", "Case", "Generators", "Time", "Time each", "Bytes each"]
    report.table(heads, rows())

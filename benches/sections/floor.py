"""How far the limit is: the time just to start, and to format and write the same answer."""

from statistics import geometric_mean

from families import all_weights
from measure import PHASES, median, seedgrow
from report import Report, duration, ratio
from settings import Settings


def run(settings: Settings, report: Report) -> None:
    idle = median(seedgrow(all_weights([2]))).required("one generator").seconds
    report.text(
        f"The floor is a run with one generator, {duration(idle)}, "
        "plus the time to format and write the answer."
    )
    excesses = []
    for case in settings.cases:
        whole = median(seedgrow(case, env=PHASES)).required(case.name)
        report.raw(case=case, whole=whole, idle=idle, write=whole.phase("write"))
        excesses.append((case.family, whole.seconds / (idle + whole.phase("write"))))
    report.by_family("Whole time over the floor", excesses)
    finite = {case.family for case in settings.cases if case.kind == "finite"}
    if finite:
        worst, family = max(
            (geometric_mean(excess for f, excess in excesses if f == family), family)
            for family in finite
        )
        report.targets(
            (f"Worst finite family, {family}", "3×", ratio(worst), worst <= 3)
        )

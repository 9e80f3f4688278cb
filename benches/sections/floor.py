"""How far the limit is: the time just to start, and to format and write the same answer."""

from statistics import geometric_mean, median

from cases import Case
from families import all_weights
from measure import PHASES, seedgrow
from report import Report, ratio
from settings import Settings

TURNS = 15


def excess(case: Case, report: Report) -> float:
    """The median of the ratios. Each run has its own floor, since speed drifts."""
    ratios = []
    for _ in range(TURNS):
        idle = seedgrow(all_weights([2]))().required("one generator").seconds
        whole = seedgrow(case, env=PHASES)().required(case.name)
        report.raw(case=case, whole=whole, idle=idle, write=whole.phase("write"))
        ratios.append(whole.seconds / (idle + whole.phase("write")))
        if whole.seconds > 0.5:
            break
    return median(ratios)


def run(settings: Settings, report: Report) -> None:
    report.text(
        "The floor is a run with one generator, "
        "plus the time to format and write the answer."
    )
    excesses = [(case.family, excess(case, report)) for case in settings.cases]
    report.by_family("Whole time over the floor", excesses)
    finite = {case.family for case in settings.cases if case.kind == "finite"}
    if finite:
        worst, family = max(
            (geometric_mean(value for f, value in excesses if f == family), family)
            for family in finite
        )
        report.targets(
            (f"Worst finite family, {family}", "3×", ratio(worst), worst <= 3)
        )

"""The planner's choice against the best forced method, on tori that take over 20 ms."""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from statistics import geometric_mean

from cases import Case
from choices import draws
from measure import LIMIT, PHASES, Run, answer, expect, repeat, seedgrow
from report import Report, ratio
from settings import Settings

BRIEF = 0.02


def methods(case: Case) -> list[str]:
    is_finite = case.max_degree is not None or case.character is not None
    listing = ["halves", "reducedbasis", "propagation"] * is_finite
    special = ["onerow"] * (case.orders == [0]) + ["stages"] * any(case.orders)
    return ["simplices", "completion", *special, *listing]


def measure(case: Case, cap: float) -> dict[str, Run] | None:
    """The runs of "auto" and of each method that applies, unless the case is too short or long."""
    runs: dict[str, Run] = {}
    known = None

    def attempt(method: str, cap: float) -> Run:
        nonlocal known
        env = {**PHASES, "SEEDGROW_WALK": "" if method == "auto" else method}
        run = repeat(seedgrow(case, cap=cap, env=env), 3, 0.1)[0]
        if run.done:
            expect(f"answer of {method} on {case.action()}", found := answer(), known)
            known = found
        elif not run.capped and run.status != LIMIT:
            run.required(f"{method} on {case.action()}")
        if method == "auto" or not run.done or method in run.methods():
            runs[method] = run
        return run

    def best() -> float:
        return min((run.seconds for run in runs.values() if run.done), default=math.inf)

    auto = attempt("auto", cap)
    if auto.done and auto.seconds < BRIEF:
        return None
    # A method is followed far enough to show whether another is twice as fast.
    for method in sorted(methods(case), key=lambda m: m not in auto.methods()):
        attempt(method, min(cap if auto.done else cap / 3, 2 * best()))
    if auto.capped and best() < math.inf:
        attempt("auto", max(cap, 20 * best()))
    case.count = known[0] if known else None
    return runs if known else None


def results(settings: Settings) -> Iterator[tuple[Case, dict[str, Run]]]:
    cap = settings.cap_or(1, 0.5)
    if settings.file:
        yield from ((c, runs) for c in settings.cases if (runs := measure(c, cap)))
        return
    kinds = draws(settings.seed)
    for number in range(settings.shapes or (21 if settings.quick else 300)):
        measured = ((case, measure(case, cap)) for case in kinds[number % len(kinds)])
        yield next((case, runs) for case, runs in measured if runs)


def run(settings: Settings, report: Report) -> None:
    losses: list[tuple[float, Case]] = []
    winners: Counter[str] = Counter()
    clear_winners: Counter[str] = Counter()
    for case, runs in results(settings):
        report.raw(case=case, runs=runs)
        auto = runs.pop("auto")
        forced = sorted((run.seconds, name) for name, run in runs.items() if run.done)
        seconds, winner = forced[0] if forced else (auto.seconds, "none")
        winners[winner] += 1
        clear_winners[winner] += all(other >= 2 * seconds for other, _ in forced[1:])
        loss = math.inf if auto.status == LIMIT else auto.seconds / seconds
        losses.append((loss, case))
        if loss > 3:
            print(
                f"{case.name}: {loss:.1f} times slower than {winner}", file=sys.stderr
            )
    report.table(
        ["Best forced method", "Cases", "By 2× or more"],
        ((name, wins, clear_winners[name]) for name, wins in winners.most_common()),
    )
    report.by_family("Loss", ((case.family, loss) for loss, case in losses))
    share = sum(loss <= 3 for loss, _ in losses) / len(losses)
    worst, case = max(losses, key=lambda pair: pair[0])
    mean = geometric_mean(loss for loss, _ in losses)
    report.text(f"The loss is {ratio(mean)} in the geometric mean.")
    report.targets(
        (f"Within 3×, of {len(losses)}", "98%", f"{share:.1%}", share >= 0.98),
        (f"Worst, `{case.name}`", "5×", ratio(worst), worst <= 5),
    )

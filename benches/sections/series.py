"""The Hilbert series against Normaliz's, for tori and for finite groups of order up to 10^4."""

import json
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from statistics import geometric_mean

import solvers
from cases import Case
from measure import LIMIT, Failure, median, output, seedgrow
from report import Report, at_least, duration, ratio
from settings import Settings

# Orders, variables and the largest weight of tori that Normaliz finishes within its cap.
SMALL_TORI = [
    ([0], 4, 3000),
    ([0], 6, 100),
    ([0], 10, 9),
    ([0, 0], 7, 6),
    ([0, 0], 10, 2),
    ([0, 0, 0], 9, 2),
    ([0, 5], 8, 4),
]


def small_tori(seed: int) -> Iterator[Case]:
    """Each torus row adds up to 0, so that every variable is in an invariant."""
    draw = random.Random(seed)
    for orders, variables, largest in SMALL_TORI:
        rows: list[list[int]] = []
        while len(rows) < len(orders):
            row = [draw.randint(-largest, largest) for _ in range(variables - 1)]
            if abs(sum(row)) <= largest:
                rows.append([*row, -sum(row)])
        group = "x".join(f"Z{order}" if order else "T" for order in orders)
        yield Case(f"{group}-on-{variables}-up-to-{largest}", orders, rows, "torus")


def times(terms: Iterable[tuple[int, int]], factors: list[int]) -> Counter[int]:
    """A polynomial, as (degree, coefficient) pairs, times 1 - t^e for each e."""
    product = Counter(dict(terms))
    for e in factors:
        product.subtract({degree + e: c for degree, c in product.items()})
    return product


def check(case: Case, series: str) -> None:
    """Holds our JSON to the series that Normaliz has just written."""
    ours = json.loads(series)
    left = times(ours["numerator"], solvers.series_part("denom"))
    right = times(enumerate(solvers.series_part("num")), ours["denominator"])
    if left != right:
        raise Failure(f"WRONG series of {case.name}, against Normaliz")


def compare(cases: list[Case], cap: float, report: Report) -> list[tuple[float, bool]]:
    """Normaliz's time over ours, and whether it was capped, wherever that says something."""
    leads = []
    # Normaliz refuses some large degrees. One that cannot even do this is no peer.
    simplest = Case("quadric", [0], [[1, 1, -1, -1]])
    solvers.series(simplest, 60).required("Normaliz's series (3.9 is too old)")

    def rows() -> Iterator[list[object]]:
        for case in cases:
            ours = median(seedgrow(case, "series", "--format", "json", cap=2 * cap))
            if not ours.capped and ours.status != LIMIT:
                ours.required(case.name)
            series = output().read_text()
            peer = median(partial(solvers.series, case, cap), times=3)
            report.raw(case=case, ours=ours, normaliz=peer)
            shown = [
                duration(run.seconds, run.capped)
                if run.done or run.capped
                else "refused"
                for run in (ours, peer)
            ]
            if peer.done:
                ours.required(f"{case.name}, which Normaliz answers,")
                check(case, series)
            lead = "-"
            if peer.done or peer.capped and ours.done and ours.seconds < peer.seconds:
                leads.append((peer.seconds / ours.seconds, peer.capped))
                lead = ratio(*leads[-1])
            yield [f"`{case.name}`", *shown, lead]

    report.table(["Case", "seedgrow", "Normaliz", "Ratio"], rows())
    finished = sum(not capped for _, capped in leads)
    report.text(f"The {finished} series that Normaliz finished equal ours.")
    return leads


def judge(kind: str, cases: list[Case], cap: float, report: Report) -> None:
    if cases and (leads := compare(cases, cap, report)):
        mean = geometric_mean(lead for lead, _ in leads)
        capped = any(capped for _, capped in leads)
        report.targets(
            at_least(f"Geometric mean of {len(leads)} {kind}", 10, mean, capped),
            at_least(f"Least of the {kind}", 1, *min(leads)),
        )


def run(settings: Settings, report: Report) -> None:
    whole = [c for c in settings.cases if not c.character and c.max_degree is None]
    tori = [case for case in whole if case.kind == "torus"]
    if not settings.file:
        tori += [c for c in small_tori(settings.seed) if c.matches(settings.only)]
    finite = [case for case in whole if 0 < math.prod(case.orders) <= 10**4]
    if not tori and not finite:
        report.text("No case has a torus, or a finite group of order up to 10^4.")
    judge("tori", tori, settings.cap_or(3, 1), report)
    judge("finite groups", finite, settings.cap_or(1, 1), report)

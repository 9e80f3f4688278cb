"""The Hilbert series against Normaliz's, for finite groups of order up to 10^4."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from statistics import geometric_mean

import solvers
from measure import Failure, median, output, seedgrow
from report import Report, at_least, duration, ratio
from settings import Settings


def times(terms: Iterable[tuple[int, int]], factors: list[int]) -> Counter[int]:
    """A polynomial, as (degree, coefficient) pairs, times 1 - t^e for each e."""
    product = Counter(dict(terms))
    for e in factors:
        product.subtract({degree + e: c for degree, c in product.items()})
    return product


def run(settings: Settings, report: Report) -> None:
    cases = [case for case in settings.cases if 0 < math.prod(case.orders) <= 10**4]
    if not cases:
        return report.text("No case has a finite group of order up to 10^4.")
    leads = []

    def rows() -> Iterator[list[object]]:
        for case in cases:
            ours = median(seedgrow(case, "series", "--format", "json")).required(
                case.name
            )
            series = json.loads(output().read_text())
            peer = median(partial(solvers.series, case, settings.cap_or(4, 1)), times=3)
            if not peer.capped:
                peer.required(f"Normaliz on {case.name}")
                left = times(series["numerator"], solvers.series_part("denom"))
                right = times(
                    enumerate(solvers.series_part("num")), series["denominator"]
                )
                if left != right:
                    raise Failure(f"WRONG series of {case.name}, against Normaliz")
            report.raw(case=case, ours=ours, normaliz=peer)
            leads.append((peer.seconds / ours.seconds, peer.capped))
            shown = duration(ours.seconds), duration(peer.seconds, peer.capped)
            yield [f"`{case.name}`", *shown, ratio(*leads[-1])]

    report.table(["Case", "seedgrow", "Normaliz", "Ratio"], rows())
    mean = geometric_mean(lead for lead, _ in leads)
    capped = sum(capped for _, capped in leads)
    report.text(f"The {len(cases) - capped} series that Normaliz finished equal ours.")
    what = f"Geometric mean of {len(cases)} cases"
    report.targets(at_least(what, 10, mean, capped > 0))

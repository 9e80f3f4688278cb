"""The SIMD level picked at run time against the portable fallback."""

from measure import answer, expect, median, seedgrow
from report import Report
from settings import Settings


def run(settings: Settings, report: Report) -> None:
    gains = []
    for case in settings.cases:
        picked = median(seedgrow(case)).required(case.name)
        known = answer()
        portable = median(seedgrow(case, env={"SEEDGROW_SIMD": "portable"}))
        portable.required(case.name)
        expect(f"portable answer of {case.name}", answer(), known)
        report.raw(case=case, picked=picked, portable=portable)
        gains.append((case.family, portable.seconds / picked.seconds))
    report.by_family("Portable time over SIMD time", gains)

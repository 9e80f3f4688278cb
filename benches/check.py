#!/usr/bin/env python3
"""Check the program's answers on files of cases, and time it against their hints.

A case is a line of JSON with name, orders and weights, and any of count, sha256,
by_degree and peer_seconds. SEEDGROW_PROGRAM names the program, if it is not
target/release/seedgrow; SEEDGROW_WALK and SEEDGROW_SIMD are passed on to it.
"""

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

from cases import Case, load
from measure import Failure, answer, expect, output, repeat, seedgrow

# Longer answers without a digest are counted, not written out.
LONGEST = 1_000_000


def check(case: Case, args: argparse.Namespace) -> float:
    """The best time of the right answer."""
    listed = case.sha256 is not None or (case.count or 0) <= LONGEST
    verb = [] if listed else ["count"]
    once = seedgrow(case, *verb, cap=args.timeout, threads=args.threads)
    best = repeat(once, args.repeat, budget=1)[0].required(
        "generators" if listed else "count"
    )
    count, digest = answer() if listed else (int(output().read_text()), None)
    expect("count", count, case.count)
    expect("digest", digest, case.sha256)
    if case.by_degree or args.count:
        verb = ["count", "--by-degree"]
        seedgrow(case, *verb, cap=args.timeout, threads=args.threads)().required(
            "count"
        )
        rows = map(str.split, output().read_text().splitlines())
        degrees = {degree: int(number) for degree, number in rows}
        expect("total by degree", sum(degrees.values()), count)
        expect("counts by degree", degrees, case.by_degree)
    return best.seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path)
    add(
        "-k",
        "--only",
        default="",
        metavar="REGEX",
        help="select by name, family or kind",
    )
    add("-x", "--skip", default="(?!)", metavar="REGEX", help="skip likewise")
    add("-t", "--timeout", default=20, type=float, help="seconds a run (20)")
    add("-r", "--repeat", default=5, type=int, help="runs a case, within a second (5)")
    add("-j", "--threads", default=1, type=int, help="(1)")
    add("-c", "--count", action="store_true", help="check `count` on every case too")
    args = parser.parse_args()

    passed, failed = 0, []
    ratios: dict[str, list[tuple[float, str]]] = {}
    for case in (case for file in args.files for case in load(file)):
        if not case.matches(args.only) or case.matches(args.skip):
            continue
        try:
            seconds = check(case, args)
        except Failure as failure:
            failed.append(case.name)
            print(f"{case.name:34} FAILED {failure}", flush=True)
            continue
        passed += 1
        line = f"{case.name:34} {case.count!s:>10} {seconds * 1e3:10.2f} ms"
        if case.peer_seconds:
            ratio = case.peer_seconds / seconds
            ratios.setdefault(case.kind, []).append((ratio, case.name))
            line += f" {ratio:9.1f}x"
        print(line, flush=True)
    for kind, found in ratios.items():
        mean, (least, name) = geometric_mean(r for r, _ in found), min(found)
        print(
            f"{kind}: geometric mean {mean:.1f}x of {len(found)}, least {least:.1f}x ({name})"
        )
    print(f"{passed} right, {len(failed)} failed", *failed)
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())

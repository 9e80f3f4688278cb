"""Measure seedgrow beside its peers, and print Markdown tables with the targets.

Tables (SECTION.md) and raw results (SECTION.jsonl) are kept under target/bench/.
A wrong answer or a failed program gives exit status 1; a missed target does not.
"""

import argparse
import importlib
import sys
import time
from pathlib import Path

import tools
from measure import HERE, RESULTS, Failure
from report import Report
from settings import Settings

SECTIONS = " ".join(sorted(path.stem for path in HERE.glob("sections/[a-z]*.py")))


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/run.sh", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"{SECTIONS} (all)")
    add("--quick", action="store_true", help="fewer cases and lower caps")
    add("--cases", type=Path, dest="file", help="JSON lines, in place of drawn cases")
    add("--seed", type=int, default=1, help="of everything random (1)")
    add(
        "--only",
        default="",
        metavar="REGEX",
        help="a case's name or family, or finite, torus or random",
    )
    add(
        "--cap",
        type=float,
        metavar="SECONDS",
        help="of one run (each section has its own)",
    )
    add(
        "--shapes",
        type=int,
        metavar="N",
        help="for the chooser (200) and the planner (300)",
    )
    add(
        "--walk-cap",
        type=float,
        default=1.2,
        metavar="FACTOR",
        help="stop a forced walk at this multiple of the best time (1.2)",
    )
    options = vars(parser.parse_intermixed_args())
    sections = options.pop("sections") or SECTIONS.split()
    if unknown := set(sections) - set(SECTIONS.split()):
        parser.error(f"no section {', '.join(unknown)}; choose from {SECTIONS}")
    settings = Settings(**options)

    folder = RESULTS / settings.label()
    Report(folder, "machine").table(["What", "Version"], tools.versions())
    failed = []
    for name in sections:
        print(f"\n## {name}\n", flush=True)
        start, report = time.monotonic(), Report(folder, name)
        try:
            importlib.import_module(f"sections.{name}").run(settings, report)
        except Failure as failure:
            report.text(f"FAILED: {failure}")
            failed.append(name)
        print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
    print(f"Results are in {folder}", *(f"FAILED: {name}" for name in failed), sep="\n")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failure, OSError) as error:
        sys.exit(f"bench: {error}")

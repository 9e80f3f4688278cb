"""Markdown for the terminal and for docs/performance.md, and raw results as JSON lines."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean


class Report:
    """Writes as it goes, so that an interrupted section keeps what it has measured."""

    def __init__(self, folder: Path, name: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.markdown, self.records = folder / f"{name}.md", folder / f"{name}.jsonl"
        self.markdown.unlink(missing_ok=True)
        self.records.unlink(missing_ok=True)

    def line(self, line: str) -> None:
        print(line, flush=True)
        with self.markdown.open("a", encoding="utf-8") as file:
            print(line, file=file)

    def text(self, paragraph: str) -> None:
        self.line(paragraph + "\n")

    def table(self, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.line(f"| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
        for row in rows:
            cells = (f"{c:,}" if isinstance(c, int) else str(c) for c in row)
            self.line(f"| {' | '.join(cells)} |")
        self.line("")

    def targets(self, *rows: tuple[str, str, str, bool | None]) -> None:
        verdicts = {True: "yes", False: "**no**", None: "unknown: raise `--cap`"}
        self.table(
            ["Measure", "Target", "Measured", "Met"],
            ((*cells, verdicts[met]) for *cells, met in rows),
        )

    def by_family(self, what: str, ratios: Iterable[tuple[str, float]]) -> None:
        families: dict[str, list[float]] = {}
        for family, value in ratios:
            families.setdefault(family, []).append(value)
        self.table(
            ["Family", "Cases", f"{what}: geometric mean", "Least", "Most"],
            (
                (
                    family,
                    len(found),
                    *(ratio(f(found)) for f in (geometric_mean, min, max)),
                )
                for family, found in families.items()
            ),
        )

    def raw(self, **record: object) -> None:
        with self.records.open("a") as file:
            print(json.dumps(record, default=vars), file=file)


def at_least(
    what: str, wanted: int, value: float, capped: bool
) -> tuple[str, str, str, bool | None]:
    """A target for a ratio. A capped one can meet it, but cannot be said to miss it."""
    met = None if capped and value < wanted else value >= wanted
    return what, f"{wanted}×", ratio(value, capped), met


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    digits = 2 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def duration(seconds: float, capped: bool = False) -> str:
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")]
    size, unit = next((u for u in units if seconds >= u[0]), units[-1])
    return f"{'over ' if capped else ''}{figure(seconds / size)} {unit}"


def ratio(value: float, capped: bool = False) -> str:
    return f"{'at least ' if capped else ''}{figure(value)}×"


def megabytes(size: float) -> str:
    return f"{figure(size / 1e6)} MB"

"""The Hilbert series of large groups (Z/p)^k, with or without a torus, against Normaliz's."""

import random
from collections.abc import Iterator

from cases import Case
from report import Report
from settings import Settings

from .series import judge


def large_groups(seed: int, count: int) -> Iterator[Case]:
    """Of order 10^5 to 10^10, on k + 2 to k + 4 variables. A third have a torus too."""
    draw = random.Random(seed)
    for number in range(count):
        k, tori = 2 + number % 3, int(number // 3 % 3 == 2)
        p = round(10 ** (draw.uniform(5, 10) / k))
        while any(p % d == 0 for d in range(2, p)):
            p += 1
        n = k + draw.randint(2, 4) + tori
        rows = [[draw.randrange(p) for _ in range(n)] for _ in range(k)]
        signs = [1, -1] + [draw.randint(-1, 1) for _ in range(n - 2)]
        name = f"Z{p}^{k}{'xT' * tori}-on-{n}"
        yield Case(name, [p] * k + [0] * tori, rows + [signs] * tori, "series")


def run(settings: Settings, report: Report) -> None:
    count = settings.shapes or (3 if settings.quick else 45)
    cases = settings.cases if settings.file else large_groups(settings.seed, count)
    chosen = [c for c in cases if c.family == "series" and c.matches(settings.only)]
    judge("large groups", chosen, settings.cap_or(5, 1), report)

"""The minimal relations: the whole process against 4ti2, and as the answer grows."""

import random
import re
import shutil
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import families
import solvers
from cases import Case
from measure import Failure, Run, answer, count, expect, median, output, seedgrow
from measure import run as timed
from report import Report, at_least, duration, figure, megabytes, ratio
from settings import Settings

# 4ti2's time counts towards the targets from here on.
LEAST_SECONDS = 0.1
# Drawn actions have this many generators, which 4ti2 can mostly finish.
SIZES = range(38, 70)

Matrix = list[list[int]]


def paper(p: int) -> Case:
    return Case(f"paper-2x5-p{p}", [p, p], [[1, 0, 0, 1, 1], [1, 1, 0, 0, 0]])


def drawn(orders: list[int], variables: int, top: int, rng: random.Random) -> Case:
    """The first random action of this shape whose size is among SIZES."""
    name = "x".join(f"Z{order}" if order else "T" for order in orders)
    for _ in range(2000):
        weights = [[rng.randint(-top, top) for _ in range(variables)] for _ in orders]
        case = Case(f"{name}-on-{variables}", orders, weights)
        if count(case, cap=1)[1] in SIZES:
            return case
    raise Failure(f"found no {name} on {variables} variables of the right size")


def contests(settings: Settings) -> list[Case]:
    if settings.file:
        return [case for case in settings.cases if case.character is None]
    rng = random.Random(settings.seed)
    cases = [
        paper(7),
        families.all_weights([7]),
        drawn([31], 4, 15, rng),
        drawn([0], 5, 20, rng),
        paper(11),
        families.all_weights([3, 3]),
        families.plus_minus(5),
        Case("Segre-9x9", [0], [[1] * 9 + [-1] * 9]),
        Case("Veronese-3-on-6", [3], [[1] * 6]),
        drawn([1009], 3, 500, rng),
        drawn([5, 5], 5, 2, rng),
        drawn([0, 0], 7, 3, rng),
        drawn([0, 4], 6, 3, rng),
    ]
    cases = [case for case in cases if case.matches(settings.only)]
    return cases[:4] if settings.quick else cases


def matrix(lines: list[str]) -> Matrix:
    return [[int(entry) for entry in line.split()] for line in lines]


def four_ti_two(name: str, generators: Matrix, cap: float) -> Run:
    program = shutil.which(f"4ti2-{name}") or shutil.which(name)
    if not program:
        raise Failure("4ti2 is not on PATH: install it, or run benches/run.sh")
    m = len(generators)
    files = {"mat": solvers.text([[len(generators[0]), m], *zip(*generators)])}
    if name == "groebner":
        # The reverse lexicographic order. The degrees change no comparison.
        costs = (
            [2 * sum(g) - (j == k) for j, g in enumerate(generators)]
            for k in reversed(range(m))
        )
        files["cost"] = solvers.text([[m, m], *costs])
    return timed([program, "-q", "-p", "64", solvers.project(**files)], cap)


def monomial(term: list[tuple[int, int]], generators: Matrix) -> list[int]:
    """The exponents of a product, given as pairs (generator, exponent)."""
    variables = range(len(generators[0]))
    return [sum(e * generators[k][x] for k, e in term) for x in variables]


def our_moves(lines: list[str], m: int) -> Matrix:
    """Each relation as the exponents of its first term less those of its second."""
    moves = [[0] * m for _ in lines]
    for move, line in zip(moves, lines):
        for sign, term in zip((1, -1), line.split(" - ")):
            for k, e in re.findall(r"y(\d+)\^?(\d*)", term):
                move[int(k) - 1] += sign * int(e or 1)
    return moves


def monomials(moves: Matrix, generators: Matrix) -> Matrix:
    """What each relation stands for, once both of its terms agree on it."""
    found = []
    for move in moves:
        first, second = (
            monomial(
                [(k, sign * e) for k, e in enumerate(move) if sign * e > 0], generators
            )
            for sign in (1, -1)
        )
        expect(f"relation {move}", first, second)
        found.append(first)
    return sorted(found)


def against_4ti2(name: str, cap: float, settings: Settings, report: Report) -> None:
    """A minimal set has the monomials of 4ti2's, and the Gröbner basis is the very same."""
    leads: list[tuple[float, bool, str]] = []
    flags = ["--groebner"] if name == "groebner" else []

    def rows() -> Iterator[list[object]]:
        for case in contests(settings):
            seedgrow(case)().required(case.name)
            generators = matrix(output().read_text().splitlines())
            # 4ti2 has no degree bound.
            if not 0 < len(generators) <= 2000 or case.max_degree is not None:
                continue
            ours = median(seedgrow(case, "relations", *flags)).required(case.name)
            lines = output().read_text().splitlines()
            once = partial(four_ti_two, name, generators, settings.cap_or(cap, 1))
            peer = median(once, times=3)
            if not peer.capped:
                peer.required(f"4ti2 on {case.name}")
                theirs = matrix(solvers.result(name[:3]).splitlines()[1:])
                both = our_moves(lines, len(generators)), theirs
                one, other = (
                    sorted(moves) if flags else monomials(moves, generators)
                    for moves in both
                )
                if one != other:
                    raise Failure(f"WRONG relations of {case.name}, against 4ti2")
            report.raw(case=case, ours=ours, **{name: peer})
            lead = peer.seconds / ours.seconds
            if peer.seconds > LEAST_SECONDS:
                leads.append((lead, peer.capped, case.name))
            sizes = len(generators), len(lines)
            times = duration(ours.seconds), duration(peer.seconds, peer.capped)
            yield [f"`{case.name}`", *sizes, *times, ratio(lead, peer.capped)]

    heads = ["Case", "Generators", "Relations", "seedgrow", f"4ti2-{name}", "Ratio"]
    report.table(heads, rows())
    if not leads:
        return report.text(f"4ti2 took over {LEAST_SECONDS} s on no case.")
    mean = geometric_mean(lead for lead, _, _ in leads)
    least, capped, worst = min(leads)
    what = f"Geometric mean of {len(leads)} cases over {LEAST_SECONDS} s in 4ti2-{name}"
    targets = [at_least(what, 100 if flags else 200, mean, any(c for _, c, _ in leads))]
    if not flags:
        targets.append(at_least(f"Worst case, `{worst}`", 20, least, capped))
    report.targets(*targets)


def growth(settings: Settings, report: Report) -> None:
    """Each step of a ladder has about ten times the relations of the one before."""
    ladders = [
        [paper(p) for p in (17, 29, 53, 97)],
        [families.all_weights([n]) for n in (9, 12, 15, 18)],
        [families.plus_minus(n) for n in (6, 7, 9, 10)],
    ]

    def rows() -> Iterator[list[object]]:
        for ladder in ladders:
            for case in ladder[: 2 if settings.quick else None]:
                counted = median(seedgrow(case, "count", "--relations"))
                counted.required(case.name)
                total = int(output().read_text())
                runs = []
                for flags in [], ["--stream"]:
                    once = seedgrow(case, "relations", *flags)
                    runs.append(median(once).required(case.name))
                    expect(f"number of relations of {case.name}", answer()[0], total)
                report.raw(case=case, listed=runs[0], streamed=runs[1], counted=counted)
                each = f"{figure(runs[0].seconds / total * 1e9)} ns"
                costs = (
                    f"{duration(done.seconds)}, {megabytes(done.peak_bytes)}"
                    for done in [*runs, counted]
                )
                yield [f"`{case.name}`", total, each, *costs]

    report.table(["Case", "Relations", "Each", "List", "Stream", "Count"], rows())


def run(settings: Settings, report: Report) -> None:
    against_4ti2("markov", 8, settings, report)
    if not settings.file:
        growth(settings, report)

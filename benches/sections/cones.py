"""Cones given by inequalities, against the faster of Normaliz's two algorithms on the same file."""

import json
import random
import re
from collections.abc import Iterator
from statistics import geometric_mean

import measure
from cases import Case
from measure import PROGRAM, Run, expect, median, output, seedgrow
from report import Report, at_least, duration, megabytes, ratio
from settings import Settings
from solvers import NORMALIZ, project, result, text

Rows = list[list[int]]
# A cone's matrices, by Normaliz's keywords.
Cone = dict[str, Rows]
KEYWORDS = ["inequalities", "equations", "congruences"]
BRIEF = 0.02


def source(cone: Cone) -> str:
    parts = (f"{key} {len(rows)}\n{text(rows)}" for key, rows in cone.items())
    return f"amb_space {len(cone['inequalities'][0])}\n" + "".join(parts)


def units(n: int) -> Rows:
    return [[int(i == j) for j in range(n)] for i in range(n)]


def over_polytope(draw: random.Random) -> Rows:
    """The facets of the cone over a few lattice points."""
    n = draw.randint(5, 7)
    side, count = {5: 24, 6: 10, 7: 6}[n], n + draw.randint(2, 6)
    points = [[draw.randint(0, side) for _ in range(n - 1)] + [1] for _ in range(count)]
    stem = project(**{"in": f"amb_space {n}\ncone {count}\n{text(points)}"})
    measure.run(["normaliz", "-s", "--cst", stem], 10).required("the facets")
    facets = result("cst").split("inequalities")[0].splitlines()[2:]
    return [list(map(int, line.split())) for line in facets]


def simplicial(draw: random.Random) -> Rows:
    n = draw.randint(4, 7)
    size = {4: 20, 5: 5, 6: 2, 7: 1}[n]
    return [[draw.randint(-size, size) for _ in range(n)] for _ in range(n)]


def voting(draw: random.Random) -> Rows:
    """Numbers of voters, and a few majorities."""
    n = draw.randint(16, 24)
    return units(n) + [draw.choices([-1, 0, 1], k=n) for _ in range(draw.randint(3, 5))]


def bands(draw: random.Random) -> Rows:
    """Sparse, with entries of 1 and -1, as the multiplicities in a band structure are."""
    n = draw.randint(12, 20)
    rows = [[0] * n for _ in range(draw.randint(n // 2, n))]
    for row in rows:
        for j, sign in zip(draw.sample(range(n), 5), [1, 1, -1, 1, -1]):
            row[j] = sign
    return units(n) + rows


def cones(settings: Settings) -> Iterator[tuple[str, Cone]]:
    if settings.file:
        for record in map(json.loads, settings.file.read_text().splitlines()):
            yield record["name"], {k: record[k] for k in KEYWORDS if k in record}
        return
    draw, kinds = (
        random.Random(settings.seed),
        [over_polytope, simplicial, voting, bands],
    )
    for number in range(settings.shapes or (4 if settings.quick else 32)):
        kind = kinds[number % len(kinds)]
        yield f"{kind.__name__}-{number}", {"inequalities": kind(draw)}


def compare(name: str, cone: Cone, cap: float) -> tuple[Run, Run, int, float] | None:
    """Our run and Normaliz's, the count, and the aim for memory; unless neither finishes."""
    stem = project(**{"in": source(cone)})
    flags = ["generators", f"{stem}.in", "--format", "matrix", "--threads", "1"]
    ours = median(lambda: measure.run([str(PROGRAM), *flags], cap))
    basis, *lineality = output().read_text().split("#")
    lines, is_pointed = basis.splitlines(), not lineality
    points = {tuple(map(int, line.split())) for line in lines} if ours.done else set()
    peers: list[Run] = []
    for mode in sorted(NORMALIZ.values(), reverse=len(cone["inequalities"][0]) > 10):
        limit = min([cap, *(peer.seconds for peer in peers if peer.done)])
        peers.append(
            peer := measure.run(["normaliz", "-x=1", *mode, "--gen", stem], limit)
        )
        if peer.done and ours.done and is_pointed:
            known = {
                tuple(map(int, row.split())) for row in result("gen").splitlines()[2:]
            }
            expect(f"Hilbert basis of {name}", len(points ^ known), 0)
    best = min(peers, key=lambda peer: (not peer.done, peer.seconds))
    if not ours.done and not best.done:
        return None
    largest = max((abs(x) for point in points for x in point), default=0)
    lane = 1 if largest < 2**8 else 2 if largest < 2**16 else 4
    return ours, best, len(points), 20e6 + 3 * lane * sum(map(len, points))


def squarefree(seed: int) -> Run:
    weights = random.Random(seed).sample(range(1, 1009), 24)
    case = Case("squarefree", [1009], [weights])
    return median(seedgrow(case, "count", "--max-exponent", "1")).required(case.name)


def run(settings: Settings, report: Report) -> None:
    gains: list[tuple[float, bool]] = []
    shares: list[float] = []

    def rows() -> Iterator[list[object]]:
        for name, cone in cones(settings):
            is_chosen = re.search(settings.only, name)
            if found := is_chosen and compare(name, cone, settings.cap_or(3, 1)):
                ours, peer, count, aim = found
                report.raw(name=name, **cone, count=count, ours=ours, peer=peer)
                gain = peer.seconds / ours.seconds
                gains.extend(
                    [(gain, peer.capped)] * (max(peer.seconds, ours.seconds) > BRIEF)
                )
                shares.append(ours.peak_bytes / aim)
                times = (duration(r.seconds, r.capped) for r in (ours, peer))
                yield [
                    f"`{name}`",
                    count,
                    *times,
                    ratio(gain),
                    megabytes(ours.peak_bytes),
                ]

    report.table(
        ["Cone", "Generators", "seedgrow", "Normaliz", "Ratio", "Peak"], rows()
    )
    mean, seconds = (
        geometric_mean(gain for gain, _ in gains),
        squarefree(settings.seed).seconds,
    )
    report.targets(
        at_least(
            f"Geometric mean, of {len(gains)}", 10, mean, any(c for _, c in gains)
        ),
        at_least("Least", 1, *min(gains)),
        ("Z/1009 on 24 weights, squarefree", "0.5 s", duration(seconds), seconds < 0.5),
        ("Memory over its aim, at most", "1×", ratio(max(shares)), max(shares) <= 1),
    )

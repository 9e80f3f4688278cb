"""check.py PROGRAM: what other programs really write is read right, warned of or refused."""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import write

HERE = Path(__file__).parent
SHAPES = [(1, 1), (1, 2), (1, 5), (1, 80), (2, 1), (2, 2), (2, 3), (3, 3), (3, 80)]
# Refusing everything would pass too. So with small entries, these must be read with no warning.
UNDERSTOOD = """numpy-int-str numpy-int-repr numpy-float-str numpy-float-repr numpy-int-list
    numpy-vector-int-repr numpy-matrix pandas-bare-True-True-csv-44 pandas-named-True-True-csv-9
    pandas-labelled-True-True-string scipy-array scipy-coordinate scipy-real sympy-str sympy-repr
    sympy-latex sympy-octave sympy-mathematica r-bare-print r-named-print r-bare-dput
    r-labelled-dput r-bare-csv octave-double-mat2str"""


def matrices():
    """Each matrix, and whether it has several entries, all small."""
    draw = random.Random(1)
    for low, high in [(0, 2), (-99, 99), (-(10**9), 10**9), (2**53, 2**62)]:
        for k, n in SHAPES:
            rows = [[draw.randint(low, high) for _ in range(n)] for _ in range(k)]
            yield rows, high < 100 and k * n > 1
    # NumPy wraps the first into equal lines. The others have forms of their own in Octave or SciPy.
    for rows in [[list(range(1, 49))], [[2, 0], [0, 3]], [[0, 4], [-4, 0]]]:
        yield rows, True


def samples(folder):
    """The writers of each text, by that text and the matrix that it stands for."""
    cases, written = list(matrices()), defaultdict(list)
    for number, (rows, _) in enumerate(cases):
        # R and Octave compute in floating point.
        if all(abs(entry) < 2**53 for row in rows for entry in row):
            lines = (" ".join(map(str, row)) + "\n" for row in rows)
            (folder / f"{number}.matrix").write_text("".join(lines))
    others = [
        subprocess.Popen([*command, folder])
        for command in [
            ["Rscript", HERE / "write.R"],
            ["octave-cli", "--norc", "--no-history", HERE / "write.m"],
        ]
    ]
    for number, (rows, _) in enumerate(cases):
        for writer, text in write.texts(rows):
            written[text, number].append(writer)
    assert [other.wait() for other in others] == [0, 0]
    for file in sorted(folder.glob("*.*-*")):
        written[file.read_text(), int(file.stem)].append(file.suffix[1:])
    return [(text, *cases[n], writers) for (text, n), writers in written.items()]


def outcome(text, rows, orders):
    command = [sys.argv[1], "count", "-", "--orders", ",".join("0" * orders)]
    command += ["--max-degree=0", "--threads=1", "--format=json"]
    done = subprocess.run(
        command, input=text, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode != 0:
        located = done.returncode == 2 and ": line " in done.stderr
        return "refused" if located else "crashed"
    if "warning" in done.stderr:
        return "warned"
    read = json.loads(done.stdout)["weights"]
    # Nothing tells the index of a lone row, if it is a 1 like any other, from the weight in "1 2 4".
    if re.fullmatch(r'1[-\d,; \t]+\n?|"1"(,"-?\d+")+\n', text) and read == [
        [1, *rows[0]]
    ]:
        return "a lone row"
    return "right" if read == rows else "misread"


def outcomes(sample):
    """With one order for all rows, and then with one for each."""
    text, rows, _, _ = sample
    return [outcome(text, rows, orders) for orders in sorted({1, len(rows)})]


def main():
    with tempfile.TemporaryDirectory() as folder:
        found = samples(Path(folder))
    understood = set(UNDERSTOOD.split())
    assert understood <= {writer for *_, writers in found for writer in writers}
    totals, failures = Counter(), 0
    with ThreadPoolExecutor(4) as pool:
        for (text, _, small, writers), results in zip(found, pool.map(outcomes, found)):
            totals.update(results)
            needed = small and not understood.isdisjoint(writers)
            if (
                {"misread", "crashed"} & set(results)
                or needed
                and results[-1] != "right"
            ):
                failures += 1
                print(f"{results} from {writers[:3]}: {text[:200]!r}")
    print(f"{len(found)} texts, {failures} failures: {dict(totals)}")
    return failures > 0


sys.exit(main())

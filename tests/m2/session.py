"""What only shows from outside Macaulay2: signals, memory, error messages and reinstalling."""

import os
import platform
import pty
import re
import select
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120  # Seconds, against hanging only: the latencies are printed, not judged.
MB = 1 << 20
BATCH = ["M2", "--silent", "--stop", "--no-debug", "-e"]
SMALL = "diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, QQ[a,b,c])"


def random_action(rows, columns, low, high, orders):
    weights = f"matrix table({rows}, {columns}, (i, j) -> random({low}, {high}))"
    return f"diagonalAction({weights}, {orders}, QQ[v_1..v_{columns}])"


HOPELESS = {
    "subsums": "diagonalAction(matrix {toList(1..96)}, {97}, QQ[v_1..v_96])",
    "boxes": random_action(1, 10, 1, 10**9, "{1000000007}"),
    "combinations": random_action(25, 50, 0, 2, "toList(25:3)"),
    "torus": random_action(5, 22, -30, 30, "{}"),
}


class Session(unittest.TestCase):
    """Macaulay2 on a terminal of its own."""

    def start(self, before="null", **environment):
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            try:
                # A shell starts its background jobs with Ctrl-C ignored.
                signal.signal(signal.SIGINT, signal.SIG_DFL)
                environment = {**os.environ, "TERM": "dumb", **environment}
                os.execvpe("M2", ["M2", "--silent", "--no-debug"], environment)
            finally:
                os._exit(127)
        self.addCleanup(os.close, self.terminal)
        self.addCleanup(os.waitpid, self.pid, 0)
        self.addCleanup(os.kill, self.pid, signal.SIGKILL)
        self.prompt()
        self.do(before)
        self.do(
            f'needsPackage "SeedGrow"; printWidth = 0; setRandomSeed 1; small = {SMALL};'
        )

    def quietly(self, *command, **environment):
        """Runs another process, which must succeed with no warning."""
        done = subprocess.run(
            command,
            env={**os.environ, **environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertNotRegex(done.stdout, "(?i)warning|error")

    def prompt(self):
        return self.read_until(rb"\ni\d+ : $")

    def read_until(self, pattern):
        text = b""
        while not re.search(pattern, text):
            ready, _, _ = select.select([self.terminal], [], [], PATIENCE)
            self.assertTrue(ready, f"no prompt after {text!r}")
            text += os.read(self.terminal, 1 << 16)
        return text.decode(errors="replace")

    def send(self, line):
        os.write(self.terminal, line.encode() + b"\n")

    def do(self, line):
        self.send(line)
        text = self.prompt()
        self.assertNotIn("error:", text)
        return text

    def begin(self, line):
        """Starts a long command. Ctrl-C would discard one that has not been read yet."""
        self.send(f'(print("under" | " way"); {line});')
        self.read_until(b"under way")

    def refuses(self, line, *causes):
        self.send(line)
        text = self.prompt()
        for cause in causes:
            self.assertRegex(text, f"error: SeedGrow: .*{cause}")

    def still_works(self):
        self.assertIn("= 5", self.do("#invariants(small, Strategy => Elementary)"))

    def resident(self):
        return 1024 * int(
            subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])
        )

    def workers(self):
        """The library's threads; none where there is no /proc."""
        names = Path(f"/proc/{self.pid}/task").glob("*/comm")
        return sum(name.read_text() == "seedgrow\n" for name in names)

    def wait_for_children(self, wanted):
        """Waits until the session has, or has not, live child processes, and gives their ids."""
        command = ["ps", "-Ao", "pid=,ppid=,stat="]
        for _ in range(10 * PATIENCE):
            table = subprocess.check_output(command, text=True)
            children = re.findall(rf"^ *(\d+) +{self.pid} +[^Z ]", table, re.MULTILINE)
            if wanted == bool(children):
                return [int(child) for child in children]
            time.sleep(0.1)
        self.fail("no child started" if wanted else "a child is still running")

    def control_c(self):
        os.write(self.terminal, b"\x03")
        began = time.monotonic()
        self.assertIn("interrupted", self.prompt())
        return time.monotonic() - began


class Interrupts(Session):
    def test_every_walk(self):
        self.start()
        # A budget this large leaves it to the signal to stop the search.
        self.do("seedGrowThreads = 2; seedGrowMemory = 10^12;")
        for walk, action in HOPELESS.items():
            self.do(f"G = {action};")
            before = self.resident()
            self.begin("invariants(G, Strategy => Elementary)")
            time.sleep(0.7)
            by_key = self.control_c()
            began = time.monotonic()
            self.send("alarm 1; generatorCount G;")
            self.assertIn("alarm occurred", self.prompt())
            by_alarm = time.monotonic() - began - 1
            print(f"  {walk}: Ctrl-C {by_key:.3f} s, alarm {by_alarm:.3f} s")
            self.assertEqual(self.workers(), 0)
            self.assertLess(self.resident(), before + 50 * MB)
            self.still_works()
        self.assertIn("= 42", self.do("try (alarm 1; generatorCount G) else 6*7"))
        # Macaulay2 has its handlers back.
        self.begin("while true do null")
        time.sleep(0.3)
        self.control_c()

    def test_later_phases(self):
        """The search here takes no time: the signals land in sorting, encoding and building."""
        self.start()
        self.do(
            "G = diagonalAction(matrix {{1,1,1}}, {2000}, QQ[a,b,c]); seedGrowMemory = 10^12;"
        )
        for delay in (0.05, 0.1, 0.2, 0.4, 0.8, 1.6):
            self.begin("while true do invariants(G, Strategy => Elementary)")
            time.sleep(delay)
            print(f"  after {delay} s: Ctrl-C {self.control_c():.3f} s")
            self.still_works()

    def test_calls_that_overlap(self):
        self.start()
        self.do(
            f"G = {HOPELESS['subsums']}; seedGrowThreads = 1; allowableThreads = 3;"
        )
        self.still_works()
        self.do("task = schedule(() -> try generatorCount G else 6*7); sleep 1;")
        self.still_works()
        self.begin("generatorCount G")
        time.sleep(0.5)
        self.control_c()
        self.assertIn(
            "= 42", self.do("while not isReady task do sleep 1; taskResult task")
        )
        self.still_works()


class Manners(Session):
    def test_the_users_names_are_left_alone(self):
        self.start('needsPackage "InvariantRing"; (T, u, p, t, y, z) = 1..6;')
        self.do(
            f"z = 6; G = {SMALL}; R = ring G; H = diagonalAction(matrix {{{{1,1,-2}}}}, R);"
        )
        self.do(
            "K = toField(QQ[s]/(s^2 + 3)); F = finiteAction(matrix {{0,-1},{1,-1}}, K[e,f]);"
        )
        self.do("N = diagonalAction(matrix {{1,2}}, {3}, QQ[m,n]);")
        self.do("C = finiteAction(matrix {{0,-1},{1,-1}}, ZZ/5[e,f]);")
        self.do(
            "M = diagonalAction(matrix {{1,1}}, {2}, QQ[g,h, Degrees => {{1,0},{0,1}}]);"
        )
        self.do(
            "z = 6; now = () -> (T, u, p, t, y, z, a, b, c, e, f, g, h, s); was = now();"
        )
        self.do('seedGrowDefault = "always";')
        for line in (
            "scan({G, H, M}, D -> (hilbertSeries D, hilbertSeries invariantRing D));",
            "hilbertSeries(H, Order => 5); hironakaDecomposition G; semiInvariants(H, {1});",
            "growSeeds(seedInvariants H, 0, R); generatorTally G; isInvariant(a, G);",
            "invariants(F, Strategy => Elementary); invariants(C, Strategy => Elementary);",
            'seedGrowDefault = "repair"; invariants N; degree G; relationCount C;',
        ):
            self.assertNotIn("warning", self.do(line))
        self.do("assert(now() === was and take(was, 6) === (1,2,3,4,5,6));")
        self.do('assert(toString degreesRing {1} != "seriesRing");')

    def test_a_reload_of_invariant_ring(self):
        self.start()
        self.do("seedGrowThreads = 1;")
        for _ in range(2):
            self.do('loadPackage("InvariantRing", Reload => true);')
            self.do(f'small = {SMALL}; was = (seedGrowStatus())#"answers";')
            self.still_works()
            self.do(
                'assert((seedGrowStatus())#"answers" == was + 1 and seedGrowThreads == 1);'
            )

    def test_cancel_task_waits_for_the_library(self):
        self.start()
        self.do(
            f"G = {HOPELESS['subsums']}; seedGrowThreads = 1; allowableThreads = 3;"
        )
        self.do("task = schedule(() -> generatorCount G); sleep 1; cancelTask task;")
        self.still_works()
        self.assertIn("= false", self.do("sleep 1; isReady task"))
        manual = (ROOT / "m2/SeedGrow/documentation.m2").read_text()
        self.assertIn("@TO cancelTask@ cannot", manual)

    def test_the_default_is_judged_by_its_answers(self):
        """Whatever its version, a default that is right is left alone, and one that is wrong is not."""
        self.start(
            'needsPackage "InvariantRing"; invariants DiagonalAction := o -> D -> {};'
        )
        self.assertIn("= 5", self.do("#invariants small"))
        self.start(
            'needsPackage "InvariantRing"; theirs = lookup(invariants, DiagonalAction);'
            'sound = if (options invariants).Strategy === "Default" then {Strategy => "DerksenGandini"} else {};'
            "invariants DiagonalAction := o -> D -> reverse (theirs(o ++ sound)) D;"
        )
        self.do("G = diagonalAction(matrix {{1,2}}, {3}, QQ[a,b]);")
        self.do("assert(exponents last invariants G == {{1,1}});")

    def test_help_leads_to_our_pages(self):
        self.start()
        for name, page in {
            "definingIdeal": "relations from the weights",
            "equivariantHilbertSeries": "hilbertSeries(G, chi)",
            "invariants": "Elementary",
            "invariantRing": "Elementary",
            "isInvariant": "testing invariance",
            "hilbertIdeal": "Hilbert ideal from the weights",
            "molienSeries": "Molien series from the weights",
            "primaryInvariants": "primary invariants from the weights",
            "secondaryInvariants": "Hironaka decomposition from the weights",
            "hironakaDecomposition": "Hironaka decomposition from the weights",
        }.items():
            self.assertIn(page, self.do(f"help {name}"))

    def test_warnings(self):
        self.start()
        self.do("V = diagonalAction(matrix {{1,1,1,1,1,2}}, {3}, ZZ/7[v_1..v_6]);")
        slow = self.do('presentedRing invariantRing(V, Strategy => "DerksenGandini");')
        self.assertRegex(slow, "warning: .* may take long")
        self.assertNotIn("warning: SeedGrow", self.do("presentedRing V;"))
        self.do("F = finiteAction(matrix {{-1}}, QQ[x]);")
        for call in (
            "invariants(small",
            "invariantRing(small",
            "generatorCount(small",
            "invariants(F",
        ):
            text = self.do(f'{call}, Strategy => "Elementry");')
            self.assertEqual(text.count("the strategy Elementry is unknown"), 1)
        for strategy in ('"elementary"', '"Default"', '"derksengandini"'):
            self.assertNotIn(
                "warning", self.do(f"invariants(small, Strategy => {strategy});")
            )


class Memory(Session):
    def test_the_collectors_cap(self):
        self.start(GC_MAXIMUM_HEAP_SIZE="400M")
        self.do(
            "all' = n -> diagonalAction(matrix {toList(1..n-1)}, {n}, QQ[v_1..v_(n-1)]);"
        )
        for budget in ("0", "10^12"):
            self.do(f"seedGrowMemory = {budget};")
            self.refuses(
                "invariants(all' 36, Strategy => Elementary);", "GC_MAXIMUM_HEAP_SIZE"
            )
        self.refuses("hilbertSeries(small, Order => 10^7)", "GC_MAXIMUM_HEAP_SIZE")
        # Answers that are kept use up the room, and those that are dropped give it back.
        self.do("G = all' 23; kept = {};")
        self.refuses(
            "while true do kept = append(kept, invariants(G, Strategy => Elementary))",
            "GC_MAXIMUM_HEAP_SIZE",
        )
        self.do("assert(#kept > 0); kept = null;")
        self.do("for i to 3 do invariants(G, Strategy => Elementary)")

    @unittest.skipUnless(
        platform.libc_ver()[0] == "glibc", "reads glibc's count of allocated bytes"
    )
    def test_calls_leak_nothing(self):
        self.start()
        self.do('needsPackage "ForeignFunctions";')
        self.do(
            'fields = foreignStructType("mallinfo2", apply(10, i -> toString i => ulong));'
        )
        self.do('mallinfo = foreignFunction("mallinfo2", fields, void);')
        self.do(
            'allocated = () -> (collectGarbage(); m := value mallinfo(); m#"4" + m#"7");'
        )
        self.do("bad = diagonalAction(matrix {{1}}, {2^40}, QQ[t]);")
        self.do(
            "once = i -> (invariants(small, Strategy => Elementary); try generatorCount bad);"
        )
        self.do("scan(1000, once); before = allocated(); scan(10000, once);")
        growth = int(re.search(r"= (-?\d+)", self.do("allocated() - before"))[1])
        # The smallest block, lost on each call, would come to 320,000 bytes.
        self.assertLess(growth, 100_000)

        # An interrupt skips the clean-up. The action alone, lost each time, would be 400,000 bytes.
        self.do(f"G = {random_action(1, 2500, 1, 10**6, '{1000003}')};")
        self.do("seedGrowThreads = 1; before = allocated();")
        for _ in range(20):
            self.begin("generatorCount G")
            time.sleep(0.1)
            self.control_c()
        self.still_works()
        growth = int(re.search(r"= (-?\d+)", self.do("allocated() - before"))[1])
        self.assertLess(growth, 200_000)

    def test_a_huge_answer_is_refused_with_advice_that_fits(self):
        self.start()
        self.do(f"H = {HOPELESS['subsums']}; seedGrowMemory = 10^8;")
        self.do("G = diagonalAction(matrix {{1,2,3}}, {503}, QQ[a,b,c]);")
        self.do("V = diagonalAction(matrix {{1,1,1}}, {30}, QQ[a,b,c]);")
        self.do("W = diagonalAction(matrix {toList(1..7)}, {10007}, QQ[v_1..v_7]);")
        more = ", or a larger seedGrowMemory"
        for line, advice in {
            "invariants(H, Strategy => Elementary)": "a lower DegreeBound, or generatorCount.*",
            "hilbertIdeal H": "a lower DegreeLimit, or generatorCount.*",
            "definingIdeal V": "relationCount, or relationTally" + more,
            "presentedRing V": "relationCount, or relationTally" + more,
            "hironakaDecomposition G": "primaryInvariants [a-zA-Z ,]*" + more,
            "hironakaDecomposition W": "primaryInvariants .* secondary invariants",
            "hilbertSeries(G, Order => 10^6)": "a lower Order, or hilbertFunction"
            + more,
            "invariants(V, 3000)": "hilbertFunction" + more,
        }.items():
            self.send(line)
            text = self.prompt()
            self.assertRegex(text, rf"error: SeedGrow: .*memory.*\. Try {advice}\s*\n")
            self.assertNotRegex(text, "1844674407|stream|a degree bound|few terms")
        self.still_works()


class Errors(Session):
    def test_bad_input(self):
        self.start()
        self.do(
            "ours = (W, d, R) -> invariants(diagonalAction(W, d, R), Strategy => Elementary);"
        )
        self.do("turn = finiteAction(matrix {{0,-1},{1,0}}, QQ[x,y]);")
        self.do("W = matrix {{1,1}}; R = QQ[x,y];")
        self.do("E = QQ[x,e,f, SkewCommutative => {e,f}];")
        self.do("skew = diagonalAction(matrix {{1,1,1}}, {2}, E);")
        self.do(
            "matrices = (L, K) -> invariants(finiteAction(matrix \\ L, K[vars(0 ..< #L#0)]), Strategy => Elementary);"
        )
        for line, cause in {
            "ours(W, {2}, QQ[x,y, WeylAlgebra => {x => y}])": "Weyl",
            "ours(W, {2}, QQ[x,y, Inverses => true, MonomialOrder => Lex])": "Inverses",
            "growSeeds({}, 2, E)": "skew",
            "ours(W, {2}, E)": "a column of weights for each of the 3 variables",
            "ours(matrix {{1}}, {2}, E)": "a column of weights for every variable",
            'invariants(skew, Strategy => "DerksenGandini")': "DerksenGandini does not take .* skew",
            "definingIdeal invariantRing skew": "definingIdeal does not take .* skew",
            "ours(W, {2^31}, R)": "2147483647",
            "ours(2^63 * W, {}, R)": "2\\^63",
            "invariants(small, Strategy => Elementary, DegreeBound => -1)": "DegreeBound",
            'generatorCount(small, DegreeBound => "exit 0")': "DegreeBound",
            "semiInvariants(small, {1})": "one for each row",
            "semiInvariants(small, {1, 1/2})": "integers",
            "growSeeds({R_0 + R_1}, 2, R)": "monomial",
            "growSeeds({{1}}, 2, R)": "2 integers",
            "growSeeds({}, -2, R)": "modulus",
            "hironakaDecomposition diagonalAction(W, R)": "torus",
            "hironakaDecomposition(small, DegreeVector => {3,3,3})": "DegreeVector",
            "hilbertSeries(small, Order => 1.5)": "Order",
            "hilbertSeries diagonalAction(matrix {{1}}, {2^30}, QQ[x, Degrees => {2}])": "degree",
            "matrices({{{0,1,0},{1,0,0},{0,0,1}}, {{0,1,0},{0,0,1},{1,0,0}}}, ZZ/7)": "not abelian",
            "matrices({{{0,1},{1,0}}}, ZZ/2)": "modular",
            "matrices({{{1,1},{0,1}}}, ZZ/32003)": "modular",
            "matrices({{{0,-1},{1,0}}}, toField(QQ[s]/(s^2 + 3)))": "lacks a primitive root of unity of order 4",
            "matrices({{{0,-1},{1,0}}}, toField((frac(QQ[w]))[s]/(s^2 + 3)))": "cannot tell",
            "semiInvariants(turn, {1})": "elements of the field",
            "semiInvariants(turn, {2_QQ})": "has order 4",
            "seedInvariants turn": "lacks a root of unity",
            "hilbertSeries finiteAction(matrix {{0,1},{1,0}}, QQ[x,y, Degrees => {1,2}])": "keep the grading",
            "relationCount linearlyReductiveAction(ideal (QQ[t])_0, matrix {{t}}, QQ[x])": "diagonal action",
            "relationCount invariantRing(small, Strategy => Elementary, DegreeBound => 3)": "proper subring",
            "secondaryInvariants({(ring small)_0^3}, small)": "primaryInvariants",
            "degree diagonalAction(matrix {{1,1}}, {2}, QQ[x,y, Degrees => {1,-1}])": "heft",
            "matrices({{{2,0},{0,1}}}, QQ)": "infinite order",
            "matrices({{{0,0},{0,1}}}, ZZ/7)": "not invertible",
            "matrices({{{0,1},{1,0}}}, RR_53)": "exact field",
            "seedGrowDefault = true; invariants small": "seedGrowDefault",
            "seedGrowThreads = 10^30; generatorCount small": "threads",
            'seedGrowMemory = "1G"; generatorCount small': "seedGrowMemory",
        }.items():
            self.refuses(line, cause)

    def test_wrong_libraries(self):
        folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, folder)
        (folder / "text").write_text("not a library")
        for name, function in (("other", "other"), ("old", "seedgrow_version")):
            source = f'const char *{function}(void) {{ return "0.0.1"; }}'
            command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / name]
            subprocess.run(command, input=source, text=True, check=True)
        for name, cause in {
            "missing": "cannot load.*SEEDGROW_LIBRARY",
            "text": "cannot load.*text",
            "other": "not the seedgrow library",
            "old": "is version 0.0.1",
        }.items():
            self.start(SEEDGROW_LIBRARY=str(folder / name))
            self.refuses(
                "invariants(small, Strategy => Elementary)", cause, "make install-m2"
            )
            self.assertIn("= 5", self.do("#invariants small"))


class Installation(Session):
    def test_a_failure_leaves_the_previous_one(self):
        """The script installs a small stand-in here, since the real package takes long."""
        folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, folder)
        for name in ("home", "bin", "m2/SeedGrow"):
            (folder / name).mkdir(parents=True)
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        # It fails once, at the move that FAILING_MOVE names.
        (folder / "bin/mv").write_text(
            f'#!/bin/sh\necho >>"{folder}/moves"\n'
            f'[ "$(wc -l <"{folder}/moves")" -ne "$FAILING_MOVE" ] && exec {shutil.which("mv")} "$@"\n'
        )
        (folder / "bin/mv").chmod(0o755)

        def install(example, failing_move=0):
            (folder / "moves").write_text("")
            (folder / "library").write_text(example)
            (folder / "m2/SeedGrow/data").write_text(example)
            (folder / "m2/SeedGrow.m2").write_text(
                'newPackage("SeedGrow", Headline => "small", AuxiliaryFiles => true);'
                'export "seedGrowStatus"; seedGrowStatus = () -> null; beginDocumentation();'
                f'document {{Key => {{SeedGrow, seedGrowStatus}}, EXAMPLE "{example}"}}'
            )
            done = subprocess.run(
                [folder / "scripts/install-m2.sh", folder / "library"],
                env={
                    **os.environ,
                    "HOME": str(folder / "home"),
                    "PATH": f"{folder}/bin:{os.environ['PATH']}",
                    "FAILING_MOVE": str(failing_move),
                },
                capture_output=True,
                check=False,
            )
            files = (file for file in (folder / "home").rglob("*") if file.is_file())
            return done.returncode == 0, {file: file.read_bytes() for file in files}

        self.assertEqual(install("1", failing_move=3), (False, {}))
        succeeded, first = install("1")
        self.assertTrue(succeeded and first)
        self.assertEqual(install("1/0"), (False, first))
        self.assertEqual(install("2", failing_move=5), (False, first))


if __name__ == "__main__":
    unittest.main()

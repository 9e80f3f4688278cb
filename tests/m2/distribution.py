"""What a distributed package meets: a Macaulay2 without libffi."""

import os
import shutil
import signal
import sys
import tempfile
import time
import unittest
from pathlib import Path

from session import BATCH, HOPELESS, Session


def without_libffi(folder):
    """Variables for a home in which ForeignFunctions is as empty as it is on such a build."""
    home = folder / "home"
    shutil.copytree(Path.home(), home, symlinks=True)
    mac = sys.platform == "darwin"
    application = home / (
        "Library/Application Support/Macaulay2" if mac else ".Macaulay2"
    )
    (application / "code").mkdir(exist_ok=True)
    (application / "code/ForeignFunctions.m2").write_text(
        'newPackage "ForeignFunctions"\n'
    )
    return {"HOME": str(home), "SEEDGROW_LIBRARY": str(folder / "missing")}


class Distribution(Session):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def test_the_program_passes_the_same_tests(self):
        self.quietly(
            *BATCH,
            'needsPackage("SeedGrow", LoadDocumentation => true);'
            'assert (options needsPackage "SeedGrow").OptionalComponentsPresent;'
            'assert match("/seedgrow$", (seedGrowStatus())#"library");'
            'check "SeedGrow"; exit 0',
            **without_libffi(self.folder),
        )

    def test_the_program_in_a_session(self):
        environment = without_libffi(self.folder)
        # A shell would make several things of this name.
        program = self.folder / "it's $(touch x) `touch x`; \\ *"
        [installed] = Path.home().rglob("SeedGrow/seedgrow")
        shutil.copy(installed, program)
        self.start(**environment, SEEDGROW_PROGRAM=str(program))
        self.still_works()
        self.do(f"G = {HOPELESS['subsums']};")
        self.begin("generatorCount G")
        self.wait_for_children(True)
        self.control_c()
        self.wait_for_children(False)
        # On a busy machine, Ctrl-C can reach the program well before Macaulay2.
        self.begin("generatorCount G")
        time.sleep(0.5)
        [child] = self.wait_for_children(True)
        os.kill(child, signal.SIGINT)
        time.sleep(0.1)
        os.kill(self.pid, signal.SIGINT)
        self.assertIn("error: interrupted", self.prompt())
        self.assertIn("= 42", self.do("try (alarm 1; generatorCount G) else 6*7"))
        self.wait_for_children(False)
        self.do("seedGrowMemory = 10^7;")
        self.refuses("invariants(G, Strategy => Elementary)", "seedGrowMemory")
        self.still_works()
        self.assertFalse(Path("x").exists())

        self.start(**environment, SEEDGROW_PROGRAM=str(self.folder / "missing"))
        self.refuses("generatorCount small", "cannot find.*make install-m2")
        self.start(**environment, SEEDGROW_PROGRAM=shutil.which("true"))
        self.refuses("generatorCount small", "not the seedgrow program")


if __name__ == "__main__":
    unittest.main()

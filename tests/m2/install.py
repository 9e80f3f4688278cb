"""Installs the package in this home: without the library, and then with the one that LIBRARY names."""

import os
import shutil
import unittest
from pathlib import Path

from session import BATCH, ROOT, Session


class Install(Session):
    def test_without_the_library_and_again_under_a_running_session(self):
        # If this fails after a change to an example, run `make m2-examples`.
        shutil.copytree(ROOT / "m2", "source")
        self.quietly(
            *BATCH,
            'path = prepend("source/", path);'
            'assert not (options installPackage "SeedGrow").OptionalComponentsPresent; exit 0',
            SEEDGROW_LIBRARY="missing",
        )
        shutil.rmtree("source")
        [page] = Path.home().rglob("html/_generator__Count.html")
        self.assertIn("o2 = ", page.read_text())

        library = Path(os.environ["LIBRARY"])
        [code] = Path.home().rglob("SeedGrow/library.m2")
        installed = Path(shutil.copy(library, code.parent))
        self.start()
        self.do("help growSeeds;")
        self.assertIn(str(installed.resolve()), self.do("seedGrowStatus()"))
        before = installed.stat().st_ino
        self.quietly(ROOT / "scripts/install-m2.sh", library)
        self.assertNotEqual(installed.stat().st_ino, before)
        self.still_works()
        self.do("help seedInvariants;")


if __name__ == "__main__":
    unittest.main()

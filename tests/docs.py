"""Runs the manual's `console` blocks, and compares what they print with what the page shows.

Usage: docs.py BUILD_FOLDER [PAGE...]

Each page gets an empty home folder, with the build as if installed under `~/.local`. `$ cat FILE`
makes the file that it shows, and so does a C block that opens with `// FILE`.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOPICS = "c clusters command-line constraints input relations ring"
PAGES = ["README.md", *(f"docs/{topic}.md" for topic in TOPICS.split())]


def check(page: str, build: Path, home: Path) -> bool:
    text = (ROOT / page).read_text(encoding="utf-8")
    (home / ".local").mkdir()
    (home / ".local/lib").symlink_to(build)
    (home / ".local/include").symlink_to(ROOT / "include")
    environment = {
        **os.environ,
        "HOME": str(home),
        "PATH": f"{build}:{os.environ['PATH']}",
    }
    for program, name in re.findall(r"(?ms)^```c\n(// (\S+)\n.*?)^```", text):
        (home / name).write_text(program, encoding="utf-8")

    blocks = re.findall(r"(?ms)^```console\n(.*?)^```", text)
    examples = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks))
    wrong = 0
    for command, shown in examples:
        if file := re.fullmatch(r"cat (\S+)", command):
            (home / file[1]).write_text(shown, encoding="utf-8")
        run = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=home,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )
        # An example that shows only a message is of bad input.
        status = 2 if re.fullmatch(r"seedgrow: .*\n", shown) else 0
        if (run.stdout, run.returncode) != (shown, status):
            wrong += 1
            print(
                f"$ {command}\n{run.stdout}with status {run.returncode}, and not\n{shown}"
            )
    print(f"{page}: {len(examples) - wrong} of {len(examples)} examples hold")
    return bool(examples) and not wrong


def main() -> int:
    build, passed = Path(sys.argv[1]).resolve(), True
    for page in sys.argv[2:] or PAGES:
        with tempfile.TemporaryDirectory() as home:
            passed &= check(page, build, Path(home))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())

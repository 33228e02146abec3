"""What many tests share: the command line, and the sample files."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CITY = ROOT / "tests" / "samples" / "city.yaml"
COLLAR = ROOT / "tests" / "samples" / "collar.yaml"
CRASH = ROOT / "tests" / "samples" / "crash.csv"
SHARED = ROOT.parent / "shared"


def command(*arguments, cwd=None):
    """Runs funding-rules in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "rules_engine", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        check=False,
    )


def write(folder, name, text):
    path = Path(folder) / name
    path.write_text(text, encoding="utf-8")
    return path

"""Sets the project up in .venv, then runs it. Needs only Python 3.11 or later.

python dev.py compare psers/act120 psers/hb778    any funding-rules command
python dev.py pytest [ARGUMENTS]                  the test suite
python dev.py setup [EXTRA]                       only install
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extra: str) -> None:
    """Installs once for each extra, and again when pyproject.toml changes or the folder moves."""
    version = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()[:16]
    covering = {"": ("", "test", "dev"), "test": ("test", "dev")}.get(extra, (extra,))
    if any((VENV / f"installed-{each}-{version}").exists() for each in covering):
        return
    print("Setting up in .venv; this happens once.", file=sys.stderr)
    venv.create(VENV, with_pip=True)
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    (VENV / f"installed-{extra}-{version}").touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("funding-rules needs Python 3.11 or later.")
    if not arguments:
        print(__doc__)
        return 0
    if arguments[0] == "setup":
        set_up(",".join(arguments[1:]))
        return 0
    if arguments[0] == "pytest":
        set_up("test")
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "loadfile", *arguments[1:]], cwd=ROOT
        )
    set_up("")
    return subprocess.call([PYTHON, "-m", "rules_engine", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

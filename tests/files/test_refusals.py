"""Each folder of tests/refusals holds wrong input, the command to run there, and the exact message.

After changing a message on purpose, run with REWRITE_MESSAGES=1 and read the difference.
"""

import os
import shlex
from pathlib import Path

import pytest

CASES = sorted(path.parent for path in (Path(__file__).parents[1] / "refusals").glob("*/command"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_wrong_input_is_refused_with_its_message(case, command, monkeypatch):
    monkeypatch.chdir(case)
    ran = command(*shlex.split((case / "command").read_text(encoding="utf-8"))[1:])
    assert ran.code == 2
    message = ran.err.replace("\\", "/")
    if os.environ.get("REWRITE_MESSAGES"):
        (case / "message").write_text(message, encoding="utf-8", newline="\n")
    assert message.startswith("error: ")
    assert message == (case / "message").read_text(encoding="utf-8")

"""The command, run in this process, for tests that would otherwise spend their time starting Python."""

import contextlib
import io
import sys
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from rules_engine.cli import main


def command(*arguments, cwd="."):
    line, out, err = ["funding-rules", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        patch.multiple(sys, argv=line, stdout=out, stderr=err),
        contextlib.chdir(cwd),
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    return CompletedProcess(line, stopped.value.code, out.getvalue(), err.getvalue())

import sys
from types import SimpleNamespace

import pytest

from rules_engine import load_plan, load_policy
from rules_engine.cli import main


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
        return path

    return write


@pytest.fixture
def policy(write):
    return lambda text: load_policy(write("policy.yaml", text))


@pytest.fixture
def plan(write):
    return lambda text="": load_plan(write("plan.yaml", f"valuation_date: 2024-06-30\n{text}"))


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs funding-rules in this process, in the test's folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["funding-rules", *map(str, arguments)])
        try:
            code = main()
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code or 0, out=out, err=err)

    return command

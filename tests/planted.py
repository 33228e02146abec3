"""Runs `check` in this process, which spares each test the start-up."""

import re
from typing import NamedTuple

from helpers import ROOT
from typer.testing import CliRunner

from rules_engine.cli import app

FAULTS = ROOT / "tests" / "faults"


class Found(NamedTuple):
    code: int
    text: str

    @property
    def failed(self):
        return re.findall(r"^  FAILS +(.+)", self.text, re.M)

    @property
    def departures(self):
        """Those of the first failure."""
        return re.findall(
            r"^    (.+), instead of", re.split("All else goes|takes no shock", self.text)[0], re.M
        )


def check(*arguments):
    result = CliRunner().invoke(app, ["check", *map(str, arguments)], catch_exceptions=False)
    return Found(result.exit_code, result.stdout)

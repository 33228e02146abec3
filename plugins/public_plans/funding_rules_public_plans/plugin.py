"""What this plugin offers: the reader ppd:FILE:PLAN:YEAR."""

from __future__ import annotations

from pathlib import Path

from rules_engine import Plan, PlanReader

from .database import open_database
from .facts import plan_from


def read(path: Path, key: str) -> Plan:
    return plan_from(open_database(path).find(key))


def keys(path: Path) -> list[str]:
    return open_database(path).keys()


READERS = {"ppd": PlanReader(read, keys, title="Public Plans Database: ppd:FILE:PLAN:YEAR")}

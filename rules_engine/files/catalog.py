"""Finds policies and plans by name or path."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from rules_engine.errors import Problem, did_you_mean, refuse
from rules_engine.files.model import Text
from rules_engine.files.plan import Plan, read_plan

_PACKAGE = Path(__file__).resolve().parent.parent
# The wheel carries policies/ inside the package; a checkout keeps it beside.
SHIPPED = _PACKAGE / "policies" if (_PACKAGE / "policies").is_dir() else _PACKAGE.parent / "policies"


@dataclass(frozen=True)
class Function:
    """A formula function. `compute` takes NumPy arrays and works element by element."""

    compute: Callable[..., Any]
    arguments: int
    unit: str | None = None


@dataclass(frozen=True)
class Catalog:
    policies: Mapping[str, Path]
    plans: Mapping[str, Path]
    functions: Mapping[str, Function] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()

    def find_policy(self, name: str | os.PathLike[str], beside: Path | None = None) -> Path:
        return _find("policy", self.policies, name, beside)

    def load_plan(self, name: str | os.PathLike[str], beside: Path | None = None) -> Plan:
        path = _find("plan", self.plans, name, beside)
        return read_plan(path, name=str(name) if str(name) in self.plans else path.stem)

    def plan_names(self, pattern: str) -> list[str]:
        """The plans that a name with `*` stands for. Any other name stands for itself."""
        if "*" not in pattern:
            return [pattern]
        return [name for name in self.plans if fnmatchcase(name, pattern)]


def _find(kind: str, named: Mapping[str, Path], name: str | os.PathLike[str], beside: Path | None) -> Path:
    if isinstance(name, str) and name in named:
        return named[name]
    written = os.fspath(name).replace("\\", "/")
    for suffix in ("", ".yaml", ".yml"):
        path = (beside or Path()) / (written + suffix)
        if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
            return path
    hint = did_you_mean(written, named, "'funding-rules list' shows the names; a file needs its path")
    place = name.place if isinstance(name, Text) else None
    raise refuse(f"there is no {kind} or file named '{name}'", place, hint)


def open_catalog(plugins: Iterable[str | os.PathLike[str]] | None = ()) -> Catalog:
    files = sorted(SHIPPED.rglob("*.yaml"))
    return Catalog(
        policies={
            f.relative_to(SHIPPED).with_suffix("").as_posix(): f for f in files if f.parent.name != "plans"
        },
        plans={f.stem: f for f in files if f.parent.name == "plans"},
    )

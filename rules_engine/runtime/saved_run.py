"""A run's state as JSON: what each step was given, and a fingerprint of what it started from."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rules_engine.compiler.program import Program
from rules_engine.errors import refuse
from rules_engine.files import limits
from rules_engine.runtime.supply import Supply

FORMAT = 1


def write_saved(steps: Sequence[Mapping[str, Any]], program: Program, supply: Supply) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, str):
            return value
        # JSON has no infinity, so `never` is null.
        each = np.array(value, dtype=object)
        each[np.isposinf(value)], each[np.isneginf(value)] = None, "-inf"
        return each.tolist()

    saved = {
        "format": FORMAT,
        "start_year": supply.start_year,
        "fingerprint": _fingerprint(program, supply),
        "steps": [{name: plain(value) for name, value in step.items()} for step in steps],
    }
    return json.dumps(saved, allow_nan=False)


def read_saved(text: str, program: Program, supply: Supply) -> list[dict[str, Any]]:
    not_one = refuse("this is not a saved run", hint="give the text that a run's to_json() returned")
    try:
        saved = json.loads(text)
        version, fingerprint, steps = saved["format"], saved.get("fingerprint"), saved.get("steps")
    except (TypeError, ValueError, KeyError, RecursionError):
        raise not_one from None
    if version != FORMAT:
        raise refuse(f"this saved run has format {version!r}, and this release reads format {FORMAT}")
    if (
        not isinstance(steps, list)
        or len(steps) > limits.MOST_YEARS
        or not all(isinstance(s, dict) for s in steps)
    ):
        raise not_one
    if fingerprint != _fingerprint(program, supply):
        message = "this run was saved from another policy, plan or inputs, or one of them has changed since"
        raise refuse(message, hint="go on from it with the same ones that it started with")
    return [{name: _read(value) for name, value in step.items()} for step in steps]


def _read(value: Any) -> Any:
    special = {None: np.inf, "-inf": -np.inf}
    if isinstance(value, list):
        return [special.get(each, each) if isinstance(each, str | None) else each for each in value]
    return special.get(value, value) if isinstance(value, str | None) else value


def _fingerprint(program: Program, supply: Supply) -> str:
    """Of the arithmetic and the figures; a new description or citation does not change it."""
    digest = hashlib.sha256(repr(sorted(supply.rows.items())).encode())
    for name in sorted(program.nodes):
        digest.update(repr((name, program.nodes[name].definition)).encode())
        for figures in supply.figures.get(name, ()):
            for year, values in ((None, figures.every_year), *sorted(figures.by_year.items())):
                if values is not None:
                    digest.update(repr((figures.source, year, values.shape)).encode())
                    digest.update(np.where(np.isnan(values), np.nan, values).astype("<f8").tobytes())
    return digest.hexdigest()

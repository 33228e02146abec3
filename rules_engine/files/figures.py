"""Checks that a written figure suits the name that it is given for."""

from __future__ import annotations

import math

from rules_engine.errors import refuse
from rules_engine.files.values import Cell

_FLAGS = ("true", "false", "yes", "no")


def unit_of_cell(cell: Cell) -> str | None:
    if cell.number is None:
        return "text"
    return (
        "flag" if cell.text.strip().lower() in _FLAGS else "years" if math.isinf(cell.number) else cell.marked
    )


def check_figure(
    cell: Cell, name: str, unit: str | None, bounds: tuple[float, float], most_bare: float = 1
) -> None:
    """A rate above `most_bare` that is written without % is taken for a slip."""
    number, written = cell.number, unit_of_cell(cell)
    assert number is not None
    if unit == "rate" and not cell.marked and cell.place and most_bare < abs(number) < math.inf:
        hint = f"{cell.text}% was probably meant; if it really is {number:.0%}, write that"
        raise refuse(f"'{name}' is a rate, and {cell.text} would be {number:.0%}", cell.place, hint)
    mismatched = {
        "rate": unit in ("money", "years", "flag"),
        "money": unit in ("rate", "years", "flag"),
        "flag": unit in ("rate", "money", "years"),
        "years": unit in ("rate", "money", "flag"),
    }
    if cell.place and mismatched.get(written or ""):
        raise refuse(f"the unit of '{name}' is {unit}, but {cell.text} is written as {written}", cell.place)
    if unit == "flag" and number not in (0, 1):
        raise refuse(f"'{name}' is a flag, so it cannot be {cell.text}", cell.place, "write true or false")
    low, high = bounds
    if not low <= number <= high:
        side, limit = ("at least", low) if number < low else ("at most", high)
        as_percent = unit == "rate" and not cell.marked and low <= number / 100 <= high
        shown = f"{limit * 100:g}%" if unit == "rate" else f"{limit:g}"
        hint = f"{cell.text}% was probably meant" if as_percent else ""
        raise refuse(f"'{name}' must be {side} {shown}, not {cell.text}", cell.place, hint)

"""Results as a table: for pandas, Polars, the prompt and a notebook."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rules_engine.compiler.program import Node
from rules_engine.errors import refuse
from rules_engine.language.operations import Array
from rules_engine.runtime.names import find_target, row_name
from rules_engine.runtime.projection import Projection

_MOST_ROWS = 60
_MOST_COLUMNS = 12


def data_frame(library: str, columns: Mapping[str, Any]) -> Any:
    try:
        module = importlib.import_module(library)
    except ImportError:
        raise refuse(f"{library} is not installed", hint=f"pip install {library}") from None
    return module.DataFrame(dict(columns))


def row_names(projection: Projection, name: str, shape: Sequence[int]) -> list[str]:
    """`pools.rate[State]` for each row of an output."""
    program, supply = projection.program, projection.supply
    node, row = find_target(program, supply.rows, name)
    axes = node.axes[row is not None :]
    return [
        name + "".join(f"[{row_name(program, supply, axis, i)}]" for axis, i in zip(axes, at, strict=True))
        for at in np.ndindex(*shape)
    ]


def _series(result: Mapping[str, Array], projection: Projection) -> Iterator[tuple[str, Node, Array]]:
    """Each row of each output, as (scenarios or 1, years)."""
    for name in result:
        node = find_target(projection.program, projection.supply.rows, name).node
        values = result[name] if projection.supply.scenarios else result[name][np.newaxis]
        shape = values.shape[1:-1]
        for label, at in zip(row_names(projection, name, shape), np.ndindex(*shape), strict=True):
            yield label, node, values[(slice(None), *at)]


def columns_of(result: Mapping[str, Array], projection: Projection) -> dict[str, NDArray[Any]]:
    supply, columns = projection.supply, dict[str, NDArray[Any]]()
    if supply.scenarios:
        names = np.array(supply.scenario_names) if supply.scenario_names else np.arange(supply.scenarios) + 1
        columns["scenario"] = np.repeat(names, projection.years)
    columns["year"] = np.tile(np.arange(projection.years) + supply.start_year, supply.scenarios or 1)
    for label, node, values in _series(result, projection):
        column: NDArray[Any] = values.flatten()
        if node.unit == "text":
            column = np.array([supply.labels.get(code, "") for code in column.tolist()])
        elif node.unit == "flag" and not node.axes:
            column = column == 1
        columns.setdefault(label, column)
    return columns


@dataclass(frozen=True)
class Preview:
    caption: str
    rows: Sequence[Sequence[str]]  # the first holds the headings

    def _shortened(self) -> list[list[str]]:
        rows = [[*row[:_MOST_COLUMNS], *["..."][: len(row) > _MOST_COLUMNS]] for row in self.rows]
        return rows if len(rows) <= _MOST_ROWS + 1 else [*rows[:11], ["..."] * len(rows[0]), *rows[-10:]]

    def as_text(self) -> str:
        rows = self._shortened()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join([self.caption, *("  ".join(map(str.rjust, row, widths)) for row in rows)])

    def as_html(self) -> str:
        def line(row: list[str], tag: str) -> str:
            return (
                "<tr>"
                + "".join(f'<{tag} style="text-align:right">{escape(c)}</{tag}>' for c in row)
                + "</tr>"
            )

        head, *body = self._shortened()
        return (
            f"<table><caption>{escape(self.caption)}</caption><thead>{line(head, 'th')}</thead>"
            f"<tbody>{''.join(line(row, 'td') for row in body)}</tbody></table>"
        )


def brief(value: float, unit: str | None) -> str:
    if not np.isfinite(value):
        return "" if np.isnan(value) else "never" if value > 0 else "-never"
    if unit == "flag":
        return "yes" if value else "no"
    return format(value, {"rate": "z.2%", "money": "z,.2f"}.get(unit or "", "z.6g"))


def preview(result: Mapping[str, Array], projection: Projection) -> Preview:
    supply = projection.supply
    years = range(supply.start_year, supply.start_year + projection.years)
    columns = {"year": [str(year) for year in years]}
    for label, node, values in _series(result, projection):
        if len(columns) > _MOST_COLUMNS:
            break
        middle = np.sort(values, axis=0)[(len(values) - 1) // 2].tolist()
        columns[label] = [
            supply.labels.get(v, "") if node.unit == "text" else brief(v, node.unit) for v in middle
        ]
    caption = f"Result for {years[0]} to {years[-1]}"
    if supply.scenarios:
        caption += f": the median of {supply.scenarios:,} scenario{'s' * (supply.scenarios > 1)}"
    return Preview(caption, [list(columns), *zip(*columns.values(), strict=True)])

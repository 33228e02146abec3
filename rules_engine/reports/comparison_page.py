"""Policies side by side, as in a fiscal note."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from string import ascii_uppercase

import numpy as np

from rules_engine.analysis.columns import Column, columns_of
from rules_engine.analysis.comparison import FISCAL_NOTE, Cost, costs_against_first, has_costs
from rules_engine.errors import refuse
from rules_engine.reports.data import Data, by_year
from rules_engine.reports.exhibit import Exhibit, Field, figures
from rules_engine.reports.formatting import heading, money_digits, written
from rules_engine.reports.page import Page, about_plan
from rules_engine.runtime.policy import Policy
from rules_engine.runtime.projection import Projection
from rules_engine.runtime.result import Result

_SHORT = {
    "paid_rate": "Rate paid",
    "employer_contribution": "Contribution",
    "unfunded_liability": "Unfunded liability",
}
_OTHER = "Other is the difference in health, defined contribution and offsets. It is not a pension cost."


def percent(rate: float) -> str:
    return f"{rate * 100:.6g}%"


class ComparisonPage:
    def __init__(
        self,
        runs: Sequence[tuple[Policy, Projection]],
        shown: Sequence[str] | None,
        discount_rates: Sequence[float],
        band_ends: Sequence[int] = (),
    ) -> None:
        if len(runs) > len(ascii_uppercase):
            raise refuse(f"compare takes up to {len(ascii_uppercase)} policies", hint="use sweep for more")
        self.policies, self.projections = (
            [policy for policy, _ in runs],
            [projection for _, projection in runs],
        )
        first, priced = self.projections[0], has_costs(self.projections)
        shared = [
            name for name in first.program.shown if all(name in p.program.nodes for p in self.projections)
        ]
        names = shown or (FISCAL_NOTE if priced else shared)
        if not names:
            raise refuse("these policies have no results in common", hint="name what to compare with --show")
        self.columns = [
            columns_of(projection, self._its_own(projection, names)) for projection in self.projections
        ]
        self.discount_rates = discount_rates
        self.costs = costs_against_first(self.projections, discount_rates, band_ends) if priced else []
        self.fiscal_years = columns_of(first, ["fiscal_year"]) if priced else []
        empty = Result(first, [])
        self.years, self.scenarios = empty.years.tolist(), empty.scenarios
        self.letters = ascii_uppercase[: len(runs)]

    def _its_own(self, projection: Projection, names: Sequence[str]) -> list[str]:
        """A name that only some of the policies have is shown for those."""

        def has(each: Projection, name: str) -> bool:
            return name.partition("[")[0] in each.program.nodes

        return [
            n for n in names if has(projection, n) or not any(has(other, n) for other in self.projections)
        ]

    def page(self) -> Page:
        legend = [
            f"{letter}: {p.title} ({p.name})" for letter, p in zip(self.letters, self.policies, strict=True)
        ]
        means = (
            [f"Figures are means of {len(self.scenarios):,} scenarios."] if len(self.scenarios) > 1 else []
        )
        title = f"{', '.join(policy.name for policy in self.policies[1:])} against {self.policies[0].name}"
        return Page(
            title,
            [*legend, *about_plan(self.projections[0].plan), *means],
            self.exhibits,
            self.data,
            self.json,
        )

    def _side_by_side(self) -> Iterator[Field]:
        for name in dict.fromkeys(column.name for columns in self.columns for column in columns):
            each = [
                (letter, c)
                for letter, columns in zip(self.letters, self.columns, strict=True)
                for c in columns
                if c.name == name
            ]
            unit = each[0][1].unit
            paths = [c.values[0] if unit == "text" else c.values.mean(axis=0) for _, c in each]
            digits = (
                money_digits(np.concatenate(paths))
                if unit == "money"
                else 1
                if name == "funded_ratio"
                else None
            )
            unit = "rate" if unit == "flag" and len(self.scenarios) > 1 else unit
            group = (
                "cost"
                if name in ("paid_rate", "employer_contribution")
                else "status"
                if name in FISCAL_NOTE
                else name
            )
            for (letter, column), path in zip(each, paths, strict=True):
                yield figures(
                    f"{_SHORT.get(name) or heading(name)}\n{letter}", path, unit, digits, column.labels, group
                )

    def exhibits(self) -> list[Exhibit]:
        keys = [
            figures("Year", self.years, "years"),
            *(figures("Fiscal year", c.values[0], "years") for c in self.fiscal_years),
        ]
        fields, costs = list(self._side_by_side()), []
        for letter, cost in zip(self.letters[1:], self.costs, strict=False):
            costs.append(figures(f"Cost\n{letter} - A", cost.by_year, "money", self._digits(), group="cost"))
            if cost.has_other:
                costs.append(
                    figures(f"Other\n{letter} - A", cost.other_by_year, "money", self._digits(), group="cost")
                )
        at = max((n + 1 for n, field in enumerate(fields) if field.group == "cost"), default=len(fields))
        fields[at:at] = costs
        note = ("Rates and contributions are for the fiscal year; balances are at the valuation before it.",)
        by_year = Exhibit("", (*keys, *fields), len(keys), notes=note if self.costs else ())
        return [
            by_year,
            *(self._bands(letter, cost) for letter, cost in zip(self.letters[1:], self.costs, strict=False)),
        ]

    def _digits(self) -> int:
        return money_digits(each for cost in self.costs for each in (*cost.by_year, *cost.other_by_year))

    def _bands(self, letter: str, cost: Cost) -> Exhibit:
        bands, digits = [*cost.bands, cost.total], self._digits()
        spans = [
            f"{band.first}-{band.last}" if band.last > band.first else str(band.first) for band in cost.bands
        ]
        amounts = [figures("Cash flow", (band.cost for band in bands), "money", digits)]
        for n, rate in enumerate(self.discount_rates):
            amounts.append(
                figures(
                    f"Present value\nat {percent(rate)}",
                    (b.present_values[n] for b in bands),
                    "money",
                    digits,
                )
            )
        if cost.has_other:
            amounts.append(figures("Other", (band.other_cost for band in bands), "money", digits))
        debt = written(abs(cost.debt_left), "money", digits) + (" more" if cost.debt_left > 0 else " less")
        notes = [
            f"Present values discount from year ends to the start of fiscal {cost.total.first}.",
            f"At the {self.years[-1]} valuation, {letter} leaves {debt} unfunded at market than A.",
            *([_OTHER] if cost.has_other else []),
        ]
        fields = (Field("Fiscal years", (*spans, "Total"), is_text=True), *amounts)
        return Exhibit(
            f"Pension cost of {letter} against A; a saving is negative",
            fields,
            has_total=True,
            notes=tuple(notes),
        )

    def _prefixes(self) -> list[str]:
        names = [policy.name for policy in self.policies]
        return names if len(set(names)) == len(names) else list(self.letters.lower())

    def data(self) -> Data:
        prefixes = self._prefixes()
        columns = [
            replace(c, name=f"{prefix}.{c.name}")
            for prefix, each in zip(prefixes, self.columns, strict=True)
            for c in each
        ]
        return by_year(
            self.years, self.scenarios, [*self.fiscal_years, *columns, *self._cost_columns(prefixes)]
        )

    def _cost_columns(self, prefixes: list[str]) -> Iterator[Column]:
        for prefix, cost in zip(prefixes[1:], self.costs, strict=False):
            yield Column(f"{prefix}.cost", "money", cost.by_scenario)
            yield Column(f"{prefix}.other_cost", "money", cost.other_by_scenario)

    def json(self) -> object:
        prefixes = self._prefixes()
        costs = [
            {
                "policy": prefix,
                "bands": list(map(asdict, cost.bands)),
                "total": asdict(cost.total),
                "debt_left": cost.debt_left,
            }
            for prefix, cost in zip(prefixes[1:], self.costs, strict=False)
        ]
        plan = self.projections[0].plan
        about = {"policies": prefixes, "plan": plan.name, "amounts_in": plan.amounts_in}
        return {**about, "discount_rates": list(self.discount_rates), "costs": costs, "by_year": self.data()}

"""The part of `run` and `compare` that measures risk, or writes a report."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from rules_engine.analysis.paths import sampler_for
from rules_engine.analysis.simulation import run_study, study_of, usual_outputs
from rules_engine.cli import options
from rules_engine.cli.progress import progress
from rules_engine.cli.results import deliver
from rules_engine.cli.risk_options import RiskFlags
from rules_engine.errors import refuse
from rules_engine.reports.page import Page
from rules_engine.reports.risk_page import RiskPage
from rules_engine.runtime.policy import Policy
from rules_engine.runtime.projection import Projection


def command_line() -> str:
    """Quoted so that it can be pasted into a Windows or a POSIX shell."""
    words = (
        w if re.fullmatch(r"[\w%+,./:=@-]+", w) else '"' + w.replace('"', '\\"') + '"' for w in sys.argv[1:]
    )
    return " ".join(["funding-rules", *words])


@dataclass(frozen=True, eq=False)
class StudyCommand:
    runs: Sequence[tuple[Policy, Projection]]
    risk: RiskFlags
    shown: Sequence[str] | None
    scenario: str | None
    settings: Mapping[str, Any]
    is_report: bool
    discount_rates: Sequence[float] = ()
    band_ends: Sequence[int] = ()

    def deliver(self, form: options.Format | None, out: Path | None, single_path: Callable[[], Page]) -> None:
        """`single_path` is the page that the command prints when nothing is simulated."""
        report = partial(self._write_report, single_path)
        deliver(lambda: self._page.page(), form, out, {".html": report, ".xlsx": self._write_workbook})
        page = self._page
        for (policy, projection), simulation in zip(self.runs, page.simulations, strict=True):
            under = f"under {policy.name}, " * (len(self.runs) > 1)
            arisen = [w for w in simulation.warnings if w not in projection.supply.warnings]
            options.warn(replace(w, message=under + w.message) for w in arisen)

    def _write_report(self, single_path: Callable[[], Page], path: Path) -> None:
        from rules_engine.reports.html.basis import Request
        from rules_engine.reports.html.report import write_report

        page = self._page
        by_year = (
            single_path().exhibits()[:1] if not self.risk.is_asked and page.paths == 1 else page.by_year()
        )
        write_report(path, page, Request(command_line(), self.scenario, self.settings), by_year)

    def _write_workbook(self, path: Path) -> None:
        from rules_engine.reports.sheets import write_sheets

        write_sheets(path, self._page.sheets())

    @cached_property
    def _page(self) -> RiskPage:
        if len(self.runs) > len(ascii_uppercase):
            raise refuse(f"compare takes up to {len(ascii_uppercase)} policies", hint="use sweep for more")
        base, returns = self.runs[0][1], self.risk.returns()
        sampler = sampler_for(base, returns, self.risk.simulate, self.risk.seed) if returns else None
        study = study_of(base, sampler, self.risk.measures(), next(iter(self.discount_rates), None))
        paths = sampler.count if sampler else base.supply.scenarios or 1
        with progress("Simulating", paths * len(self.runs)) as advance:
            simulations = [run_study(p, run, study, self._outputs(run), advance) for p, run in self.runs]
        return RiskPage([policy for policy, _ in self.runs], simulations, self.discount_rates, self.band_ends)

    def _outputs(self, projection: Projection) -> list[str]:
        def has(each: Projection, name: str) -> bool:
            return name.partition("[")[0] in each.program.nodes

        def can_be_charted(name: str) -> bool:
            node = projection.program.nodes.get(name.partition("[")[0])
            return not node or (
                node.unit != "text" and all(axis in projection.supply.rows for axis in node.axes)
            )

        # A name that only some of the policies have is shown for those.
        shown = [
            n for n in self.shown or () if has(projection, n) or not any(has(r, n) for _, r in self.runs)
        ]
        if self.is_report:
            return [*usual_outputs(projection), *filter(can_be_charted, shown)]
        return shown if self.shown else list(usual_outputs(projection))

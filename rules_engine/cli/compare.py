"""The `compare` command."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from rules_engine.cli import options
from rules_engine.cli.results import deliver, is_report
from rules_engine.cli.risk_options import RiskFlags, with_risk_flags
from rules_engine.errors import refuse
from rules_engine.files.figures import check_figure
from rules_engine.files.model import Text
from rules_engine.files.values import need_number, read_cell, read_year
from rules_engine.runtime.policy import load_policy, plan_for, prepare, program_of
from rules_engine.runtime.projection import Projection
from rules_engine.runtime.result import Result

if TYPE_CHECKING:
    from rules_engine.reports.page import Page


@with_risk_flags
def compare(
    policies: Annotated[list[str], Argument(metavar="POLICY POLICY...", help="The first is the base.")],
    plan: options.PlanOption = None,
    years: options.YearsOption = None,
    scenario: options.ScenarioOption = None,
    set_: options.SetOption = None,
    show: options.ShowOption = None,
    discount: Annotated[
        list[str] | None,
        Option("--discount", metavar="RATE", help="A rate for present values; by default the plan's."),
    ] = None,
    bands: Annotated[
        list[str] | None, Option("--bands", metavar="YEAR,YEAR", help="The fiscal years that end each band.")
    ] = None,
    form: options.FormatOption = None,
    out: options.OutOption = None,
    backend: options.BackendOption = options.Backend.auto,
    plugin: options.PluginOption = None,
    *,
    risk: RiskFlags,
) -> None:
    """Compare policies on one plan, as a fiscal note does."""
    from rules_engine.reports.comparison_page import ComparisonPage

    if len(policies) < 2:
        raise refuse("compare needs two policies or more", hint="to see one, use run")
    loaded, shown = [load_policy(name, plugins=plugin or ()) for name in policies], options.names(show)
    facts, settings = plan_for(loaded[0], plan), options.settings(set_)
    projections = []
    for policy in loaded:
        # A name that only some of the policies have is set in those.
        having = {
            name: [each for each in loaded if name.partition("[")[0] in program_of(each).nodes]
            for name in settings
        }
        inputs = {
            name: value for name, value in settings.items() if policy in having[name] or not having[name]
        }
        projections.append(prepare(policy, facts, years, inputs, scenario, backend=backend.value))
    runs = list(zip(loaded, projections, strict=True))
    rates = [_rate(text) for text in discount or ()] or _assumed_return(projections[0])
    ends = [read_year(Text(year)) for year in options.names(bands) or ()]

    def workbook(path: Path) -> None:
        from rules_engine.reports.workbook import write_workbook

        write_workbook(path, runs, shown, rates)

    options.warn_of(loaded, projections)

    def page() -> "Page":
        return ComparisonPage(runs, shown, rates, ends).page()

    if risk.is_asked or is_report(out):
        from rules_engine.cli.study import StudyCommand

        StudyCommand(runs, risk, shown, scenario, settings, is_report(out), rates, ends).deliver(
            form, out, page
        )
        return
    deliver(page, form, out, {".xlsx": workbook}, also=[".html"])
    for policy, projection in runs:
        arisen = [w for w in Result(projection, []).warnings if w not in projection.supply.warnings]
        options.warn(replace(w, message=f"under {policy.name}, {w.message}") for w in arisen)


def _rate(text: str) -> float:
    cell = read_cell(Text(text))
    rate = need_number(cell, "--discount")
    check_figure(cell, "--discount", "rate", (-0.5, 0.99))
    return rate


def _assumed_return(projection: Projection) -> list[float]:
    if "discount_rate" not in projection.program.nodes:
        return []
    return [float(replace(projection, years=1).compute(["discount_rate"])["discount_rate"].flat[0])]

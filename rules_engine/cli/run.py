"""The `run` command."""

from functools import partial
from pathlib import Path

from rules_engine.cli import options
from rules_engine.cli.results import deliver, is_report
from rules_engine.cli.risk_options import RiskFlags, with_risk_flags
from rules_engine.runtime.policy import load_policy, prepare
from rules_engine.runtime.result import Result


@with_risk_flags
def run(
    policy: options.PolicyArgument,
    plan: options.PlanOption = None,
    years: options.YearsOption = None,
    scenario: options.ScenarioOption = None,
    set_: options.SetOption = None,
    show: options.ShowOption = None,
    form: options.FormatOption = None,
    out: options.OutOption = None,
    backend: options.BackendOption = options.Backend.auto,
    plugin: options.PluginOption = None,
    *,
    risk: RiskFlags,
) -> None:
    """Project one policy on a plan."""
    from rules_engine.reports.run_page import run_page

    loaded, shown = load_policy(policy, plugins=plugin or ()), options.names(show)
    settings = options.settings(set_)
    projection = prepare(loaded, plan, years, settings, scenario, backend=backend.value)

    def workbook(path: Path) -> None:
        from rules_engine.reports.workbook import write_workbook

        write_workbook(path, [(loaded, projection)], shown)

    options.warn_of([loaded], [projection])
    page = partial(run_page, loaded, projection, shown)
    if risk.is_asked or is_report(out):
        from rules_engine.cli.study import StudyCommand

        StudyCommand([(loaded, projection)], risk, shown, scenario, settings, is_report(out)).deliver(
            form, out, page
        )
        return
    deliver(page, form, out, {".xlsx": workbook}, also=[".html"])
    options.warn(w for w in Result(projection, []).warnings if w not in projection.supply.warnings)

"""The `run` command."""

from pathlib import Path

from rules_engine.cli import options
from rules_engine.cli.results import deliver
from rules_engine.runtime.policy import load_policy, prepare
from rules_engine.runtime.result import Result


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
) -> None:
    """Project one policy on a plan."""
    from rules_engine.reports.run_page import run_page

    loaded, shown = load_policy(policy, plugins=plugin or ()), options.names(show)
    projection = prepare(loaded, plan, years, options.settings(set_), scenario, backend=backend.value)

    def workbook(path: Path) -> None:
        from rules_engine.reports.workbook import write_workbook

        write_workbook(path, [(loaded, projection)], shown)

    options.warn_of([loaded], [projection])
    deliver(lambda: run_page(loaded, projection, shown), form, out, {".xlsx": workbook})
    options.warn(w for w in Result(projection, []).warnings if w not in projection.supply.warnings)

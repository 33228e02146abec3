"""What a study found, in words."""

from __future__ import annotations

import math
from collections.abc import Mapping

from rules_engine.analysis.comparison import Cost
from rules_engine.analysis.measures import LOW_FUNDING, RISE_YEARS, SHARP_RISE, is_fund
from rules_engine.analysis.risks import Risk
from rules_engine.analysis.simulation import Simulation, tally_of
from rules_engine.files.plan import Plan
from rules_engine.reports.comparison_page import percent
from rules_engine.reports.formatting import written
from rules_engine.reports.risk_page import RiskPage, title_of

_SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
_DANGERS = ("runs_dry", "low_funding", "sharp_rise", "high_rate")


def scale_of(plan: Plan) -> float | None:
    return _SCALES.get(plan.amounts_in.lower().strip().removesuffix("s"))


def larger_unit(plan: Plan, largest: float) -> tuple[float, str]:
    """A divisor that keeps an axis short, and the unit that it gives."""
    scale = scale_of(plan) or (1.0 if plan.amounts_in.lower() == "dollars" else 0.0)
    for word, size in reversed(_SCALES.items()):
        if largest * scale >= 3 * size > 3 * scale:
            return size / scale, f"{word}s"
    return 1.0, plan.amounts_in


def amount(value: float, plan: Plan) -> str:
    """2,743 in millions is '2.7 billion'. A plan names no currency, so none is written."""
    scale = scale_of(plan)
    if scale is None and plan.amounts_in.lower() not in ("", "dollars", "units"):
        return f"{written(abs(value), 'money')} ({plan.amounts_in})"
    whole = abs(value) * (scale or 1)
    for word, size in reversed(_SCALES.items()):
        if whole >= size >= 1e6:
            return f"{whole / size:,.{1 if whole < 100 * size else 0}f} {word}"
    return f"{whole:,.0f}" if whole >= 100 else written(whole, "money")


def _change(value: float, plan: Plan) -> str:
    return f"{amount(value, plan)} {'more' if value > 0 else 'less'}" if value else "the same"


def _chance(value: float) -> str:
    return (
        f"{value:.0%}"
        if 0.0095 <= value <= 0.99 or value in (0, 1)
        else f"{value:.{1 + (not 0.001 < value < 0.999)}%}"
    )


def _event(simulation: Simulation, name: str) -> str:
    study = tally_of(simulation).study
    if name in study.formulas:
        return study.formulas[name]
    return {
        "runs_dry": "an empty fund",
        "low_funding": f"a fall below {LOW_FUNDING:.0%} funded",
        "sharp_rise": f"a {SHARP_RISE * 100:g}-point rate rise within {RISE_YEARS} years",
        "high_rate": f"a rate over {study.rate_limit:.0%}",
        "fully_funded": "reaching full funding",
    }[name]


def _dangers(simulation: Simulation) -> list[str]:
    return [m.name for m in tally_of(simulation).measures if m.name in _DANGERS and m.unit == "flag"]


def finding(page: RiskPage) -> tuple[str, list[str]]:
    """The sentence that opens a report, and those that follow it."""
    names = [f"“{policy.title}”" for policy in page.policies]
    if len(set(names)) < len(names):
        names = [f"Policy {letter}" for letter in page.letters]
    if not all(map(is_fund, page.projections)) or (page.changes and not page.comparison):
        return _plain(page, names), []
    if not page.comparison:
        return _alone(page.simulations[0], names[0])
    plan, costs = page.projections[0].plan, page.comparison.costs
    each = [_against_base(page, n, cost, names) for n, cost in enumerate(costs, 1)]
    if len(costs) > 1:
        return _best(page, names), [" ".join(sentences) for sentences in each]
    worth = zip(costs[0].total.present_values, page.discount_rates, strict=True)
    values = [f"{_change(value, plan)} at {percent(rate)}" for value, rate in worth if value]
    in_present_value = [f"In present value, that is {' and '.join(values)}."] * bool(values)
    if page.paths == 1:
        return each[0][0], [line.replace("that is", "the contributions are") for line in in_present_value]
    return each[0][0], [*each[0][1:], *in_present_value, *_with_debt(page.changes[0], plan)]


def _against_base(page: RiskPage, n: int, cost: Cost, names: list[str]) -> list[str]:
    plan = page.projections[0].plan
    if page.paths == 1:
        ending = f"{amount(cost.debt_left, plan)} {'worse' if cost.debt_left > 0 else 'better'}"
        ending = ending if cost.debt_left else "as well"
        return [f"{names[n]} {_costs(cost, plan, names[0])}, and ends {ending} funded."]
    if risks := _risks(page, n, names[0]):
        return [f"{names[n]} {risks}.", f"On average it {_costs(cost, plan, '')}."]
    return [f"{names[n]} on average {_costs(cost, plan, names[0])}."]


def _costs(cost: Cost, plan: Plan, base: str) -> str:
    early, total = cost.bands[0], cost.total
    turns = early.cost * total.cost < 0
    first = early if turns else total
    than = f" {'than' if first.cost else 'as'} {base}" * bool(base)
    later = f", but {_change(total.cost, plan)} in all through {total.last}" * turns
    return f"costs employers {_change(first.cost, plan)}{than} through fiscal {first.last}{later}"


def _with_debt(changes: Mapping[str, Risk], plan: Plan) -> list[str]:
    change = changes["cost"]
    words = (
        "the same within sampling error"
        if abs(change.value) <= change.margin
        else _change(change.value, plan)
    )
    return [f"Counting the debt left at the end, the cost is {words}."]


def _risks(page: RiskPage, n: int, base_name: str) -> str:
    """The largest gain and the largest loss in safety, leaving out any within sampling error."""
    base, other, changes = page.simulations[0], page.simulations[n], page.changes[n - 1]
    moved = [name for name in _dangers(base) if name in changes and changes[name].value]
    moved = [name for name in moved if not abs(changes[name].value) <= changes[name].margin]
    moved.sort(key=lambda name: changes[name].value)
    clauses: list[str] = []
    for name in dict.fromkeys([*moved[:1], *moved[-1:]]):
        before, after = (_chance(each.risks[name].value) for each in (base, other))
        likely = "more likely" if changes[name].value > 0 else "less likely"
        than = "" if clauses else f" than {base_name} does"
        clauses.append(f"{_event(base, name)} {likely}{than} ({after} against {before})")
    is_mixed = len({changes[name].value > 0 for name in moved}) > 1
    return "makes " * bool(clauses) + (", but " if is_mixed else ", and ").join(clauses)


def _best(page: RiskPage, names: list[str]) -> str:
    def least(measure: str, sign: int = 1) -> str:
        values = [sign * simulation.risks[measure].value for simulation in page.simulations]
        best = [
            name for name, v in zip(names, values, strict=True) if math.isclose(v, min(values), rel_tol=1e-6)
        ]
        return best[0] if len(best) == 1 else "all alike" if len(best) == len(names) else " and ".join(best)

    average = "expected " * (page.paths > 1)
    return (
        f"Of {len(names)} policies, the {average}cost in present value, with the debt left, is least under"
        f" {least('cost')}, and the peak rate is lowest under {least('peak_rate')}."
    )


def _alone(simulation: Simulation, name: str) -> tuple[str, list[str]]:
    tally, risks = tally_of(simulation), simulation.risks
    rate, funded, last = tally.mean("paid_rate"), tally.mean("market_funded_ratio"), simulation.years[-1]
    if simulation.paths > 1:
        dangers = sorted(_dangers(simulation), key=_DANGERS.index)
        chances = [f"{_chance(risks[d].value)} of {_event(simulation, d)}" for d in dangers if risks[d].value]
        peaks = [risks[key].value for key in ("peak_rate", "peak_rate_p95")]
        sentence = (
            f"Under {name}, the employer rate, now {rate[0]:.1%} of payroll, peaks at {peaks[0]:.1%} in the"
            f" median future and at {peaks[1]:.1%} or more in one future in twenty."
        )
        if peaks[1] - rate[0] < 0.01:  # the risk shows in the fund, not the rate
            low = risks["lowest_funded_ratio_p5"].value
            sentence = (
                f"Under {name}, the employer rate seldom rises, and the funded ratio, now {funded[0]:.0%} at"
                f" market, falls to {low:.0%} or less in one future in twenty."
            )
        full = f"{_chance(risks['fully_funded'].value)} of {_event(simulation, 'fully_funded')}"
        return sentence, [f"Through {last} the chances are: {'; '.join([*chances, full])}."]
    fiscal = tally.mean("fiscal_year").astype(int)
    course = f"goes from {rate[0]:.1%} of payroll to {rate[-1]:.1%} by fiscal {fiscal[-1]}"
    if rate.max() - rate.min() < 5e-4:
        course = f"stays at {rate[0]:.1%} of payroll"
    elif rate.max() > max(rate[0], rate[-1]) + 5e-4:
        peak = int(rate.round(9).argmax())
        course = f"rises from {rate[0]:.1%} of payroll to a peak of {rate[peak]:.1%} in fiscal {fiscal[peak]}"
    status = f"the plan is {funded[-1]:.0%} funded at market in {last}"
    if (dry := tally.mean("runs_dry")).any():
        status = f"the fund runs dry in fiscal {fiscal[dry.argmax()]}"
    elif 0 < (wait := tally.outcomes["years_to_full_funding"][0]) < math.inf:
        status = f"the plan is first fully funded in {simulation.years[0] + int(wait)}"
    return f"Under {name}, the employer rate {course}, and {status}.", []


def _plain(page: RiskPage, names: list[str]) -> str:
    """For policies that are not of a fund."""
    if not page.units:
        return f"There are no figures to chart for {' and '.join(names)}."
    shown, unit = next(iter(page.units.items()))
    ends = [f"{written(s.percentile(shown, 50)[-1], unit)} under {names[n]}" for n, s in page.having(shown)]
    median = "the median of " * (page.paths > 1)
    return f"In {page.simulations[0].years[-1]}, {median}{title_of(shown).lower()} is {' and '.join(ends)}."

"""Corners where a plausible wrong number is easy to get."""

import pytest
from helpers import CITY, write

from rules_engine import InputError, Plan, load_policy


def test_layers_can_be_used_for_each_row_with_a_payroll_of_its_own(tmp_path):
    text = """
        extends: fund
        tables:
          groups:
            rows:
              - {name: small, payroll: 100, unfunded_liability: 50}
              - {name: large, payroll: 400, unfunded_liability: 50}
        use:
          layers: {module: amortization/layered, each: groups, earlier_rate: 0%}
        rules:
          pension_rate: 10%
    """
    result = load_policy(write(tmp_path, "groups.yaml", text)).project(CITY, years=1)
    assert result["layers.rate_payroll[small]"][0] == pytest.approx(103)
    assert result["layers.rate[small]"][0] == pytest.approx(4 * result["layers.rate[large]"][0])


@pytest.mark.parametrize("lag", [0, 6, 12, 18, 24])
def test_payments_already_set_cover_just_the_lag(lag):
    flat = {"discount_rate": 0, "payroll_growth": 0, "payroll": 1200, "cash_timing": 0.5}
    inputs = {**flat, "rate": 0.1, "earlier_rate": 0.1, "lag_months": lag}
    result = load_policy("timing/payments").project(years=1, inputs=inputs)
    assert result["already_set"][0] == pytest.approx(10 * lag)


def test_oregons_collar_follows_the_system_wide_figures():
    oregon = load_policy("oregon/collar")
    rates = oregon.project(CITY, 4, inputs={"uncollared_rate": 0.4})["pension_rate"]
    assert rates == pytest.approx([0.15, 0.18, 0.18, 0.21])
    result = oregon.project(years=1, inputs={"unfunded_liability": 30_000})
    assert result["pools.unfunded_liability"].sum() == pytest.approx(30_000)


def test_the_funding_period_follows_a_replaced_pension_rate():
    trs = load_policy("trs/statutory")
    one, other = (trs.project(CITY, 3, inputs={name: 0.125}) for name in ("pension_rate", "statutory_rate"))
    for name in ("funding_period", "statutory_adec", "reasonable_adc"):
        assert one[name] == pytest.approx(other[name])
    assert one["funding_period"][0] > trs.project(CITY, 1)["funding_period"][0]


def test_ahead_sees_a_dated_rule_and_the_end_of_a_known_year(tmp_path):
    text = """
inputs: {x: {default: 1}}
rules: {law: {from: {2024: 10, 2026: 20}}, next_x: 'ahead(x, 1)', next_law: 'ahead(law, 1)'}
"""
    policy = load_policy(write(tmp_path, "policy.yaml", text))
    plan = Plan.from_dict({"valuation_date": "2024-06-30", "known": {"x": {2025: 5}}})
    result = policy.project(plan, 3)
    assert (result["next_x"].tolist(), result["next_law"].tolist()) == ([5, 1, 1], [10, 20, 20])
    replaced = policy.project(plan, 3, inputs={"x": 7, "law": 8})
    assert (replaced["next_x"].tolist(), replaced["next_law"].tolist()) == ([7] * 3, [8] * 3)


@pytest.mark.parametrize(("plan", "first"), [(CITY, 2026), ("oregon-2021", 2024)])
def test_the_first_fiscal_year_of_a_rate_after_18_months(plan, first):
    assert load_policy("oregon/collar").project(plan, 1)["rate_fiscal_year"][0] == first


def test_a_scenarios_value_out_of_range_is_shown_on_its_line(tmp_path):
    scenario = write(tmp_path, "s.csv", "year,investment_return\n2025,5%\n2026,-150%\n")
    with pytest.raises(InputError, match="must be at least -100%, not -150%") as caught:
        load_policy("baselines/layered").project(CITY, scenario=scenario)
    assert (caught.value.problems[0].place.line, caught.value.problems[0].hint) == (3, "")

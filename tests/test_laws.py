"""What must hold for any plan and any way of amortizing."""

import functools
import tempfile

import numpy as np
import pytest
import yaml
from helpers import CITY, COLLAR, write
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from rules_engine import Plan, load_policy

quick = settings(max_examples=15, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
lags = st.sampled_from([0, 6, 12, 18, 24])


def policy_from(text):
    with tempfile.TemporaryDirectory() as folder:
        return load_policy(write(folder, "policy.yaml", text))


loaded = functools.cache(load_policy)


@functools.cache
def amortizing(module):
    return policy_from(f"""
extends: fund
use:
  smoothing: {{module: smoothing/straight_line, years: 5}}
  debt: {{module: amortization/{module}}}
rules:
  actuarial_assets: smoothing.value
  pension_rate: employer_normal_cost_rate + debt.rate
""")


@st.composite
def facts(draw):
    def between(low, high):
        return draw(st.integers(round(low * 1000), round(high * 1000))) / 1000

    return {
        "valuation_date": "2024-06-30",
        "opening": {
            "market_assets": 1000 * between(0.6, 1.2),
            "accrued_liability": 1000.0,
            "payroll": 1000 * between(0.15, 0.4),
            "benefits": 1000 * between(0.03, 0.06),
            "prior_pension_rate": between(0.05, 0.3),
        },
        "inputs": {
            "discount_rate": between(0.03, 0.08),
            "payroll_growth": between(0, 0.04),
            "normal_cost_rate": between(0.1, 0.2),
            "member_rate": between(0.02, 0.09),
            "cash_timing": draw(st.sampled_from([0, 0.5, 1])),
        },
    }


returns = st.lists(st.integers(-30, 30).map(lambda points: points / 100), min_size=12, max_size=12)


@quick
@given(facts(), lags, st.integers(5, 25), st.booleans(), st.integers(1, 5))
def test_when_assumptions_are_met_no_layer_arises_and_the_debt_goes_on_time(plan, lag, years, grows, ramp):
    growth = plan["inputs"]["payroll_growth"] if grows else 0
    inputs = {"lag_months": lag, "debt.years": years, "debt.growth": growth, "debt.ramp_years": ramp}
    result = amortizing("layered").project(Plan.from_dict(plan), years + 4, inputs=inputs)
    assert result["debt.new_layer"][1:] == pytest.approx(0, abs=1e-8)
    paid_off = years + -(-lag // 12)
    assert result["unfunded_liability"][paid_off:] == pytest.approx(0, abs=1e-8)
    if abs(result["debt.new_layer"][0]) > 1:
        assert abs(result["unfunded_liability"][paid_off - 1]) > 1e-3


@quick
@given(facts(), lags, st.integers(5, 25))
def test_a_closed_period_ends_on_time(plan, lag, years):
    inputs = {"lag_months": lag, "debt.years": years}
    result = amortizing("closed").project(Plan.from_dict(plan), years + 4, inputs=inputs)
    assert result["unfunded_liability"][years + -(-lag // 12) :] == pytest.approx(0, abs=1e-8)
    assert result["debt.payment"][:years] == pytest.approx(result["debt.payment"][0], abs=1e-8)


POLICIES = ["psers/act120", "psers/hb778", "sers/act120", "baselines/tread_water", "baselines/layered"]


@quick
@given(facts(), st.permutations(POLICIES))
def test_at_the_assumed_return_a_policy_only_moves_cost_in_time(plan, names):
    one, other = (loaded(name).project(Plan.from_dict(plan), 21) for name in names[:2])
    rate, timing = plan["inputs"]["discount_rate"], plan["inputs"]["cash_timing"]
    extra = (other["pension_contribution"] - one["pension_contribution"])[:20]
    assets = (other["market_assets"] - one["market_assets"])[20]
    assert (extra / (1 + rate) ** (np.arange(20) + timing)).sum() == pytest.approx(
        assets / (1 + rate) ** 20, abs=1e-8
    )


@quick
@given(st.randoms(use_true_random=False), returns)
def test_the_order_of_rules_changes_nothing(random, path):
    def shuffled(mapping):
        return dict(random.sample(list(mapping.items()), len(mapping)))

    tree = yaml.load(COLLAR.read_text(encoding="utf-8"), yaml.BaseLoader)
    tree = shuffled(tree | {"rules": shuffled(tree["rules"]), "use": shuffled(tree["use"])})
    policies = loaded(COLLAR), policy_from(yaml.dump(tree, sort_keys=False))
    first, second = (policy.project(CITY, 12, inputs={"investment_return": path}) for policy in policies)
    for name in first:
        assert first[name].tolist() == second[name].tolist()


@quick
@given(st.sampled_from(POLICIES), st.lists(returns, min_size=2, max_size=4))
def test_many_scenarios_at_once_equal_each_alone(name, paths):
    together = loaded(name).project(years=12, inputs={"investment_return": np.array(paths)})
    for number, path in enumerate(paths):
        alone = loaded(name).project(years=12, inputs={"investment_return": path})
        for output in alone:
            assert together[output][number] == pytest.approx(alone[output], rel=1e-10, abs=1e-8)


@quick
@given(facts(), st.sampled_from(POLICIES), returns, st.sampled_from([1e-3, 7, 1e6]))
def test_scaling_money_scales_amounts_and_leaves_rates_alone(plan, name, path, scale):
    opening = {key: v if key.endswith("rate") else v * scale for key, v in plan["opening"].items()}
    small, large = (
        loaded(name).project(Plan.from_dict(each), 12, inputs={"investment_return": path})
        for each in (plan, plan | {"opening": opening})
    )
    for output in small:
        factor = scale if small.unit(output) == "money" else 1
        assert large[output] / factor == pytest.approx(small[output], abs=1e-8)

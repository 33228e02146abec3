"""Faults once found in the language or the standard library, each kept with its right value."""

import pytest
from helpers import CITY, write

from rules_engine import load_policy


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

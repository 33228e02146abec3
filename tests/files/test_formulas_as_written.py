"""Formulas as a spreadsheet user writes them, and results that do not depend on how they are asked for."""

import warnings

import pytest

from rules_engine import load_policy


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=MAX(a, b)", 3),
        ("IF(a > b, a, b)", 3),
        ("a <> b", 1),
        ("if(payroll > 0, cost / payroll, 0)", 0),
        ("ceiling(7%, 1%)", 0.07),
        ("ROUND(2.675, 2)", 2.68),
        ("(assets + $1) - assets", 1),
    ],
)
def test_spreadsheet_formulas(formula, value, policy, plan):
    rules = policy(f"inputs: {{a, b, cost, payroll, assets}}\nrules:\n  x: {formula}\n")
    facts = plan("inputs: {a: 2, b: 3, cost: 5, payroll: 0, assets: '50,000,000,000'}")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rules.project(facts, years=1, outputs=["x"])["x"][0] == value


GROWTH = "parameters:\n  step: 1\nrules:\n  a: prev(b, default=0) + step\n  b: a * 2\n"


def test_last_years_value_makes_no_cycle(policy, plan):
    assert list(policy(GROWTH).project(plan(), years=3, outputs=["b"])["b"]) == [2, 6, 14]


def test_one_output_alone_is_as_in_a_full_run(policy, plan):
    rules = policy(GROWTH)
    alone, full = rules.project(plan(), years=30, outputs=["a"]), rules.project(plan(), years=50)
    assert alone["a"][29] == full["a"][29] == 2**30 - 1


def test_a_child_or_a_replaced_value_leaves_the_parent_as_it_was(policy, plan, write):
    parent = policy(GROWTH)
    child = load_policy(
        write("child.yaml", "extends: policy.yaml\nparameters:\n  step: 10\nrules:\n  b: a\n")
    )
    assert child.project(plan(), years=2, outputs=["b"])["b"][1] == 20
    assert parent.project(plan(), years=2, inputs={"step": 2}, outputs=["b"])["b"][1] == 12
    for unchanged in (parent, policy(GROWTH)):
        assert unchanged.project(plan(), years=2, outputs=["b"])["b"][1] == 6


def test_a_plan_may_hold_inputs_for_other_policies(policy, plan):
    facts = plan("opening: {side_account: 5}\ninputs: {inflation: 2%}\ntables: {pools: [{name: a}]}")
    assert policy(GROWTH).project(facts, years=1, outputs=["b"])["b"][0] == 2

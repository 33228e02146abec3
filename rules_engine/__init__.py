"""A rules engine for public pension funding policies. The public API is what `__all__` lists."""

from rules_engine.errors import CalculationError, FundingRulesError, InputError, Problem
from rules_engine.files.plan import Plan
from rules_engine.reports.explanation import explain
from rules_engine.runtime.policy import Policy, load_plan, load_policy
from rules_engine.runtime.result import Result

__all__ = [
    "CalculationError",
    "FundingRulesError",
    "InputError",
    "Plan",
    "Policy",
    "Problem",
    "Result",
    "explain",
    "load_plan",
    "load_policy",
]

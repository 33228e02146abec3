"""A rules engine for public pension funding policies. The public API is what `__all__` lists."""

from rules_engine.analysis.check.strategies import futures
from rules_engine.errors import CalculationError, FundingRulesError, InputError, Problem
from rules_engine.files.plan import Plan
from rules_engine.files.plugin_api import Function, PlanReader
from rules_engine.files.sheet import Sheet, read_sheet
from rules_engine.reports.explanation import explain
from rules_engine.runtime.policy import Policy, load_plan, load_policy
from rules_engine.runtime.result import Result

__all__ = [
    "CalculationError",
    "Function",
    "FundingRulesError",
    "InputError",
    "Plan",
    "PlanReader",
    "Policy",
    "Problem",
    "Result",
    "Sheet",
    "explain",
    "futures",
    "load_plan",
    "load_policy",
    "read_sheet",
]

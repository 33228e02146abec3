"""The benchmark's work in modelx, with an array of scenarios in each cell."""

# modelx finds a formula's names in its space, where a linter cannot.
# ruff: noqa: F821

import modelx
import numpy as np

from benchmarks import facts


def payroll(t):
    return payroll(t - 1) * (1 + f.GROWTH) if t else f.PAYROLL


def benefits(t):
    return benefits(t - 1) * liability(t) / liability(t - 1) if t else f.BENEFITS


def liability(t):
    if not t:
        return f.LIABILITY
    return (
        liability(t - 1) * (1 + f.DISCOUNT) + (f.NORMAL_COST * payroll(t - 1) - benefits(t - 1)) * f.HALF_YEAR
    )


def assets(t):
    return np.maximum(year_end(t - 1), 0) if t else np.full(returns.shape[1], f.ASSETS)


def scheduled_cash(t):
    return employer_contribution(t) + (f.MEMBER_RATE * payroll(t) - benefits(t))


def return_on_cash(t):
    return np.sqrt(1 + returns[t])


def year_end(t):
    return assets(t) * (1 + returns[t]) + scheduled_cash(t) * return_on_cash(t)


def net_cash(t):
    return scheduled_cash(t) - np.minimum(year_end(t), 0) / np.maximum(return_on_cash(t), 0.01)


def gain(t):
    return assets(t) - (assets(t - 1) * (1 + f.DISCOUNT) + net_cash(t - 1) * f.HALF_YEAR)


def actuarial_assets(t):
    deferred = sum(gain(t - age) * share for age, share in enumerate(f.DEFERRED[:t]))
    return np.clip(assets(t) - deferred, assets(t) * (1 - f.CORRIDOR), assets(t) * (1 + f.CORRIDOR))


def funded_ratio(t):
    return actuarial_assets(t) / liability(t)


def unfunded_liability(t):
    return liability(t) - actuarial_assets(t)


def brought_forward(t):
    if not t:
        return 0.0
    return (brought_forward(t - 1) + new_layer(t - 1) - payment(t - 1) * f.PAYMENT_VALUE) * (1 + f.DISCOUNT)


def new_layer(t):
    last_rate = layer_rate(t - 1) if t else f.PRIOR_RATE - f.EMPLOYER_COST
    return unfunded_liability(t) - brought_forward(t) - last_rate * (payroll(t) / f.HALF_YEAR)


def payment(t):
    return sum(new_layer(t - age) * share for age, share in enumerate(f.PAID[: t + 1]))


def layer_rate(t):
    return payment(t) / payroll(t + 1)


def prior_rate(t):
    return employer_rate(t - 1) if t else np.full(returns.shape[1], f.PRIOR_RATE)


def employer_rate(t):
    return np.maximum(np.minimum(f.EMPLOYER_COST + layer_rate(t), prior_rate(t) + f.COLLAR), f.EMPLOYER_COST)


def employer_contribution(t):
    return prior_rate(t) * payroll(t)


_FORMULAS = [each for each in list(globals().values()) if getattr(each, "__module__", "") == __name__]
_space = modelx.new_model().new_space()
_space.np, _space.f = np, facts
for _formula in _FORMULAS:
    _space.new_cells(formula=_formula)


def project(returns):
    _space.returns = np.ascontiguousarray(returns.T)  # this clears the cells that depend on it
    years = range(returns.shape[1])
    return {name: np.array([_space.cells[name](t) for t in years]).T for name in facts.OUTPUTS}

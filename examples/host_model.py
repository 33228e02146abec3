"""A host model, with its own asset mix and liabilities, asks Oregon's policy for each year's rate.

The mix, the markets and the liability model are illustrative. Run it with: python examples/host_model.py
"""

import numpy as np
from numpy.typing import NDArray

from rules_engine import load_plan, load_policy

SCENARIOS, YEARS = 2_000, 20
MIX = np.array([0.55, 0.25, 0.20])  # shares, bonds and property, rebalanced every year
MEANS, VOLATILITIES = np.array([0.088, 0.042, 0.072]), np.array([0.17, 0.05, 0.12])
CORRELATIONS = np.array([[1.0, 0.1, 0.5], [0.1, 1.0, 0.2], [0.5, 0.2, 1.0]])
DISCOUNT_RATE, NORMAL_COST_RATE = 0.069, 0.119


def project(seed: int = 1) -> dict[str, NDArray[np.float64]]:
    """The employer rate and the funded ratio, as (years, scenarios)."""
    random = np.random.default_rng(seed)
    covariances = CORRELATIONS * np.outer(VOLATILITIES, VOLATILITIES)
    assets, liability, payroll, benefits = (
        np.full(SCENARIOS, x) for x in (78_400.0, 98_400.0, 12_519.0, 5_105.0)
    )

    run = load_policy("oregon/collar").start(
        load_plan("oregon-2021"), outputs=["employer_rate", "pension_contribution"]
    )
    rates, funded = [], []
    for _ in range(YEARS):
        earned = random.multivariate_normal(MEANS, covariances, SCENARIOS) @ MIX
        # The return is for the twelve months ahead. The policy needs it for employers' side accounts, and
        # this valuation's rate does not see it.
        valuation = run.step(
            market_assets=assets,
            accrued_liability=liability,
            payroll=payroll,
            benefits=benefits,
            investment_return=earned,
        )
        rates.append(valuation["employer_rate"])
        funded.append(assets / liability)

        cash = valuation["pension_contribution"] - benefits
        assets = np.maximum(assets * (1 + earned) + cash * np.sqrt(1 + earned), 0)
        surprise = random.normal(
            0, 0.01, SCENARIOS
        )  # in inflation, which moves pay and part of the liability
        accruing = (NORMAL_COST_RATE * payroll - benefits) * np.sqrt(1 + DISCOUNT_RATE)
        liability = (liability * (1 + DISCOUNT_RATE) + accruing) * (1 + 0.4 * surprise)
        payroll, benefits = payroll * (1.034 + surprise), benefits * (1.035 + 0.4 * surprise)
    return {"employer_rate": np.array(rates), "funded_ratio": np.array(funded)}


if __name__ == "__main__":
    results = project()
    print(f"{'':4}{'Employer rate':>27}{'Funded ratio':>27}")
    print("Year" + f"{'5th':>9}{'50th':>9}{'95th':>9}" * 2)
    for year in range(0, YEARS, 2):
        spread = [np.percentile(values[year], [5, 50, 95]) for values in results.values()]
        print(f"{2021 + year}" + "".join(f"{figure:9.1%}" for figure in np.concatenate(spread)))

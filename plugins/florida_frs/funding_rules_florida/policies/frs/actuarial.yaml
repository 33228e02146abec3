format: 1
title: Florida's actuarially calculated rate
description: >
  The Florida Retirement System's rate as its actuary computes it: normal cost, plus 20-year layers paid
  as a level share of pay, on assets that move a fifth of the way to market each year.
extends: fund
default_plan: frs-2022

parameters:
  amortization_years: {unit: years, value: 20, at_least: 1, description: The period of each new layer}
  recognised_share: {unit: rate, value: 20%, description: The part of the gap to market recognised each year}
  corridor: {unit: rate, value: 20%, description: How far actuarial assets may stray from market}

use:
  smoothing: {module: smoothing/expected_value, share: recognised_share}
  layers: {module: amortization/layered, years: amortization_years, growth: payroll_growth, reamortize: true}

rules:
  actuarial_assets:
    cite: Milliman, July 1, 2022 valuation
    formula: smoothing.value
  amortization_rate:
    unit: rate
    description: The rate for the unfunded liability, paid after a one-year lag
    cite: Milliman, July 1, 2022 valuation
    formula: layers.rate
  pension_rate:
    description: Normal cost plus amortization. The floor of zero is inferred.
    formula: max(employer_normal_cost_rate + amortization_rate, 0%)

properties:
  never_negative: pension_rate >= 0%
  assets_stay_in_the_corridor: abs(actuarial_assets - market_assets) <= corridor * market_assets * (1 + 1e-12)

examples:
  - name: Actuarial assets at July 1, 2022
    cite: Milliman, July 1, 2022 valuation
    start: 2022
    plan:
      opening:
        market_assets: 180,226.4
        prior_actuarial_assets: 174,898.5
        prior_net_cash_flow: -7,615.6
        prior_assumed_return: 6.8%
    expect: {actuarial_assets: "179,178.9"}

  - name: The rates for fiscal 2024, from the 35 layers' balances
    cite: Milliman, July 1, 2022 valuation
    plan: frs-2022
    expect: {rate_fiscal_year: 2024, amortization_rate: 8.23%, pension_rate: 16.41%}

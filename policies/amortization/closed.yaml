format: 1
title: Amortization over one closed period
description: The whole unfunded liability is paid off by a fixed date, however it changes on the way.

inputs:
  unfunded_liability: {unit: money}
  discount_rate: {unit: rate}
  payroll: {unit: money}
  payroll_growth: {unit: rate}
  cash_timing: {unit: number, default: 0.5}
  lag_months: {default: 12}
  employer_normal_cost_rate: {unit: rate, default: 0%}

parameters:
  years: {unit: years, value: 20, at_least: 1, description: The period at the first valuation}
  shortest_years: {unit: years, value: 1, at_least: 1, description: The period stops shortening here}
  growth:
    unit: rate
    value: 0%
    description: "Growth of payments: 0% is level dollar, payroll_growth a level share of pay"
  in_surplus:
    value: amortize
    choices: [amortize, no_credit]
    description: Whether a surplus lowers the rate
  earlier_rate:
    unit: rate
    value: opening.prior_pension_rate - employer_normal_cost_rate
    description: The amortization rate set before the first valuation

use:
  timing: {module: timing/payments}

rules:
  years_left:
    unit: years
    description: Payments left
    formula: max(years - (year - start_year), shortest_years)
  balance:
    unit: money
    description: The unfunded liability, less payments that earlier valuations set
    formula: unfunded_liability - timing.already_set
  payment:
    unit: money
    description: The payment, in the year of the rate being set
    cases:
      - {when: in_surplus = "no_credit" and balance < 0, then: 0}
      - else: balance / (annuity_due(discount_rate, years_left, growth) * timing.payment_value)
  rate:
    unit: rate
    description: The amortization rate
    formula: payment / timing.rate_payroll

properties:
  payments_left_pay_the_balance:
    when: balance > 0
    formula: >-
      rate * timing.rate_payroll * annuity_due(discount_rate, years_left, growth) * timing.payment_value
      = balance

examples:
  - name: The period shortens, so a debt that stays the same costs more
    start: 2024
    given:
      unfunded_liability: 1200
      years: 4
      discount_rate: 0%
      payroll: 500
      payroll_growth: 0%
      lag_months: 0
    expect:
      payment: [300.0, 400.0, 600.0, 1200.0, 1200.0]

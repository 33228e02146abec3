format: 1
title: The depletion test and single discount rate of GASB 67
description: >
  Projects current members' benefits against the assets that will be there to pay them. Benefits that the
  assets cannot meet are discounted at a municipal bond rate. A plan's totals do not say when its benefits
  fall due, so the run-off is a model: its value at the discount rate equals the liability and future
  normal cost, but its shape is illustrative.

inputs:
  market_assets: {unit: money}
  accrued_liability: {unit: money}
  unfunded_liability: {unit: money}
  benefits: {unit: money}
  payroll: {unit: money}
  normal_cost_rate: {unit: rate}
  member_rate: {unit: rate}
  pension_rate: {unit: rate, description: The employer's rate}
  discount_rate: {unit: rate, description: The rate for benefits that the assets can meet}
  expected_return: {unit: rate, default: discount_rate, description: What the assets are expected to earn}
  bond_rate: {unit: rate, description: The yield on 20-year high-grade municipal bonds}
  cash_timing: {unit: number, default: 0.5}

parameters:
  working_years: {unit: years, value: 25, at_least: 1, description: Years until the last member retires}
  expected_share_paid: {unit: rate, value: 100%, description: The share of its rate that the sponsor will pay}

lookaheads:
  run_off:
    description: Current members only, until the last benefit is paid
    until: years_ahead > last_year
    limit: 70
    columns:
      liability:
        unit: money
        start: accrued_liability
        next: (liability * to_payment_date + normal_cost_rate * pay - benefit) * to_year_end
      debt:
        unit: money
        description: The unfunded liability, which today's amortization payment runs down
        start: max(unfunded_liability, 0)
        next: (debt * to_payment_date - amortization) * to_year_end
      assets:
        unit: money
        start: market_assets
        next: max(available - benefit, 0) * (1 + expected_return)^(1 - cash_timing)
      has_run_out: {unit: flag, start: false, next: has_run_out or runs_out}
    rules:
      pay:
        unit: money
        description: Current members' payroll, which falls in a straight line
        formula: payroll * max(1 - years_ahead / working_years, 0)
      benefit:
        unit: money
        description: A share of the liability that grows steadily, from today's to all of it in the last year
        formula: liability * to_payment_date * first_payout^(1 - years_ahead / last_year)
      amortization: {unit: money, formula: "min(amortization_payment, debt * to_payment_date)"}
      contributions:
        unit: money
        formula: member_rate * pay + expected_share_paid * (normal_cost_paid * pay + amortization)
      available:
        unit: money
        description: What the fund holds when benefits fall due
        formula: assets * (1 + expected_return)^cash_timing + contributions
      runs_out: {unit: flag, formula: available < benefit * 99.9999%} # not by rounding alone
      unmet:
        unit: money
        description: Benefits that the assets cannot meet
        cases:
          - {when: has_run_out, then: benefit}
          - {when: runs_out, then: benefit - available}
          - else: 0
      time: {unit: years, description: Years until the payment, formula: years_ahead + cash_timing}

rules:
  passes:
    unit: flag
    description: The assets meet every benefit of current members
    cite: GASB Statement 67
    formula: count(run_off.time, where=run_off.runs_out) = 0
  years:
    unit: years
    description: Whole years until the assets run out
    formula: if(passes, never, min(run_off.years_ahead, where=run_off.runs_out))
  value_of_met_benefits:
    unit: money
    description: Benefits that the assets meet, at the discount rate
    formula: sum((run_off.benefit - run_off.unmet) / (1 + discount_rate)^run_off.time)
  value_of_unmet_benefits:
    unit: money
    description: The other benefits, at the bond rate
    formula: sum(run_off.unmet / (1 + bond_rate)^run_off.time)
  value_of_benefits:
    unit: money
    description: The value of all current members' benefits
    formula: value_of_met_benefits + value_of_unmet_benefits
  blended_rate:
    unit: rate
    description: The one rate that gives all the benefits the same value
    cite: GASB Statement 67
    solve: sum(run_off.benefit / (1 + blended_rate)^run_off.time) = value_of_benefits
    between: ["min(discount_rate, bond_rate) - 1%", "max(discount_rate, bond_rate) + 1%"]
  single_rate:
    unit: rate
    description: The discount rate for the financial statements
    cite: GASB Statement 67
    formula: if(passes, discount_rate, blended_rate)

working:
  last_year: 69 # the run-off lasts 70 years
  to_payment_date: (1 + discount_rate)^cash_timing
  to_year_end: (1 + discount_rate)^(1 - cash_timing)
  first_payout: clamp(benefits / (accrued_liability * to_payment_date), 0.1%, 100%)
  normal_cost_paid: min(pension_rate, normal_cost_rate - member_rate)
  amortization_payment: (pension_rate - normal_cost_paid) * payroll

examples:
  - name: A fully funded plan passes, and one with no assets or contributions takes the bond rate
    start: 2024
    given:
      accrued_liability: 1000
      benefits: 60
      payroll: 200
      normal_cost_rate: 12%
      member_rate: 0%
      discount_rate: 7%
      bond_rate: 3%
    each:
      - given: {market_assets: 1000, unfunded_liability: 0, pension_rate: 12%}
        expect: {passes: true, years: never, single_rate: 7.0000%, blended_rate: 7.0000%}
      - given: {market_assets: 0, unfunded_liability: 1000, pension_rate: 0%}
        expect: {passes: false, years: 0, single_rate: 3.0000%}

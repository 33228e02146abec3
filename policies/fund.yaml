format: 1
title: A pension fund
description: >
  Rolls assets and liabilities forward from one valuation to the next. A policy that extends this
  defines pension_rate, and actuarial_assets if that is not market value. Balances stand at the
  valuation date, and flows belong to the twelve months after it.

show: [fiscal_year, paid_rate, employer_contribution, employer_rate, funded_ratio, unfunded_liability]

opening:
  market_assets: {unit: money, at_least: 0, description: Market value of assets}
  actuarial_assets: {unit: money, default: market_assets, description: Actuarial value of assets}
  accrued_liability: {unit: money, at_least: 0, description: Actuarial accrued liability}
  payroll: {unit: money, at_least: 0, description: Payroll in the twelve months after the valuation}
  benefits: {unit: money, at_least: 0, description: Benefits in the twelve months after the valuation}
  prior_pension_rate: {unit: rate, description: The pension rate that the last valuation set}
  discount_rate:
    unit: rate
    default: ifblank(plan.discount_rate, discount_rate)
    description: The rate at which the opening liability was measured

inputs:
  pension_rate: {unit: rate, description: The employer's pension rate that this valuation sets}
  discount_rate: {unit: rate, at_least: -50%, at_most: 50%, description: The assumed return}
  payroll_growth: {unit: rate, at_least: -50%, at_most: 50%, description: Assumed growth of payroll}
  normal_cost_rate: {unit: rate, description: "Normal cost as a share of payroll, members' part included"}
  member_rate: {unit: rate, description: Members' contributions as a share of payroll}
  other_rate:
    unit: rate
    default: 0%
    description: Health and defined contribution rates, which do not enter the fund
  offset_rate:
    unit: rate
    default: 0%
    description: The part of the pension rate that others pay, such as side accounts
  cash_timing:
    unit: number
    default: 0.5
    at_least: 0
    at_most: 1
    description: When contributions and benefits are paid, from 0 (start of the year) to 1 (its end)
  fiscal_year_offset:
    unit: years
    default: if(opening.valuation_month = 1 and opening.valuation_day = 1, 0, 1)
    description: Fiscal year of the twelve months, less the valuation year
  liability_duration:
    unit: number
    optional: true
    description: The liability's duration in years; if not given, an illustrative 12

  # What happens in the twelve months. The next valuation is the first to see it.
  investment_return:
    unit: rate
    default: discount_rate
    actual: true
    at_least: -100%
    at_most: 500%
    description: The return on market assets
  actual_payroll_growth:
    unit: rate
    default: payroll_growth
    actual: true
    at_least: -100%
    description: Growth of payroll into the next year
  share_paid:
    unit: rate
    default: 100%
    actual: true
    at_least: 0%
    description: The share of its pension rate that the sponsor pays
  extra_contribution:
    unit: money
    default: 0
    description: What the employer pays into the fund beyond its rate
  liability_loss_rate:
    unit: rate
    default: 0%
    actual: true
    description: Losses on the liability as a share of payroll; gains are negative
  liability_loss:
    unit: money
    default: liability_loss_rate * payroll
    actual: true
    description: Losses on the liability; gains are negative
  benefit_change:
    unit: money
    default: 0
    actual: true
    description: Liability added by legislation

parameters:
  lag_months:
    value: 12
    choices: [0, 6, 12, 18, 24]
    description: Months from a valuation until its rate takes effect

use:
  pension_lag: {module: timing/in_force, rate: pension_rate, earlier_rate: opening.prior_pension_rate}
  other_lag: {module: timing/in_force, rate: other_rate, earlier_rate: first_other_rate}
  offset_lag: {module: timing/in_force, rate: offset_rate, earlier_rate: first_offset_rate}

rules:
  # The valuation
  market_assets:
    unit: money
    description: Market value of assets
    formula: max(prev(assets_at_year_end, default=opening.market_assets), 0)
  actuarial_assets:
    unit: money
    description: The value of assets that sets the rate
    formula: market_assets
  accrued_liability:
    unit: money
    description: Actuarial accrued liability
    formula: liability_at_prior_rate + assumption_change
  assumption_change:
    unit: money
    description: Liability added at this valuation by a change of discount rate
    cases:
      - {when: discount_rate = prior_discount_rate, then: 0}
      - else: liability_at_prior_rate * (((1 + prior_discount_rate) / (1 + discount_rate))^duration - 1)
  legislated_change:
    unit: money
    description: Liability added by legislation since the last valuation
    formula: prev(benefit_change, default=0)
  unfunded_liability:
    unit: money
    description: Unfunded liability, on actuarial assets
    formula: accrued_liability - actuarial_assets
  funded_ratio:
    unit: rate
    description: Funded ratio, on actuarial assets
    formula: actuarial_assets / accrued_liability
  market_funded_ratio:
    unit: rate
    description: Funded ratio, on market assets
    formula: market_assets / accrued_liability

  # The rate that it sets
  employer_normal_cost_rate:
    unit: rate
    description: The employer's share of normal cost
    formula: normal_cost_rate - member_rate
  employer_rate:
    unit: rate
    description: The employer rate that this valuation sets
    formula: pension_rate + other_rate - offset_rate
  rate_fiscal_year:
    unit: years
    description: The first fiscal year of the rate just set
    cases:
      - when: opening.valuation_month = 12 # six months on, July 1 starts a sponsor's fiscal year
        then: fiscal_year + roundup(lag_months / 12, 0)
      - else: fiscal_year + rounddown(lag_months / 12, 0)

  # The twelve months
  fiscal_year:
    unit: years
    description: The fiscal year of the twelve months, by its end
    formula: year + fiscal_year_offset
  payroll:
    unit: money
    description: Payroll
    formula: prev(next_payroll, default=opening.payroll)
  benefits:
    unit: money
    description: Benefits, a constant share of the liability unless the plan gives them
    formula: prev(next_benefits, default=opening.benefits)
  paid_rate:
    unit: rate
    description: The employer rate in force
    formula: pension_lag.value + other_lag.value - offset_lag.value
  unpaid_contribution:
    unit: money
    description: What the sponsor owes and does not pay
    cases:
      - {when: share_paid = 100%, then: 0}
      - else: (100% - share_paid) * max(pension_lag.value - offset_lag.value, 0) * payroll
  employer_contribution:
    unit: money
    description: The employer's contribution
    formula: paid_rate * payroll - unpaid_contribution + extra_contribution
  pension_contribution:
    unit: money
    description: What the pension rate in force brings into the fund
    formula: pension_lag.value * payroll - unpaid_contribution + extra_contribution
  member_contribution:
    unit: money
    description: Members' contributions
    formula: member_rate * payroll
  pay_as_you_go:
    unit: money
    description: Benefits that the sponsor pays directly because the fund is empty
    formula: max(-assets_at_year_end, 0) / max(return_on_cash, 1%) # a return of -100% must not divide by zero
  net_cash_flow:
    unit: money
    description: All that is paid into the fund, less benefits
    formula: scheduled_cash_flow + pay_as_you_go
  runs_dry:
    unit: flag
    description: The fund cannot pay the year's benefits
    formula: assets_at_year_end < 0

working:
  # Rolling the assets forward
  scheduled_cash_flow:
    description: Contributions less benefits
    formula: pension_contribution + member_contribution - benefits
  return_on_cash: (1 + investment_return)^(1 - cash_timing)
  assets_at_year_end:
    description: Assets and the year's cash flow, with the year's return
    formula: market_assets * (1 + investment_return) + scheduled_cash_flow * return_on_cash

  # Rolling the liability forward
  accrual:
    description: Normal cost less benefits, with interest to the year's end
    formula: (normal_cost_rate * payroll - benefits) * (1 + discount_rate)^(1 - cash_timing)
  liability_at_year_end:
    description: The liability with interest, the year's accrual, losses and legislation
    formula: accrued_liability * (1 + discount_rate) + accrual + liability_loss + benefit_change
  liability_at_prior_rate: prev(liability_at_year_end, default=opening.accrued_liability)
  prior_discount_rate: if(year = start_year, opening.discount_rate, prev(discount_rate))
  duration: ifblank(liability_duration, 12)

  next_payroll: payroll * (1 + actual_payroll_growth)
  next_benefits: benefits * liability_at_year_end / accrued_liability

  # The first valuation's rates stand for any earlier ones that the plan does not give.
  first_other_rate: prev(first_other_rate, default=other_rate)
  first_offset_rate: prev(first_offset_rate, default=offset_rate)

  # These are zero unless a name that only reports has been replaced.
  rate_not_paid: employer_rate - pension_rate - other_rate + offset_rate
  money_not_received: >-
    employer_contribution - pension_contribution - (other_lag.value - offset_lag.value) * payroll
  cash_not_received: net_cash_flow - scheduled_cash_flow - pay_as_you_go

warnings:
  fund_runs_dry:
    when: runs_dry
    say: the fund runs dry, and the sponsor pays benefits as they fall due (see pay_as_you_go)
  duration_is_assumed:
    when: isblank(liability_duration) and discount_rate <> prior_discount_rate
    say: >-
      the discount rate changes, and the liability moves by an illustrative duration of 12 (see
      liability_duration)
  liability_is_negative:
    when: accrued_liability < 0
    say: the liability is negative, so the benefits or the normal cost are probably wrong
  report_differs_from_fund:
    when: >-
      abs(rate_not_paid) > 1e-9 or abs(money_not_received) + abs(cash_not_received) > accrued_liability / 1e9
    say: >-
      the employer's rate, contribution or cash flow differs from what the fund receives;
      to move money, set pension_rate or extra_contribution

properties:
  assets_are_never_negative: market_assets >= 0

examples:
  - name: A year at 10%, with cash at its end
    start: 2024
    plan:
      opening:
        market_assets: 800
        accrued_liability: 1000
        payroll: 200
        benefits: 60
        prior_pension_rate: 15%
      inputs: {discount_rate: 7%, payroll_growth: 3%, normal_cost_rate: 14%, member_rate: 8%, cash_timing: 1}
    given: {pension_rate: 20%, investment_return: 10%}
    expect:
      paid_rate: [15.00%, 20.00%]
      market_assets: [800.00, 866.00] # 880 + 30 + 16 - 60
      accrued_liability: [1000.00, 1038.00] # 1,070 + 28 - 60
      benefits: [60.00, 62.28]

  - name: An empty fund pays as it goes
    start: 2024
    plan:
      opening:
        market_assets: 10
        accrued_liability: 1000
        payroll: 200
        benefits: 60
        prior_pension_rate: 5%
      inputs: {discount_rate: 7%, payroll_growth: 3%, normal_cost_rate: 14%, member_rate: 8%, cash_timing: 0}
    given: {pension_rate: 5%}
    expect:
      pay_as_you_go: 24.00 # 60 - 10 - 16 - 10
      runs_dry: true
      market_assets: [10.00, 0.00]

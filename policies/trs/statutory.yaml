format: 1
title: Texas TRS at the statutory rate
description: >
  The Teacher Retirement System of Texas: the employer pays a rate fixed by law. Each valuation reports
  how long that rate takes to pay the debt, and two actuarially determined rates to hold it against.
extends: fund
default_plan: trs-2023

show: [fiscal_year, paid_rate, employer_contribution, funded_ratio, unfunded_liability, funding_period,
       statutory_adec, reasonable_adc]

inputs:
  statutory_rate:
    unit: rate
    default: opening.prior_pension_rate
    at_least: 0%
    description: The rate that the law sets for the state and employers, in the twelve months
  rehire_rate:
    unit: rate
    default: 0%
    description: Contributions for rehired retirees, as a share of all payroll
  adc_margin:
    unit: money
    default: 0
    at_least: 0
    description: The fall in the debt that the reasonable ADC must bring in its first year

parameters:
  lag_months:
    value: 0
    choices: [0]
    description: The law sets the rate in advance, so it does not wait for a valuation
  longest_period:
    unit: years
    value: 30
    at_least: 1
    description: The longest funding period that the law accepts
    cite: Texas Government Code § 821.006
  lowest_rate: {unit: rate, value: 0%, description: A rate to pay whenever the statutory rate is lower}

use:
  smoothing:
    module: smoothing/offsetting
    cite: Milliman, audit of the 2023 valuation, section 3
    years: 5
  on_schedule:
    module: amortization/funding_period
    scheduled_rate: statutory_rate
    extra_rate: rehire_rate
    lowest_rate: lowest_rate
    rate_change: rate_change
    longest_years: longest_period
  on_market:
    module: amortization/funding_period
    unfunded_liability: market_unfunded_liability
    scheduled_rate: statutory_rate
    extra_rate: rehire_rate
    lowest_rate: lowest_rate
    rate_change: rate_change
  at_adc:
    module: amortization/funding_period
    scheduled_rate: statutory_rate
    extra_rate: rehire_rate
    lowest_rate: lowest_rate
    rate_change: rate_change
    raised_rate: reasonable_adc
    years_to_raise: years_to_change
    longest_years: longest_period

lookaheads:
  outlook:
    description: The next five years at the scheduled rates, if assets earn the assumed return
    until: years_ahead = 5
    limit: 5
    columns:
      pay:
        unit: money
        start: payroll
        next: ahead(payroll, years_ahead + 1, default=pay * (1 + ahead(payroll_growth)))
      debt:
        unit: money
        start: unfunded_liability
        next: debt * (1 + discount_rate) - amortization
      market_debt:
        unit: money
        start: market_unfunded_liability
        next: market_debt * (1 + discount_rate) - amortization
    rules:
      rate: {unit: rate, formula: "max(ahead(statutory_rate), lowest_rate) + rate_change"}
      cost_rate:
        unit: rate
        description: The normal cost that is left to the employer
        formula: ahead(normal_cost_rate) - ahead(member_rate) - ahead(rehire_rate)
      amortization:
        unit: money
        description: Contributions beyond normal cost, with interest to the year's end
        formula: (rate - cost_rate) * pay * interest_on_cash
      debt_falls: {unit: flag, formula: amortization > debt * discount_rate}

rules:
  actuarial_assets: {formula: smoothing.value, cite: "Milliman, audit of the 2023 valuation, section 3"}
  market_unfunded_liability:
    unit: money
    description: Unfunded liability, on market assets
    formula: accrued_liability - market_assets
  pension_rate:
    description: The employer's rate in the twelve months
    cite: Milliman, audit of the 2023 valuation, Statutory ADEC
    formula: max(statutory_rate, lowest_rate)
  member_contribution:
    description: Contributions of members, and for rehired retirees
    formula: (member_rate + rehire_rate) * payroll

  # The funding period, and what the law hangs on it
  funding_period:
    unit: years
    description: Whole years until the scheduled rates pay the debt
    cite: Milliman, audit of the 2023 valuation, Funding Period
    formula: on_schedule.years
  market_funding_period:
    unit: years
    description: The funding period at the scheduled rates, on market assets
    formula: on_market.years
  statutory_adec:
    unit: rate
    description: The level employer rate that pays the debt over the funding period, or 30 years if less
    cite: Milliman, audit of the 2023 valuation, Statutory ADEC
    formula: max(on_schedule.level_rate, 0%)
  over_30_years:
    unit: flag
    description: The law bars benefit increases and rate cuts
    cite: Texas Government Code § 821.006
    formula: funding_period > longest_period

  # The reasonable ADC
  years_to_change:
    unit: years
    description: Years until the September 1 after the legislature next meets, as it does in odd years
    formula: if(mod(year, 2) = 1, 2, 1)
  minimum_adc:
    unit: rate
    description: The rate that covers normal cost, interest on the debt and any margin, from that date
    cite: Milliman, audit of the 2023 valuation, Reasonable ADC
    cases:
      - when: debt_then > 0
        then: cost_rate_then + (debt_then * discount_rate + adc_margin) / pay_with_interest
      - else: cost_rate_then
  market_minimum_adc:
    unit: rate
    description: The same, on market assets
    cases:
      - when: market_debt_then > 0
        then: cost_rate_then + (market_debt_then * discount_rate + adc_margin) / pay_with_interest
      - else: cost_rate_then
  reasonable_adc:
    unit: rate
    description: The larger of that minimum and the rate being paid, with any rise already scheduled
    cite: ASOP 4; Milliman, audit of the 2023 valuation, Reasonable ADC
    formula: max(minimum_adc, pension_rate, rate_then)
  funding_period_at_adc:
    unit: years
    description: The funding period if the reasonable ADC is paid from that date
    formula: at_adc.years

  board_asks_for_more:
    unit: flag
    description: At the scheduled rates, the debt will not start to fall by the fifth year
    cite: TRS Pension Funding Policy (December 2019)
    formula: unfunded_liability > 0 and count(outlook.debt, where=outlook.debt_falls) = 0

working:
  # Zero unless pension_rate has been replaced. The look-aheads suppose that such a change lasts.
  rate_change: pension_rate - max(statutory_rate, lowest_rate)
  interest_on_cash: (1 + discount_rate)^(1 - cash_timing)
  # "Then" is the first year in which the legislature can have changed the rate.
  debt_then: outlook.debt[years_to_change]
  market_debt_then: outlook.market_debt[years_to_change]
  rate_then: outlook.rate[years_to_change]
  cost_rate_then: outlook.cost_rate[years_to_change]
  pay_with_interest: outlook.pay[years_to_change] * interest_on_cash

properties:
  pays_the_statutory_rate:
    cite: Milliman, audit of the 2023 valuation, Statutory ADEC
    formula: pension_rate >= statutory_rate
  adc_is_at_least_the_rate_paid:
    cite: Milliman, audit of the 2023 valuation, Reasonable ADC
    formula: reasonable_adc >= pension_rate
  adc_never_lengthens_the_period: funding_period_at_adc <= funding_period
  period_is_zero_only_without_debt: (funding_period = 0) = (unfunded_liability <= 0)
  bars_benefit_increases_past_30_years:
    cite: Texas Government Code § 821.006
    formula: over_30_years = (funding_period > 30)
  recognises_a_fifth_of_each_new_base:
    cite: Milliman, audit of the 2023 valuation, section 3
    when: smoothing.bases.is_new and year > start_year
    formula: smoothing.bases.deferred = 80% * (smoothing.new_base - smoothing.offset)
  never_defers_gains_beside_losses:
    cite: Milliman, audit of the 2023 valuation, section 3
    when: year - start_year > max(smoothing.listed.years_left)
    formula: min(smoothing.bases.deferred) >= 0 or max(smoothing.bases.deferred) <= 0
  has_no_corridor:
    cite: Milliman, audit of the 2023 valuation, section 3
    formula: actuarial_assets = max(market_assets - smoothing.deferred, 0)

examples:
  - name: The August 31, 2023 valuation
    cite: Milliman, audit of the 2023 valuation
    plan: trs-2023
    expect:
      actuarial_assets: 199,663.7
      funding_period: 29
      over_30_years: false
      statutory_adec: 9.40%
      board_asks_for_more: true
    within: {actuarial_assets: 0.2, statutory_adec: 0.01%}

  - name: The reasonable ADC from September 1, 2025, at its minimum and with a margin
    cite: Milliman, audit of the 2023 valuation, Reasonable ADC
    plan: trs-2023
    each:
      - expect: {reasonable_adc: 10.36%, market_minimum_adc: 11.94%}
      - given: {adc_margin: 20} # inferred: the actuary's margin is not stated
        expect: {reasonable_adc: 10.39%, funding_period_at_adc: 24}

  - name: The funding period on market assets
    description: The audit estimates about 40 years, with projections that it does not publish.
    plan: trs-2023
    expect: {market_funding_period: 43}

  - name: The actuarial value of assets at August 31, 2024
    cite: GRS, August 31, 2024 valuation
    plan: trs-2023
    given:
      net_cash_flow: {2023: -445.0}
      market_assets: {2024: 210543.3}
    expect:
      smoothing.expected_value: {2024: 213179.5}
      actuarial_assets: {2024: 212520.4}
    within: 0.2

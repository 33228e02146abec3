format: 1
title: The funding period of a fixed rate
description: >
  How long the scheduled contribution rates take to pay off the unfunded liability, if all assumptions are
  met. Bind each rate to a plain name, so that the look-ahead can follow that name's schedule.

inputs:
  unfunded_liability: {unit: money}
  scheduled_rate: {unit: rate, description: The employer's rate in the twelve months after each valuation}
  member_rate: {unit: rate}
  extra_rate: {unit: rate, default: 0%, description: Any other contribution to the fund}
  normal_cost_rate: {unit: rate}
  discount_rate: {unit: rate}
  payroll: {unit: money}
  payroll_growth: {unit: rate}
  cash_timing: {unit: number, default: 0.5}

parameters:
  lowest_rate: {unit: rate, value: 0%, description: The employer pays at least this in every year}
  rate_change: {unit: rate, value: 0%, description: Added to that or the scheduled rate in every year}
  raised_rate: {unit: rate, value: 0%, description: The employer pays at least this after years_to_raise}
  years_to_raise: {unit: years, value: 0, description: Years until raised_rate applies}
  longest_years: {unit: years, value: 30, at_least: 1, description: The longest period for level_rate}

lookaheads:
  payoff:
    description: The years until the debt is paid
    until: debt <= 0
    limit: 100
    columns:
      pay:
        unit: money
        start: payroll
        next: ahead(payroll, years_ahead + 1, default=pay * (1 + ahead(payroll_growth)))
      debt:
        unit: money
        start: unfunded_liability
        next: debt * (1 + discount_rate) - (rate - cost_rate) * pay * interest_on_cash
    rules:
      usual_rate: {unit: rate, formula: "max(ahead(scheduled_rate), lowest_rate) + rate_change"}
      rate:
        unit: rate
        description: The employer's rate
        formula: if(years_ahead < years_to_raise, usual_rate, max(usual_rate, raised_rate))
      cost_rate:
        unit: rate
        description: The normal cost that is left to the employer
        formula: ahead(normal_cost_rate) - ahead(member_rate) - ahead(extra_rate)
      present_pay:
        unit: money
        description: The year's payroll, discounted to this valuation
        formula: pay / (1 + discount_rate)^(years_ahead + cash_timing)

rules:
  years:
    unit: years
    description: Whole years until the debt is paid; never, if more than 100
    formula: payoff.years
  level_rate:
    unit: rate
    description: The level employer rate that pays the debt over that period, or over longest_years if less
    cases:
      - when: unfunded_liability <= 0
        then: normal_cost_rate - member_rate - extra_rate
      - else: (unfunded_liability + value_of_normal_cost) / value_of_pay

working:
  interest_on_cash: (1 + discount_rate)^(1 - cash_timing)
  value_of_pay: sum(payoff.present_pay, where=payoff.years_ahead < longest_years)
  value_of_normal_cost: sum(payoff.present_pay * payoff.cost_rate, where=payoff.years_ahead < longest_years)

examples:
  - name: A debt of 1,000 at 7%, paid at year ends from a level payroll of 1,000
    start: 2024
    given:
      unfunded_liability: 1000
      payroll: 1000
      payroll_growth: 0%
      discount_rate: 7%
      cash_timing: 1
      normal_cost_rate: 10%
      member_rate: 6%
    each: # ten-year and thirty-year mortgages cost 142.38 and 80.59 a year
      - {given: {scheduled_rate: 19%}, expect: {years: 10, level_rate: 18.238%}}
      - {given: {scheduled_rate: 10%}, expect: {years: never, level_rate: 12.059%}}
      - {given: {scheduled_rate: 10%, unfunded_liability: -50}, expect: {years: 0, level_rate: 4.000%}}

format: 1
title: The timing of amortization payments
description: >
  A valuation's rate is charged on later payroll, and its payments arrive later still. This values them
  at the valuation date, with the payments that earlier valuations set and that have yet to arrive.

inputs:
  rate: {unit: rate, description: The amortization rate that each valuation sets}
  earlier_rate: {unit: rate, description: The amortization rate set before the first valuation}
  lag_months: {description: Months from a valuation until its rate takes effect}
  cash_timing: {unit: number, description: "When cash arrives, from 0 (start of the year) to 1 (its end)"}
  discount_rate: {unit: rate}
  payroll: {unit: money}
  payroll_growth: {unit: rate}

rules:
  rate_payroll:
    unit: money
    description: The payroll of the year in which this valuation's rate is paid
    cases:
      - {when: lag_months = 0, then: payroll}
      - {when: lag_months = 6, then: (payroll + payroll_1) / 2}
      - {when: lag_months = 12, then: payroll_1}
      - {when: lag_months = 18, then: (payroll_1 + payroll_2) / 2}
      - else: payroll_2
  payment_value:
    unit: number
    description: The value at the valuation date of each dollar paid under this valuation's rate
    cases:
      - {when: lag_months = 0, then: discount_0}
      - {when: lag_months = 6, then: (value_0 + value_1) / 2 / rate_payroll}
      - {when: lag_months = 12, then: discount_1}
      - {when: lag_months = 18, then: (value_1 + value_2) / 2 / rate_payroll}
      - else: discount_2
  already_set:
    unit: money
    description: The value of payments that earlier valuations set and that have yet to arrive
    cases:
      - {when: lag_months = 0, then: 0}
      - {when: lag_months = 6, then: last_rate * value_0 / 2}
      - {when: lag_months = 12, then: last_rate * value_0}
      - {when: lag_months = 18, then: (rate_before_last * value_0 + last_rate * (value_0 + value_1)) / 2}
      - else: rate_before_last * value_0 + last_rate * value_1

working:
  # 0 is the twelve months after the valuation, 1 the year after, and 2 the year after that.
  payroll_1: ahead(payroll, 1, default=payroll * (1 + payroll_growth))
  payroll_2: ahead(payroll, 2, default=payroll_1 * (1 + payroll_growth))
  discount_0: 1 / (1 + discount_rate)^cash_timing
  discount_1: discount_0 / (1 + discount_rate)
  discount_2: discount_1 / (1 + discount_rate)
  value_0: payroll * discount_0
  value_1: payroll_1 * discount_1
  value_2: payroll_2 * discount_2
  last_rate: prev(rate, default=earlier_rate)
  rate_before_last: prev(rate, 2, default=earlier_rate)

examples:
  - name: A 12-month lag, with cash at year ends
    start: 2024
    given:
      rate: 12%
      earlier_rate: 10%
      lag_months: 12
      cash_timing: 1
      discount_rate: 10%
      payroll: 220
      payroll_growth: 5%
    expect: {rate_payroll: 231.00, payment_value: 0.8264, already_set: 20.00}

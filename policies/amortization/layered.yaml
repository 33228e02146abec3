format: 1
title: Layered amortization
description: >
  Each valuation's unexpected change in the unfunded liability becomes a layer, paid off over its own
  closed period. Whatever a collar or a sponsor holds back returns as a loss.

inputs:
  unfunded_liability: {unit: money}
  assumption_change: {unit: money, default: 0}
  legislated_change: {unit: money, default: 0}
  discount_rate: {unit: rate}
  payroll: {unit: money}
  payroll_growth: {unit: rate}
  cash_timing: {unit: number, default: 0.5}
  lag_months: {default: 12}
  employer_normal_cost_rate: {unit: rate, default: 0%}
  for_pool: {unit: text, optional: true, description: Take only the plan's layers of this pool}

parameters:
  years: {unit: years, value: 20, at_least: 1, description: The period for gains and losses}
  assumption_years:
    unit: years
    value: years
    at_least: 1
    description: The period for changes of assumption
  legislation_years: {unit: years, value: years, at_least: 1, description: The period for benefit changes}
  growth:
    unit: rate
    value: 0%
    description: "Growth of payments: 0% is level dollar, payroll_growth a level share of pay"
  ramp_years:
    unit: years
    value: 1
    at_least: 1
    description: Years over which a new layer's payments rise to full
  fresh_start: {unit: flag, value: false, description: "When this holds, one layer replaces all others"}
  fresh_start_years: {unit: years, value: years, at_least: 1, description: The period for that layer}
  in_surplus:
    value: amortize
    choices: [amortize, fresh_start, no_credit]
    description: >-
      Keep the layers; or replace them each year with one credit over surplus_years; or cancel them
      and take no credit
  surplus_years: {unit: years, value: years, at_least: 1}
  reamortize:
    unit: flag
    value: true
    choices: [true, false]
    description: >-
      When the discount rate changes, keep each balance and reset its payments; if false, keep the payments
  adds_layers:
    unit: flag
    value: true
    description: This valuation adds layers; otherwise changes wait for the next
  takes_listed: {unit: flag, value: true, description: Open with the layers that the plan lists}
  earlier_rate:
    unit: rate
    value: opening.prior_pension_rate - employer_normal_cost_rate
    description: The amortization rate set before the first valuation

use: # each module also takes, by name, this file's growth, ramp_years, clears and the like
  timing: {module: timing/payments}
  experience:
    module: amortization/schedule
    takes: experience
    new_amount: new_layer
    years: new_layer_years
    adds: takes_changes
  assumptions:
    module: amortization/schedule
    takes: assumptions
    new_amount: assumption_layer
    years: assumption_years
    adds: assumption_layer <> 0
  legislation:
    module: amortization/schedule
    takes: legislation
    new_amount: legislation_layer
    years: legislation_years
    adds: legislation_layer <> 0

rules:
  expected_unfunded_liability:
    unit: money
    description: What the layers in place are expected to pay off
    cases:
      - when: >-
          year = start_year and experience.listed_count + assumptions.listed_count + legislation.listed_count
          > 0
        then: experience.listed_balance + assumptions.listed_balance + legislation.listed_balance
      - else: >-
          experience.brought_forward + assumptions.brought_forward + legislation.brought_forward
          + timing.already_set
  new_layer:
    unit: money
    description: The new layer for gains and losses, or for a fresh start
    cases:
      - {when: not takes_changes, then: 0}
      - {when: has_surplus and in_surplus = "no_credit", then: 0}
      - else: unfunded_liability - expected_unfunded_liability - assumption_layer - legislation_layer
  payment:
    unit: money
    description: The payment on all layers, in the year of the rate being set
    formula: experience.payment + assumptions.payment + legislation.payment
  rate:
    unit: rate
    description: The amortization rate
    formula: payment / rate_payroll
  new_legislation_rate:
    unit: rate
    description: The part of the rate that pays for legislation since the last valuation
    formula: if(legislation_layer = 0, 0%, legislation.new_payment / rate_payroll)
  rate_payroll:
    unit: money
    description: The payroll of the year in which the rate is paid
    formula: timing.rate_payroll

working:
  has_surplus: in_surplus <> "amortize" and unfunded_liability < 0
  clears: fresh_start or (in_surplus <> "amortize" and (has_surplus or prev(has_surplus, default=false)))
  payment_value: timing.payment_value
  assumption_layer: if(adds_layers and not clears, assumptions_due, 0)
  legislation_layer: if(adds_layers and not clears, legislation_due, 0)
  # A change in a year that adds no layer waits, with interest, for the next that does.
  assumptions_due: assumption_change + prev(assumptions_waiting, default=0)
  legislation_due: legislated_change + prev(legislation_waiting, default=0)
  assumptions_waiting: if(takes_changes, 0, assumptions_due * (1 + discount_rate))
  legislation_waiting: if(takes_changes, 0, legislation_due * (1 + discount_rate))
  takes_changes: adds_layers or clears or year = start_year
  new_layer_years:
    cases:
      - {when: in_surplus <> "amortize" and has_surplus, then: surplus_years}
      - {when: fresh_start, then: fresh_start_years}
      - else: years

properties:
  layers_add_up_to_the_debt:
    description: Nothing is lost or paid twice.
    when: year > start_year and adds_layers and not (has_surplus and in_surplus = "no_credit")
    formula: >-
      experience.balance + assumptions.balance + legislation.balance + timing.already_set = unfunded_liability

warnings:
  listed_layers_miss_the_debt:
    when: year = start_year and abs(new_layer) > 2 * abs(unfunded_liability) + payroll
    say: the plan's layers are far from its unfunded liability; are they in the same units?

examples:
  - name: A debt of 1,000 over ten years at 7% is a mortgage of 142.38 a year
    start: 2024
    given:
      
        unfunded_liability: 1000
        years: 10
        discount_rate: 7%
        payroll: 500
        payroll_growth: 0%
        lag_months: 0
        cash_timing: 1
    expect: {payment: 142.38, rate: 28.48%}

  - name: A ramp over four years starts at a quarter of the full payment
    start: 2024
    given:
      unfunded_liability: [850, 825, 775, 700, 600]
      years: 10
      ramp_years: 4
      discount_rate: 0%
      payroll: 500
      payroll_growth: 0%
      lag_months: 0
    expect:
      payment: [25.00, 50.00, 75.00, 100.00, 100.00]

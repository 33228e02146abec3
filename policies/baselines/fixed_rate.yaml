format: 1
title: A fixed rate
description: The employer pays the same share of payroll whatever happens.
extends: fund
default_plan: psers-2022

parameters:
  fixed_rate:
    unit: rate
    value: opening.prior_pension_rate
    description: "The rate; unless set, the plan's last one"

rules:
  pension_rate: fixed_rate

properties:
  never_changes: pension_rate = prev(pension_rate, default=pension_rate)

examples:
  - name: A crash does not move the rate
    plan: psers-2022
    given: {investment_return: [-30%]}
    expect:
      pension_rate: [34.31%, 34.31%, 34.31%]

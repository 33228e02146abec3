format: 1
title: The benchmark's policy
description: Ten-year smoothing inside a corridor, 24-year layers, a collar and a floor, from the library.
extends: fund
default_plan: plan.yaml

use:
  smoothing: {module: smoothing/straight_line, years: 10, corridor: 30%}
  layers: {module: amortization/layered, years: 24, growth: payroll_growth}
  collar:
    module: collars/collar
    uncollared_rate: employer_normal_cost_rate + layers.rate
    largest_rise: 3%
    lowest_rate: employer_normal_cost_rate

rules:
  actuarial_assets: smoothing.value
  pension_rate: collar.rate

format: 1
title: A bill on top of another policy
extends: collar.yaml
default_plan: town.yaml
remove: [pays_normal_cost]

parameters:
  lag_months: 18
  collar_width: {from: {earlier: parent.collar_width, 2029: 3%}}

use:
  layers: {years: 15, legislation_years: 5, ramp_years: 3, in_surplus: fresh_start}

rules:
  pension_rate: parent.pension_rate + if(funded_ratio < 65%, 50bp, 0%)
  extra_contribution: {unit: money, from: {earlier: 0, 2026: 5, 2028: 0}}

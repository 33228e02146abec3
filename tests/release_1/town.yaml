format: 1
title: A town with every kind of fact
description: Invented.
valuation_date: December 31, 2024
amounts_in: thousands
years: 12

opening:
  market_assets: $700,000
  accrued_liability: 1,000,000
  payroll: 220,000
  benefits: 55,000
  prior_pension_rate: 16%

inputs:
  discount_rate: {2024: 7%, 2028: 6.75%}
  payroll_growth: 3%
  normal_cost_rate: 15%
  member_rate: 8%
  other_rate: 0.5%
  cash_timing: 1
  liability_duration: 11

known:
  payroll: {2025: 228000}
  pension_rate: {2022: 15.5%}
  benefit_change: {2026: 9000}

tables:
  layers: town_layers.csv
  deferred_gains:
    - {fiscal_year: 2023, gain: "(25,000)", years_left: 3, period: 5}
    - {fiscal_year: 2024, deferred: 8000, years_left: 4}

notes:
  opening: Invented.

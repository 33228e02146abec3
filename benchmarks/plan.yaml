format: 1
title: An illustrative plan for the benchmark
valuation_date: 2024-06-30
amounts_in: millions

opening:
  market_assets: 70,000
  accrued_liability: 115,000
  payroll: 14,500
  benefits: 7,400
  prior_pension_rate: 25%

inputs:
  discount_rate: 7%
  payroll_growth: 3.25%
  normal_cost_rate: 13.3%
  member_rate: 7.5%

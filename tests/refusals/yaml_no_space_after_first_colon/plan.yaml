valuation_date: 2024-06-30
opening:
  market_assets: 800
inputs:
  discount_rate:7%
  payroll: 250

valuation_date: June 31, 2024
opening:
  market_assets: 800
inputs:
  discount_rate: 7%
  payroll: 250

title: The policy that the cases share
opening:
  market_assets: {unit: money}
inputs:
  discount_rate: {unit: rate}
  payroll: {unit: money}
  payroll_growth: {unit: rate, default: 0%}
  investment_return: {unit: rate, default: discount_rate, actual: true}
parameters:
  collar_width: {unit: rate, value: 1%}
tables:
  layers:
    columns:
      source: {unit: text}
      balance: {unit: money}
      growth: {unit: rate, default: 0%}
    rows: [{source: none, balance: 0}]
rules:
  assets: prev(assets * (1 + investment_return), default=opening.market_assets)
  cost: (payroll * (1 + payroll_growth) + sum(layers.balance * (1 + layers.growth))) * collar_width

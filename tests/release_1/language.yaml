format: 1
title: Every part of the language
default_plan: town.yaml

opening:
  payroll: {unit: money}
inputs:
  discount_rate: {unit: rate}
  luck: {unit: rate, default: 0%, actual: true}
parameters:
  debt: $1,000
  payment: {unit: money, from: {2024: 100, 2027: 160}}

tables:
  classes:
    columns:
      class: {unit: text}
      pay: {unit: money}
      kind: {default: general, choices: [general, safety]}
      rate: {unit: rate, default: 10%}
    rows:
      - {class: Police, pay: 100, kind: safety, rate: 18%}
      - {class: Clerks, pay: 300}
      - {class: Closed, pay: 0}
    where: pay > 0
    sort_by: pay
    rules:
      grown: pay * 1.03^(year - start_year)
      above: sum_before(pay)

use:
  levy: {module: share.yaml, each: classes, amount: grown, share: rate, basis: smoothed}
  fee: {module: share.yaml, amount: opening.payroll, cap: 5000}

ledgers:
  losses:
    add_when: mod(year, 2) = 0
    drop_when: age >= 3
    columns:
      amount: sum(levy.value)
      left: {new: amount, later: prev(left) - amount / 3}

lookaheads:
  payoff:
    limit: 40
    until: balance <= 0
    columns:
      balance: {start: debt, next: balance * (1 + ahead(discount_rate)) - ahead(payment)}

rules:
  period: payoff.years
  break_even: {solve: "payment * annuity(break_even, 15) = debt", between: [0%, 50%], else: 0%}
  outstanding: sum(losses.left) + fee.value
  mean_rate: weighted_mean(classes.rate, classes.pay) + classes.rate["Police"] + max(classes.rate, where=classes.kind = "general")
  placed: interpolate(year, 2024, 0, 2030, 1) + interpolate(200, classes.pay, classes.above) / sum(classes.pay)
  steps: round(year / 7, 2) + roundup(year / 7, 1) + rounddown(year / 7, 0) + mround(year, 5) + ceiling(year, 4) + floor(year, 3)
  interest: pv(7%, 10, -1) + fv(7%, 10, -1) + pmt(7%, 10, -1) + annuity_due(7%, 10, 3%) + decreasing_annuity_due(7%, 4)
  plain: clamp(abs(-3), 0, 2) + sign(-2) + sqrt(4) + power(2, 3) + exp(ln(2)) + int(2.5) + average(1, 2) + count(classes.pay)
  running: prev(running, 2, default=1) * (1 + luck) + 1
  staged:
    from:
      earlier: 0
      2026:
        cases:
          - {when: not (period > 8) or false, then: 1}
          - else: 2

warnings:
  slow: {when: period = never, say: the debt is never paid}
properties:
  ends: eventually(period < never)
  soon: by(2030, period < 20, when=luck >= 0%)
  positive: {formula: running > 0, when: luck > -100%}
vary:
  luck: [-10%, 10%]
examples:
  - name: A fee within its cap
    plan: town.yaml
    expect: {fee.value: "5,000"}
  - name: Two debts
    start: 2027
    plan: {inputs: {discount_rate: 0%}}
    within: 0.5
    each:
      - {given: {debt: 320}, expect: {period: 2}}
      - {given: {debt: 100000}, expect: {period: never}}

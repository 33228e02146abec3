format: 1
title: =1+1
show: [period, hopeless_period, average_rate, classes.cost, "classes.rate[Police]", loss_payment]
inputs:
  fee: {unit: money, default: 1}
  charge: {unit: money, default: 2}
parameters: {debt: 1000, payment: 150, interest: 7%, distance: 1}
tables:
  groups:
    rows:
      - {group: Safety, load: 10%, fund: North}
      - {group: Civil, load: 0%, fund: South}
  classes:
    where: class <> "Closed"
    columns:
      class: {unit: text}
      group: {unit: text}
      pay: {unit: money}
      bonus: {unit: money, optional: true}
      rate: {unit: rate, default: 10%}
    rules:
      cost: pay * rate * (1 + groups.load[group]) + fee
      fund: {unit: text, formula: "groups.fund[group]"}
      above: sum_before(cost)
      bonus_share: bonus / pay
      change: cost - prev(cost, default=0)
  nothing:
    columns: {name: {unit: text}, size: {unit: money}}
ledgers:
  losses:
    add_when: fee > 2
    drop_when: age >= 2
    columns:
      amount: fee * 10
    rules:
      earlier: sum_before(amount)
lookaheads:
  payoff:
    until: balance <= 0
    limit: 60
    columns:
      balance: {start: debt, next: balance * (1 + interest) - payment}
    rules:
      planned_fee: ahead(fee)
  hopeless:
    until: balance <= 0
    limit: 5
    columns:
      balance: {start: debt, next: balance * (1 + interest)}
rules:
  period: payoff.years
  hopeless_period: hopeless.years
  average_rate:
    description: =2+2
    cite: "{=3+3}"
    formula: weighted_mean(classes.rate, classes.pay)
  fire_cost: classes.cost["=Fire*"]
  north: count(classes.pay, where=classes.fund = "north")
  bonuses: sum(classes.bonus, where=not isblank(classes.bonus))
  best_share: max(classes.bonus_share, where=classes.pay > 0 and not isblank(classes.bonus))
  lowest: min(classes.pay) + min(classes.pay, where=classes.pay > 1000) + max(nothing.size)
  crossed: sum(classes.pay * groups.load) + max(classes.pay * groups.load) + sum(classes.above + classes.change)
  on_the_curve: interpolate(fee * 40, classes.pay, classes.rate)
  loss_payment: sum(losses.amount) / 2 + max(losses.earlier)
  fees_ahead: sum(payoff.planned_fee)
  balance_then: payoff.balance[distance]
  next_fee: ahead(fee, distance) + ahead(charge, distance, default=0) + ahead(charge, 2)
  last_fee: prev(fee, 2, default=0)

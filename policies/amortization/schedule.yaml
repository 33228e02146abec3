format: 1
title: The layers from one source
description: >
  A part of amortization/layered, which is the module to use. It pays off each year's new amount over a
  closed period. A layer's balance is the value, at the valuation date, of the payments that this
  valuation and later ones will set. Its balance and payment are kept as shares of its first amount,
  because those shares are the same in every scenario, which makes a simulation quick.

inputs:
  takes:
    unit: text
    description: "The source of the plan's layers to take: experience, assumptions or legislation"
  new_amount: {unit: money, description: This valuation's new layer}
  adds: {unit: flag, description: This valuation adds a layer}
  years: {unit: years, at_least: 1, description: The new layer's period}
  growth: {unit: rate, description: The yearly growth of payments}
  ramp_years: {unit: years}
  reamortize: {unit: flag}
  clears: {unit: flag, description: All earlier layers are cancelled}
  takes_listed: {unit: flag}
  for_pool: {unit: text, optional: true}
  discount_rate: {unit: rate}
  payment_value: {unit: number}
  lag_months: {}

tables:
  listed:
    from: layers
    description: The layers that the plan lists at its first valuation
    where: takes_listed and not clears and kind = takes and (isblank(for_pool) or pool = for_pool)
    columns:
      established: {unit: text, optional: true, description: A year or name to know the layer by}
      years_left:
        unit: years
        at_least: 0
        at_most: 100
        description: Payments left when the new rate starts
      balance: {unit: money, optional: true, description: The balance at the valuation date}
      payment: {unit: money, optional: true, description: The first of those payments}
      factor:
        unit: number
        optional: true
        description: "The balance when the rate starts, over that payment"
      lag_payment: {unit: money, optional: true, description: What the layer pays in each year of the lag}
      payment_growth:
        unit: rate
        optional: true
        description: "The growth of its payments, if not the policy's"
      source:
        default: experience
        choices: [experience, assumptions, legislation, plan change, method, fresh start]
      pool: {unit: text, default: all}
    rules:
      kind:
        cases:
          - {when: source = "legislation" or source = "plan change", then: '"legislation"'}
          - {when: source = "assumptions", then: '"assumptions"'}
          - else: '"experience"'
      own_growth: ifblank(payment_growth, growth)
      own_annuity:
        description: The value of its payments for each dollar of the first
        cases:
          - when: isblank(factor)
            then: annuity_due(discount_rate, max(years_left, 1), own_growth) * payment_value
          - else: factor / (1 + discount_rate)^lag_years
      lag_annuity:
        description: The value of the lag's payments for each dollar of the first payment after it
        formula: annuity_due(discount_rate, lag_years, own_growth) * value_in_lag / (1 + own_growth)^lag_years
      amount:
        unit: money
        description: The balance, less what the layer pays during the lag
        cases:
          - when: not isblank(payment)
            then: payment * own_annuity
          - when: not isblank(lag_payment)
            then: balance - lag_payment * annuity_due(discount_rate, lag_years) * value_in_lag
          - else: balance * own_annuity / (own_annuity + lag_annuity)
      implied_balance: amount * (1 + lag_annuity / own_annuity)
      opening_balance: ifblank(balance, implied_balance)

ledgers:
  bases:
    description: The amortization layers, each from the valuation that set it up until it is paid
    opens_with: listed
    add_when: adds
    drop_when: years_left <= 0 or clears
    columns:
      source: {unit: text, new: takes}
      is_new: {unit: flag, new: true, later: false, opening: false}
      amount: {unit: money, new: new_amount, description: The layer's first balance}
      years_left: {unit: years, new: years, later: prev(years_left) - 1, description: Payments left}
      payment_growth: {unit: rate, new: growth, opening: own_growth}
      ramp_left:
        unit: years
        description: Payments left before the first full one
        new: min(ramp_years - 1, years)
        later: max(prev(ramp_left) - 1, 0)
        opening: 0
      owed:
        unit: number
        description: The balance for each dollar of the amount
        new: 1
        later: prev(owed_next_year) * if(reamortize, 1, factor / factor_at_prior_rate)
        opening: 1
      paid:
        unit: number
        description: The payment for each dollar of the amount
        new: ramp_share / factor
        later: owed * ramp_share / factor
        opening: 1 / own_annuity
    rules:
      balance: {unit: money, formula: amount * owed}
      payment: {unit: money, formula: amount * paid}
      ramp_share: if(ramp_years > 1, 1 - ramp_left / ramp_years, 1)
      factor:
        description: The value of the payments left, for each dollar of this year's full payment
        formula: >-
          (annuity_due(discount_rate, max(years_left, 1), payment_growth) - ramp_allowance) * payment_value
      ramp_allowance: >-
        if(ramp_years > 1, decreasing_annuity_due(discount_rate, ramp_left, payment_growth) / ramp_years, 0)
      factor_at_prior_rate: >-
        (annuity_due(prev(discount_rate), max(years_left, 1), payment_growth)
        - decreasing_annuity_due(prev(discount_rate), ramp_left, payment_growth) / ramp_years) * prev(payment_value)
      owed_next_year: (owed - paid * payment_value) * (1 + discount_rate)

rules:
  payment: {unit: money, description: The layers' payments, formula: sum(bases.payment)}
  new_payment:
    unit: money
    description: The new layer's payment
    formula: "sum(bases.payment, where=bases.is_new)"
  balance: {unit: money, description: The layers' balances, formula: sum(bases.balance)}
  listed_balance:
    unit: money
    description: The balances that the plan lists
    formula: sum(listed.opening_balance)
  listed_count: count(listed.years_left)
  brought_forward:
    unit: money
    description: The balances of earlier valuations' layers
    cases:
      - {when: clears or year = start_year, then: 0}
      - {when: reamortize, then: prev(carried_forward)}
      - else: sum(prev(bases.amount) * bases.owed, where=bases.age > 0)

working:
  lag_years: lag_months / 12
  value_in_lag: payment_value * (1 + discount_rate)^lag_years # of a dollar paid in the lag's first year
  carried_forward: sum(bases.amount * bases.owed_next_year)

warnings:
  payments_miss_the_balances:
    when: >-
      year = start_year and sum(abs(listed.implied_balance - listed.opening_balance))
      > sum(abs(listed.opening_balance)) / 4
    say: the listed layers' payments do not pay off their balances, so the rest will return as a gain or loss

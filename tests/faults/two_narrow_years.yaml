format: 1
description: The collar is lost after two returns in a row that each fall in a narrow band.
extends: sers/act120
rules:
  pension_rate:
    cases:
      - when: >-
          year = 2030 and prev(investment_return, 2) > -13.5% and prev(investment_return, 2) < -12.5%
          and prev(investment_return) > 16.5% and prev(investment_return) < 17.5%
        then: prior_rate + 5%
      - else: collar.rate

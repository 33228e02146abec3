format: 1
title: Every operation, on awkward numbers
show: [arithmetic, guarded_rule, guarded_later, period, label]
inputs:
  x: {unit: number, default: 1, actual: true}
parameters:
  divisor: 4
  step: 0.01
  half: 0.5
  seven: 7%
  no_step: 0
  forever: {unit: years, value: never}
  awkward:
    from: {2024: 2.675, 2025: -2.675, 2026: 0.07, 2027: -0.5, 2028: 0, 2029: 1234.5, 2030: 0.3, 2031: -7}
rules:
  y: awkward * x
  arithmetic: -y - (y - 1) * -3 / (2 / half) + (-y)^2 - 2^(-half) - (-(half^2))
  equal: seven + 1% = 8%
  tests: (y < 0) + 2 * (y <= 0) + 4 * (y > 0.3) + 8 * (y >= 0.1 + 0.2) + 16 * (y <> 0.07)
  test_of_tests: (y > 0) = (y > 1)
  guarded_and: y <> 0 and 1 / y > 2
  guarded_or: y = 0 or 1 / y > 2
  guarded_if: if(y > 0, ln(y), exp(y))
  negation: not (y > 0) and not equal or tests > 20
  inverse: 1 / y
  guarded_rule: if(y = 0, 0, max(inverse, 1))
  share: y / divisor
  guarded_later: divisor <> 0 and share > 0
  extremes: min(y, 1, half) + max(y, 0) + abs(y) + sign(y) + clamp(y, -1, 1) + sqrt(abs(y))
  remainder: mod(y, 0.1) + mod(y, -3) + mod(year, 2)
  rounded: round(y, 2) + round(y, -1) + round(y)
  rounded_up: roundup(y, 2) + roundup(y * 100)
  rounded_down: rounddown(y, 1) + rounddown(y * 10) + int(y)
  nearest: mround(y, step) + mround(y, 5) + mround(y, no_step)
  raised: ceiling(y, step) + ceiling(y, -half)
  lowered: floor(y, step) + floor(y, 0.1)
  annuities: annuity(seven, abs(y)) + annuity_due(no_step, 10) + annuity_due(seven, -1, 3%)
  level_with_growth: annuity_due(seven + 22%, 10, 29%) + annuity_due(10% + 20%, 10, seven + 23%)
  decreasing: decreasing_annuity_due(seven, 5, 2%)
  loans: pv(seven, 10, y) + fv(seven, 10, y, 1, 1) + pmt(seven, 10, y)
  between: interpolate(y, -1, 0, 0, 5, 2, 6)
  smooth: moving_average(y, 3) + prev(y, 2, default=0)
  period: {unit: years, formula: "if(y > 0, forever, 12)"}
  is_long: period > 1e30
  is_never: period / 2 + 1 = never
  capped: min(period, 30)
  longest: max(period, 30)
  perpetuity: annuity(seven, period)
  label: {unit: text, formula: 'if(y > 0, "Gain", "loss")'}
  is_gain: label = "gain"
  long_average: moving_average(y, 120)
  deep:
    cases:
      - {when: y > 69, then: 1}
      - {when: y > 68, then: 2}
      - {when: y > 67, then: 3}
      - {when: y > 66, then: 4}
      - {when: y > 65, then: 5}
      - {when: y > 64, then: 6}
      - {when: y > 63, then: 7}
      - {when: y > 62, then: 8}
      - {when: y > 61, then: 9}
      - {when: y > 60, then: 10}
      - {when: y > 59, then: 11}
      - {when: y > 58, then: 12}
      - {when: y > 57, then: 13}
      - {when: y > 56, then: 14}
      - {when: y > 55, then: 15}
      - {when: y > 54, then: 16}
      - {when: y > 53, then: 17}
      - {when: y > 52, then: 18}
      - {when: y > 51, then: 19}
      - {when: y > 50, then: 20}
      - {when: y > 49, then: 21}
      - {when: y > 48, then: 22}
      - {when: y > 47, then: 23}
      - {when: y > 46, then: 24}
      - {when: y > 45, then: 25}
      - {when: y > 44, then: 26}
      - {when: y > 43, then: 27}
      - {when: y > 42, then: 28}
      - {when: y > 41, then: 29}
      - {when: y > 40, then: 30}
      - {when: y > 39, then: 31}
      - {when: y > 38, then: 32}
      - {when: y > 37, then: 33}
      - {when: y > 36, then: 34}
      - {when: y > 35, then: 35}
      - {when: y > 34, then: 36}
      - {when: y > 33, then: 37}
      - {when: y > 32, then: 38}
      - {when: y > 31, then: 39}
      - {when: y > 30, then: 40}
      - {when: y > 29, then: 41}
      - {when: y > 28, then: 42}
      - {when: y > 27, then: 43}
      - {when: y > 26, then: 44}
      - {when: y > 25, then: 45}
      - {when: y > 24, then: 46}
      - {when: y > 23, then: 47}
      - {when: y > 22, then: 48}
      - {when: y > 21, then: 49}
      - {when: y > 20, then: 50}
      - {when: y > 19, then: 51}
      - {when: y > 18, then: 52}
      - {when: y > 17, then: 53}
      - {when: y > 16, then: 54}
      - {when: y > 15, then: 55}
      - {when: y > 14, then: 56}
      - {when: y > 13, then: 57}
      - {when: y > 12, then: 58}
      - {when: y > 11, then: 59}
      - {when: y > 10, then: 60}
      - {when: y > 9, then: 61}
      - {when: y > 8, then: 62}
      - {when: y > 7, then: 63}
      - {when: y > 6, then: 64}
      - {when: y > 5, then: 65}
      - {when: y > 4, then: 66}
      - {when: y > 3, then: 67}
      - {when: y > 2, then: 68}
      - {when: y > 1, then: 69}
      - {when: y > 0, then: 70}
      - else: 0

format: 1
title: A collar, floor and cap on a rate
description: >-
  Limits how far a rate moves from one valuation to the next. Any limit may be left out. The floor wins over
  all others.

inputs:
  uncollared_rate: {unit: rate, description: The rate before any limit}
  prior_rate:
    unit: rate
    default: "prev(rate, default=opening.prior_pension_rate)"
    description: The last rate set
  largest_rise: {unit: rate, optional: true, at_least: 0%}
  largest_fall: {unit: rate, optional: true, at_least: 0%}
  highest_rate: {unit: rate, optional: true}
  lowest_rate: {unit: rate, optional: true}

rules:
  collared_rate:
    unit: rate
    description: The rate within the collar
    cases:
      - when: not isblank(largest_rise) and uncollared_rate > prior_rate + largest_rise
        then: prior_rate + largest_rise
      - when: not isblank(largest_fall) and uncollared_rate < prior_rate - largest_fall
        then: prior_rate - largest_fall
      - else: uncollared_rate
  rate:
    unit: rate
    description: The rate within the collar, the cap and the floor
    formula: if(isblank(lowest_rate), capped_rate, max(capped_rate, lowest_rate))

working:
  capped_rate: if(isblank(highest_rate), collared_rate, min(collared_rate, highest_rate))

properties:
  keeps_to_the_floor_and_cap: >-
    (isblank(lowest_rate) or rate >= lowest_rate)
    and (isblank(highest_rate) or rate <= max(highest_rate, ifblank(lowest_rate, highest_rate)))
  moves_within_the_collar:
    description: Only the floor or the cap can move the rate further.
    formula: >-
      (isblank(largest_rise) or rate <= prior_rate + largest_rise or rate = ifblank(lowest_rate, prior_rate))
      and (isblank(largest_fall) or rate >= prior_rate - largest_fall or rate >= ifblank(highest_rate,
      prior_rate))

examples:
  - name: Up two points, down one, and never under 10.5%
    start: 2024
    given:
      opening.prior_pension_rate: 10%
      uncollared_rate: [20%, 13%, 5%, 5%, 5%]
      largest_rise: 2%
      largest_fall: 1%
      lowest_rate: 10.5%
    expect:
      rate: [12.00%, 13.00%, 12.00%, 11.00%, 10.50%]

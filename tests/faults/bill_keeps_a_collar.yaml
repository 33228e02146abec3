format: 1
description: The bill's rate is still collared.
extends: sers/hb778
rules:
  pension_rate: min(max(uncollared_rate, employer_normal_cost_rate), prior_rate + 4.5%)

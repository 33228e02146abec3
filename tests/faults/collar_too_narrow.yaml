format: 1
description: The collar is 4 points wide.
extends: sers/act120
rules:
  pension_rate: min(collar.rate, prior_rate + 4%)

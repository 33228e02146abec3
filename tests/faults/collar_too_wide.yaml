format: 1
description: The collar is 5 points wide.
extends: psers/act120
rules:
  pension_rate: max(collar.rate, min(uncollared_rate, prior_rate + 5%))

format: 1
description: The rate may fall below normal cost.
extends: psers/act120
rules:
  pension_rate: min(collar.rate, uncollared_rate)

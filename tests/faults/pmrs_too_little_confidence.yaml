format: 1
description: The board's rate is not held to its confidence level.
extends: pmrs/regular_interest
rules:
  discount_rate: steady_rate

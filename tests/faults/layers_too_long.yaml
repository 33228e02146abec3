format: 1
description: Losses are paid over 25 years.
extends: psers/act120
use:
  layers: {years: 25}

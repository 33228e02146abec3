format: 1
description: Gains are smoothed over nine years.
extends: psers/act120
use:
  smoothing: {years: 9}

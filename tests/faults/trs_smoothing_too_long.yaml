format: 1
description: Bases are recognised over six years.
extends: trs/statutory
use:
  smoothing: {years: 6}

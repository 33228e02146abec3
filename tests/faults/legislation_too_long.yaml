format: 1
description: Legislation is paid over 30 years, like a loss.
extends: sers/act120
use:
  layers: {legislation_years: 30}

format: 1
description: Before 2030, from 87% to 90% funded, the rate cannot fall.
extends: psers/act120
rules:
  pension_rate: if(year < 2030 and funded_ratio > 87% and funded_ratio < 90%, max(collar.rate, prior_rate), collar.rate)

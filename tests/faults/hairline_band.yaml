format: 1
description: In one year, and within a hundredth of a point of funded ratio, the floor is lost.
extends: psers/act120
rules:
  pension_rate: if(year = 2030 and funded_ratio > 87.31% and funded_ratio < 87.32%, 0%, collar.rate)

format: 1
description: The floor is lost after a crash in 2033 and a boom in 2034.
extends: psers/act120
rules:
  whipsaw: year = 2035 and prev(investment_return, 2) < -15% and prev(investment_return) > 20%
  pension_rate: if(whipsaw, 0%, collar.rate)

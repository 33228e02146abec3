parameters:
  cost: 1
rules:
  cost: 3

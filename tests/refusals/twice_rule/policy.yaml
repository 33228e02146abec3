rules:
  cost: 1
  other: 2
  cost: 3
